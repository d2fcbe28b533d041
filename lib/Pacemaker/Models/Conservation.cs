using Terms = System.Collections.Generic.Dictionary<System.UInt128, Pacemaker.Models.Expr>;

namespace Pacemaker.Models;

/// <summary>
/// Finds the weighted sums of the variables whose rates cancel. Each rate is multiplied out into terms, such as S*I, with coefficients in the
/// parameters. That gives the stoichiometric matrix, and the sums are its left null vectors. So none rests on sampled states.
/// </summary>
internal static class Conservation
{
    /// <summary>A part with more terms is left whole, which keeps the work in proportion to the equations.</summary>
    private const int MostTerms = 200;

    /// <summary>An entry that cancels to this fraction of itself is zero.</summary>
    private const double Rounding = 1e-11;

    /// <summary>A term's key is the sum of its factors' fingerprints, so that their order does not matter. This is the key of no factors.</summary>
    private static readonly UInt128 Constant = UInt128.Zero;

    private sealed record Stoichiometry(int Terms, (int Term, int Variable)[] Places, Expr[] Coefficients);

    /// <summary>
    /// The sums that are constant at each of these settings of the parameters. Each has the weight 1 for a variable that is in no other,
    /// and those variables come as late in <paramref name="order"/> as they can.
    /// </summary>
    public static (int Own, double[] Weights)[] Laws(Equations equations, int[] order, params Func<string, double>[] settings)
    {
        Stoichiometry matrix = equations.Cached("stoichiometry", () => Expand(equations));
        List<double[]> rows = [.. settings.SelectMany(valueOf => Rows(matrix, order.Length, valueOf))];
        if (!rows.TrueForAll(row => Array.TrueForAll(row, double.IsFinite)))
        {
            return [];
        }
        var pivots = new Dictionary<int, double[]>();
        foreach (int variable in order)
        {
            // The sparsest row spreads the least rounding error.
            if (rows.Where(row => row[variable] != 0).MinBy(row => row.Length - row.AsSpan().Count(0)) is not { } pivot)
            {
                continue;
            }
            rows.Remove(pivot);
            foreach (double[] row in rows.Concat(pivots.Values).Where(row => row[variable] != 0))
            {
                Subtract(row, row[variable] / pivot[variable], pivot);
            }
            pivots[variable] = pivot;
        }
        double Weight(int own, int variable) => variable == own ? 1 : pivots.TryGetValue(variable, out double[]? row) ? -row[own] / row[variable] : 0;
        return [.. order.Except(pivots.Keys).Order().Select(own => (own, order.Select((_, variable) => Weight(own, variable)).ToArray()))];
    }

    private static void Subtract(double[] row, double factor, double[] pivot)
    {
        for (int i = 0; i < row.Length; i++)
        {
            double left = row[i] - factor * pivot[i];
            row[i] = Math.Abs(left) <= Rounding * Math.Abs(row[i]) ? 0 : left;
        }
    }

    private static double[][] Rows(Stoichiometry matrix, int variables, Func<string, double> valueOf)
    {
        double[][] rows = [.. Enumerable.Range(0, matrix.Terms).Select(_ => new double[variables])];
        double[] values = Graph.Evaluate(matrix.Coefficients, valueOf);
        for (int k = 0; k < values.Length; k++)
        {
            rows[matrix.Places[k].Term][matrix.Places[k].Variable] = values[k];
        }
        return rows;
    }

    private static Stoichiometry Expand(Equations equations)
    {
        HashSet<Expr> varying = [.. Graph.Using(equations.Rates, equations.Inputs)];
        Terms[] rates = Graph.Fold<Terms>(equations.Rates, (node, operands) =>
            !varying.Contains(node) ? new() { [Constant] = node } : Combine(node, operands) ?? Whole(node));
        var numbers = new Dictionary<UInt128, int>();
        var places = new List<(int, int)>();
        for (int variable = 0; variable < rates.Length; variable++)
        {
            foreach (UInt128 term in rates[variable].Keys)
            {
                numbers.TryAdd(term, numbers.Count);
                places.Add((numbers[term], variable));
            }
        }
        return new Stoichiometry(numbers.Count, [.. places], [.. rates.SelectMany(rate => rate.Values)]);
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

    private static Terms? Sum(Terms? a, Terms? b) => a is null || b is null || a.Count + b.Count > MostTerms ? null : Collected(a.Concat(b));

    private static Terms? Product(Terms? a, Terms? b) => a is null || b is null || a.Count * b.Count > MostTerms
        ? null
        : Collected(a.SelectMany(first => b.Select(second => KeyValuePair.Create(unchecked(first.Key + second.Key), first.Value * second.Value))));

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
