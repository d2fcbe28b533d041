namespace Pacemaker;

/// <summary>A curve as it was followed: its arcs, cut at the special points on it, and how it starts and ends.</summary>
internal sealed class Course(CurvePoint first, BranchEnd start)
{
    private readonly List<Arc> arcs = [];

    /// <summary>For each arc, what cuts the course at its end.</summary>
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
    public static Course Through(CurvePoint seed, Func<CurvePoint, Course> follow)
    {
        Course forward = follow(seed), backward = forward.End.Kind == EndKind.ClosedLoop ? new(seed.Reversed(), forward.End) { End = forward.End } : follow(seed.Reversed());
        var whole = new Course(backward.Last.Reversed(), backward.End) { End = forward.End };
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

    /// <summary>Notes a change of stability that could not be located in the arc about to be added. The course is cut after it, so that each piece keeps one stability.</summary>
    public void Doubt(string warning)
    {
        Doubts.Add(warning);
        isInDoubt = true;
    }

    /// <summary>Cuts the course at a solution of it, if that is on it.</summary>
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
    public IEnumerable<Piece> Pieces()
    {
        BranchEnd from = Start;
        for (int k = 0, begin = 0; k < arcs.Count; k++)
        {
            if ((k == arcs.Count - 1 ? End : marks[k]) is { } to)
            {
                yield return new Piece(arcs[begin..(k + 1)], from, to);
                (from, begin) = (to, k + 1);
            }
        }
    }

    /// <summary>The solutions at one value of the last parameter, also in the short way from a last step to the bifurcation that it stops short of.</summary>
    public IEnumerable<CurvePoint> At(double parameter)
    {
        const double Blur = 1e-10;
        bool startsThere = Math.Abs(first.U[^1] - parameter) < Blur && End.Kind != EndKind.ClosedLoop, wasThere = Math.Abs(first.U[^1] - parameter) < Blur;
        var found = new List<CurvePoint?> { startsThere ? first : Beyond(first.Reversed(), Start, parameter) };
        foreach (Arc arc in arcs)
        {
            bool isThere = Math.Abs(arc.End.U[^1] - parameter) < Blur;
            found.Add(wasThere ? null : isThere ? arc.End : (arc.Start.U[^1] < parameter) != (arc.End.U[^1] < parameter) ? arc.Where(^1, parameter) : null);
            wasThere = isThere;
        }
        return found.Append(wasThere ? null : Beyond(Last, End, parameter)).OfType<CurvePoint>();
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
        if (end.Point?.Source.U[^1] is not { } limit || (parameter - last.U[^1]) * (parameter - limit) >= 0)
        {
            return null;
        }
        var follower = new Follower(last, 0.08);
        void Approach(CurvePoint from) => follower.LimitNextStep(0.9 * Math.Abs((limit - from.U[^1]) / from.Tangent[^1]));
        Approach(last);
        foreach (Arc arc in follower.Arcs().Take(200))
        {
            if ((arc.Start.U[^1] < parameter) != (arc.End.U[^1] < parameter))
            {
                return arc.Where(^1, parameter);
            }
            Approach(arc.End);
        }
        return null;
    }
}

/// <summary>A part of a course with no special point inside it.</summary>
internal sealed record Piece(List<Arc> Arcs, BranchEnd From, BranchEnd To)
{
    /// <summary>A solution well away from both ends.</summary>
    public CurvePoint Middle => field ??= Arcs.Count > 3 ? Arcs[Arcs.Count / 2].Start : Arcs.MaxBy(arc => arc.Length)!.At(0.5) ?? Arcs[0].End;

    /// <summary>From each end that lies on a special point: the solution at about this distance from it in the parameters, or the middle if that is nearer.</summary>
    public IEnumerable<CurvePoint> Beside(SpecialPoint point, double distance)
    {
        int free = point.Source.System.Field.FreeCount;
        double Excess(CurvePoint other) => Vectors.Distance(other.U.AsSpan(^free..), point.Source.U.AsSpan(^free..)) - distance;
        CurvePoint Along(IEnumerable<Arc> arcs) => arcs.Take((Arcs.Count + 1) / 2).FirstOrDefault(arc => Excess(arc.End) > 0) is { } arc && Excess(arc.Start) < 0
            ? arc.At(Excess(arc.Start) / (Excess(arc.Start) - Excess(arc.End))) ?? arc.End
            : Middle;
        return [.. From.Point == point ? [Along(Arcs)] : (CurvePoint[])[], .. To.Point == point ? [Along(Enumerable.Reverse(Arcs).Select(arc => arc.Reversed()))] : (CurvePoint[])[]];
    }

    /// <summary>The ends of the arcs, with each arc divided into this many parts.</summary>
    public IEnumerable<CurvePoint> Samples(int parts) => Arcs
        .SelectMany(arc => Enumerable.Range(1, parts).Select(k => k == parts ? arc.End : arc.At((double)k / parts)))
        .Prepend(Arcs[0].Start).OfType<CurvePoint>();
}
