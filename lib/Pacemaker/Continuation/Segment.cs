namespace Pacemaker.Continuation;

/// <summary>A part of a curve with no special point inside it.</summary>
internal sealed record Segment(List<Arc> Arcs, BranchEnd From, BranchEnd To)
{
    /// <summary>How many directions repel from its solutions. Null if rounding blurs one.</summary>
    public int? UnstableDirections => Growths.Contains(0) ? null : Growths.Count(growth => growth > 0);

    public bool IsStable => UnstableDirections == 0;

    /// <summary>A solution well away from both ends.</summary>
    public CurvePoint Middle => Arcs.Count > 3 ? Arcs[Arcs.Count / 2].End : Arcs.MaxBy(arc => arc.Length)!.Middle ?? Arcs[0].End;

    private double[] Growths => Middle.System is OrbitSystem
        ? Array.ConvertAll(Middle.Spectrum, logarithm => Math.Abs(logarithm.Real) > Cycle.Neutral ? logarithm.Real : 0)
        : Equilibrium.ClearRealParts(Middle.Spectrum);

    /// <summary>The fractions of one parameter's range that it covers. Its ends decide, since it holds no fold.</summary>
    /// <param name="first">The curve's first solution. A loop closes exactly there, so that it counts once at its seed.</param>
    public (double Low, double High) Reach(CurvePoint first)
    {
        double Position(BranchEnd end, CurvePoint last) => (end.Point?.Source ?? (end.Kind == EndKind.ClosedLoop ? first : last)).Parameter;
        (double from, double to) = (Position(From, Arcs[0].Start), Position(To, Arcs[^1].End));
        return (Math.Min(from, to), Math.Max(from, to));
    }

    public bool Spans(double fraction, CurvePoint first) => Reach(first) is var (low, high) && low < fraction && fraction <= high;

    /// <summary>
    /// From each end that lies on a special point: the solution at about this distance in the parameters, or the middle if that is nearer.
    /// </summary>
    public IEnumerable<CurvePoint> Beside(SpecialPoint point, double distance)
    {
        int free = point.Source.Field.FreeCount;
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
