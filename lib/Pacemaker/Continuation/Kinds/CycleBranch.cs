using System.Numerics;

namespace Pacemaker.Continuation;

/// <summary>A branch of cycles in one parameter. Its multipliers give its folds, branch points, doublings and tori.</summary>
internal sealed class CycleBranch(KnownPoints known) : CurveKind("A branch of cycles", longestStep: 0.08)
{
    /// <summary>The rounding level of the logarithm of a multiplier.</summary>
    public const double Neutral = 1e-8;

    /// <summary>
    /// The first tests are for a multiplier of 1 and of -1, and catch one that runs from far below -1 to far above 1 within a step.
    /// The others are the moduli by rank, and catch two that cross together.
    /// </summary>
    private const int PlusOne = 0, MinusOne = 1, FirstRank = 2;

    /// <summary>On a canard, or beside a homoclinic orbit, a smaller rate of the parameter is lost in the error of the mesh.</summary>
    private const double ClearRate = 1e-4;

    /// <summary>
    /// A fold's test that changes by this much in a step, or at this rate along a hairpin, is clear. Otherwise the branch may be
    /// so upright that the mesh's error turns it.
    /// </summary>
    private const double ClearChange = 0.1, ClearSlope = 10;

    /// <summary>Multipliers that reach the unit circle within this fraction of a step pass it together.</summary>
    private const double Together = 0.01;

    /// <summary>Steps are shortened down to this to part the passages that are not together.</summary>
    private const double ShortestParting = 1e-4;

    /// <summary>The mesh breaks a symmetry slightly, which opens a crossing into a gap. A step this long passes over it.</summary>
    public const double CrossingGap = 5e-3;

    /// <summary>A step over a crossing is shortened to this, and no further, to stay clear of that gap.</summary>
    private const double ShortOverCrossing = 4 * CrossingGap;

    /// <summary>In the plane, a step this short is trusted to stay on its branch.</summary>
    private const double ShortestJump = 1e-3;

    /// <summary>An unstable step that moves the parameter less is idle. A fold takes a few, and an added spike hundreds.</summary>
    private const double Headway = 2e-3;
    private const int MostIdleSteps = 20;

    private TestFunctions tests = null!;
    private CycleEndings endings = null!;
    private int idleSteps;

    /// <summary>The cycles of half the period on which branches ended, and which are on no known branch.</summary>
    public List<CurvePoint> Parents { get; } = [];

    /// <summary>Where known branches were left unfinished. A branch that reaches one ends there, with this very end.</summary>
    public IReadOnlyList<(BranchEnd End, CurvePoint Solution)> LooseEnds { get; init; } = [];

    /// <summary>At which fractions of the range the cycles are endless, so that an unstable branch is soon left.</summary>
    public Func<double, bool> IsEndlessAt { get; init; } = _ => false;

    /// <summary>Whether the parameter clearly keeps its direction through a step.</summary>
    public static bool RunsOn(Arc arc) => HasClearRates(arc) && arc.Start.ParameterRate * arc.End.ParameterRate > 0;

    public override List<Cut>? CutsWithin(Arc arc)
    {
        if (endings.Overshoots(arc) || HidesPassages(arc) || PassesDip(arc))
        {
            return null;
        }
        foreach ((BranchEnd end, CurvePoint solution) in LooseEnds)
        {
            if (arc.Find(solution) is { } meeting)
            {
                List<Cut>? before = Bifurcations(new Arc(arc.Start, meeting));
                return before is null ? null : [.. before, new Cut(meeting, end, EndsCurve: true)];
            }
        }
        return Bifurcations(arc);
    }

    private List<Cut>? Bifurcations(Arc arc)
    {
        List<SignChange> changes = tests.Changes(arc, Follower);
        List<SignChange> real = changes.FindAll(change => change.Test < FirstRank);
        List<SignChange> ranks = changes.FindAll(change => change.Test >= FirstRank);
        // One rank stands for those that cross together: a complex pair, or a multiplier that symmetry doubles.
        List<SignChange> passages = ranks.Count <= real.Count
            ? real
            : [.. ranks.Where((change, k) => k == 0 || Math.Abs(change.Fraction - ranks[k - 1].Fraction) > Together)];
        bool isCrowded = passages != real && (passages.Count > 1 || real.Count > 0) && arc.Length > ShortestParting;
        // A turn at which no multiplier passes the circle is a pitchfork's, which only a short step locates.
        bool hasBareTurn = passages.Count == 0 && !IsPlanar(arc.End) && Turns(arc);
        if (isCrowded || (hasBareTurn && arc.Length > ShortOverCrossing) || MayHaveJumped(arc, real))
        {
            tests.Undo();
            return null;
        }
        if (hasBareTurn)
        {
            return PitchforkPassed(arc) is { } turn ? [turn] : [];
        }
        IEnumerable<(double Fraction, Cut? Cut)> located = passages.Select(change => Passage(arc, change));
        return [.. located.OrderBy(found => found.Fraction).Select(found => found.Cut).OfType<Cut>()];
    }

    public override BranchEnd? EndAfter(Arc arc)
    {
        BranchEnd? end = endings.After(arc, unstableMultipliers: tests.Values.Skip(FirstRank).Count(value => value > 0));
        if (endings.Parent is { } parent)
        {
            Parents.Add(parent);
        }
        bool isIdle = tests.Values[FirstRank] > 0 && Math.Abs(arc.End.Parameter - arc.Start.Parameter) < Headway;
        if (end is null && isIdle && IsEndlessAt(arc.End.Parameter) && ++idleSteps > MostIdleSteps)
        {
            const string Cause = "the model bursts there, where unstable cycles are endless and show nothing that it does";
            return BranchEnd.Stalled($"{Cause}. {Budget.Advice[..^1]}", WarningKind.Truncated);
        }
        return end;
    }

    public override BranchEnd Explain(BranchEnd end) => (end.Kind == EndKind.Stalled ? endings.AtStall() : null) ?? end;

    protected override void Begin(CurvePoint start)
    {
        tests = IsPlanar(start) ? new(Tests, start, Neutral) : new(Tests, start, Neutral, CrossingGap);
        (endings, idleSteps) = (new CycleEndings(Follower, Curve, known), 0);
    }

    private static bool IsPlanar(CurvePoint cycle) => cycle.Field.Dimension == 2;

    private static double[] Tests(CurvePoint point)
    {
        Complex[] logarithms = point.Spectrum;
        return [MultiplierTests.Fold(logarithms), MultiplierTests.Doubling(logarithms), .. logarithms.Select(value => value.Real)];
    }

    /// <summary>A function with the signs and zeros of a test that suits a root finder. It agrees with the test at one cycle.</summary>
    private static Func<CurvePoint, double> Smooth(int test, CurvePoint like)
    {
        double logSize = MultiplierTests.LogSize(like.Spectrum);
        int multiplier = test == PlusOne ? 1 : -1;
        return cycle => test < FirstRank ? MultiplierTests.Polynomial(cycle.Spectrum, multiplier, logSize) : Tests(cycle)[test];
    }

    /// <summary>
    /// A branch can snake by too little to turn its tangent, while the bounded tests sit at 1 or -1 between its folds. Over a whole wave
    /// the parameter does not change as its rates at the ends predict. The mesh's error can do that too, so cycles inside the step decide.
    /// </summary>
    private static bool HidesPassages(Arc arc)
    {
        // Of what the larger rate would give. A step of about half a wave reaches this.
        const double Mismatch = 0.5;
        (double first, double last) = (arc.Start.ParameterRate, arc.End.ParameterRate);
        double miss = Math.Abs(arc.End.Parameter - arc.Start.Parameter - arc.Length * (first + last) / 2);
        bool isSuspect = miss > Mismatch * arc.Length * Math.Max(Math.Abs(first), Math.Abs(last)) && miss > arc.End.System.StateError;
        if (!isSuspect || arc.Length < ShortestParting)
        {
            return false;
        }
        CurvePoint?[] cycles = [arc.Start, arc.At(1 / 3.0), arc.At(2 / 3.0), arc.End];
        double[][] samples = [.. cycles.OfType<CurvePoint>().Select(Tests)];
        bool ChangesTwice(int test)
        {
            double[] values = [.. samples.Select(sample => sample[test]).Where(value => Math.Abs(value) > ClearChange)];
            return values.Zip(values.Skip(1)).Count(pair => pair.First * pair.Second < 0) > 1;
        }
        return ChangesTwice(PlusOne) || ChangesTwice(MinusOne);
    }

    /// <summary>Beside a cusp, a multiplier that has come far nearer to 1 may have passed it twice, and be leaving it again.</summary>
    private static bool PassesDip(Arc arc)
    {
        const double FarNearer = 0.1, JustBefore = 0.99;
        (double before, double after) = (Tests(arc.Start)[PlusOne], Tests(arc.End)[PlusOne]);
        bool isSuspect = after / before is > 0 and < FarNearer && Math.Abs(after) > Neutral && arc.Length > ShortOverCrossing;
        return isSuspect && arc.At(JustBefore) is { } near && Tests(near)[PlusOne] / after < 1;
    }

    private static bool HasClearRates(Arc arc) => Math.Min(Math.Abs(arc.Start.ParameterRate), Math.Abs(arc.End.ParameterRate)) > ClearRate;

    private static bool Turns(Arc arc) => HasClearRates(arc) && !RunsOn(arc);

    /// <summary>A multiplier passes 1 with no turn at a crossing, or in a jump between close branches, as is usual in the plane.</summary>
    private static bool MayHaveJumped(Arc arc, List<SignChange> real) =>
        real is [{ Test: PlusOne }, ..] && RunsOn(arc) && arc.Length > (IsPlanar(arc.End) ? ShortestJump : ShortOverCrossing);

    /// <summary>A pitchfork's side branch turns where it crosses the symmetric one, and there its multiplier only touches 1.</summary>
    private Cut? PitchforkPassed(Arc arc)
    {
        double Rate(double fraction) => arc.Interpolate(fraction + Together).Parameter - arc.Interpolate(fraction - Together).Parameter;
        CurvePoint at = arc.Interpolate(Roots.Between(Rate, 0, arc.Start.ParameterRate, 1, arc.End.ParameterRate, Arc.Precision));
        if (KnownCrossing(at) is { } crossing)
        {
            return new Cut(at, crossing);
        }
        double Distance(CurvePoint point) => point.Spectrum.Min(value => value.Magnitude);
        bool IsClear(CurvePoint end) => CycleSystem.Refined(end) is { } finer && Confirmation.Agrees(Distance(finer), Distance(end));
        bool touches = Distance(at) < Confirmation.FarSmaller * Math.Max(Distance(arc.Start), Distance(arc.End));
        return touches && IsClear(arc.Start) && IsClear(arc.End) ? Labelled(Bifurcation.BP, at, at, Distance(at)) : null;
    }

    private SpecialPoint? KnownCrossing(CurvePoint at) =>
        known.CrossingsOf(at).FirstOrDefault(point => Vectors.Distance(point.Source.Signature, at.Signature) < CrossingGap);

    /// <summary>The bifurcation at which a multiplier passes the unit circle, and how far along the step it lies.</summary>
    private (double Fraction, Cut? Cut) Passage(Arc arc, SignChange change)
    {
        // A multiplier further than this from the circle at its zero has jumped across.
        const double Jump = 1e-2;
        double Test(CurvePoint point) => Tests(point)[change.Test];
        Bifurcation kind = KindOf(arc, change);
        Func<CurvePoint, double> smooth = Smooth(change.Test, like: arc.Start);
        bool startHasSign = Test(arc.Start) * change.Before > 0;
        (double before, double after) = startHasSign ? (smooth(arc.Start), smooth(arc.End)) : (change.Before, change.After);
        var zero = MultiplierTests.FlipsAlone(arc.Start.Spectrum, arc.End.Spectrum) && change.Test < FirstRank ? null
            : kind == Bifurcation.BP ? CriticalCycles.Interpolate(arc, smooth, before, after)
            : tests.Locate(smooth, before, after);
        if (zero is not ({ } at, double fraction) || !(Math.Abs(Test(at)) < Jump))
        {
            const string Doubt = "but too fast for the bifurcation to be located";
            return (1, Unconfirmed(arc.End, $"A multiplier of a cycle crosses the unit circle near {WarningLog.Place}, {Doubt}."));
        }
        if (kind is Bifurcation.SNC or Bifurcation.BP && KnownCrossing(at) is { } crossing)
        {
            return (fraction, new Cut(at, crossing));
        }
        // A turn confirms a fold, and the error of its multiplier barely moves the parameter. Any other point must persist on finer meshes.
        bool isClear = IsPlanar(arc.End) || Math.Abs(change.After - change.Before) > Math.Min(ClearChange, ClearSlope * arc.Length);
        bool isPlainFold = kind == Bifurcation.SNC && Turns(arc) && isClear;
        CurvePoint? confirmed = isPlainFold ? at : CriticalCycles.Confirm(at, Smooth(change.Test, like: at), kind);
        // A branch is born with the multiplier 1, so in its first step the mesh's error can give that either sign.
        bool isAtBirth = confirmed is null && Curve.Arcs.Count == 0 && Curve.Start.Point is not null && !Turns(arc);
        if (kind is Bifurcation.SNC or Bifurcation.BP && (isAtBirth || IsAtDoubling(confirmed ?? at)))
        {
            return (fraction, null);
        }
        if (confirmed is null)
        {
            const string Doubt = "but finer meshes do not confirm it";
            string text = $"A multiplier of a cycle seems to cross the unit circle near {WarningLog.Place}, {Doubt}.";
            return (fraction, Unconfirmed(at, text));
        }
        return (fraction, Labelled(kind, at, confirmed, Test(confirmed)));
    }

    /// <summary>A doubled cycle has the multiplier 1 where it meets its parent. That point is the parent's doubling.</summary>
    private bool IsAtDoubling(CurvePoint cycle)
    {
        const double SamePeriod = 1e-2;
        bool HasHalfThePeriod(CurvePoint parent) => Math.Abs(cycle.LogPeriod - parent.LogPeriod - Math.Log(2)) < SamePeriod;
        bool IsParent(CurvePoint other) => Math.Abs(other.Parameter - cycle.Parameter) < SpecialPoint.Accuracy && HasHalfThePeriod(other);
        return known.Of(Bifurcation.PD).Any(point => IsParent(point.Source));
    }

    private static Bifurcation KindOf(Arc arc, SignChange change)
    {
        // Rounding can split a double multiplier into a pair with this argument.
        const double Real = 1e-4;
        double argument = change.Test switch
        {
            PlusOne => 0,
            MinusOne => Math.PI,
            _ => Math.Abs(arc.Interpolate(change.Fraction).Spectrum[change.Test - FirstRank].Imaginary),
        };
        if (argument < Real)
        {
            return RunsOn(arc) ? Bifurcation.BP : Bifurcation.SNC;
        }
        return argument > Math.PI - Real ? Bifurcation.PD : Bifurcation.NS;
    }

    private Cut Labelled(Bifurcation kind, CurvePoint onCurve, CurvePoint confirmed, double residual) =>
        new(onCurve, known.Canonical(new SpecialPoint(kind, confirmed, residual).Confirmed()));
}
