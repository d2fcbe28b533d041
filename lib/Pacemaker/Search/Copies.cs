namespace Pacemaker.Search;

/// <summary>Variables that are copies of one another, as the cells of a chain or a network are.</summary>
internal static class Copies
{
    private const int Fewest = 4;

    /// <summary>The groups of variables that share the stem of their name and, most of them, the shape of their equation.</summary>
    public static int[][] Of(Equations equations) => equations.Cached("copies", () =>
    {
        static string Stem(string name) => name.TrimEnd([.. "0123456789_"]);
        IGrouping<string, int>[] stems = [.. Enumerable.Range(0, equations.Variables.Count)
            .GroupBy(i => Stem(equations.Variables[i]), Text.NameComparer).Where(stem => stem.Count() >= Fewest)];
        int Shape(int variable) => Graph.Nodes(equations.Rates[variable]).Count(node => node.Operands.Length > 0);
        return stems.Where(stem => 2 * stem.CountBy(Shape).Max(shape => shape.Value) > stem.Count() && stem.All(i => IsCoupled(equations, i, stem)))
            .Select(stem => stem.ToArray()).ToArray();
    });

    /// <summary>Copies either do not act on each other, or do so both ways. In a cascade of reactions, whose sizes may differ widely, they do not.</summary>
    private static bool IsCoupled(Equations equations, int variable, IEnumerable<int> stem)
    {
        bool Uses(int user, int used) => Graph.Symbols(equations.Rates[user]).Contains(equations.Variables[used]);
        HashSet<string> used = Graph.Symbols(equations.Rates[variable]);
        return stem.Where(other => used.Contains(equations.Variables[other])).All(other => Uses(other, variable));
    }
}
