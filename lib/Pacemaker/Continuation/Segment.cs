namespace Pacemaker;

/// <summary>A part of a curve with no special point inside it.</summary>
internal sealed record Segment(List<Arc> Arcs, BranchEnd From, BranchEnd To)
{
    /// <summary>A solution well away from both ends.</summary>
    public CurvePoint Middle => field ??= Arcs.Count > 3 ? Arcs[Arcs.Count / 2].Start : Arcs.MaxBy(arc => arc.Length)!.At(0.5) ?? Arcs[0].End;

    /// <summary>
    /// From each end that lies on a special point: the solution at about this distance from it in the parameters, or the middle if that is nearer.
    /// </summary>
    public IEnumerable<CurvePoint> Beside(SpecialPoint point, double distance)
    {
        int free = point.Source.System.Field.FreeCount;
        double Excess(CurvePoint other) => Vectors.Distance(other.U.AsSpan(^free..), point.Source.U.AsSpan(^free..)) - distance;
        CurvePoint Along(IEnumerable<Arc> arcs) =>
            arcs.Take((Arcs.Count + 1) / 2).FirstOrDefault(arc => Excess(arc.End) > 0) is { } arc && Excess(arc.Start) < 0
                ? arc.At(Excess(arc.Start) / (Excess(arc.Start) - Excess(arc.End))) ?? arc.End
                : Middle;
        if (From.Point == point)
        {
            yield return Along(Arcs);
        }
        if (To.Point == point)
        {
            yield return Along(Enumerable.Reverse(Arcs).Select(arc => arc.Reversed()));
        }
    }

    /// <summary>The ends of the arcs, with each arc divided into this many parts.</summary>
    public IEnumerable<CurvePoint> Samples(int parts) => Arcs
        .SelectMany(arc => Enumerable.Range(1, parts).Select(k => k == parts ? arc.End : arc.At((double)k / parts)))
        .Prepend(Arcs[0].Start).OfType<CurvePoint>();
}
