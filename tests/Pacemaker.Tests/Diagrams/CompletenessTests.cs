using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Solutions that are hard to come upon, and the audit that recovers those that a search missed.</summary>
public class CompletenessTests
{
    [Fact]
    public void With_the_search_broken_the_audit_recovers_a_diagram()
    {
        OneParameterDiagram audited = Cell.Diagram(Vary("v1", -0.5, -0.125), new() { Searches = false });
        Assert.Empty(SmoothMuscleDiagramTests.Unlisted("v1", audited.Points));
        Assert.Contains($"added {audited.Audit.Recovered} that had been missed", $"{audited}");
        Assert.Equal(0, Cell.Diagram(audited.Range).Audit.Recovered);
    }

    [Fact]
    public void With_the_search_broken_the_audit_recovers_a_plane()
    {
        // Two of the three equilibria exist only inside a circle that the edges do not meet, and leave no trace outside it.
        Model isola = Of("par a=0, b=0; x'=-x*((x-2)^2+(a-0.25)^2+(b-0.27)^2-0.04)");
        TwoParameterDiagram audited = isola.Diagram(Vary("a", 0, 1), Vary("b", 0, 1), new() { Searches = false });
        Assert.Equal(1, audited.Audit.Recovered);
        Assert.Equal(0.45, audited.Curve("SN").Extent("a").High, 1e-7);
        Assert.Equal(new Census(2, 1, 0, 0), audited.RegionAt(0.25, 0.25)!.Census);
    }

    [Theory]
    [InlineData(0.07), InlineData(0.002)]
    public void A_closed_curve_between_the_slices_is_found_however_small(double radius)
    {
        Model island = Of("par a=0, b=0, r=0; mu=r^2-(a-0.26)^2-2*(b-0.59)^2; x'=x*(mu-x^2-y^2)-y; y'=y*(mu-x^2-y^2)+x; init x=0.5").With("r", radius);
        Assert.Equal(0.26 + radius, island.Diagram(Vary("a", 0, 1), Vary("b", 0, 1)).Curve("HB").Extent("a").High, 1e-7);
    }

    [Fact]
    public void The_uniform_states_of_a_long_chain_are_found()
    {
        Model chain = Of("par d=1; u0=u1; u101=u100; u[1..100]'=u[j]*(1-u[j])*(u[j]-0.3)+d*(u[j-1]-2*u[j]+u[j+1]); init u[1..3]=1");
        IReadOnlyList<Equilibrium> found = chain.Diagram(Vary("d", 400, 500), new() { Cycles = false }).EquilibriaAt(450);
        Assert.Equal([0, 0.3, 1], found.Select(state => Math.Round(state["u50"], 8)));
    }

    [Fact]
    public void An_unstable_cycle_that_is_born_outside_the_range_is_found()
    {
        Cycle[] cycles = [.. Lorenz.Diagram(Vary("r", 18, 22)).CyclesAt(20)];
        Assert.Equal(2, cycles.Length);
        Assert.All(cycles, cycle => Assert.Equal(Lorenz.Diagram(Vary("r", 0, 30)).CyclesAt(20)[0].Period, cycle.Period, 1e-6));
    }

    [Fact]
    public void A_loop_of_cycles_that_no_Hopf_point_leads_to_is_found_and_closed()
    {
        OneParameterDiagram diagram = Of("par p=0; g=0.01-(x^2+y^2-1)^2-p^2; x'=g*x-y; y'=x+g*y; init x=1").Diagram(Vary("p", -1, 1));
        Assert.Equal(EndKind.ClosedLoop, Assert.Single(diagram.CycleBranches).End.Kind);
        Assert.Equal([-0.1, 0.1], diagram.Points.Select(point => Math.Round(point["p"], 8)));
    }

    [Fact]
    public void A_start_or_a_slice_leads_to_what_no_search_would_find()
    {
        // A pair of equilibria in a narrow well far away, and only near one place in the plane.
        Model hidden = Of("par a=0, b=0; x'=-x+2000*exp(-(x-777)^2-1e4*((a-0.27)^2+(b-0.59)^2))");
        Model there = hidden.With(("a", 0.27), ("b", 0.59), ("x", 777.9));
        Assert.Empty(hidden.With("b", 0.59).Diagram(Vary("a", 0, 1)).Points);
        Assert.Equal("SN SN", Kinds(hidden.With("b", 0.59).Diagram(Vary("a", 0, 1), new() { StartFrom = [there.Simulate(5)] }).Points));
        Assert.Single(hidden.Diagram(Vary("a", 0, 1), Vary("b", 0, 1), new() { StartFrom = [there] }).CurvesOf(Bifurcation.SN));
        Model small = Of("par a=0, b=0; x'=1e-6-x^2-(a-0.27)^2-(b-0.59)^2");
        Assert.Single(small.Diagram(Vary("a", 0, 1), Vary("b", 0, 1), new() { Slices = [("b", 0.59)] }).CurvesOf(Bifurcation.SN));
    }

    [Fact]
    public void A_part_of_a_cascade_has_the_cycles_that_the_whole_has_there()
    {
        Model rossler = Of("par a=0.2, b=0.2, c=2; x'=-y-z; y'=x+a*y; z'=b+z*(x-c); init x=1");
        OneParameterDiagram whole = rossler.Diagram(Vary("c", 2, 4.1));
        foreach ((double low, double high, int count) in new[] { (3, 3.5, 2), (3.9, 4.1, 3) })
        {
            double[] Periods(OneParameterDiagram diagram) => [.. diagram.CyclesAt((low + high) / 2).Select(cycle => Math.Round(cycle.Period, 5)).Order()];
            Assert.Equal(count, Periods(whole).Length);
            Assert.Equal(Periods(whole), Periods(rossler.Diagram(Vary("c", low, high))));
        }
        Assert.Empty(whole.Simulated);
        Assert.Contains("moves irregularly", rossler.Diagram(Vary("c", 4.5, 4.6)).Summary);
    }
}
