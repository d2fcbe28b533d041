using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Curves in two parameters that are known exactly.</summary>
public class ExactCurveTests
{
    [Fact]
    public void The_Bogdanov_Takens_form_gives_its_three_curves()
    {
        TwoParameterDiagram diagram = Of("par a=0, b=0; x'=y; y'=a+b*x+x^2-x*y").Diagram(Vary("a", -1, 0.5), Vary("b", -1.5, 1));
        SpecialPoint point = Assert.Single(diagram.Points);
        Assert.Equal([0, 0, 1, -1], new[] { point["a"], point["b"], point.Coefficients["a"], point.Coefficients["b"] }.Select(value => Math.Round(value, 9) + 0));
        Assert.All(diagram.Curve("SN").Samples, fold => Assert.Equal(fold["b"] * fold["b"] / 4, fold["a"], 1e-8));
        Assert.All(diagram.Curve("HB").Samples, hopf => Assert.True(Math.Abs(hopf["a"]) < 1e-8 && hopf["b"] < 0));
        // Melnikov's method gives a = -6 b^2 / 25 as b goes to 0, and extrapolation removes the next term.
        double Ratio(double b) => Assert.Single(diagram.Curve("HC").Where("b", b))["a"] / (b * b);
        Assert.Equal(-6.0 / 25, 2 * Ratio(-0.02) - Ratio(-0.04), 1e-5);
        Assert.Equal(4, diagram.Regions.Count);
    }

    [Theory]
    [InlineData(""), InlineData("; z'=x*y-z")]
    public void The_Bautin_form_gives_its_parabola_of_folds_in_any_dimension(string further)
    {
        TwoParameterDiagram diagram = Of("par a=0, b=0; r=x^2+y^2; g=a+b*r-r^2; x'=g*x-y; y'=x+g*y" + further).Diagram(Vary("a", -1, 1), Vary("b", -1, 1));
        Assert.Equal(0, Vectors.Norm(diagram["GH"].Parameters.Span), 1e-9);
        Assert.Equal(-4, diagram["GH"].Coefficients["l2"], 1e-9);
        Assert.All(diagram.Curve("SNC").Parts.SelectMany(part => part.Points), fold => Assert.Equal(-fold.Y * fold.Y / 4, fold.X, 1e-7));
        Assert.Equal(0, diagram.Curve("SNC").Extent("b").Low, 1e-9);
        Assert.Equal(new Census(1, 0, 1, 1), diagram.RegionAt(-0.1, 0.9)!.Census);
        Assert.Equal(further != "", $"{diagram.Audit}".Contains("Beyond the plane"));
        Assert.Empty(diagram.Warnings);
        // The last part of the curve, where its cycles have all but shrunk away.
        SpecialPoint small = Assert.Single(diagram.Curve("SNC").Where("b", 2e-5));
        Assert.Equal(-1e-10, small["a"], 1e-11);
        Assert.Equal(Math.Sqrt(1e-5), small.Cycle!.Maximum["x"], 1e-4);
    }

    [Fact]
    public void The_cusp_form_gives_its_semicubic()
    {
        TwoParameterDiagram diagram = Of("par a=0, b=0; x'=a+b*x-x^3").Diagram(Vary("a", -1, 1), Vary("b", -1, 1));
        Assert.Equal(-1, diagram["CP"].Coefficients["c"], 1e-9);
        Assert.All(diagram.Curves.SelectMany(curve => curve.Samples), fold => Assert.Equal(4 * Math.Pow(fold["b"], 3), 27 * fold["a"] * fold["a"], 1e-7));
        Assert.Equal([1, 2], diagram.Regions.Select(region => region.Census.Attractors).Order());
    }

    [Fact]
    public void A_predator_invades_on_a_curve_of_branch_points()
    {
        TwoParameterDiagram diagram = Of("par K=1, m=0.3; x'=x*(1-x/K)-x*y/(1+x); y'=y*(x/(1+x)-m); init x=0.5, y=0.5").Diagram(Vary("K", 0.1, 4), Vary("m", 0.2, 0.9));
        Assert.All(diagram.Curve("BP").Samples, point => Assert.Equal(point["m"] / (1 - point["m"]), point["K"], 1e-7));
        Assert.All(diagram.Curve("HB").Samples, point => Assert.Equal((1 + point["m"]) / (1 - point["m"]), point["K"], 1e-7));
        Assert.Equal(3, diagram.Regions.Count);
    }

    [Fact]
    public void A_homoclinic_curve_is_followed_in_three_variables()
    {
        TwoParameterDiagram diagram = Lorenz.Diagram(Vary("r", 5, 30), Vary("s", 8, 14), new() { Regions = false });
        Assert.Equal(13.926557407, Assert.Single(diagram.Curve("HC").Where("s", 10))["r"], 1e-6);
    }

    [Fact]
    public void A_curve_that_stalls_beside_the_edge_has_ended_and_divides_the_window()
    {
        TwoParameterDiagram diagram = Of("par a=1, b=1; x'=a-(b+1)*x+x^2*y; y'=b*x-x^2*y; init x=1, y=1").Diagram(Vary("a", 0, 2), Vary("b", 0, 3));
        Assert.Empty(diagram.Warnings);
        Assert.All(diagram.Curve("HB").Samples, point => Assert.Equal(1 + point["a"] * point["a"], point["b"], 1e-7));
        Assert.Equal([0, 1], diagram.Regions.Select(region => region.Census.StableCycles).Order());
    }
}
