using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Telling a SNIC from a plain fold.</summary>
public class InvariantCircleTests
{
    private static readonly ParameterRange Across = Vary("v1", -0.75, 0.1), Upwards = Vary("v3", -0.85, 0.6);

    // The fast variable follows the others from a distance, so its rate flickers about zero while they creep away from the fold.
    [Theory]
    [InlineData("z'=-200*(z-x^2-y^2)"), InlineData("z'=-3*(z-1)+10*w; w'=-3*w-10*(z-1)+x^2+y^2-1")]
    public void A_SNIC_is_recognised_though_a_fast_variable_flickers(string fast)
    {
        Model circle = Of($"par p=1; {fast}; s=p-y; x'=x*(1-x^2-y^2)-s*y; y'=y*(1-x^2-y^2)+s*x; init x=1, z=1.2");
        Assert.Equal(1, circle.Diagram(Vary("p", 0.5, 1.5), new() { Cycles = false })["SNIC"]["p"], 1e-8);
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
}
