namespace Pacemaker.Models;

/// <summary>
/// A node of the expression graph. Nodes are equal when their structure is, judged by a 128-bit hash,
/// so any dictionary of nodes shares common subexpressions and no table outlives a model.
/// </summary>
internal sealed class Expr : IEquatable<Expr>
{
    public static readonly Expr Zero = Constant(0);
    public static readonly Expr One = Constant(1);

    // A whole power up to this is written out as products, which are quicker and have derivatives at zero.
    private const int HighestProductPower = 64;

    private readonly ulong low;
    private readonly ulong high;

    private Expr(Op op, Expr[] operands, double value = 0, string name = "")
    {
        (Op, Operands, Value, Name) = (op, operands, value, name);
        low = Mix((ulong)op + 1);
        high = Mix(low ^ BitConverter.DoubleToUInt64Bits(value));
        foreach (char letter in name)
        {
            low = Mix(low ^ char.ToUpperInvariant(letter));
            high = Mix(high + low);
        }
        foreach (Expr operand in operands)
        {
            low = Mix(low ^ operand.high) + operand.low;
            high = Mix(high + Mix(operand.low)) ^ low;
        }
    }

    public Op Op { get; }

    public Expr[] Operands { get; }

    public double Value { get; }

    public string Name { get; }

    /// <summary>The values of a <see cref="Op.Lookup"/>, whose name is their hash.</summary>
    public double[] Table { get; private init; } = [];

    public bool IsConstant => Op == Op.Constant;

    /// <summary>The hash of the structure, the same in every process.</summary>
    public UInt128 Fingerprint => new(high, low);

    public Expr this[int operand] => Operands[operand];

    public static implicit operator Expr(double value) => Constant(value);

    public static Expr operator +(Expr a, Expr b) => Make(Op.Add, a, b);

    public static Expr operator -(Expr a, Expr b) => Make(Op.Subtract, a, b);

    public static Expr operator *(Expr a, Expr b) => Make(Op.Multiply, a, b);

    public static Expr operator /(Expr a, Expr b) => Make(Op.Divide, a, b);

    public static Expr operator -(Expr a) => Make(Op.Negate, a);

    // Adding 0 turns -0 into 0, so that there is one zero.
    public static Expr Constant(double value) => new(Op.Constant, [], value + 0.0);

    public static Expr Symbol(string name) => new(Op.Symbol, [], name: name);

    /// <summary>The function that gives the entry of a table at an index.</summary>
    public static Func<Expr, Expr> Lookup(double[] table)
    {
        ulong hash = table.Aggregate(0UL, (sum, value) => Mix(sum ^ BitConverter.DoubleToUInt64Bits(value)));
        string name = hash.ToString("x", System.Globalization.CultureInfo.InvariantCulture);
        var pattern = new Expr(Op.Lookup, [Zero], name: name) { Table = table };
        return index => pattern.Rebuilt([index]);
    }

    /// <summary>A noise term or a delay, named by the message that refuses it where it cannot be used.</summary>
    public static Expr Refusable(Op op, string refusal, params Expr[] operands) => new Expr(op, operands, name: refusal).Rebuilt(operands);

    /// <summary>Builds a node, folding constants and identities.</summary>
    public static Expr Make(Op op, params Expr[] operands)
    {
        if (Array.TrueForAll(operands, operand => operand.IsConstant))
        {
            return Operations.Apply(op, Array.ConvertAll(operands, operand => operand.Value));
        }
        if (op is Op.Add or Op.Multiply && !InOrder(operands[0], operands[1]))
        {
            operands = [operands[1], operands[0]];
        }
        return Simplified(op, operands) ?? new Expr(op, operands);
    }

    /// <summary><paramref name="then"/> where the condition is not zero. Both branches are always evaluated.</summary>
    public static Expr If(Expr condition, Expr then, Expr otherwise) =>
        condition.Op is Op.IfLess or Op.IfEqual && condition[2].IsConstant && condition[3].IsConstant
            ? Make(condition.Op, condition[0], condition[1], condition[2].Is(0) ? otherwise : then, condition[3].Is(0) ? otherwise : then)
            : Make(Op.IfEqual, condition, 0, otherwise, then);

    /// <summary><paramref name="then"/> where a &lt; b.</summary>
    public static Expr IfLess(Expr a, Expr b, Expr then, Expr otherwise) => Make(Op.IfLess, a, b, then, otherwise);

    public static Expr Abs(Expr x) => Make(Op.Abs, x);

    public static Expr Modulo(Expr x, Expr period) => x - period * Make(Op.Floor, x / period);

    public bool Is(double value) => IsConstant && Value == value;

    /// <summary>The same operation on other operands.</summary>
    public Expr With(Expr[] operands) => operands.AsSpan().SequenceEqual(Operands) ? this : Rebuilt(operands);

    public bool Equals(Expr? other) => other is not null && low == other.low && high == other.high;

    public override bool Equals(object? obj) => Equals(obj as Expr);

    public override int GetHashCode() => (int)high;

    private Expr Rebuilt(Expr[] operands) => Op switch
    {
        Op.Lookup when operands[0].IsConstant => Operations.Entry(Table, operands[0].Value),
        Op.Delay when operands[0].IsConstant || operands[1].Is(0) => operands[0],
        Op.Lookup or Op.Delay or Op.Noise => new Expr(Op, operands, name: Name) { Table = Table },
        _ => Make(Op, operands),
    };

    private static bool InOrder(Expr a, Expr b) => a.IsConstant || (!b.IsConstant && a.high <= b.high);

    private static Expr? Simplified(Op op, Expr[] x) => op switch
    {
        Op.Add when x[0].Is(0) => x[1],
        Op.Add when x[1].Op == Op.Negate => x[0] - x[1][0],
        Op.Add when x[0].Op == Op.Negate => x[1] - x[0][0],
        Op.Subtract when x[1].Is(0) => x[0],
        Op.Subtract when x[0].Is(0) => -x[1],
        Op.Subtract when x[0].Equals(x[1]) => Zero,
        Op.Subtract when x[1].Op == Op.Negate => x[0] + x[1][0],
        Op.Multiply when x[0].Is(0) => Zero,
        Op.Multiply when x[0].Is(1) => x[1],
        Op.Multiply when x[0].Is(-1) => -x[1],
        Op.Multiply when x[0].IsConstant && x[1].Op == Op.Negate => -x[0] * x[1][0],
        Op.Multiply when x[0].IsConstant && x[1].Op == Op.Multiply && x[1][0].IsConstant => x[0] * x[1][0] * x[1][1],
        Op.Divide when x[0].Is(0) || x[1].Is(1) => x[0],
        // As one operation, a steep gate keeps finite derivatives where its exponential overflows.
        Op.Divide when x[1].Op == Op.Add && x[1][0].Is(1) && x[1][1].Op == Op.Exp => x[0] * Make(Op.Logistic, -x[1][1][0]),
        Op.Negate when x[0].Op == Op.Negate => x[0][0],
        Op.Power when x[1].Is(0.5) => Make(Op.Sqrt, x[0]),
        Op.Power when x[1].IsConstant && double.IsInteger(x[1].Value) && Math.Abs(x[1].Value) <= HighestProductPower =>
            IntegerPower(x[0], (int)x[1].Value),
        Op.IfLess or Op.IfEqual when x[2].Equals(x[3]) => x[2],
        Op.IfLess or Op.IfEqual when x[0].IsConstant && x[1].IsConstant => x[(int)Operations.Apply(op, [x[0].Value, x[1].Value, 2, 3])],
        Op.IfEqual when x[0].Equals(x[1]) => x[2],
        _ => null,
    };

    private static Expr IntegerPower(Expr x, int power) => power switch
    {
        < 0 => 1 / IntegerPower(x, -power),
        0 => One,
        _ => power % 2 == 1 ? x * IntegerPower(x, power - 1) : IntegerPower(x * x, power / 2),
    };

    /// <summary>The finaliser of SplitMix64.</summary>
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return (bits ^ (bits >> 31)) + 0x9E3779B97F4A7C15;
    }
}
