namespace Pacemaker.Search;

/// <summary>Variables that are copies of one another, as the cells of a chain or a network are.</summary>
internal static class Copies
{
    private const int Fewest = 4;

    /// <summary>The groups of variables that have one rate when all variables have one value. Their names play no part.</summary>
    public static int[][] Of(Model model)
    {
        const double Generic = 0.3718;
        NamedValues rates = model.RatesAt([.. model.Variables.Select(_ => Generic)]);
        // Single precision ignores the order in which a rate's terms were added.
        IEnumerable<IGrouping<float, int>> groups = Enumerable.Range(0, model.Dimension).GroupBy(i => (float)rates[i]);
        return [.. groups.Where(group => float.IsNormal(group.Key) && group.Count() >= Fewest).Select(group => group.ToArray())];
    }
}
