namespace Pacemaker;

/// <summary>exp(x) as branch-free arithmetic, with exp(x) - 1 accurate near 0. Good to about two units in the last place.</summary>
internal readonly record struct Exponential(Expr Value, Expr LessOne)
{
    // Adding this rounds to an integer k and leaves k + 1023, the biased exponent of 2^k, in the low bits.
    private const double Shifter = 6755399441055744.0 + 1023;
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;
    private const int Degree = 13;

    /// <summary>Arguments are clamped: at the default bounds, 2^k is exactly 0 and infinity.</summary>
    public static Exponential Of(Expr argument, double largest = 709.8)
    {
        Expr x = Expr.Make(Op.AtLeast, Math.Max(-largest, -709.1), Expr.Make(Op.AtMost, largest, argument));
        Expr shifted = MultiplyAdd(x, 1 / Math.Log(2), Shifter);
        Expr k = shifted - Shifter;
        Expr r = MultiplyAdd(k, -Ln2Low, MultiplyAdd(k, -Ln2High, x));
        Expr square = r * r;
        Expr growth = MultiplyAdd(square, MultiplyAdd(r, EveryOtherTerm(square, 3), EveryOtherTerm(square, 2)), r);
        Expr scale = Expr.Make(Op.ExponentFromLowBits, shifted);
        return new Exponential(scale * (1 + growth), MultiplyAdd(scale, growth, scale - 1));
    }

    public Exponential Squared() => new(Value * Value, LessOne * (LessOne + 2));

    // The even and the odd terms are summed apart, which halves the chain of dependent operations.
    private static Expr EveryOtherTerm(Expr square, int power)
    {
        double coefficient = 1 / Enumerable.Range(1, power).Aggregate(1.0, (product, i) => product * i);
        return power + 2 > Degree ? coefficient : MultiplyAdd(square, EveryOtherTerm(square, power + 2), coefficient);
    }

    private static Expr MultiplyAdd(Expr a, Expr b, Expr c) => Expr.Make(Op.MultiplyAdd, a, b, c);
}
