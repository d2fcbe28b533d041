using System.Numerics;

namespace Pacemaker;

/// <summary>A pair of multipliers on the unit circle that turns by a whole, a half, a third or a quarter of a turn.</summary>
internal sealed class StrongResonance(int order, bool onTori) : PointKind(Bifurcation.R1 + (order - 1))
{
    public static IEnumerable<PointKind> OnTori => Enumerable.Range(1, 4).Select(order => new StrongResonance(order, onTori: true));

    /// <summary>Past 1:1 and 1:2 the pair is real, and no torus is born.</summary>
    public override bool EndsCurve => onTori && order <= 2;

    public override double Test(CurvePoint point) => onTori
        ? MultiplierTests.CriticalPair(point.Spectrum).Sum(logarithm => Complex.Exp(logarithm).Real) / 2 - Math.Cos(2 * Math.PI / order)
        : MultiplierTests.Double(point.Spectrum, order == 1 ? 1 : -1);

    public override SpecialPoint? Describe(CurvePoint zero) => OfCycle(zero);
}
