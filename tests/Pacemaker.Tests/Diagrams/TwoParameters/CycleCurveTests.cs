namespace Pacemaker.Tests;

/// <summary>
/// Curves of bifurcations of cycles against AUTO-07p 0.9.2, with 100 mesh intervals of degree 4 and an exact Jacobian.
/// AUTO located each bifurcation itself, and followed it to these levels. The benchmark <c>compare CycleCurve</c> repeats that.
/// </summary>
public class CycleCurveTests
{
    [Fact]
    public void The_first_doubling_of_the_Rossler_system_is_where_AUTO_has_it()
    {
        Model rossler = Model.Parse("par a=0.2, b=0.2, c=2\nx'=-y-z\ny'=x+a*y\nz'=b+z*(x-c)\ninit x=1");
        BifurcationCurve curve = Assert.Single(rossler.Diagram(Vary("c", 2.2, 3.3), Vary("a", 0.17, 0.23), new() { Regions = false }).CurvesOf(Bifurcation.PD));
        Assert.All(
            [(A: 0.18, C: 3.17678613), (A: 0.2, C: 2.83244503), (A: 0.22, C: 2.56841550)],
            point => Assert.Equal(point.C, Assert.Single(curve.Where("a", point.A))["c"], 5e-6));
    }

    [Fact]
    public void The_torus_of_the_Lorenz_84_model_is_born_where_AUTO_has_it()
    {
        Model lorenz = Model.Load(Path.Combine(AppContext.BaseDirectory, "data", "reference", "field", "models", "lorenz84.ode"));
        BifurcationCurve curve = Assert.Single(lorenz.Diagram(Vary("G", 1.3, 2), Vary("F", 1, 5), new() { Regions = false }).CurvesOf(Bifurcation.NS));
        Assert.All(
            [(F: 2.5, G: 1.66674955), (F: 3.0, G: 1.65673317), (F: 4.0, G: 1.63651851)],
            point => Assert.Equal(point.G, Assert.Single(curve.Where("F", point.F))["G"], 1e-6));
    }
}
