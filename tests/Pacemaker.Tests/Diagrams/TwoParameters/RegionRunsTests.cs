using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>What plain runs say of the regions.</summary>
public class RegionRunsTests
{
    [Fact]
    public void A_region_beyond_a_curve_of_tori_says_that_its_runs_are_irregular()
    {
        string circle = "par a=0, b=1; x'=x*(b-x^2-y^2)-y; y'=y*(b-x^2-y^2)+x; init x=1, u=0.3; ";
        Model torus = Of(circle + "g=a-u^2-v^2; w=(3-sqrt(5))/2; u'=g*u-w*v; v'=g*v+w*u");
        TwoParameterDiagram diagram = torus.Diagram(Vary("a", -0.5, 0.6), Vary("b", 0.8, 1.2));
        Assert.Empty(diagram.RegionAt(-0.2, 1)!.Simulated);
        Assert.Equal([Behaviour.Irregular], diagram.RegionAt(0.2, 1)!.Simulated);
        Assert.Contains("runs are irregular", $"{diagram}");
        TwoParameterDiagram curves = torus.Diagram(diagram.Horizontal, diagram.Vertical, new() { Regions = false });
        AnalysisWarning warning = Assert.Single(curves.WarningDetails, one => one.Message.Contains("runs burst, are irregular"));
        Assert.All(warning.Places, place => Assert.True(place["a"] > 0));
        Assert.Equal([Behaviour.Irregular], Assert.Single(diagram.Enlarge(Vary("a", 0.1, 0.2), Vary("b", 0.9, 1)).Regions).Simulated);
    }

    [Fact]
    public void A_region_in_which_the_cell_bursts_says_so()
    {
        Model cell = Of("par I=2, r=0.003; x'=y-x^3+3*x^2-z+I; y'=1-5*x^2-y; z'=r*(4*(x+1.6)-z); init x=-1, y=-5, z=2");
        Region region = Assert.Single(cell.Diagram(Vary("I", 2, 2.01), Vary("r", 0.003, 0.00301)).Regions);
        Assert.Equal([Behaviour.Bursting], region.Simulated);
        Assert.True(region.Census.CyclesUnknown);
    }

    // The flow points into a box, so the indices of its equilibria add up to 1, and their number is odd.
    [Fact]
    public void Slivers_of_a_switch_lose_no_equilibrium_that_one_search_misses()
    {
        Model genes = Of("par a=0.4, b=0.7; x'=1760*a*(1.61e-5+1/(1+(y/0.628)^2+(z/0.808)^3))-0.57*x; "
            + "y'=1760*b*(3.74e-6+1/(1+(x/0.108)^2+(z/0.424)^2))-0.783*y; z'=751.52*(8.08e-5+1/(1+(x/0.305)^3+(y/0.46)^3))-1.48*z");
        TwoParameterDiagram diagram = genes.Positive().Diagram(Vary("a", 0, 1), Vary("b", 0.1, 1));
        IEnumerable<int> counts = diagram.Regions.Select(region => region.Census.StableEquilibria + region.Census.UnstableEquilibria);
        Assert.Equal([3, 5, 7], counts.Distinct().Order());
    }

    // The number of equilibria is 1 throughout. A switch changes the stability, on no curve that can be followed.
    [Fact]
    public void A_solution_of_another_stability_than_the_region_counts_is_a_warning()
    {
        TwoParameterDiagram diagram = Of("par a=0, b=0; x'=b-x; y'=y*sign(0.3-a)").Diagram(Vary("a", 0, 1), Vary("b", 0, 1));
        Assert.Contains("solutions that its region does not count", diagram.Warnings[0]);
    }
}
