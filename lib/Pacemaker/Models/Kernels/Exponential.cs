namespace Pacemaker.Models;

/// <summary>exp(x) as branch-free arithmetic, with exp(x) - 1 accurate near 0. Good to about two units in the last place.</summary>
internal readonly record struct Exponential(Expr Value, Expr LessOne)
{
    // Adding this rounds to an integer k and leaves k + 1023, the biased exponent of 2^k, in the low bits.
    private const double Shifter = 6755399441055744.0 + 1023;
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

    // The Taylor series of (exp(r) - 1 - r)/r^2, economised with Chebyshev polynomials on |r| < 0.3466.
    private static readonly double[] Coefficients =
    [
        0.5000000000000001, 0.1666666666666667, 0.04166666666662413, 0.008333333333326136, 0.001388888891721154,
        0.00019841269874817515, 2.4801521299750923e-05, 2.75572554044176e-06, 2.7620086491464514e-07, 2.5105215165649368e-08,
    ];

    /// <summary>Arguments are clamped: at the default bounds, 2^k is exactly 0 and infinity.</summary>
    public static Exponential Of(Expr argument, double largest = 709.8)
    {
        Expr x = Expr.Make(Op.AtLeast, Math.Max(-largest, -709.1), Expr.Make(Op.AtMost, largest, argument));
        Expr shifted = MultiplyAdd(x, 1 / Math.Log(2), Shifter);
        Expr k = shifted - Shifter;
        Expr r = MultiplyAdd(k, -Ln2Low, MultiplyAdd(k, -Ln2High, x));
        Expr square = r * r;
        Expr growth = MultiplyAdd(square, MultiplyAdd(r, EveryOtherTerm(square, 1), EveryOtherTerm(square, 0)), r);
        Expr scale = Expr.Make(Op.ExponentFromLowBits, shifted);
        return new Exponential(scale * (1 + growth), MultiplyAdd(scale, growth, scale - 1));
    }

    public static bool IsArgument(Expr node) => node.Op == Op.AtLeast;

    public static bool IsResult(Expr node) => Array.Exists(node.Operands, operand => operand.Op == Op.ExponentFromLowBits);

    public Exponential Squared() => new(Value * Value, LessOne * (LessOne + 2));

    // The even and the odd terms are summed apart, which halves the chain of dependent operations.
    private static Expr EveryOtherTerm(Expr square, int power) =>
        power + 2 < Coefficients.Length ? MultiplyAdd(square, EveryOtherTerm(square, power + 2), Coefficients[power]) : Coefficients[power];

    private static Expr MultiplyAdd(Expr a, Expr b, Expr c) => Expr.Make(Op.MultiplyAdd, a, b, c);
}
