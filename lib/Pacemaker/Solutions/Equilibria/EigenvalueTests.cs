using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>
/// Functions of eigenvalues that change sign at a bifurcation.
/// Each has the sign of a determinant and the size of its smallest factor, so none overflows.
/// </summary>
internal static class EigenvalueTests
{
    /// <summary>Zero where an eigenvalue is.</summary>
    public static double Fold(Complex[] values) => SmallestFactor(values.Where(Complex.IsRealNumber).Select(value => value.Real), values);

    /// <summary>Zero where two eigenvalues have the sum zero: at a Hopf point, or at a neutral saddle.</summary>
    public static double Hopf(Complex[] values) => SmallestFactor(Sums(values).Select(pair => pair.Sum), values);

    /// <summary>The frequency of the pair whose sum is nearest zero; 0 if that pair is real.</summary>
    public static double Frequency(Complex[] values) => Sums(values).DefaultIfEmpty().MinBy(pair => Math.Abs(pair.Sum)).Frequency;

    private static IEnumerable<(double Sum, double Frequency)> Sums(Complex[] values)
    {
        double[] real = [.. values.Where(value => value.Imaginary == 0).Select(value => value.Real)];
        IEnumerable<(double, double)> ofReal = real.SelectMany((first, k) => real.Skip(k + 1).Select(second => (first + second, 0.0)));
        return values.Where(value => value.Imaginary > 0).Select(value => (2 * value.Real, value.Imaginary)).Concat(ofReal);
    }

    private static double SmallestFactor(IEnumerable<double> factors, Complex[] values)
    {
        const double Rounding = 1e-12;
        double largest = values.Select(value => value.Magnitude).DefaultIfEmpty().Max();
        double smallest = largest;
        int sign = 1;
        foreach (double factor in factors)
        {
            smallest = Math.Min(smallest, Math.Abs(factor));
            sign = factor < 0 ? -sign : sign;
        }
        return smallest > Rounding * largest ? sign * smallest : 0;
    }
}
