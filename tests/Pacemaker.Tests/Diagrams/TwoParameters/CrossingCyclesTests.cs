using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Curves on which two branches of cycles cross.</summary>
public class CrossingCyclesTests
{
    private const string Circle = "par a=0, b=1, leak=0; r=x^2+y^2; x'=(b-r)*x-y; y'=(b-r)*y+x; init x=0.5, z=0.1; ";

    [Fact]
    public void A_species_invades_a_cycle_where_its_mean_growth_along_it_is_zero()
    {
        TwoParameterDiagram diagram = Of(Circle + "z'=z*(a+r+0.5*x-z)").Diagram(Vary("a", -1.2, 0.3), Vary("b", -0.3, 1));
        BifurcationCurve invasion = Assert.Single(diagram.CurvesOf(Bifurcation.BP), curve => curve.Samples[0].Cycle is not null);
        Assert.All(invasion.Samples, point => Assert.Equal(-point["b"], point["a"], 1e-7));
        Assert.Contains(diagram["ZH"], new[] { invasion.Start.Point, invasion.End.Point });
        Assert.Empty(diagram.Warnings);
    }

    [Fact]
    public void Mathieus_chart_changes_where_the_trace_of_a_simulated_monodromy_is_two()
    {
        Model mathieu = Of("par d=0.25, e=0.3; x'=y; y'=-0.1*y-(d+e*cos(t))*x; init x=0.1");
        TwoParameterDiagram chart = mathieu.Diagram(Vary("d", 0.8, 1.4), Vary("e", 0.5, 1));
        Assert.All(chart.Curve("BP").Samples, point =>
        {
            Model there = mathieu.With(point.Parameters);
            double trace = there.With(("x", 1), ("y", 0)).Simulate(Math.Tau).FinalState["x"]
                + there.With(("x", 0), ("y", 1)).Simulate(Math.Tau).FinalState["y"];
            // A multiplier of 1 leaves the whole determinant to the other.
            Assert.Equal(1 + Math.Exp(-0.1 * Math.Tau), trace, 1e-6);
        });
        Assert.Equal((new Census(0, 0, 0, 1), new Census(0, 0, 1, 0)), (chart.RegionAt(1.1, 0.99)!.Census, chart.RegionAt(1.1, 0.6)!.Census));
    }

    // No mesh keeps this symmetry exactly, since it shifts the time by half a period.
    [Fact]
    public void A_symmetric_response_breaks_where_a_diagram_in_one_parameter_has_it()
    {
        Model duffing = Of("par f=2, w=1; x'=y; y'=f*cos(w*t)-0.2*y-x^3");
        var options = new DiagramOptions { Subharmonics = 1 };
        TwoParameterDiagram diagram = duffing.Diagram(Vary("f", 1.9, 2.7), Vary("w", 0.97, 1.03), options);
        double expected = duffing.Diagram(diagram.Horizontal, options)["BP"]["f"];
        Assert.Equal(expected, Assert.Single(diagram.Curve("BP").Where("w", 1))["f"], 1e-5);
        Assert.Equal([new Census(0, 0, 1, 0), new Census(0, 0, 2, 1)], diagram.Regions.Select(region => region.Census).OrderBy(c => c.Attractors));
    }

    [Fact]
    public void A_crossing_that_the_second_parameter_opens_gets_a_warning_and_no_curve()
    {
        SpecialPoint crossing = Of(Circle + "z'=z*(a+r-z)+leak*r").Diagram(Vary("a", -1.5, -0.5))["BP"];
        TwoParameterDiagram diagram = new[] { crossing }.FollowCurves(Vary("a", -1.5, -0.5), Vary("leak", -0.1, 0.1));
        Assert.Empty(diagram.Curves);
        Assert.Contains("A curve of BP passes through", Assert.Single(diagram.Warnings));
    }
}
