namespace Pacemaker.Models;

/// <summary>Bounds on an expression over a range of its argument. They hold to rounding, and may be wider than the true range.</summary>
internal readonly record struct Interval(double Low, double High)
{
    private static readonly Interval Everything = new(double.NegativeInfinity, double.PositiveInfinity);

    public double Width => High - Low;

    public double Magnitude => Math.Max(Math.Abs(Low), Math.Abs(High));

    private bool HoldsZero => Low <= 0 && High >= 0;

    private Interval Abs => HoldsZero ? new Interval(0, Magnitude) : Between(Math.Abs(Low), Math.Abs(High));

    private Interval Reciprocal => (Low, High) switch
    {
        ( < 0, > 0) => Everything,
        ( < 0, 0) => new Interval(double.NegativeInfinity, 1 / Low),
        _ => Between(1 / (Low + 0.0), 1 / (High + 0.0)),
    };

    public static implicit operator Interval(double value) => new(value, value);

    /// <summary>For <see cref="Tape"/>, which gives a symbol its value as an operand.</summary>
    public static Interval Apply(Expr node, ReadOnlySpan<Interval> x) => node.Op switch
    {
        Op.Constant => node.Value,
        Op.Symbol => x[0],
        Op.Add => new Interval(x[0].Low + x[1].Low, x[0].High + x[1].High),
        Op.Subtract => new Interval(x[0].Low - x[1].High, x[0].High - x[1].Low),
        Op.Multiply when node[0].Equals(node[1]) => Product(x[0].Abs, x[0].Abs),
        Op.Multiply => Product(x[0], x[1]),
        Op.Divide when x[1].Width == 0 => Between(x[0].Low / x[1].Low, x[0].High / x[1].Low),
        Op.Divide => Product(x[0], x[1].Reciprocal),
        Op.Power => Power(x[0], x[1]),
        Op.Abs => x[0].Abs,
        Op.Cosh => Monotone(Op.Cosh, x[0].Abs),
        Op.Log or Op.Sqrt => Monotone(node.Op, x[0].Within(0, double.PositiveInfinity)),
        Op.Asin or Op.Acos => Monotone(node.Op, x[0].Within(-1, 1)),
        Op.Sin => Wave(Monotone(Op.Sin, x[0]), x[0], crest: Math.PI / 2),
        Op.Cos => Wave(Monotone(Op.Cos, x[0]), x[0], crest: 0),
        Op.Tan when x[0].Passes(Math.PI / 2, Math.PI) => Everything,
        Op.Atan2 when x[0].Width > 0 && x[0].HoldsZero && x[1].Low <= 0 => new Interval(-Math.PI, Math.PI),
        Op.Atan2 => Corners(Math.Atan2, x[0], x[1]),
        Op.IfLess => Choice(isSure: x[0].High < x[1].Low, isPossible: x[0].Low < x[1].High, x[2], x[3]),
        Op.IfEqual =>
            Choice(isSure: x[0].Width == 0 && x[0] == x[1], isPossible: x[0].Low <= x[1].High && x[1].Low <= x[0].High, x[2], x[3]),
        Op.Lookup => Entries(node.Table, x[0].Within(0, node.Table.Length - 1)),
        _ => Monotone(node.Op, x[0]),
    };

    private static Interval Between(double a, double b) => new(Math.Min(a, b), Math.Max(a, b));

    private static Interval Hull(Interval a, Interval b) => new(Math.Min(a.Low, b.Low), Math.Max(a.High, b.High));

    private static Interval Monotone(Op op, Interval x) => Between(Operations.Apply(op, [x.Low]), Operations.Apply(op, [x.High]));

    private static Interval Corners(Func<double, double, double> f, Interval a, Interval b) =>
        Hull(Between(f(a.Low, b.Low), f(a.Low, b.High)), Between(f(a.High, b.Low), f(a.High, b.High)));

    private static Interval Product(Interval a, Interval b) => Corners(static (x, y) => x == 0 || y == 0 ? 0 : x * y, a, b);

    private static Interval Choice(bool isSure, bool isPossible, Interval then, Interval otherwise) =>
        isSure ? then : isPossible ? Hull(then, otherwise) : otherwise;

    private static Interval Power(Interval x, Interval power)
    {
        if (power.Width > 0 || !double.IsInteger(power.Low))
        {
            return Corners(Math.Pow, x.Within(0, double.PositiveInfinity), power);
        }
        Interval positive = Corners(Math.Pow, double.IsEvenInteger(power.Low) ? x.Abs : x, Math.Abs(power.Low));
        return power.Low < 0 ? positive.Reciprocal : positive;
    }

    private static Interval Entries(double[] table, Interval indices)
    {
        Interval range = Operations.Entry(table, indices.Low);
        for (int i = (int)indices.Low + 1; i <= indices.High; i++)
        {
            range = Hull(range, table[i]);
        }
        return range;
    }

    private static Interval Wave(Interval ends, Interval angle, double crest) =>
        new(angle.Passes(crest + Math.PI, Math.Tau) ? -1 : ends.Low, angle.Passes(crest, Math.Tau) ? 1 : ends.High);

    private bool Passes(double phase, double period) => Math.Floor((High - phase) / period) > Math.Floor((Low - phase) / period);

    private Interval Within(double low, double high) => new(Math.Clamp(Low, low, high), Math.Clamp(High, low, high));
}
