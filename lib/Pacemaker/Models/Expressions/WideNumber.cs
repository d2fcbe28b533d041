namespace Pacemaker.Models;

/// <summary>
/// Mantissa times 2 to the power Exponent: the precision of a double, with a range in which nothing overflows or underflows.
/// Zero is therefore always exact, and zero times anything is zero.
/// </summary>
internal readonly record struct WideNumber(double Mantissa, double Exponent)
{
    // Within this many binary orders of 1, a double serves as well.
    private const double OrdinaryRange = 900;

    // Beyond this argument, sinh and cosh are one exponential to rounding.
    private const double HyperbolicTail = 40;

    public bool IsZero => Mantissa == 0;

    public double Value => Math.ScaleB(Mantissa, (int)Math.Clamp(Exponent, -2 * OrdinaryRange, 2 * OrdinaryRange));

    private bool IsTiny => Exponent < -OrdinaryRange;

    private double Log2 => Math.Log2(Math.Abs(Mantissa)) + Exponent;

    public static implicit operator WideNumber(double value) => Normalised(value, 0);

    public static WideNumber operator -(WideNumber a) => a with { Mantissa = -a.Mantissa };

    public static WideNumber operator *(WideNumber a, WideNumber b) =>
        a.IsZero || b.IsZero ? 0 : Normalised(a.Mantissa * b.Mantissa, a.Exponent + b.Exponent);

    public static WideNumber operator /(WideNumber a, WideNumber b) => Normalised(a.Mantissa / b.Mantissa, a.Exponent - b.Exponent);

    public static WideNumber operator +(WideNumber a, WideNumber b)
    {
        if (a.IsZero || b.IsZero)
        {
            return a.IsZero ? b : a;
        }
        double exponent = Math.Max(a.Exponent, b.Exponent);
        double Aligned(WideNumber x) => (x with { Exponent = x.Exponent - exponent }).Value;
        return Normalised(Aligned(a) + Aligned(b), exponent);
    }

    public static WideNumber Apply(Expr node, ReadOnlySpan<WideNumber> x) => node.Op switch
    {
        Op.Add => x[0] + x[1],
        Op.Subtract => x[0] + -x[1],
        Op.Multiply => x[0] * x[1],
        Op.Divide => x[0] / x[1],
        Op.Negate => -x[0],
        Op.Abs => x[0] with { Mantissa = Math.Abs(x[0].Mantissa) },
        Op.Power => Power(x[0], x[1].Value),
        Op.Sqrt => Power(x[0], 0.5),
        Op.Exp => Exp(x[0].Value),
        Op.Log when x[0].Mantissa > 0 && Math.Abs(x[0].Exponent) > OrdinaryRange => x[0].Log2 * Math.Log(2),
        Op.Logistic => 1 / (1 + Exp(-x[0].Value)),
        Op.Cosh when Math.Abs(x[0].Value) > HyperbolicTail => 0.5 * Exp(Math.Abs(x[0].Value)),
        Op.Sinh when Math.Abs(x[0].Value) > HyperbolicTail => Math.CopySign(0.5, x[0].Mantissa) * Exp(Math.Abs(x[0].Value)),
        Op.Sin or Op.Tan or Op.Asin or Op.Atan or Op.Sinh or Op.Tanh when x[0].IsTiny => x[0],
        Op.Erf when x[0].IsTiny => 2 / Math.Sqrt(Math.PI) * x[0],
        Op.IfLess or Op.IfEqual => x[(int)Operations.Apply(node.Op, [x[0].Value, x[1].Value, 2, 3])],
        _ => Operations.Apply(node, [x[0].Value, x[^1].Value]),
    };

    private static WideNumber Normalised(double mantissa, double exponent)
    {
        if (mantissa == 0 || !double.IsFinite(mantissa))
        {
            return new WideNumber(mantissa, 0);
        }
        int shift = Math.ILogB(mantissa);
        return new WideNumber(Math.ScaleB(mantissa, -shift), exponent + shift);
    }

    private static WideNumber TwoToThe(double power) =>
        double.IsFinite(power) ? new WideNumber(double.Exp2(power - Math.Floor(power)), Math.Floor(power)) : double.Exp2(power);

    private static WideNumber Exp(double x) => Math.Abs(x) < OrdinaryRange / 2 ? Math.Exp(x) : TwoToThe(x / Math.Log(2));

    private static WideNumber Power(WideNumber x, double power)
    {
        bool isOrdinary = Math.Abs(x.Exponent) < OrdinaryRange && Math.Abs(x.Log2 * power) < OrdinaryRange;
        return isOrdinary || x.IsZero || !double.IsFinite(x.Mantissa)
            ? Math.Pow(x.Value, power)
            : Math.Pow(Math.Sign(x.Mantissa), power) * TwoToThe(x.Log2 * power);
    }
}
