using System.Numerics;

namespace Pacemaker;

/// <summary>Functions of a cycle's multipliers that change sign at its bifurcations, and stay smooth where two multipliers meet.</summary>
internal static class MultiplierTests
{
    /// <summary>Zero where a multiplier is 1.</summary>
    public static double Fold(Complex[] logarithms) => logarithms is [{ Imaginary: 0 } only] ? only.Real : Product(logarithms, -1);

    /// <summary>Zero where a multiplier is -1.</summary>
    public static double Doubling(Complex[] logarithms) => Product(logarithms, 1);

    /// <summary>Zero where the two multipliers nearest the unit circle have the product 1.</summary>
    public static double Torus(Complex[] logarithms) => logarithms.OrderBy(value => Math.Abs(value.Real)).Take(2).Sum(value => value.Real);

    public static bool IsReal(Complex logarithm) => Math.Abs(Math.Sin(logarithm.Imaginary)) < 1e-9;

    private static double Product(Complex[] logarithms, int shift)
    {
        Complex product = 1;
        foreach (Complex logarithm in logarithms)
        {
            Complex multiplier = Complex.FromPolarCoordinates(Math.Exp(Math.Min(logarithm.Real, 30)), logarithm.Imaginary);
            product *= (multiplier + shift) / (1 + multiplier.Magnitude);
        }
        return product.Real;
    }
}
