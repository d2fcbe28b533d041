using Terms = System.Collections.Generic.Dictionary<System.UInt128, Pacemaker.Models.Expr>;

namespace Pacemaker.Models;

/// <summary>
/// Multiplies expressions out into terms, such as S*I, each with a coefficient. What is not arithmetic stays one factor.
/// So an identity between the results holds everywhere, which no trial at sample values can show: a switch looks constant there.
/// </summary>
internal static class Expansion
{
    /// <summary>A part with more terms is left whole, which keeps the work in proportion to the equations.</summary>
    private const int MostTerms = 200;

    /// <summary>
    /// A term's key is the sum of its factors' fingerprints, so that their order does not matter. This one has no factors.
    /// </summary>
    private static readonly UInt128 Constant = UInt128.Zero;

    /// <summary>The terms of each root in these symbols, by key, with coefficients in the other symbols.</summary>
    public static Terms[] Of(IReadOnlyList<Expr> roots, IEnumerable<string> symbols)
    {
        HashSet<Expr> varying = [.. Graph.Using(roots, symbols)];
        return Graph.Fold<Terms>(roots, (node, operands) =>
            !varying.Contains(node) ? new() { [Constant] = node } : Combine(node, operands) ?? Whole(node));
    }

    /// <summary>Whether two expressions have the same terms in all their symbols, with numbers that agree to a relative rounding.</summary>
    public static bool AreIdentical(Expr a, Expr b, double rounding)
    {
        Terms[] sides = Of([a, b], Graph.Symbols(a, b));
        return sides[0].Keys.Union(sides[1].Keys).All(term =>
        {
            Expr left = sides[0].GetValueOrDefault(term, Expr.Zero), right = sides[1].GetValueOrDefault(term, Expr.Zero);
            return left.IsConstant && right.IsConstant && Math.Abs(left.Value - right.Value) <= rounding * Math.Abs(left.Value);
        });
    }

    private static Terms? Combine(Expr node, Terms[] x) => node.Op switch
    {
        Op.Add => Sum(x[0], x[1]),
        Op.Subtract => Sum(x[0], Negated(x[1])),
        Op.Negate => Negated(x[0]),
        Op.Multiply => Product(x[0], x[1]),
        Op.Divide => Product(x[0], Reciprocal(x[1].Count == 1 ? x[1] : Whole(node[1]))),
        Op.IfLess or Op.IfEqual => Sum(x[3], Product(Whole(Graph.Outcome(node)!), Sum(x[2], Negated(x[3])))),
        _ => null,
    };

    private static Terms Whole(Expr factor) => new() { [factor.Fingerprint] = Expr.One };

    private static Terms Negated(Terms terms) => terms.ToDictionary(term => term.Key, term => -term.Value);

    private static Terms Reciprocal(Terms single) => single.ToDictionary(term => unchecked(Constant - term.Key), term => 1 / term.Value);

    private static Terms? Sum(Terms? a, Terms? b) =>
        a is null || b is null || a.Count + b.Count > MostTerms ? null : Collected(a.Concat(b));

    private static Terms? Product(Terms? a, Terms? b) => a is null || b is null || a.Count * b.Count > MostTerms
        ? null
        : Collected(from x in a from y in b select KeyValuePair.Create(unchecked(x.Key + y.Key), x.Value * y.Value));

    private static Terms Collected(IEnumerable<KeyValuePair<UInt128, Expr>> terms)
    {
        var collected = new Terms();
        foreach ((UInt128 key, Expr coefficient) in terms)
        {
            collected[key] = collected.TryGetValue(key, out Expr? earlier) ? earlier + coefficient : coefficient;
        }
        return collected;
    }
}
