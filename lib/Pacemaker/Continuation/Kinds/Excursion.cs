using Rank = (bool IsUnstable, double Distance);

namespace Pacemaker.Continuation;

/// <summary>
/// A branch of cycles outside the range, followed with no labels and in long steps to see whether it comes in.
/// Beyond the plane no simulation finds an unstable cycle, so one that is born outside can be reached only this way.
/// </summary>
internal sealed class Excursion() : CurveKind("A branch of cycles outside the range", longestStep: 0.3)
{
    /// <summary>How far outside branches are followed, as a multiple of the range.</summary>
    public const double Margin = 8;

    /// <summary>Of the mesh. Only the cycle that comes in must be accurate.</summary>
    public const double Tolerance = 3e-5;

    /// <summary>A branch is given up after this many steps, or after fewer that lead steadily away from the range.</summary>
    private const int MostSteps = 60, MostStepsAway = 14;

    /// <summary>A step that slows the parameter by this factor may be nearing a fold, and does not count as leading away.</summary>
    private const double Slowing = 0.97;

    /// <summary>A cycle this near a saddle, for its size, has met a homoclinic orbit.</summary>
    private const double AtSaddle = 1e-4;

    private readonly List<CurvePoint> vanished = [];
    private ShrinkingSize size = null!;
    private int stepsAway;

    /// <summary>Whether the next branch was born at a doubling. As inside the range, only a stable cascade is followed further.</summary>
    public bool IsDoubled { get; set; }

    /// <summary>The cycle with which the latest branch came into the range, if it did.</summary>
    public CurvePoint? Entry { get; private set; }

    /// <summary>The branch points passed, where a symmetry breaks or a species invades. Each is located only when wanted.</summary>
    public PriorityQueue<Func<CurvePoint?>, Rank> Crossings { get; } = new();

    /// <summary>The doublings passed, likewise.</summary>
    public PriorityQueue<Func<CurvePoint?>, Rank> Doublings { get; } = new();

    /// <summary>The cycle of half the period onto which the latest branch shrank, if it did, heading for the range.</summary>
    public CurvePoint? Parent { get; private set; }

    public static bool HeadsIn(CurvePoint cycle) => cycle.ParameterRate * (0.5 - cycle.Parameter) > 0;

    /// <summary>Whether a doubled branch has already shrunk onto this doubling.</summary>
    public bool HasReached(CurvePoint doubling) => HasShrunkOnto(doubling, CycleSystem.SignatureOfHalf);

    /// <summary>Whether a branch has already shrunk onto this Hopf point.</summary>
    public bool HasReached(SpecialPoint hopf) =>
        HasShrunkOnto(hopf.Source, cycle => [.. cycle.Signature[..cycle.Field.Dimension], cycle.Parameter]);

    public override List<Cut>? CutsWithin(Arc arc) => size.Overshoots(arc) || OrbitShape.ExchangesHalves(arc) ? null : [];

    public override BranchEnd? EndAfter(Arc arc)
    {
        if (CycleEndings.PastLimit(Curve) is { } limit)
        {
            return limit;
        }
        (double from, double to) = (arc.Start.Parameter, arc.End.Parameter);
        NoteForks(arc);
        double edge = from < 0.5 ? Driver.Inset : 1 - Driver.Inset;
        if ((from - edge) * (to - edge) < 0 && Math.Abs(from - 0.5) > 0.5 - Driver.Inset)
        {
            Entry = arc.Where(^1, edge);
            return BranchEnd.Boundary;
        }
        if (size.Falls(arc) && size.Value < CycleEndings.Merged)
        {
            vanished.Add(arc.End);
            NoteParent(arc.End);
            return BranchEnd.Boundary;
        }
        bool hasEnded = Math.Abs(arc.End.ParameterRate) < AtSaddle && OrbitShape.NearestSaddle(arc.End)?.Distance < AtSaddle;
        if (Math.Abs(to - 0.5) <= Math.Abs(from - 0.5) + Driver.Inset)
        {
            stepsAway = 0;
        }
        else if (Math.Abs(arc.End.ParameterRate) >= Slowing * Math.Abs(arc.Start.ParameterRate))
        {
            stepsAway++;
        }
        return hasEnded || stepsAway >= MostStepsAway || Curve.Arcs.Count >= MostSteps ? BranchEnd.Boundary : null;
    }

    protected override void Begin(CurvePoint start)
    {
        (Entry, Parent, stepsAway) = (null, null, 0);
        size = new ShrinkingSize(OrbitShape.Size, Curve, Follower);
    }

    private bool HasShrunkOnto(CurvePoint solution, Func<CurvePoint, double[]> limitOf) =>
        vanished.Exists(cycle => Vectors.Distance(limitOf(cycle), solution.Signature) < CycleEndings.Merged);

    /// <summary>A multiplier that passes 1 while the parameter runs on, or -1. Stable cycles rank first, then the nearest.</summary>
    private void NoteForks(Arc arc)
    {
        static double Fold(CurvePoint cycle) => MultiplierTests.Fold(cycle.Spectrum);
        static double Doubling(CurvePoint cycle) => MultiplierTests.Doubling(cycle.Spectrum);
        (CurvePoint start, CurvePoint end) = (arc.Start, arc.End);
        Rank rank = (Math.Min(start.Spectrum[0].Real, end.Spectrum[0].Real) > 0, Math.Abs(end.Parameter - 0.5));
        if (Fold(start) * Fold(end) < 0 && CycleBranch.RunsOn(arc))
        {
            Crossings.Enqueue(() => CriticalCycles.Interpolate(arc, Fold, Fold(start), Fold(end)).Point, rank);
        }
        if (Doubling(start) * Doubling(end) < 0 && !(IsDoubled && rank.IsUnstable))
        {
            Doublings.Enqueue(() => arc.Locate(Doubling, Doubling(start), Doubling(end))?.Point, rank);
        }
    }

    private void NoteParent(CurvePoint last)
    {
        if (OrbitShape.IsNearlyDoubled(last, within: CycleEndings.AlikeHalves) && CycleSystem.Part(last, 2) is { } parent)
        {
            Parent = HeadsIn(parent) ? parent : parent.Reversed();
        }
    }
}
