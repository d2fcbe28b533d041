namespace Pacemaker.Models;

/// <summary>exp(x) as a fraction of branch-free arithmetic, so that a gate or a tanh needs only its own division.</summary>
/// <param name="Numerator">It overflows and underflows as exp(x) does.</param>
/// <param name="Denominator">Near 1.</param>
/// <param name="Excess">The numerator less the denominator, accurate also near x = 0.</param>
internal readonly record struct Exponential(Expr Numerator, Expr Denominator, Expr Excess)
{
    // Arguments are clamped. At these bounds the power of two is exactly 0 and infinity.
    private const double Underflow = -709.1, Overflow = 709.8;

    // Adding this rounds to an integer k and leaves k + 1023, the biased exponent of 2^k, in the low bits.
    private const double Shifter = 6755399441055744.0 + 1023;
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

    // The Taylor series of (exp(r) - 1 - r)/r^2, economised with Chebyshev polynomials on |r| < 0.3466. These multiply the powers of r^2.
    private static readonly double[] SeriesEven =
        [0.5000000000000001, 0.04166666666662413, 0.001388888891721154, 2.4801521299750923e-05, 2.7620086491464514e-07];

    private static readonly double[] SeriesOdd =
        [0.1666666666666667, 0.008333333333326136, 0.00019841269874817515, 2.75572554044176e-06, 2.5105215165649368e-08];

    // 2^f = (even + odd)/(even - odd) to 4e-18 on |f| <= 1/2: the rational function of degree 5 that is exact at the Chebyshev points.
    private static readonly double[] RationalEven = [1, 0.05338207721958618, 0.00022892664520304958];
    private static readonly double[] RationalOdd = [0.34657359027997264, 0.004624790992390067, 5.2866829561414055e-06];

    public Expr Value => Numerator / Denominator;

    public Expr Reciprocal => Denominator / Numerator;

    /// <summary>1/(1 + exp(x)).</summary>
    public Expr Gate => Denominator / (Denominator + Numerator);

    /// <summary>By a polynomial, and good to about two units in the last place.</summary>
    public static Exponential Of(Expr argument, double largest = Overflow)
    {
        Expr x = Clamp(argument, largest, unit: 1);
        Expr shifted = MultiplyAdd(x, 1 / Math.Log(2), Shifter);
        Expr k = shifted - Shifter;
        Expr r = MultiplyAdd(k, -Ln2Low, MultiplyAdd(k, -Ln2High, x));
        Expr square = r * r;
        // The even and the odd terms are summed apart, which halves the chain of dependent operations.
        Expr growth = MultiplyAdd(square, MultiplyAdd(r, Horner(square, SeriesOdd), Horner(square, SeriesEven)), r);
        Expr scale = Expr.Make(Op.ExponentFromLowBits, shifted);
        return new Exponential(scale * (1 + growth), 1, MultiplyAdd(scale, growth, scale - 1));
    }

    /// <summary>
    /// exp(rate * x + offset) in half the products. Its error is that of a change in the last digits of the rate and the offset.
    /// </summary>
    public static Exponential OfLine(Expr rate, Expr x, Expr offset, double largest = Overflow)
    {
        double ln2 = Math.Log(2);
        Expr power = Clamp(rate / ln2 * x + offset / ln2, largest, unit: ln2);
        Expr shifted = power + Shifter;
        Expr fraction = power - (shifted - Shifter);
        Expr square = fraction * fraction;
        Expr even = Horner(square, RationalEven);
        Expr odd = fraction * Horner(square, RationalOdd);
        Expr scale = Expr.Make(Op.ExponentFromLowBits, shifted);
        // Written so, the excess of an exponential that has underflowed is exactly minus its denominator, and a tanh is exactly -1.
        Expr above = even + odd, gap = odd + odd;
        return new Exponential(scale * above, above - gap, MultiplyAdd(scale - 1, above, gap));
    }

    public static bool IsResult(Expr node) => Array.Exists(node.Operands, operand => operand.Op == Op.ExponentFromLowBits);

    public Exponential Squared(int times) => times == 0
        ? this
        : new Exponential(Numerator * Numerator, Denominator * Denominator, Excess * (Excess + 2 * Denominator)).Squared(times - 1);

    /// <summary>The product, whose excess is a plain difference.</summary>
    public Exponential Times(double factor) => new(factor * Numerator, Denominator, factor * Numerator - Denominator);

    private static Expr Clamp(Expr x, double largest, double unit) =>
        Expr.Make(Op.AtLeast, Math.Max(-largest, Underflow) / unit, Expr.Make(Op.AtMost, largest / unit, x));

    private static Expr Horner(Expr x, ReadOnlySpan<double> coefficients) =>
        coefficients.Length == 1 ? coefficients[0] : MultiplyAdd(x, Horner(x, coefficients[1..]), coefficients[0]);

    private static Expr MultiplyAdd(Expr a, Expr b, Expr c) => Expr.Make(Op.MultiplyAdd, a, b, c);
}
