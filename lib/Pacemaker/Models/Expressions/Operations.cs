using MathNet.Numerics;

namespace Pacemaker.Models;

/// <summary>What a node of the expression graph computes.</summary>
internal enum Op
{
    Constant, Symbol,
    Add, Subtract, Multiply, Divide, Negate, Power,
    Exp, Log, Sqrt, Sin, Cos, Tan, Asin, Acos, Atan, Atan2, Sinh, Cosh, Tanh, Logistic, Erf, Abs, Floor,

    // Four operands: two to compare, then the value if the comparison holds and the value if not.
    IfLess, IfEqual,

    // Only the kernel compiler makes these. AtMost and AtLeast take the limit first, and pass on a NaN in the value.
    MultiplyAdd, AtMost, AtLeast, ExponentFromLowBits,

    // An entry of the node's table. New operations go last, since a stored sweep's fingerprint depends on their numbers.
    Lookup,

    // Only a run can give a delay its value, from an expression, a lag and the time. Nothing gives noise one.
    Delay, Noise,

    // The kernel compiler's form of a power whose exponent depends on the parameters alone, as a Hill coefficient does.
    LikelyWholePower,
}

/// <summary>The value and the partial derivatives of each operation.</summary>
internal static class Operations
{
    public static double Apply(Expr node, ReadOnlySpan<double> x) => node.Op switch
    {
        Op.Constant => node.Value,
        Op.Lookup => Entry(node.Table, x[0]),
        Op.Delay or Op.Noise => double.NaN,
        _ => Apply(node.Op, x),
    };

    public static double Entry(double[] table, double index) =>
        double.IsNaN(index) ? index : table[(int)Math.Clamp(index, 0, table.Length - 1)];

    public static double Apply(Op op, ReadOnlySpan<double> x) => op switch
    {
        Op.Add => x[0] + x[1],
        Op.Subtract => x[0] - x[1],
        Op.Multiply => x[0] * x[1],
        Op.Divide => x[0] / x[1],
        Op.Negate => -x[0],
        Op.Power => Math.Pow(x[0], x[1]),
        Op.LikelyWholePower => LikelyWholePower(x[0], x[1]),
        Op.Exp => Math.Exp(x[0]),
        Op.Log => Math.Log(x[0]),
        Op.Sqrt => Math.Sqrt(x[0]),
        Op.Sin => Math.Sin(x[0]),
        Op.Cos => Math.Cos(x[0]),
        Op.Tan => Math.Tan(x[0]),
        Op.Asin => Math.Asin(x[0]),
        Op.Acos => Math.Acos(x[0]),
        Op.Atan => Math.Atan(x[0]),
        Op.Atan2 => Math.Atan2(x[0], x[1]),
        Op.Sinh => Math.Sinh(x[0]),
        Op.Cosh => Math.Cosh(x[0]),
        Op.Tanh => Math.Tanh(x[0]),
        Op.Logistic => 1 / (1 + Math.Exp(-x[0])),
        Op.Erf => Erf(x[0]),
        Op.Abs => Math.Abs(x[0]),
        Op.Floor => Math.Floor(x[0]),
        Op.IfLess => x[0] < x[1] ? x[2] : x[3],
        Op.IfEqual => x[0] == x[1] ? x[2] : x[3],
        Op.MultiplyAdd => double.MultiplyAddEstimate(x[0], x[1], x[2]),
        Op.AtMost => Math.Min(x[0], x[1]),
        Op.AtLeast => Math.Max(x[0], x[1]),
        Op.ExponentFromLowBits => BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(x[0]) << 52),
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    /// <summary>x^y, by multiplying where y is small and whole, which is ten times as quick.</summary>
    public static double LikelyWholePower(double x, double y)
    {
        const int Largest = 16;
        int whole = double.ConvertToIntegerNative<int>(y);
        if (whole != y || (uint)whole > Largest)
        {
            return Math.Pow(x, y);
        }
        double power = 1;
        for (; whole > 0; whole >>= 1, x *= x)
        {
            power = (whole & 1) == 1 ? power * x : power;
        }
        return power;
    }

    /// <summary>The chain rule at <paramref name="f"/>, given the derivatives <paramref name="d"/> of its operands.</summary>
    public static Expr Differentiate(Expr f, Expr[] d) => f.Op switch
    {
        _ when Array.TrueForAll(d, slope => slope.Is(0)) => Expr.Zero,
        Op.Add or Op.Subtract or Op.Negate => Expr.Make(f.Op, d),
        Op.Multiply => d[0] * f[1] + f[0] * d[1],
        Op.Divide => (d[0] - f * d[1]) / f[1],
        Op.Power => f[1] * Expr.Make(Op.Power, f[0], f[1] - 1) * d[0] + Expr.If(f, f * Expr.Make(Op.Log, f[0]), 0) * d[1],
        Op.Atan2 => (f[1] * d[0] - f[0] * d[1]) / (f[0] * f[0] + f[1] * f[1]),
        Op.IfLess or Op.IfEqual => Expr.Make(f.Op, f[0], f[1], d[2], d[3]),
        _ => Slope(f, f[0]) * d[0],
    };

    private static Expr Slope(Expr f, Expr x) => f.Op switch
    {
        Op.Exp => f,
        Op.Log => 1 / x,
        Op.Sqrt => 0.5 / f,
        Op.Sin => Expr.Make(Op.Cos, x),
        Op.Cos => -Expr.Make(Op.Sin, x),
        Op.Tan => 1 + f * f,
        Op.Asin => 1 / Expr.Make(Op.Sqrt, 1 - x * x),
        Op.Acos => -1 / Expr.Make(Op.Sqrt, 1 - x * x),
        Op.Atan => 1 / (1 + x * x),
        Op.Sinh => Expr.Make(Op.Cosh, x),
        Op.Cosh => Expr.Make(Op.Sinh, x),
        Op.Tanh => 1 - f * f,
        Op.Logistic => f * (1 - f),
        Op.Erf => 2 / Math.Sqrt(Math.PI) * Expr.Make(Op.Exp, -(x * x)),
        Op.Abs => Expr.IfLess(x, 0, -1, 1),
        Op.Floor or Op.Lookup => Expr.Zero,
        Op.Delay => double.NaN,
        _ => throw new ArgumentOutOfRangeException(nameof(f)),
    };

    // Apart from Apply, so that MathNet loads only for a model that uses it.
    private static double Erf(double x) => SpecialFunctions.Erf(x);
}
