using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Nullclines and manifolds.</summary>
public class PhasePortraitTests
{
    [Fact]
    public void Nullclines_and_manifolds_lie_on_their_exact_curves()
    {
        // The unstable manifold is y = x^2/3, and the stable one is x = 0.
        PhasePortrait portrait = Of("x'=x; y'=x^2-y").PhasePortrait(Vary("x", -1, 1.1), Vary("y", -1, 1));
        Assert.All(Assert.Single(portrait.Nullclines, curve => curve.Variable == "y").Points, point => Assert.Equal(point.X * point.X, point.Y, 1e-9));
        Assert.Equal(4, portrait.Manifolds.Count);
        Assert.All(portrait.Manifolds, manifold => Assert.All(manifold.Points, point => Assert.Equal(0, manifold.IsStable ? point.X : (point.X * point.X / 3 - point.Y) / (1 + point.Y), 1e-6)));
    }

    [Fact]
    public void A_pole_is_no_nullcline() => Assert.Single(Of("x'=1/x; y'=-y; init x=1").PhasePortrait(Vary("x", -1, 1.1), Vary("y", -1, 1.1)).Nullclines);

    [Fact]
    public void At_a_SNIC_the_orbit_that_leaves_comes_back()
    {
        SpecialPoint onset = Cell.Diagram(Vary("v1", -0.5, -0.125))["SNIC"];
        Manifold loop = Assert.Single(onset.Model.PhasePortrait().Manifolds, manifold => !manifold.IsStable);
        Assert.Equal(onset.State["V"], loop.Points[^1].X, 0.005);
        Assert.InRange(loop.Points.Max(point => point.X), -0.1, 0);
    }
}
