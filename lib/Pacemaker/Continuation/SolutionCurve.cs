namespace Pacemaker.Continuation;

/// <summary>A curve as it was followed: its arcs, cut at the special points on it, and how it starts and ends.</summary>
internal sealed class SolutionCurve(CurvePoint first, BranchEnd start, string subject)
{
    /// <summary>Two values of a parameter this close, as fractions of its range, are one.</summary>
    public const double SameValue = 1e-10;

    private readonly List<Arc> arcs = [];

    /// <summary>For each arc, what cuts the curve at its end.</summary>
    private readonly List<BranchEnd?> marks = [];

    public CurvePoint First => first;

    public CurvePoint Last => arcs.Count == 0 ? first : arcs[^1].End;

    public BranchEnd Start { get; set; } = start;

    public BranchEnd End { get; set; } = new(EndKind.Boundary);

    public IReadOnlyList<Arc> Arcs => arcs;

    /// <summary>The work that it took, in the units of a <see cref="Budget"/>.</summary>
    public double Cost { get; set; }

    /// <summary>For a branch of cycles, through how many period doublings it was reached.</summary>
    public int Doublings { get; set; }

    /// <summary>How many cuts have been made along it.</summary>
    public int CutCount { get; private set; }

    /// <summary>What could not be settled on the way. <see cref="Report"/> adds its ends.</summary>
    public WarningLog Warnings { get; } = new();

    /// <summary>The special points on it, and those on which it starts and ends.</summary>
    public IEnumerable<SpecialPoint> Points => marks.Prepend(Start).Append(End).Select(mark => mark?.Point).OfType<SpecialPoint>();

    /// <summary>Both ends, each with its last solution, whose tangent points off the curve.</summary>
    public (BranchEnd End, CurvePoint Solution)[] Ends => [(Start, first.Reversed()), (End, Last)];

    /// <summary>Two halves that lead away from one solution, as one curve.</summary>
    public static SolutionCurve Joined(SolutionCurve backward, SolutionCurve forward)
    {
        SolutionCurve whole = backward.Reversed();
        whole.arcs.AddRange(forward.arcs);
        whole.marks.AddRange(forward.marks);
        whole.Warnings.Include(forward.Warnings);
        (whole.End, whole.Cost) = (forward.End, backward.Cost + forward.Cost);
        return whole;
    }

    public SolutionCurve Reversed()
    {
        var reversed = new SolutionCurve(Last.Reversed(), End, subject) { End = Start, Cost = Cost };
        reversed.arcs.AddRange(Enumerable.Reverse(arcs).Select(arc => arc.Reversed()));
        reversed.marks.AddRange(marks.Prepend(null).SkipLast(1).Reverse());
        reversed.Warnings.Include(Warnings);
        return reversed;
    }

    /// <summary>Appends an arc, cut at these points of it, which are in order.</summary>
    public void Add(Arc arc, params IEnumerable<Cut> cuts)
    {
        CurvePoint from = arc.Start;
        foreach (Cut cut in cuts)
        {
            arcs.Add(new Arc(from, cut.At));
            marks.Add(cut.Mark);
            from = cut.At;
            CutCount++;
        }
        if (!ReferenceEquals(from, arc.End))
        {
            arcs.Add(ReferenceEquals(from, arc.Start) ? arc : new Arc(from, arc.End));
            marks.Add(null);
        }
    }

    /// <summary>Cuts the curve at a solution of it, if that is on it.</summary>
    public void Mark(CurvePoint solution, SpecialPoint point)
    {
        if (!Points.Contains(point) && arcs.FindIndex(arc => arc.Find(solution) is not null) is >= 0 and int k)
        {
            CurvePoint at = arcs[k].Find(solution)!;
            arcs.Insert(k, new Arc(arcs[k].Start, at));
            arcs[k + 1] = new Arc(at, arcs[k + 1].End);
            marks.Insert(k, BranchEnd.At(point));
        }
    }

    /// <summary>Puts in place of each special point the one that stands for its place.</summary>
    public void Relabel(Func<SpecialPoint, SpecialPoint> canonical)
    {
        BranchEnd Relabelled(BranchEnd mark) => mark.Point is { } old && canonical(old) != old ? BranchEnd.At(canonical(old)) : mark;
        (Start, End) = (Relabelled(Start), Relabelled(End));
        for (int k = 0; k < marks.Count; k++)
        {
            marks[k] = marks[k] is { } mark ? Relabelled(mark) : null;
        }
    }

    public bool Contains(double[] signature) => arcs.Exists(arc => arc.Contains(signature));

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

    /// <summary>The solutions at one value of the last parameter, also between a last step and the bifurcation just beyond it.</summary>
    /// <param name="parameter">The value, as a fraction of its range.</param>
    /// <param name="isWanted">Only the steps with an end that passes this are solved in.</param>
    public IEnumerable<CurvePoint> At(double parameter, Func<CurvePoint, bool>? isWanted = null)
    {
        isWanted ??= _ => true;
        bool IsThere(CurvePoint point) => Math.Abs(point.Parameter - parameter) < SameValue;
        var found = new List<CurvePoint?>();
        if (End.Kind != EndKind.ClosedLoop)
        {
            found.Add(!isWanted(first) ? null : IsThere(first) ? first : Beyond(first.Reversed(), Start, parameter));
        }
        CurvePoint previous = first;
        foreach (Arc arc in arcs)
        {
            // A loop closes on its first solution only to within the error of the mesh.
            CurvePoint end = End.Kind == EndKind.ClosedLoop && arc == arcs[^1] ? first : arc.End;
            bool crosses = (arc.Start.Parameter < parameter) != (end.Parameter < parameter);
            if (!IsThere(previous) && (crosses || IsThere(end)) && (isWanted(arc.Start) || isWanted(arc.End)))
            {
                found.Add(IsThere(end) ? end : arc.Where(^1, parameter));
            }
            previous = arc.End;
        }
        found.Add(IsThere(Last) || !isWanted(Last) ? null : Beyond(Last, End, parameter));
        return found.OfType<CurvePoint>();
    }

    /// <summary>Adds to a log this curve's warnings, and one for each end that is not a bifurcation, a boundary or a loop.</summary>
    public void Report(WarningLog log)
    {
        const string NoLabel = "Such a loop gets no label";
        foreach ((BranchEnd end, CurvePoint at) in Ends)
        {
            (WarningKind Kind, string Text)? warning = end.Kind switch
            {
                EndKind.Unbounded => (WarningKind.Unbounded, $"stops at {WarningLog.Place}: its states grow without bound"),
                EndKind.HeteroclinicLoop => (WarningKind.Unsupported, $"ends near {WarningLog.Place} on {end.Cause}. {NoLabel}"),
                EndKind.Stalled => (end.Warning, $"stops at {WarningLog.Place}: {end.Cause}"),
                _ => null,
            };
            if (warning is var (kind, text))
            {
                log.Add(kind, $"{subject} {text}.", at.Parameters);
            }
        }
        log.Include(Warnings);
    }

    private static CurvePoint? Beyond(CurvePoint last, BranchEnd end, double parameter)
    {
        // Each step goes most of the way to the bifurcation, so this many reach it to within rounding.
        const int MostSteps = 200;
        const double LongestStep = 0.08, MostOfTheWay = 0.9;
        if (end.Point?.Source.Parameter is not { } limit || (parameter - last.Parameter) * (parameter - limit) >= 0)
        {
            return null;
        }
        var follower = new Follower(last, LongestStep);
        void Approach(CurvePoint from) => follower.LimitNextStep(MostOfTheWay * Math.Abs((limit - from.Parameter) / from.ParameterRate));
        Approach(last);
        foreach (Arc arc in follower.Arcs().Take(MostSteps))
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
