namespace Pacemaker.Models;

/// <summary>
/// Rewrites expressions into what a processor does quickly: exponentials and hyperbolic functions become plain
/// arithmetic, factors that depend on parameters alone are gathered, and products fuse with sums.
/// Every width computes the same operations, so their results agree to the bit.
/// </summary>
/// <param name="inputs">The symbols that vary from point to point.</param>
/// <param name="rounding">Which rewritings are allowed.</param>
internal sealed class Lowering(IReadOnlyList<string> inputs, Rounding rounding)
{
    // Each squaring of an exponential doubles its rounding error.
    private const int MostDoublings = 3;

    // A hyperbolic function's exponential and its squares are kept finite, so that their quotients are 1 and not NaN.
    private const double LargestArgument = 700, LargestSquare = 1e305;

    // How far into a product its numeric factor is sought.
    private const int FactorDepth = 6;

    private readonly Dictionary<Expr, bool> varies = [];

    /// <summary>Whether these expressions hold anything that one <see cref="Rounding"/> lowers otherwise than another.</summary>
    public static bool DependsOnRounding(IEnumerable<Expr> roots) =>
        Graph.Nodes(roots).Exists(node => node.Op is Op.Exp or Op.Logistic or Op.Sinh or Op.Cosh or Op.Tanh or Op.Power or Op.Divide);

    /// <summary>Whether a node depends on an input.</summary>
    public bool Varies(Expr node)
    {
        if (!varies.TryGetValue(node, out bool result))
        {
            result = node.Op == Op.Symbol ? inputs.HasName(node.Name) : Array.Exists(node.Operands, Varies);
            varies[node] = result;
        }
        return result;
    }

    public Expr[] Lower(IReadOnlyList<Expr> roots)
    {
        // 49 * (1/49) is just below 1, so a quotient that is rounded down, as in mod(n, 49), must stay a division.
        HashSet<Expr> floored = [.. Graph.Nodes(roots).Where(node => node.Op == Op.Floor).Select(node => Unsigned(node[0]))];
        Expr[] gathered = Rewrite(roots, GatherFactors, kept: floored.Where(node => node.Op == Op.Divide).ToHashSet());
        List<Expr> nodes = Graph.Nodes(gathered);
        ILookup<Expr, double> rates = nodes
            .Where(node => node.Op is Op.Sinh or Op.Cosh or Op.Tanh)
            .Select(HyperbolicRate)
            .ToLookup(pair => pair.Core, pair => Math.Abs(pair.Rate));
        Exponentials? quick = rounding != Rounding.Quick
            ? null
            : new Exponentials(nodes.Where(node => node.Op is Op.Exp or Op.Logistic && Varies(node)).Select(Exponent), Varies);
        Exponential Exp(Expr argument) => quick?.Shared(argument) ?? Exponential.Of(argument);
        var lowered = new Dictionary<Expr, Expr>();
        foreach (Expr node in nodes)
        {
            Expr rebuilt = node.With(Array.ConvertAll(node.Operands, operand => lowered[operand]));
            lowered[node] = !Varies(node) ? rebuilt : rebuilt.Op switch
            {
                Op.Exp => Exp(Exponent(rebuilt)).Value,
                Op.Logistic => Exp(Exponent(rebuilt)).Gate,
                // A small power of a gate is far from zero where the gate itself underflows.
                Op.Power when node[0].Op == Op.Exp && Varies(node[0]) => Exponential.Of(rebuilt[1] * lowered[node[0][0]]).Value,
                Op.Power when node[0].Op == Op.Logistic && Varies(node[0]) =>
                    Exponential.Of(rebuilt[1] * LogOfLogistic(lowered[node[0][0]])).Value,
                Op.Power when rounding != Rounding.FirstRelease && !Varies(node[1]) => Expr.Make(Op.LikelyWholePower, rebuilt.Operands),
                Op.Sinh or Op.Cosh or Op.Tanh => Hyperbolic(rebuilt, rates[HyperbolicRate(node).Core], quick),
                Op.Divide when quick is not null => Quotient(rebuilt[0], rebuilt[1]),
                _ => rebuilt,
            };
            // Classed now, so that the recursion in Varies stays shallow.
            Varies(lowered[node]);
        }
        return Rewrite(Array.ConvertAll(gathered, root => lowered[root]), Fuse, kept: []);
    }

    /// <summary>The argument of the exponential that an exponential or a logistic function needs.</summary>
    private Expr Exponent(Expr function) => function.Op == Op.Exp ? function[0] : Times(-1, function[0]);

    /// <summary>Clears the fractions in a divisor, as in x/(1 - exp(-x)), since a division takes as long as nine products.</summary>
    private Expr Quotient(Expr a, Expr b) => b.Op switch
    {
        Op.Divide when Varies(b) => Quotient(a * b[1], b[0]),
        Op.IfLess when b[3].Op == Op.Divide && Varies(b[3]) => Expr.IfLess(b[0], b[1], a / b[2], Quotient(a, b[3])),
        Op.Add or Op.Subtract when !Varies(b[0]) && b[1].Op == Op.Divide => a * b[1][1] / Expr.Make(b.Op, b[0] * b[1][1], b[1][0]),
        Op.Add or Op.Subtract when !Varies(b[1]) && b[0].Op == Op.Divide => a * b[0][1] / Expr.Make(b.Op, b[0][0], b[1] * b[0][1]),
        _ => a / b,
    };

    private static Expr LogOfLogistic(Expr x) =>
        Expr.Make(Op.AtMost, 0, x) - Expr.Make(Op.Log, 1 + Exponential.Of(-Expr.Abs(x)).Value);

    // Operands are classed before their users, which keeps the recursion in Varies shallow.
    private Expr[] Rewrite(IReadOnlyList<Expr> roots, Func<Expr, Expr> rule, HashSet<Expr> kept) =>
        Graph.Fold<Expr>(roots, (original, operands) =>
        {
            Expr node = original.With(operands);
            Expr result = Varies(node) && !kept.Contains(original) ? rule(node) : node;
            Varies(result);
            return result;
        });

    private static Expr Unsigned(Expr node) => node.Op == Op.Negate ? node[0] : node;

    private Expr GatherFactors(Expr node) => node.Op switch
    {
        Op.Divide when !Varies(node[1]) => Times(1 / node[1], node[0]),
        Op.Multiply when SplitFactor(node) is var (factor, rest) => Times(factor, rest),
        Op.Negate when SplitFactor(node[0]) is not null => Times(-1, node[0]),
        _ => node,
    };

    private Expr Times(Expr invariant, Expr value) =>
        value.Op == Op.Negate ? Times(-invariant, value[0])
        : SplitFactor(value) is (Expr factor, Expr rest) ? invariant * factor * rest
        : invariant * value;

    private (Expr Invariant, Expr Varying)? SplitFactor(Expr node) => node.Op switch
    {
        Op.Multiply when !Varies(node[0]) => (node[0], node[1]),
        Op.Multiply when !Varies(node[1]) => (node[1], node[0]),
        _ => null,
    };

    private Expr Fuse(Expr node) => node.Op switch
    {
        Op.Add when IsProduct(node[1]) => Expr.Make(Op.MultiplyAdd, node[1][0], node[1][1], node[0]),
        Op.Add when IsProduct(node[0]) => Expr.Make(Op.MultiplyAdd, node[0][0], node[0][1], node[1]),
        Op.Subtract when IsProduct(node[1]) && SplitFactor(node[1]) is (Expr factor, Expr rest) =>
            Expr.Make(Op.MultiplyAdd, -factor, rest, node[0]),
        Op.Subtract when IsProduct(node[0]) && !Varies(node[1]) => Expr.Make(Op.MultiplyAdd, node[0][0], node[0][1], -node[1]),
        _ => node,
    };

    private bool IsProduct(Expr node) => node.Op == Op.Multiply && Varies(node);

    /// <summary>A hyperbolic function needs exp(rate * core), where the rate is a number.</summary>
    private static (double Rate, Expr Core) HyperbolicRate(Expr function)
    {
        (double rate, Expr core) = NumericFactor(function[0], FactorDepth);
        return (function.Op == Op.Tanh ? 2 * rate : rate, core);
    }

    private static (double Factor, Expr Core) NumericFactor(Expr node, int depth)
    {
        if (node.IsConstant && node.Value != 0)
        {
            return (node.Value, Expr.One);
        }
        if (depth == 0 || node.Op is not (Op.Multiply or Op.Divide or Op.Negate))
        {
            return (1, node);
        }
        (double a, Expr x) = NumericFactor(node[0], depth - 1);
        (double b, Expr y) = node.Op == Op.Negate ? (-1, Expr.One) : NumericFactor(node[1], depth - 1);
        return node.Op == Op.Divide ? (a / b, x / y) : (a * b, x * y);
    }

    /// <summary>Squares the slowest related exponential where it can, so that tanh(u) and cosh(u/2) cost one between them.</summary>
    private Expr Hyperbolic(Expr function, IEnumerable<double> relatedRates, Exponentials? quick)
    {
        (double rate, Expr core) = HyperbolicRate(function);
        int doublings = Enumerable.Range(0, MostDoublings + 1).LastOrDefault(k => relatedRates.Contains(Math.Abs(rate) / (1 << k)));
        Expr argument = Times(Math.Abs(rate) / (1 << doublings), core);
        Exponential e = (quick?.Own(argument, LargestArgument) ?? Exponential.Of(argument, LargestArgument)).Squared(doublings);
        Expr excess = doublings == 0 ? e.Excess : Expr.Make(Op.AtMost, LargestSquare, e.Excess);
        if (doublings > 0 && quick is not null)
        {
            // The roundings of two squares could take a tanh just below -1.
            excess = Expr.Make(Op.AtLeast, -e.Denominator, excess);
        }
        return function.Op switch
        {
            Op.Cosh => 0.5 * (e.Value + e.Reciprocal),
            Op.Sinh => 0.5 * Math.Sign(rate) * (excess / e.Denominator) * (1 + e.Reciprocal),
            _ => Math.Sign(rate) * (excess / (excess + 2 * e.Denominator)),
        };
    }
}
