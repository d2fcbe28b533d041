using System.Numerics;

namespace Pacemaker.Continuation;

/// <summary>A torus bifurcation whose Poincare map m w (1 + d1 |w|^2 + d2 |w|^4) has Re d1 = 0.</summary>
internal sealed class Chenciner() : PointKind(Bifurcation.CH)
{
    /// <summary>Nearer than this to the 1:3 resonance, in the multiplier's real part, the pole magnifies every error.</summary>
    private const double BesideResonance = 1e-3;

    /// <summary>The coefficient has a pole at the 1:3 resonance. The second factor keeps its sign there.</summary>
    public override double Test(CurvePoint point)
    {
        Complex multiplier = MultiplierTests.Turning(point.Spectrum);
        Complex Cubic() => new ReturnMapSeries(point).OnCircle(multiplier, 0, degree: 3)[2, 1];
        return multiplier.Imaginary > 0 ? (Cubic() / multiplier).Real * (multiplier.Real + 0.5) : 0;
    }

    public override bool Applies(CurvePoint zero) => Math.Abs(MultiplierTests.Turning(zero.Spectrum).Real + 0.5) > BesideResonance;

    /// <summary>The second Lyapunov coefficient of the map (Kuznetsov 2004, section 9.4).</summary>
    public override SpecialPoint? Describe(CurvePoint zero)
    {
        Complex multiplier = MultiplierTests.Turning(zero.Spectrum);
        Jet map = new ReturnMapSeries(zero).OnCircle(multiplier, 0, degree: 5);
        double l2 = (map[3, 2] / multiplier).Real + Math.Pow((map[2, 1] / multiplier).Imaginary, 2) / 2;
        return With(zero, ("angle", multiplier.Phase), ("l2", l2));
    }
}
