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
    private const int MostSteps = 60, MostStepsAway = 12;

    /// <summary>A cycle of this size has shrunk onto a simpler solution, and one this near a saddle, for its size, onto a homoclinic orbit.</summary>
    private const double Vanished = 2e-3, AtSaddle = 1e-4;

    private readonly List<CurvePoint> vanished = [];
    private ShrinkingSize size = null!;
    private int stepsAway;

    /// <summary>The cycle with which the latest branch came into the range, if it did.</summary>
    public CurvePoint? Entry { get; private set; }

    /// <summary>The branch points that were passed, where a symmetry breaks or a species invades. Each is located only when it is wanted.</summary>
    public Queue<Func<CurvePoint?>> Crossings { get; } = [];

    /// <summary>The doublings that were passed on the edge of stability, as in a cascade.</summary>
    public Queue<Func<CurvePoint?>> Doublings { get; } = [];

    /// <summary>The cycle of half the period onto which the latest branch shrank, if it did, heading for the range.</summary>
    public CurvePoint? Parent { get; private set; }

    public static bool HeadsIn(CurvePoint cycle) => cycle.ParameterRate * (0.5 - cycle.Parameter) > 0;

    /// <summary>Whether a doubled branch has already shrunk onto this doubling.</summary>
    public bool HasReached(CurvePoint doubling) => vanished.Exists(cycle => Vectors.Distance(CycleSystem.SignatureOfHalf(cycle), doubling.Signature) < Vanished);

    /// <summary>Whether a branch has already shrunk onto this Hopf point.</summary>
    public bool HasReached(SpecialPoint hopf) => vanished.Exists(cycle =>
        Vectors.Distance([.. cycle.Signature[..cycle.System.Field.Dimension], cycle.Parameter], hopf.Source.Signature) < Vanished);

    public override List<Cut>? CutsWithin(Arc arc) => size.Overshoots(arc) || OrbitShape.ExchangesHalves(arc) ? null : [];

    public override BranchEnd? EndAfter(Arc arc)
    {
        (double from, double to) = (arc.Start.Parameter, arc.End.Parameter);
        NoteCrossing(arc);
        NoteDoubling(arc);
        double edge = from < 0.5 ? Driver.Inset : 1 - Driver.Inset;
        if ((from - edge) * (to - edge) < 0 && Math.Abs(from - 0.5) > 0.5 - Driver.Inset)
        {
            Entry = arc.Where(^1, edge);
            return new BranchEnd(EndKind.Boundary);
        }
        if (size.Falls(arc) && size.Value < Vanished)
        {
            vanished.Add(arc.End);
            NoteParent(arc.End);
            return new BranchEnd(EndKind.Boundary);
        }
        bool hasEnded = Math.Abs(arc.End.ParameterRate) < AtSaddle && OrbitShape.NearestSaddle(arc.End)?.Distance < AtSaddle;
        bool leadsAway = Math.Abs(to - 0.5) > Math.Abs(from - 0.5) + Driver.Inset;
        // A branch that is only getting under way, or whose parameter is slowing towards a fold, may yet come back.
        const double Growing = 1.05, Slowing = 0.97;
        bool isStarting = Curve.Arcs.Count > 1 && arc.Length > Growing * Curve.Arcs[^2].Length;
        bool isTurning = Math.Abs(arc.End.ParameterRate) < Slowing * Math.Abs(arc.Start.ParameterRate);
        stepsAway = !leadsAway ? 0 : isStarting || isTurning ? stepsAway : stepsAway + 1;
        return hasEnded || stepsAway >= MostStepsAway || Curve.Arcs.Count >= MostSteps ? new BranchEnd(EndKind.Boundary) : null;
    }

    protected override void Begin(CurvePoint start)
    {
        (Entry, Parent, stepsAway) = (null, null, 0);
        size = new ShrinkingSize(Size, CycleEndings.Approach, Curve, Follower);
    }

    /// <summary>A multiplier that passes 1 while the parameter runs on.</summary>
    private void NoteCrossing(Arc arc)
    {
        static double Test(CurvePoint cycle) => MultiplierTests.Fold(cycle.Spectrum);
        (double before, double after) = (Test(arc.Start), Test(arc.End));
        if (before * after < 0 && CycleBranch.RunsOn(arc))
        {
            Crossings.Enqueue(() => CriticalCycles.Interpolate(arc, Test, before, after)?.Point);
        }
    }

    private void NoteDoubling(Arc arc)
    {
        static double Test(CurvePoint cycle) => MultiplierTests.Doubling(cycle.Spectrum);
        (double before, double after) = (Test(arc.Start), Test(arc.End));
        bool isOnceStable = Math.Min(arc.Start.Spectrum[0].Real, arc.End.Spectrum[0].Real) < 0;
        if (before * after < 0 && isOnceStable)
        {
            Doublings.Enqueue(() => arc.Locate(Test, before, after)?.Point);
        }
    }

    private void NoteParent(CurvePoint last)
    {
        if (OrbitShape.IsNearlyDoubled(last, within: CycleEndings.AlikeHalves) && CycleSystem.Part(last, 2) is { } parent)
        {
            Parent = HeadsIn(parent) ? parent : parent.Reversed();
        }
    }

    private static double Size(CurvePoint cycle) => Math.Min(OrbitShape.Amplitude(cycle), OrbitShape.Asymmetry(cycle));
}
