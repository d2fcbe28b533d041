using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>Functions of a cycle's multipliers that change sign at its bifurcations, and stay smooth where two multipliers meet.</summary>
internal static class MultiplierTests
{
    /// <summary>Zero where a multiplier is 1.</summary>
    public static double Fold(Complex[] logarithms) => logarithms is [{ Imaginary: 0 } only] ? only.Real : Bounded(logarithms, 1).Value;

    /// <summary>Zero where a multiplier is -1.</summary>
    public static double Doubling(Complex[] logarithms) => Bounded(logarithms, -1).Value;

    /// <summary>The logarithm of the divisor that keeps <see cref="Fold"/> and <see cref="Doubling"/> bounded.</summary>
    public static double LogSize(Complex[] logarithms) => logarithms.Sum(value => LogOfOnePlusExp(value.Real));

    /// <summary>
    /// The characteristic polynomial at 1 or -1, divided by a fixed size. It is linear in the monodromy matrix, so it stays smooth
    /// on a canard, where a multiplier runs through decades within a step and the bounded tests all but jump.
    /// </summary>
    public static double Polynomial(Complex[] logarithms, int value, double logSize)
    {
        const double LargestLogarithm = 300;
        double size = Math.Exp(Math.Clamp(LogSize(logarithms) - logSize, -LargestLogarithm, LargestLogarithm));
        return logarithms.Length == 1 && value == 1 ? Fold(logarithms) : Bounded(logarithms, value).Value * size;
    }

    /// <summary>
    /// Whether a huge multiplier changes sign between two cycles, and no other with it. Their product is positive (Liouville), so its
    /// partner is lost in rounding, or the sign is the mesh's error. Either way no number can hold the place where one is 1 or -1.
    /// </summary>
    public static bool FlipsAlone(Complex[] before, Complex[] after)
    {
        // In logarithms. A step is divided no more finely than about the size of a lost multiplier.
        const double Huge = 30, Lost = -25;
        bool ProductFlips(double least)
        {
            int count = before.Zip(after).TakeWhile(pair => Math.Min(pair.First.Real, pair.Second.Real) > least).Count();
            double Sign(Complex[] logarithms) => Math.Round(Math.Cos(logarithms.Take(count).Sum(value => value.Imaginary)), digits: 3);
            return Sign(before) * Sign(after) == -1;
        }
        return ProductFlips(Huge) && ProductFlips(Lost);
    }

    /// <summary>Zero where the two multipliers nearest the unit circle have the product 1.</summary>
    public static double Torus(Complex[] logarithms) => CriticalPair(logarithms).Sum(value => value.Real);

    /// <summary>The two multipliers, conjugate or both real, whose product is nearest 1.</summary>
    public static Complex[] CriticalPair(Complex[] logarithms)
    {
        IEnumerable<Complex[]> PairsWith(Complex first, int k) => logarithms.Skip(k + 1).Select(second => (Complex[])[first, second]);
        // Of two such pairs, the one nearer the circle.
        const double TieBreak = 1e-3;
        static double Miss(Complex[] pair) => Complex.Abs(Multiplier(pair[0] + pair[1]) - 1) + TieBreak * Math.Abs(pair[0].Real);
        return logarithms.SelectMany(PairsWith).MinBy(Miss)!;
    }

    /// <summary>Of that pair, the one that turns anticlockwise. It has no imaginary part if they are real.</summary>
    public static Complex Turning(Complex[] logarithms)
    {
        double angle = CriticalPair(logarithms).Max(logarithm => logarithm.Imaginary);
        return new Complex(Math.Cos(angle), double.SinPi(angle / Math.PI));
    }

    /// <summary>Where one multiplier is 1 or -1, zero where a second is too: the characteristic polynomial's slope there.</summary>
    public static double Double(Complex[] logarithms, int value) => Bounded(logarithms, value).Slope;

    private static double LogOfOnePlusExp(double x) => Math.Max(x, 0) + double.LogP1(Math.Exp(-Math.Abs(x)));

    /// <summary>Any multiplier beyond e^30 counts the same in a test.</summary>
    private static Complex Multiplier(Complex log) => Complex.FromPolarCoordinates(Math.Exp(Math.Min(log.Real, 30)), log.Imaginary);

    /// <summary>The characteristic polynomial and its slope at a value, with each factor divided by a bound on its size.</summary>
    private static (double Value, double Slope) Bounded(Complex[] logarithms, int value)
    {
        (Complex product, Complex derivative) = (1, 0);
        foreach (Complex logarithm in logarithms)
        {
            Complex multiplier = Multiplier(logarithm);
            double size = 1 + multiplier.Magnitude;
            derivative = (derivative * (multiplier - value) + product) / size;
            product *= (multiplier - value) / size;
        }
        return (product.Real, derivative.Real);
    }
}
