using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Each point of codimension two beyond the plane, on a model whose answer is exact.</summary>
public class CodimensionTwoTests
{
    /// <summary>A stable unit circle, run in the time 2 pi. What is added to it makes its multipliers.</summary>
    private const string Clock = "par a=0, b=0; x'=x*(1-x^2-y^2)-y; y'=y*(1-x^2-y^2)+x; init x=1; ";

    private static TwoParameterDiagram Around(string model, double a, double low, double high) =>
        Of(model).Diagram(Vary("a", -a, 0.9 * a), Vary("b", low, high), new() { Regions = false });

    private static SpecialPoint At(TwoParameterDiagram diagram, Bifurcation kind, double a, double b)
    {
        SpecialPoint[] points = [.. diagram.PointsOf(kind)];
        Assert.NotEmpty(points);
        Assert.All(points, point => Assert.Equal(0, Math.Abs(point["a"] - a) + Math.Abs(point["b"] - b), 1e-6));
        return points[0];
    }

    private static BifurcationCurve[] EndingOn(TwoParameterDiagram diagram, SpecialPoint point, Bifurcation kind) =>
        [.. diagram.CurvesOf(kind).Where(curve => curve.Start.Point == point || curve.End.Point == point)];

    [Fact]
    public void A_zero_Hopf_point_ends_its_curve_of_tori()
    {
        TwoParameterDiagram diagram = Around("par a=0, b=0; g=b-z+z^2; z'=a+z^2+x^2+y^2; x'=g*x-y; y'=g*y+x; init x=0.1", 0.04, -0.1, 0.11);
        SpecialPoint point = At(diagram, Bifurcation.ZH, 0, 0);
        Assert.Equal([1, 1, -1, 1], point.Coefficients.Select(pair => Math.Round(pair.Value, 6)));
        Assert.All(Assert.Single(EndingOn(diagram, point, Bifurcation.NS)).Samples, torus => Assert.Equal(0, torus["b"], 1e-6));
    }

    [Fact]
    public void A_double_Hopf_point_starts_two_curves_of_tori()
    {
        string model = "par a=0, b=0; r=x^2+y^2; s=u^2+v^2; g=a-r-2*s; h=b-0.25*r-s; x'=g*x-y; y'=g*y+x; u'=h*u-0.37*v; v'=h*v+0.37*u; init x=0.1, u=0.1";
        TwoParameterDiagram diagram = Around(model, 0.2, -0.2, 0.23);
        SpecialPoint point = At(diagram, Bifurcation.HH, 0, 0);
        // A unit eigenvector has the amplitude 1 / sqrt 2 in each variable.
        Assert.Equal([1, 0.37, -2, -4, -0.5, -2], point.Coefficients.Select(pair => Math.Round(pair.Value, 6)));
        Assert.Equal([0.25, 0.5], EndingOn(diagram, point, Bifurcation.NS).Select(curve => Math.Round(curve.Where("a", 0.1)[0]["b"] / 0.1, 5)).Order());
    }

    [Fact]
    public void A_cusp_of_cycles_joins_two_curves_of_folds()
    {
        TwoParameterDiagram diagram = Around("par a=0, b=0; s=x^2+y^2-1; g=a+b*s-s^3; x'=g*x-y; y'=g*y+x; init x=1", 0.2, -0.3, 0.4);
        SpecialPoint point = At(diagram, Bifurcation.CPC, 0, 0);
        Assert.True(point.Coefficients["c"] < 0);
        Assert.Equal(2, EndingOn(diagram, point, Bifurcation.SNC).Length);
    }

    [Fact]
    public void A_generalised_doubling_starts_a_curve_of_folds()
    {
        TwoParameterDiagram diagram = FieldCase.Named("gpd-plane").Load().Rename("m1", "a").Rename("m2", "b").Diagram(Vary("a", -0.04, 0.05), Vary("b", -0.2, 0.3));
        SpecialPoint point = At(diagram, Bifurcation.GPD, 0, 0);
        // The map after one turn is -(w - 2 pi w^5).
        Assert.True(point.Coefficients["e"] > 0);
        Assert.All(Assert.Single(EndingOn(diagram, point, Bifurcation.SNC)).Samples, fold => Assert.Equal(-fold["b"] * fold["b"] / 4, fold["a"], 1e-7));
    }

    [Fact]
    public void A_Chenciner_point_takes_account_of_the_centre_manifold()
    {
        // On the centre manifold w = s - 2 s', so the tori grow at the rate a + b s - s^2, to second order where a = b = 0.
        string model = Clock + "s=u^2+v^2; w'=s-w; g=a+(b+1)*s-w-s^2; u'=g*u-0.29*v; v'=g*v+0.29*u";
        Assert.True(At(Around(model, 0.1, -0.2, 0.3), Bifurcation.CH, 0, 0).Coefficients["l2"] < 0);
    }

    [Fact]
    public void Resonances_lie_where_the_multipliers_turn_by_a_third_and_a_quarter()
    {
        TwoParameterDiagram diagram = Around(Clock + "g=a-u^2-v^2; u'=g*u-b*v; v'=g*v+b*u", 0.1, 0.2, 0.4);
        Assert.True(At(diagram, Bifurcation.R3, 0, 1.0 / 3).Coefficients["c"] < 0);
        NamedValues quarter = At(diagram, Bifurcation.R4, 0, 0.25).Coefficients;
        Assert.True(quarter["ReC"] < 0);
        Assert.Equal(0, quarter["d"] / quarter["ReC"], 1e-5);
        Assert.Empty(diagram.PointsOf(Bifurcation.CH));
    }

    [Theory]
    [InlineData(1), InlineData(-1)]
    public void A_curve_of_tori_ends_on_a_fold_at_a_one_to_one_resonance(int sign)
    {
        TwoParameterDiagram diagram = Around(Clock + $"u'=v; v'=a+b*u+u^2+({sign})*u*v; init u=0.005", 0.001, -0.05, 0.06);
        SpecialPoint point = At(diagram, Bifurcation.R1, 0, 0);
        Assert.Equal(sign, Math.Sign(point.Coefficients["a"] * point.Coefficients["b"]));
        // The tori are born where the trace vanishes at the equilibrium u = 0.
        Assert.All(Assert.Single(EndingOn(diagram, point, Bifurcation.NS)).Samples, torus => Assert.Equal(0, torus["a"], 1e-8));
    }

    [Fact]
    public void Two_curves_of_tori_end_on_a_doubling_at_a_one_to_two_resonance()
    {
        // The normal form p' = q, q' = a p + b q - p^3 - p^2 q, in a frame that turns by half a turn in each period.
        string frame = "c=cos(atan2(y,x)/2); s=sin(atan2(y,x)/2); p=c*u+s*v; q=c*v-s*u; f=a*p+b*q-p^3-p^2*q; u'=c*q-s*f-v/2; v'=s*q+c*f+u/2";
        TwoParameterDiagram diagram = Around(Clock + frame, 0.02, -0.05, 0.06);
        SpecialPoint point = At(diagram, Bifurcation.R2, 0, 0);
        Assert.Equal((-1, -1), (Math.Sign(point.Coefficients["a"]), Math.Sign(point.Coefficients["b"])));
        // The trace vanishes at b = 0 for p = 0, and at b = a for p^2 = a, which is the doubled cycle.
        SpecialPoint[] tori = [.. EndingOn(diagram, point, Bifurcation.NS).Select(curve => curve.Samples[curve.Samples.Count / 2])];
        Assert.Equal([1, 2], tori.Select(torus => Math.Round(torus.Cycle!.Period / Math.Tau, 6)).Order());
        Assert.All(tori, torus => Assert.Equal(Math.Max(torus["a"], 0), torus["b"], 1e-7));
    }

    [Fact]
    public void A_symmetric_model_gives_a_symmetric_diagram()
    {
        TwoParameterDiagram diagram = FieldCase.Named("lorenz84x-plane").Load().Diagram(Vary("F", 1, 3), Vary("S", -0.06, 0.08), new() { Cycles = false });
        static double Mismatch(SpecialPoint one, SpecialPoint image) => Math.Abs(image["F"] - one["F"]) + Math.Abs(image["S"] + one["S"]);
        Assert.Contains(diagram.Points, point => point["S"] > 1e-3);
        Assert.All(diagram.Points, point => Assert.Single(diagram.PointsOf(point.Kind), image => Mismatch(point, image) < 1e-7));
        var random = new Random(5);
        for (int k = 0; k < 50; k++)
        {
            (double f, double s) = (1 + 2 * random.NextDouble(), 0.06 * random.NextDouble());
            Assert.Equal(diagram.RegionAt(f, s)!.Census, diagram.RegionAt(f, -s)!.Census);
        }
    }
}
