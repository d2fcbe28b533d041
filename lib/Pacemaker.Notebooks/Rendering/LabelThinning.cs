using SkiaSharp;

namespace Pacemaker.Notebooks;

/// <summary>Replaces a pile of names of one kind of point, such as a cascade of period doublings, by one label that counts them.</summary>
internal static class LabelThinning
{
    // In pixels. Nearer than about the length of a name, points cannot each have theirs beside them.
    private const float Touching = 26;

    // Two names can stand on either side of their points.
    private const int SmallestPile = 3;

    /// <summary>The labels to write at this zoom. Those that are not names of points come back as they are.</summary>
    public static IEnumerable<LabelLayer> Thin(IEnumerable<LabelLayer> labels, Viewport view)
    {
        SKPoint Place(LabelLayer label) => view.At(label.X[0], label.Y[0]);
        LabelLayer[] all = [.. labels];
        var counts = new Dictionary<LabelLayer, int>(ReferenceEqualityComparer.Instance);
        foreach (var kind in all.Where(label => label.Kind is not null && view.Holds(Place(label))).GroupBy(label => label.Kind))
        {
            foreach (List<LabelLayer> pile in Piles([.. kind], Place).Where(pile => pile.Count >= SmallestPile))
            {
                LabelLayer middle = pile.MinBy(label => pile.Sum(other => SKPoint.Distance(Place(label), Place(other))))!;
                pile.ForEach(label => counts[label] = ReferenceEquals(label, middle) ? pile.Count : 0);
            }
        }
        return from label in all
               let count = counts.GetValueOrDefault(label, 1)
               where count > 0
               select count == 1 ? label : label with { Text = $"{label.Kind} ×{count}" };
    }

    /// <summary>Groups in which each label touches another.</summary>
    private static IEnumerable<List<LabelLayer>> Piles(List<LabelLayer> loose, Func<LabelLayer, SKPoint> place)
    {
        while (loose.Count > 0)
        {
            List<LabelLayer> pile = [loose[0]];
            loose.RemoveAt(0);
            for (int i = 0; i < pile.Count; i++)
            {
                SKPoint member = place(pile[i]);
                bool Touches(LabelLayer label) => SKPoint.Distance(member, place(label)) < Touching;
                pile.AddRange(loose.FindAll(Touches));
                loose.RemoveAll(Touches);
            }
            yield return pile;
        }
    }
}
