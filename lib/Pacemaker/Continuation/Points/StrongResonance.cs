using System.Numerics;

namespace Pacemaker.Continuation;

/// <summary>A pair of multipliers on the unit circle that turns by a whole, a half, a third or a quarter of a turn.</summary>
internal sealed class StrongResonance(int order, bool onTori) : PointKind(Bifurcation.R1 + (order - 1))
{
    /// <summary>
    /// At a 1:2 resonance the doubled cycles are saddles if a is positive. Otherwise they give birth to tori of their own.
    /// </summary>
    public static int CurvesOfDoubledTori(SpecialPoint point) => point.Coefficients["a"] < 0 ? 1 : 0;

    public override double Test(CurvePoint point) => onTori
        ? MultiplierTests.CriticalPair(point.Spectrum).Sum(logarithm => Complex.Exp(logarithm).Real) / 2 - Math.Cos(2 * Math.PI / order)
        : point.Field.Dimension == 2 ? 0 : MultiplierTests.Double(point.Spectrum, order == 1 ? 1 : -1);

    /// <summary>A cycle run twice has a 1:1 resonance where the cycle itself has a 1:2.</summary>
    public override bool Applies(CurvePoint zero) => order > 1 || !OrbitShape.IsNearlyDoubled(zero);

    /// <summary>The coefficients of the flow that approximates the map (Kuznetsov 2004, section 9.5).</summary>
    public override SpecialPoint? Describe(CurvePoint zero)
    {
        var series = new ReturnMapSeries(zero);
        if (order <= 2)
        {
            // (w1, w2) -> (m w1 + w2, m w2 + a w1^k + b w1^(k-1) w2), where k is 2 or 3.
            int power = order + 1;
            Jet[] block = series.OnJordanBlock(order == 1 ? 1 : -1, power);
            double a = block[1][power, 0].Real;
            double b = (block[1][power - 1, 1] + power * block[0][power, 0]).Real;
            return order == 1 ? With(zero, ("a", a), ("b", b - 2 * a)) : With(zero, ("a", 4 * a), ("b", -2 * b - 6 * a));
        }
        Complex multiplier = Complex.FromPolarCoordinates(1, 2 * Math.PI / order);
        Jet map = series.OnCircle(multiplier, order, degree: 3);
        if (order == 3)
        {
            double b = map[0, 2].Magnitude;
            return With(zero, ("b", 3 * b), ("c", 3 * ((map[2, 1] / multiplier).Real - b * b)));
        }
        // The type is set by A = C / d, which a symmetry of rotation makes infinite, so its parts are given.
        Complex cubic = map[2, 1] / multiplier;
        return With(zero, ("ReC", cubic.Real), ("ImC", cubic.Imaginary), ("d", map[0, 3].Magnitude));
    }
}
