namespace Pacemaker.Common;

/// <summary>The one channel by which warnings reach a result.</summary>
internal sealed class WarningLog
{
    /// <summary>Stands in a text for its place, so that the same text at several places can be merged.</summary>
    public const string Place = "{place}";

    private readonly List<(WarningKind Kind, string Text, NamedValues? Place)> entries = [];

    public void Add(WarningKind kind, string text, NamedValues? place = null) => entries.Add((kind, text, place));

    /// <summary>Takes over the warnings of a part of the work, whose places may need the parameters that it held fixed.</summary>
    public void Include(WarningLog part, Func<NamedValues?, NamedValues?>? relocate = null) =>
        entries.AddRange(part.entries.Select(entry => entry with { Place = relocate is null ? entry.Place : relocate(entry.Place) }));

    /// <summary>The warnings of a kind and a place that pass a test.</summary>
    public WarningLog Where(Func<WarningKind, NamedValues?, bool> test)
    {
        var passed = new WarningLog();
        passed.entries.AddRange(entries.Where(entry => test(entry.Kind, entry.Place)));
        return passed;
    }

    public bool Has(WarningKind kind) => entries.Exists(entry => entry.Kind == kind);

    public AnalysisWarning[] Merged() => [.. entries.GroupBy(entry => (entry.Kind, entry.Text)).Select(likes =>
    {
        NamedValues[] places = [.. likes.Select(entry => entry.Place).OfType<NamedValues>().DistinctBy(place => $"{place}")];
        int further = places.Length - 1;
        string others = further switch { < 1 => "", 1 => " (and at 1 other place)", _ => $" (and at {further} other places)" };
        string message = likes.Key.Text.Replace(Place, $"{places.FirstOrDefault()}{others}", StringComparison.Ordinal);
        return new AnalysisWarning(likes.Key.Kind, message, places);
    })];
}
