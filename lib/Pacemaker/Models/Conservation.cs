namespace Pacemaker.Models;

/// <summary>
/// Finds the weighted sums of the variables whose rates cancel. Each rate is multiplied out into terms, such as S*I, with coefficients in
/// the parameters. That gives the stoichiometric matrix, and the sums are its left null vectors. So none rests on sampled states.
/// </summary>
internal static class Conservation
{
    /// <summary>An entry that cancels to this fraction of itself is zero.</summary>
    private const double Rounding = 1e-11;

    /// <summary>
    /// The sums that are constant whatever the <paramref name="varied"/> parameters are. Each has the weight 1 for a variable that is
    /// in no other, and those variables come as late in <paramref name="order"/> as they can. None holds an excluded variable.
    /// </summary>
    public static (int Own, double[] Weights)[] Laws(
        Equations equations, int[] order, Func<string, double> valueOf, string[] varied, int[] excluded)
    {
        List<double[]> rows = [.. Rows(equations, varied, valueOf), .. excluded.Select(i => Vectors.Axis(order.Length, i))];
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
        double Weight(int own, int variable) =>
            variable == own ? 1 : pivots.TryGetValue(variable, out double[]? row) ? -row[own] / row[variable] : 0;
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

    /// <summary>For each term, its coefficient in each rate.</summary>
    private static double[][] Rows(Equations equations, string[] varied, Func<string, double> valueOf)
    {
        Dictionary<UInt128, Expr>[] rates =
            equations.Cached($"terms {string.Join(' ', varied)}", () => Expansion.Of(equations.Rates, [.. equations.Inputs, .. varied]));
        double[] coefficients = Graph.Evaluate([.. rates.SelectMany(rate => rate.Values)], valueOf);
        Dictionary<UInt128, double[]> rows = [];
        for (int variable = 0, next = 0; variable < rates.Length; variable++)
        {
            foreach (UInt128 term in rates[variable].Keys)
            {
                rows[term] = rows.GetValueOrDefault(term) ?? new double[rates.Length];
                rows[term][variable] = coefficients[next++];
            }
        }
        return [.. rows.Values];
    }
}
