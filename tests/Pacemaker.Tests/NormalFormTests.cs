using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Models whose bifurcations are known exactly.</summary>
public class NormalFormTests
{
    [Fact]
    public void The_Hopf_form_gives_its_period_radius_and_multiplier()
    {
        OneParameterDiagram diagram = Hopf.Diagram(Vary("p", -1, 2));
        SpecialPoint point = Assert.Single(diagram.Points);
        Assert.Equal(0, point["p"], 1e-12);
        // A unit eigenvector makes r^2 = 2|w|^2.
        Assert.Equal(-1, point.Coefficients["l1"], 1e-12);
        foreach (double p in new[] { 1e-7, 0.3, 2 })
        {
            Cycle cycle = Assert.Single(diagram.CyclesAt(p));
            Assert.Equal(Math.PI, cycle.Period, 1e-9);
            Assert.Equal(1, cycle.Maximum["x"] / Math.Sqrt(p), 1e-5);
            Assert.Equal(-2 * p * Math.PI, Math.Log(Assert.Single(cycle.Multipliers).Real), 1e-7);
        }
    }

    [Fact]
    public void Collocation_has_order_eight_in_the_period_and_five_between_knots()
    {
        ScaledField field = new(Hopf, [1, 1], ScaledField.Unused);
        (double Period, double Between) Errors(int intervals)
        {
            var mesh = TimeMesh.Uniform(2, intervals);
            double[] u = mesh.Sample((time, state) => (state[1], state[0]) = double.SinCosPi(2 * time), [Math.Log(3), 0]);
            var cycle = new Cycle(new CycleSystem(field, mesh, u, 1e-6).Correct(u, Vectors.Axis(u.Length, ^1), 1e-13, 20)!);
            return (Math.Abs(cycle.Period - Math.PI), Enumerable.Range(0, 997).Max(k => Math.Abs(Vectors.Norm(cycle.At(k * cycle.Period / 997).Span) - 1)));
        }
        var (coarse, fine) = (Errors(8), Errors(16));
        Assert.Equal(8, Math.Log2(coarse.Period / fine.Period), 0.3);
        Assert.InRange(Math.Log2(coarse.Between / fine.Between), 4.7, 6.3);
    }

    [Fact]
    public void A_mesh_loses_its_needlessly_short_intervals()
    {
        var mesh = TimeMesh.Like(2, [0, .. Enumerable.Range(-60, 56).Select(power => Math.Pow(2, power)), .. Enumerable.Range(1, 16).Select(k => k / 16.0)], 72);
        for (int round = 0; round < 3; round++)
        {
            mesh = mesh.Adapted(mesh.Sample((time, state) => (state[1], state[0]) = double.SinCosPi(2 * time + 0.1), []), 1e-6);
        }
        Assert.InRange(Enumerable.Range(0, mesh.Intervals).Min(mesh.Width), 0.01, 1);
    }

    [Fact]
    public void Multipliers_stay_accurate_where_they_span_hundreds_of_decades()
    {
        Model model = Of("x'=(1-x^2-y^2)*x-0.1*y; y'=0.1*x+(1-x^2-y^2)*y; z'=-5*z+x; w'=(x-0.01)*w/10+z; init x=1");
        double[] logarithms = [.. Assert.Single(model.Cycles()).LogMultipliers.Select(value => value.Real / (20 * Math.PI))];
        Assert.All(logarithms.Zip([-0.001, -2, -5]), pair => Assert.Equal(1, pair.First / pair.Second, 1e-5));
    }

    [Fact]
    public void A_neutral_saddle_is_no_Hopf_point() => Assert.Empty(Of("par p=0; x'=x; y'=(p-1)*y").Diagram(Vary("p", -0.5, 0.5)).Points);

    [Fact]
    public void A_second_oscillator_brings_a_torus_bifurcation()
    {
        Model model = Of("par p=0; r=x^2+y^2; g=p+r-1-u^2-v^2; x'=(1-r)*x-y; y'=x+(1-r)*y; u'=g*u-1.37*v; v'=1.37*u+g*v; init x=1, u=0.1");
        SpecialPoint torus = Assert.Single(model.Diagram(Vary("p", -0.5, 0.5)).Points);
        Assert.Equal(Bifurcation.NS, torus.Kind);
        Assert.Equal(0, torus["p"], 1e-8);
        Assert.Equal(Math.Cos(2 * Math.PI * 1.37), torus.Cycle!.Multipliers[0].Real, 1e-6);
    }

    [Fact]
    public void A_loop_of_cycles_that_no_Hopf_point_leads_to_is_found_and_closed()
    {
        OneParameterDiagram diagram = Of("par p=0; g=0.01-(x^2+y^2-1)^2-p^2; x'=g*x-y; y'=x+g*y; init x=1").Diagram(Vary("p", -1, 1));
        Assert.Equal(EndKind.ClosedLoop, Assert.Single(diagram.CycleBranches).End.Kind);
        Assert.Equal([-0.1, 0.1], diagram.Points.Select(point => Math.Round(point["p"], 8)));
    }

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
}
