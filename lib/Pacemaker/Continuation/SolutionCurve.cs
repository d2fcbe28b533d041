namespace Pacemaker;

/// <summary>A curve as it was followed: its arcs, cut at the special points on it, and how it starts and ends.</summary>
internal sealed class SolutionCurve(CurvePoint first, BranchEnd start)
{
    private readonly List<Arc> arcs = [];

    /// <summary>For each arc, what cuts the curve at its end.</summary>
    private readonly List<BranchEnd?> marks = [];

    private bool isInDoubt;

    public CurvePoint First => first;

    public CurvePoint Last => arcs.Count == 0 ? first : arcs[^1].End;

    public BranchEnd Start { get; set; } = start;

    public BranchEnd End { get; set; } = new(EndKind.Boundary);

    public IReadOnlyList<Arc> Arcs => arcs;

    /// <summary>How many special points have been added along it.</summary>
    public int PointCount { get; private set; }

    /// <summary>What could not be settled on the way.</summary>
    public List<string> Doubts { get; } = [];

    /// <summary>The special points on it, and those on which it starts and ends.</summary>
    public IEnumerable<SpecialPoint> Points => marks.Prepend(Start).Append(End).Select(mark => mark?.Point).OfType<SpecialPoint>();

    /// <summary>Follows a curve to both sides of a seed.</summary>
    public static SolutionCurve Through(CurvePoint seed, Func<CurvePoint, SolutionCurve> follow)
    {
        SolutionCurve forward = follow(seed);
        SolutionCurve backward = forward.End.Kind == EndKind.ClosedLoop ? new(seed.Reversed(), forward.End) { End = forward.End } : follow(seed.Reversed());
        var whole = new SolutionCurve(backward.Last.Reversed(), backward.End) { End = forward.End };
        whole.arcs.AddRange([.. Enumerable.Reverse(backward.arcs).Select(arc => arc.Reversed()), .. forward.arcs]);
        whole.marks.AddRange([.. backward.marks.Prepend(null).SkipLast(1).Reverse(), .. forward.marks]);
        whole.Doubts.AddRange([.. backward.Doubts, .. forward.Doubts]);
        return whole;
    }

    /// <summary>Appends an arc, cut at these points of it, which are in order.</summary>
    public void Add(Arc arc, params IEnumerable<(CurvePoint At, SpecialPoint Point)> cuts)
    {
        CurvePoint from = arc.Start;
        foreach ((CurvePoint at, SpecialPoint point) in cuts)
        {
            arcs.Add(new Arc(from, at));
            marks.Add(BranchEnd.At(point));
            (from, PointCount) = (at, PointCount + 1);
        }
        if (!ReferenceEquals(from, arc.End))
        {
            arcs.Add(ReferenceEquals(from, arc.Start) ? arc : new Arc(from, arc.End));
            marks.Add(isInDoubt ? new BranchEnd(EndKind.Stalled) : null);
        }
        isInDoubt = false;
    }

    /// <summary>
    /// Notes a change of stability that could not be located in the arc about to be added. The curve is
    /// cut after it, so that each segment keeps one stability.
    /// </summary>
    public void Doubt(string warning)
    {
        Doubts.Add(warning);
        isInDoubt = true;
    }

    /// <summary>Cuts the curve at a solution of it, if that is on it.</summary>
    public void Mark(CurvePoint solution, SpecialPoint point)
    {
        if (arcs.FindIndex(arc => arc.Find(solution) is not null) is >= 0 and int k)
        {
            CurvePoint at = arcs[k].Find(solution)!;
            arcs.Insert(k, new Arc(arcs[k].Start, at));
            arcs[k + 1] = new Arc(at, arcs[k + 1].End);
            marks.Insert(k, BranchEnd.At(point));
        }
    }

    public bool Contains(CurvePoint point) => arcs.Exists(arc => arc.Find(point) is not null);

    /// <summary>The parts between special points, each with its two ends.</summary>
    public IEnumerable<Segment> Segments()
    {
        BranchEnd from = Start;
        for (int k = 0, begin = 0; k < arcs.Count; k++)
        {
            if ((k == arcs.Count - 1 ? End : marks[k]) is { } to)
            {
                yield return new Segment(arcs[begin..(k + 1)], from, to);
                (from, begin) = (to, k + 1);
            }
        }
    }

    /// <summary>The solutions at one value of the last parameter, also in the short way from a last step to the bifurcation that it stops short of.</summary>
    public IEnumerable<CurvePoint> At(double parameter)
    {
        bool IsThere(CurvePoint point) => Math.Abs(point.Parameter - parameter) < 1e-10;
        var found = new List<CurvePoint?> { IsThere(first) ? first : Beyond(first.Reversed(), Start, parameter) };
        if (End.Kind == EndKind.ClosedLoop)
        {
            found.Clear();
        }
        CurvePoint previous = first;
        foreach (Arc arc in arcs)
        {
            bool crosses = (arc.Start.Parameter < parameter) != (arc.End.Parameter < parameter);
            if (!IsThere(previous) && (crosses || IsThere(arc.End)))
            {
                found.Add(IsThere(arc.End) ? arc.End : arc.Where(^1, parameter));
            }
            previous = arc.End;
        }
        return found.Append(IsThere(Last) ? null : Beyond(Last, End, parameter)).OfType<CurvePoint>();
    }

    /// <summary>A warning for each end that is not a bifurcation, the boundary or a loop, and for each doubt.</summary>
    public IEnumerable<string> Warnings(string subject)
    {
        foreach ((BranchEnd end, CurvePoint at) in ((BranchEnd, CurvePoint)[])[(Start, first), (End, Last)])
        {
            if (end.Kind is EndKind.Stalled or EndKind.Unbounded)
            {
                yield return $"{subject} stops at {at.Parameters}: {end.Cause ?? "its states grow without bound"}.";
            }
        }
        foreach (string doubt in Doubts)
        {
            yield return doubt;
        }
    }

    private static CurvePoint? Beyond(CurvePoint last, BranchEnd end, double parameter)
    {
        if (end.Point?.Source.Parameter is not { } limit || (parameter - last.Parameter) * (parameter - limit) >= 0)
        {
            return null;
        }
        var follower = new Follower(last, 0.08);
        void Approach(CurvePoint from) => follower.LimitNextStep(0.9 * Math.Abs((limit - from.Parameter) / from.ParameterRate));
        Approach(last);
        foreach (Arc arc in follower.Arcs().Take(200))
        {
            if ((arc.Start.Parameter < parameter) != (arc.End.Parameter < parameter))
            {
                return arc.Where(^1, parameter);
            }
            Approach(arc.End);
        }
        return null;
    }
}
