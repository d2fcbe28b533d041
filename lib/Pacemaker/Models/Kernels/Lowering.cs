namespace Pacemaker.Models;

/// <summary>
/// Rewrites expressions into what a processor does quickly: exponentials and hyperbolic functions become plain
/// arithmetic, factors that depend on parameters alone are gathered, and products fuse with sums.
/// Every width computes the same operations, so their results agree to the bit.
/// </summary>
/// <param name="inputs">The symbols that vary from point to point.</param>
/// <param name="multipliesPowers">Whether a power may be a product, if its exponent turns out to be whole.</param>
internal sealed class Lowering(IReadOnlyList<string> inputs, bool multipliesPowers)
{
    private const int MostDoublings = 3;

    private readonly Dictionary<Expr, bool> varies = [];

    /// <summary>Whether a node depends on an input.</summary>
    public bool Varies(Expr node)
    {
        if (!varies.TryGetValue(node, out bool result))
        {
            result = node.Op == Op.Symbol ? inputs.IndexOfName(node.Name) >= 0 : Array.Exists(node.Operands, Varies);
            varies[node] = result;
        }
        return result;
    }

    public Expr[] Lower(IReadOnlyList<Expr> roots)
    {
        Expr[] gathered = Rewrite(roots, GatherFactors);
        ILookup<Expr, double> rates = Graph.Nodes(gathered)
            .Where(node => node.Op is Op.Sinh or Op.Cosh or Op.Tanh)
            .Select(HyperbolicRate)
            .ToLookup(pair => pair.Core, pair => Math.Abs(pair.Rate));
        var lowered = new Dictionary<Expr, Expr>();
        foreach (Expr node in Graph.Nodes(gathered))
        {
            Expr rebuilt = node.With(Array.ConvertAll(node.Operands, operand => lowered[operand]));
            lowered[node] = !Varies(node) ? rebuilt : rebuilt.Op switch
            {
                Op.Exp => Exponential.Of(rebuilt[0]).Value,
                Op.Logistic => 1 / (1 + Exponential.Of(Times(-1, rebuilt[0])).Value),
                // A small power of a gate is far from zero where the gate itself underflows.
                Op.Power when node[0].Op == Op.Exp && Varies(node[0]) => Exponential.Of(rebuilt[1] * lowered[node[0][0]]).Value,
                Op.Power when node[0].Op == Op.Logistic && Varies(node[0]) => Exponential.Of(rebuilt[1] * LogOfLogistic(lowered[node[0][0]])).Value,
                Op.Power when multipliesPowers && !Varies(node[1]) => Expr.Make(Op.LikelyWholePower, rebuilt.Operands),
                Op.Sinh or Op.Cosh or Op.Tanh => Hyperbolic(rebuilt, rates[HyperbolicRate(node).Core]),
                _ => rebuilt,
            };
        }
        return Rewrite(Array.ConvertAll(gathered, root => lowered[root]), Fuse);
    }

    private static Expr LogOfLogistic(Expr x) =>
        Expr.Make(Op.AtMost, 0, x) - Expr.Make(Op.Log, 1 + Exponential.Of(-Expr.Make(Op.Abs, x)).Value);

    // Operands are classed before their users, which keeps the recursion in Varies shallow.
    private Expr[] Rewrite(IReadOnlyList<Expr> roots, Func<Expr, Expr> rule) => Graph.Fold<Expr>(roots, (original, operands) =>
    {
        Expr node = original.With(operands);
        Expr result = Varies(node) ? rule(node) : node;
        Varies(result);
        return result;
    });

    private Expr GatherFactors(Expr node) => node.Op switch
    {
        Op.Divide when !Varies(node[1]) => Times(1 / node[1], node[0]),
        Op.Multiply when !Varies(node[0]) => Times(node[0], node[1]),
        Op.Multiply when !Varies(node[1]) => Times(node[1], node[0]),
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
        Op.Subtract when IsProduct(node[1]) && SplitFactor(node[1]) is (Expr factor, Expr rest) => Expr.Make(Op.MultiplyAdd, -factor, rest, node[0]),
        Op.Subtract when IsProduct(node[0]) && !Varies(node[1]) => Expr.Make(Op.MultiplyAdd, node[0][0], node[0][1], -node[1]),
        _ => node,
    };

    private bool IsProduct(Expr node) => node.Op == Op.Multiply && Varies(node);

    /// <summary>A hyperbolic function needs exp(rate * core), where the rate is a number.</summary>
    private static (double Rate, Expr Core) HyperbolicRate(Expr function)
    {
        (double rate, Expr core) = NumericFactor(function[0], depth: 6);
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
    private Expr Hyperbolic(Expr function, IEnumerable<double> relatedRates)
    {
        (double rate, Expr core) = HyperbolicRate(function);
        int doublings = Enumerable.Range(0, MostDoublings + 1).LastOrDefault(k => relatedRates.Contains(Math.Abs(rate) / (1 << k)));
        Exponential e = Exponential.Of(Times(Math.Abs(rate) / (1 << doublings), core), largest: 700);
        for (int k = 0; k < doublings; k++)
        {
            e = e.Squared();
        }
        Expr lessOne = doublings == 0 ? e.LessOne : Expr.Make(Op.AtMost, 1e305, e.LessOne);
        return function.Op switch
        {
            Op.Cosh => 0.5 * (e.Value + 1 / e.Value),
            Op.Sinh => 0.5 * Math.Sign(rate) * lessOne * (1 + 1 / e.Value),
            _ => Math.Sign(rate) * (lessOne / (lessOne + 2)),
        };
    }
}
