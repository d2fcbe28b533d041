namespace Pacemaker.Notebooks;

/// <summary>How a map turns values into colours: equal bands from Low to High, which have names if they are classes.</summary>
internal sealed record ColourScale(string Label, double Low, double High, IReadOnlyList<Ink> Bands, IReadOnlyList<string>? Names)
{
    // Finer than the eye can tell, and few enough to share a PNG palette with the text.
    private const int ContinuousBands = 128;

    public static ScottPlot.Colormaps.Viridis Viridis { get; } = new();

    public static ColourScale Continuous(string label, double low, double high) =>
        new(label, low, high, [.. Enumerable.Range(0, ContinuousBands).Select(i => Ink.Ramp(i / (ContinuousBands - 1.0)))], null);

    public static ColourScale Classes(string label, IReadOnlyList<(string Name, Ink Ink)> classes) =>
        new(label, -0.5, classes.Count - 0.5, [.. classes.Select(c => c.Ink)], [.. classes.Select(c => c.Name)]);

    public bool IsSameAs(ColourScale other)
    {
        bool hasSameBands = Bands.SequenceEqual(other.Bands) && (Names ?? []).SequenceEqual(other.Names ?? []);
        return hasSameBands && (Label, Low, High) == (other.Label, other.Low, other.High);
    }
}
