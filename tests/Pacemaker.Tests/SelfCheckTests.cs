using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>The audit, the budget, warnings, bounds and steering.</summary>
public class SelfCheckTests
{
    private static readonly ParameterRange Across = Vary("v1", -0.75, 0.1), Upwards = Vary("v3", -0.85, 0.6);

    public static TheoryData<string> CellModels => ["dimensionless", "reduced", "full"];

    [Fact]
    public void With_the_search_broken_the_audit_recovers_a_diagram()
    {
        OneParameterDiagram whole = Cell.Diagram(Vary("v1", -0.5, -0.125)), audited = Cell.Diagram(whole.Range, new() { Searches = false });
        Assert.Equal(0, whole.Audit.Recovered);
        Assert.Equal(2, audited.Audit.Recovered);
        Assert.Equal(Kinds(whole.Points), Kinds(audited.Points));
        Assert.Contains("added 2", $"{audited}");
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

    [Theory]
    [InlineData("par p=0; x'=p-x^2", 0, 1, "SN"), InlineData("par p=0; x'=p-x^2", -1, 0, "SN")]
    [InlineData("par p=0; x'=p*x-x^2", 0, 1, "BP"), InlineData("par p=0; x'=p*x-x^3", -1, 0, "BP")]
    [InlineData("par p=0; x'=(p-x^2-y^2)*x-y; y'=x+(p-x^2-y^2)*y", 0, 1, "HB"), InlineData("par p=0; x'=(p-x^2-y^2)*x-y; y'=x+(p-x^2-y^2)*y", -1, 0, "HB")]
    [InlineData("par p=0; r=x^2+y^2; g=p-0.25+r-r^2; x'=g*x-y; y'=x+g*y; init x=1", 0, 0.2, "SNC")]
    public void A_point_on_the_end_of_the_range_is_reported(string model, double low, double high, string kind)
    {
        SpecialPoint point = Assert.Single(Of(model).Diagram(Vary("p", low, high)).Points);
        Assert.Equal(kind, point.Name);
        Assert.Equal(0, point["p"], 1e-8);
    }

    /// <summary>Each point must stand where a diagram of its own neighbourhood puts it.</summary>
    [Theory, MemberData(nameof(CellModels))]
    public void No_parameter_of_the_cell_gives_a_false_point_from_zero_or_through_it(string name)
    {
        Model cell = name switch { "dimensionless" => Cell, "reduced" => SmoothMuscle.Reduced, _ => SmoothMuscle.Full };
        foreach ((string parameter, double value) in cell.Parameters)
        {
            double size = 2 * Math.Abs(value);
            foreach (ParameterRange range in (ParameterRange[])[value < 0 ? Vary(parameter, -size, 0) : Vary(parameter, 0, size), Vary(parameter, -size, size)])
            {
                IReadOnlyList<SpecialPoint> points = cell.Diagram(range).Points;
                // A steep feedback of calcium adds spike after spike, and of those points a few are enough.
                foreach (SpecialPoint point in points.Where(point => point.Cycle is null).Concat(points.Where(point => point.Cycle is not null).Take(3)))
                {
                    double at = point[parameter];
                    if (point.Kind == Bifurcation.BP)
                    {
                        // The cell has no symmetry. Its branch is crossed only where a factor of a rate vanishes, as psi or the buffer's can.
                        double[] state = point.State.ToArray(), usual = cell.RatesAt(state.Times(1.01)).ToArray();
                        double Rate(int i) => point.Model.RatesAt([.. state.Select((x, k) => k == 0 ? 1.01 * x : x)])[i];
                        Assert.True(Enumerable.Range(1, state.Length - 1).Any(i => Math.Abs(Rate(i)) < 1e-4 * Math.Abs(usual[i])), $"{range}: {point}");
                        continue;
                    }
                    Assert.True(Math.Abs(at) > 1e-4 * size, $"{range}: {point}");
                    var nearby = Vary(parameter, at - 0.3 * Math.Abs(at), at + 0.4 * Math.Abs(at));
                    var options = new DiagramOptions { Cycles = point.Kind is not (Bifurcation.SN or Bifurcation.HB or Bifurcation.SNIC), StartFrom = [point.Model.With(point.State)] };
                    Assert.True(cell.Diagram(nearby, options).Points.Any(again => again.Kind == point.Kind && Math.Abs(again[parameter] / at - 1) < 1e-5), $"{range}: {point}");
                }
            }
        }
    }

    [Fact]
    public void Past_its_budget_a_diagram_gives_the_equilibria_first_and_names_the_rest()
    {
        OneParameterDiagram Within(double budget) => Rossler.Diagram(Vary("c", 2, 4.2), new() { Budget = budget });
        OneParameterDiagram brief = Within(5e-4);
        Assert.Equal(Within(1).EquilibriumBranches.Count, brief.EquilibriumBranches.Count);
        Assert.InRange(brief.Points.Count, 0, Within(1).Points.Count - 1);
        Assert.Contains(brief.WarningDetails, warning => warning.Kind == WarningKind.Budget && warning.Message.Contains("--budget"));
        Assert.Equal($"{brief}", $"{Within(5e-4)}");
    }

    [Fact]
    public void A_cancelled_diagram_holds_what_is_settled()
    {
        static object Stopped(string stage, Func<object> diagram)
        {
            using var source = new CancellationTokenSource();
            void Stop(WorkProgress progress) => (progress.Stage.StartsWith(stage, StringComparison.Ordinal) ? source : new()).Cancel();
            return Assert.Throws<CancelledException>(() => Work.Watch(diagram, Stop, source.Token)).Settled;
        }
        var line = (OneParameterDiagram)Stopped("Cycles from", () => Cell.Diagram(Vary("v1", -0.5, -0.125)));
        Assert.Equal("HB SNIC SN", Kinds(line.Points));
        Assert.Contains("cycles from bifurcations", Assert.Single(line.WarningDetails, warning => warning.Kind == WarningKind.Cancelled).Message);
        var plane = (TwoParameterDiagram)Stopped("Regions", () => Cell.Diagram(Across, Upwards));
        Assert.Equal((7, 0), (plane.Points.Count, plane.Regions.Count));
        Assert.NotEmpty(plane.Curve("HB").Parts);
    }

    [Fact]
    public void The_warnings_of_slices_reach_the_plane_merged_and_with_both_parameters()
    {
        AnalysisWarning warning = Assert.Single(Of("par a=0, b=0; x'=(a-b)*x-1").Diagram(Vary("a", 0, 1), Vary("b", 0.2, 0.8)).WarningDetails);
        Assert.Equal(WarningKind.Unbounded, warning.Kind);
        Assert.True(warning.Places.Count > 4);
        Assert.All(warning.Places, place => Assert.Equal(place["a"], place["b"], 1e-6));
    }

    [Fact]
    public void A_search_says_when_it_was_cut_short()
    {
        Assert.Empty(Cell.Equilibria().Warnings());
        Assert.Empty(Cell.Cycles().Warnings());
        Assert.Equal(WarningKind.Truncated, Assert.Single(Of("x'=sin(x)+0.001*x").Equilibria().Warnings()).Kind);
        Assert.Contains("chaos", Assert.Single(Lorenz.With("r", 28).Cycles().Warnings()).Message);
    }

    [Fact]
    public void Without_cycles_what_was_not_computed_is_unknown_and_a_SNIC_is_still_one()
    {
        var options = new DiagramOptions { Cycles = false };
        Assert.Equal(Excitability.Unknown, Cell.Diagram(Vary("v1", -0.5, -0.125), options).Excitability);
        (TwoParameterDiagram plane, TwoParameterDiagram whole) = (Cell.Diagram(Across, Upwards, options), Cell.Diagram(Across, Upwards, new() { Regions = false }));
        Assert.All(plane.Regions, region => Assert.EndsWith("cycles unknown", $"{region.Census}"));
        Assert.Equal(whole.Curve("SNIC").Extent("v3").Low, plane.Curve("SNIC").Extent("v3").Low, 1e-4);
        Assert.Equal(whole.Curve("SNIC").Extent("v3").High, plane.Curve("SNIC").Extent("v3").High, 1e-4);
    }

    [Fact]
    public void Branches_end_on_a_bound_and_regions_count_what_is_inside()
    {
        Model fold = Of("par a=0, b=0; x'=a-(x-b)^2").Within("x", high: 0.5);
        Branch<Equilibrium> branch = Assert.Single(fold.Diagram(Vary("a", -1, 1)).EquilibriumBranches);
        Assert.Contains(EndKind.StateBound, (EndKind[])[branch.Start.Kind, branch.End.Kind]);
        Assert.Equal(0.5, branch.Solutions.Max(state => state["x"]), 1e-9);
        Assert.Single(fold.With("a", 1).Equilibria());
        TwoParameterDiagram plane = fold.Diagram(Vary("a", -0.2, 1), Vary("b", -0.4, 0.4));
        Assert.Equal((new Census(1, 1, 0, 0), new Census(0, 1, 0, 0)), (plane.RegionAt(0.24, 0)!.Census, plane.RegionAt(0.26, 0)!.Census));
        Assert.Empty(plane.Warnings);
        Assert.Equal(0.5, Hopf.Within("x", high: 0.5).Diagram(Vary("p", -1, 1)).CycleBranches[0].Solutions[^1].Maximum["x"], 1e-3);
        Assert.Contains("no room", Assert.Throws<InputException>(() => fold.Within("x", low: 1)).Message);
    }

    [Fact]
    public void The_summary_points_to_the_bounds_only_where_the_model_keeps_to_them()
    {
        Model logistic = Of("par p=0; x'=x*(p-x); init x=1");
        Assert.Contains("--positive", $"{logistic.Diagram(Vary("p", -1, 1))}");
        Assert.DoesNotContain("--positive", $"{logistic.Positive().Diagram(Vary("p", -1, 1))}");
        Assert.DoesNotContain("--positive", $"{Cell.Diagram(Vary("v1", -0.5, -0.125))}");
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
    public void A_logarithmic_range_finds_points_in_every_decade()
    {
        OneParameterDiagram diagram = Of("par k=1; g=sin(ln(k)); x'=(g-x^2-y^2)*x-y; y'=x+(g-x^2-y^2)*y").Diagram(Vary("k", 1e-6, 1e6).Logarithmic());
        Assert.Equal(Enumerable.Range(-4, 9).Select(k => (double)k), diagram.PointsOf(Bifurcation.HB).Select(point => Math.Round(Math.Log(point["k"]) / Math.PI, 8)));
        Assert.Equal(Math.Sqrt(Math.Sin(Math.Log(1e-5))), Assert.Single(diagram.CyclesAt(1e-5)).Maximum["x"], 1e-6);
    }

    [Fact]
    public void A_homoclinic_point_has_its_orbit()
    {
        // At p = 0 the loop y^2 = x^2 - 2 x^3 / 3 is invariant, and reaches x = 3/2.
        Model loop = Of("par p=0; x'=y; y'=x-x^2+y*(p-0.3*(y^2/2-x^2/2+x^3/3)); init x=1.2");
        HomoclinicOrbit orbit = loop.Diagram(Vary("p", -0.1, 0.1))["HC"].Orbit!;
        Assert.Equal(1.5, orbit["x"].Max(), 1e-3);
        Assert.All(orbit["x"].Zip(orbit["y"]), state => Assert.Equal(state.First * state.First * (1 - 2 * state.First / 3), state.Second * state.Second, 1e-5));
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

    // A population of theta neurons with adaptation. Its doubled cycles differ from their parents in the times of their spikes.
    [Fact]
    public void Every_doubled_branch_of_a_bubble_ends_on_another_doubling()
    {
        Model population = Of("par eta=-5; r'=1/pi+2*r*v; v'=v^2+eta+15*r-(pi*r)^2-a; a'=(20*r-a)/10; init r=0.1, v=-2");
        OneParameterDiagram diagram = population.Diagram(Vary("eta", -8, 12));
        Branch<Cycle>[] doubled = [.. diagram.CycleBranches.Where(branch => branch.Start.Point?.Kind == Bifurcation.PD)];
        Assert.True(doubled.Length >= 6);
        Assert.All(doubled, branch => Assert.True(branch.End.Point?.Kind == Bifurcation.PD && branch.End.Point != branch.Start.Point, $"{branch}"));
        // The model has no symmetry to break.
        Assert.Empty(diagram.PointsOf(Bifurcation.BP));
    }

    // The fast variable follows the others from a distance, so its rate flickers about zero while they creep away from the fold.
    [Theory]
    [InlineData("z'=-200*(z-x^2-y^2)"), InlineData("z'=-3*(z-1)+10*w; w'=-3*w-10*(z-1)+x^2+y^2-1")]
    public void A_SNIC_is_recognised_though_a_fast_variable_flickers(string fast)
    {
        Model circle = Of($"par p=1; {fast}; s=p-y; x'=x*(1-x^2-y^2)-s*y; y'=y*(1-x^2-y^2)+s*x; init x=1, z=1.2");
        Assert.Equal(1, circle.Diagram(Vary("p", 0.5, 1.5), new() { Cycles = false })["SNIC"]["p"], 1e-8);
    }
}
