namespace Pacemaker;

/// <summary>Values of a diagram's second parameter at which firing sets in the same way as the first parameter varies.</summary>
/// <param name="Excitability">That way.</param>
/// <param name="Low">The lowest value.</param>
/// <param name="High">The highest value.</param>
public sealed record ExcitabilityInterval(Excitability Excitability, double Low, double High)
{
    /// <summary>
    /// The kind of onset can change only at the level of a point, or of a curve's end or turn. One slice between each two levels decides.
    /// </summary>
    internal static ExcitabilityInterval[] Across(TwoParameterDiagram diagram)
    {
        ParameterRange range = diagram.Vertical;
        var cuts = new List<double> { range.Low, range.High };
        IEnumerable<double> turns = diagram.Curves.SelectMany(curve => Turns(curve, range));
        foreach (double level in diagram.Points.Select(point => point.Parameters[1]).Concat(turns))
        {
            if (!cuts.Exists(cut => Math.Abs(cut - level) < SpecialPoint.Accuracy * range.Width))
            {
                cuts.Add(level);
            }
        }
        cuts.Sort();
        IEnumerable<double> middles = cuts.Zip(cuts.Skip(1), (low, high) => (low + high) / 2);
        Excitability[] kinds = Work.InParallel(middles, level => diagram.Slice(range.Name, level).Excitability);
        int[] starts = [.. Enumerable.Range(0, kinds.Length).Where(k => k == 0 || kinds[k] != kinds[k - 1]), kinds.Length];
        return [.. starts.Zip(starts.Skip(1), (start, end) => new ExcitabilityInterval(kinds[start], cuts[start], cuts[end]))];
    }

    /// <summary>The levels of a curve's ends and turns, the two outermost to full accuracy.</summary>
    private static IEnumerable<double> Turns(BifurcationCurve curve, ParameterRange range)
    {
        (double low, double high) = curve.Extent(range.Name);
        // A drawn level this near an extreme is that extreme.
        const double Outermost = 1e-4;
        return from part in curve.Parts
               let levels = part.Points.Select(point => point.Y).ToArray()
               from k in Enumerable.Range(0, levels.Length)
               where k == 0 || k == levels.Length - 1 || (levels[k] - levels[k - 1]) * (levels[k + 1] - levels[k]) < 0
               select Array.Find([low, high, levels[k]], level => Math.Abs(level - levels[k]) < Outermost * range.Width);
    }
}
