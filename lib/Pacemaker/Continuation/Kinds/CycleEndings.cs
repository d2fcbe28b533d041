using System.Numerics;
using static Pacemaker.Solutions.OrbitShape;

namespace Pacemaker.Continuation;

/// <summary>Watches one branch of cycles for the bifurcation on which it ends, and keeps its steps from running past one.</summary>
/// <param name="follower">The branch's follower.</param>
/// <param name="curve">The branch so far.</param>
/// <param name="known">The diagram's special points so far.</param>
internal sealed class CycleEndings(Follower follower, SolutionCurve curve, KnownPoints known)
{
    /// <summary>A cycle this close to an equilibrium, or to a cycle run twice, has met it. Both solve the same equations.</summary>
    public const double Merged = 3e-3;

    /// <summary>Any small cycle has close halves, so they must be within this share of its amplitude.</summary>
    public const double AlikeHalves = 0.05;

    public static BranchEnd TooLow => BranchEnd.Stalled("a variable dips too low for a number to hold");

    /// <summary>The furthest that a branch stops short of its end, as a fraction of the range.</summary>
    private const double ShortOfEnd = 1e-3;

    private const int MostBifurcations = 30;

    /// <summary>A period or a scaled state that has grown by this factor counts as infinite.</summary>
    private const double Infinite = 1e6;

    /// <summary>A subharmonic passes close to the cycle it winds round, which solves its equations when run so many times.</summary>
    private static readonly int[] OddRepeats = [3, 5, 7];

    private readonly ShrinkingSize size = new(Size, curve, follower);

    /// <summary>How near a saddle, relative to its diameter, a cycle must come before a homoclinic orbit is sought.</summary>
    private double nearSaddle = 1e-3;

    /// <summary>A cycle of half the period on which the branch ended, if it is on no known branch.</summary>
    public CurvePoint? Parent { get; private set; }

    /// <summary>The known period doubling that a nearly symmetric cycle lies beside.</summary>
    public static BranchEnd? AtKnownDoubling(CurvePoint cycle, KnownPoints known)
    {
        double[] halved = CycleSystem.SignatureOfHalf(cycle);
        double Miss(SpecialPoint point) => Vectors.Distance(point.Source.Signature, halved);
        return known.Of(Bifurcation.PD).Where(point => Miss(point) < Merged).OrderBy(Miss).Select(BranchEnd.At).FirstOrDefault();
    }

    /// <summary>Whether a step has fallen onto an equilibrium or a cycle run several times, or passed through one.</summary>
    public bool Overshoots(Arc arc)
    {
        bool IsRun(int times) => MayDouble(arc.End) && Repeats(arc.End, times, within: ShrinkingSize.Overshoot * Merged);
        return size.Overshoots(arc) || ExchangesHalves(arc) || Array.Exists(OddRepeats, IsRun);
    }

    /// <summary>The end that the branch has reached with a step, if any.</summary>
    public BranchEnd? After(Arc arc, int unstableMultipliers)
    {
        CurvePoint cycle = arc.End;
        if (PastLimit(curve) is { } limit)
        {
            return limit;
        }
        if (size.Falls(arc) && size.Value < Merged)
        {
            return size.Value < Amplitude(cycle) ? AtDoubling(cycle) : AtHopf(cycle);
        }
        return cycle.LogPeriodRate > 0 ? AtCircle(cycle, within: 0.2 * ShortOfEnd) ?? AtSaddle(cycle, unstableMultipliers) : null;
    }

    /// <summary>Beside a fold, or a saddle that it passes twice, a long cycle can defeat Newton's method just before its end.</summary>
    public BranchEnd? AtStall() =>
        AtCircle(curve.Last, within: 1) ?? (NearestSaddle(curve.Last) is ({ } saddle, _, < ShortOfEnd) ? AtKnownHomoclinic(saddle) : null)
        ?? AtLoop(curve.Last);

    /// <summary>The end of a branch whose last cycle is at the limit of what can be computed, or is worth computing.</summary>
    public static BranchEnd? PastLimit(SolutionCurve curve)
    {
        CurvePoint cycle = curve.Last;
        if (curve.CutCount >= MostBifurcations)
        {
            string cause = $"it has passed {MostBifurcations} bifurcations, as where spike after spike is added";
            return BranchEnd.Stalled(cause, WarningKind.Truncated);
        }
        if (MeshOf(cycle).Intervals >= TimeMesh.MostIntervals && curve.Arcs.Count > 2)
        {
            return BranchEnd.Stalled($"its cycles need more than {TimeMesh.MostIntervals} mesh intervals");
        }
        if (cycle.LogPeriod - curve.First.LogPeriod > Math.Log(Infinite))
        {
            return BranchEnd.Stalled("its period grows without bound, with no saddle or fold in sight");
        }
        if (Troughs.Underflows(cycle))
        {
            return AtLoop(cycle) ?? TooLow;
        }
        return Vectors.Norm(cycle.Signature) > Infinite ? new BranchEnd(EndKind.Unbounded) : null;
    }

    /// <summary>The Hopf point that has the cycle's period, lies inside it, and is as far ahead as the square-root law says.</summary>
    private BranchEnd? AtHopf(CurvePoint cycle)
    {
        const double SamePeriod = 5e-3, Vanished = 1e-7;
        double[] mean = cycle.Signature[..cycle.Field.Dimension];
        double reach = Math.Min(ShortOfEnd, 2 * size.Value * Math.Abs(cycle.ParameterRate) + Vanished);
        double Ahead(SpecialPoint point) => point.Source.Parameter - cycle.Parameter;
        SpecialPoint? hopf = known.Of(Bifurcation.HB)
            .Where(point => Math.Abs(Math.Log(2 * Math.PI / point.Coefficients["omega"]) - cycle.LogPeriod) < SamePeriod)
            .Where(point => Vectors.Distance(mean, point.Source.Signature) < Diameter(cycle) + ShortOfEnd)
            .Where(point => Ahead(point) * cycle.ParameterRate > -SpecialPoint.OnEdge && Math.Abs(Ahead(point)) < reach)
            .MinBy(point => Math.Abs(Ahead(point)));
        if (hopf is not null)
        {
            return BranchEnd.At(hopf);
        }
        return size.Value < Vanished ? BranchEnd.Stalled("it shrinks onto an equilibrium at which no Hopf point was found") : null;
    }

    private BranchEnd? AtDoubling(CurvePoint cycle)
    {
        if (size.Value > AlikeHalves * Amplitude(cycle) || size.Value * Math.Abs(cycle.ParameterRate) > ShortOfEnd)
        {
            return null;
        }
        // At the parent a multiplier is 1. Until it is near that, a further doubling may lie in the way that is left, as deep in a cascade.
        const double NearOne = 0.5;
        if (cycle.Spectrum.Min(logarithm => logarithm.Magnitude) > NearOne && size.Value > SpecialPoint.Accuracy)
        {
            return null;
        }
        if (AtKnownDoubling(cycle, known) is { } end)
        {
            return end;
        }
        Parent = CycleSystem.Part(cycle, 2);
        return BranchEnd.Stalled("it merges with a cycle of half its period");
    }

    /// <summary>The fold that the cycle is about to be lost in, if it is within this distance in the parameter.</summary>
    private BranchEnd? AtCircle(CurvePoint cycle, double within)
    {
        // Of its diameter. A fold that no simulation has shown to be a SNIC must also be this much nearer in the parameter.
        const double Lingering = 0.05, Unproven = 1e-3;
        double[] Slowest() => StateAt(cycle, SlowestKnot(cycle).Knot);
        bool LingersAt(SpecialPoint fold) => cycle.Field.Distance(Slowest(), fold.Source.U) < Lingering * Diameter(cycle);
        foreach (SpecialPoint fold in known.All.Where(point => point.MayBeOnCircle))
        {
            double ahead = fold.Source.Parameter - cycle.Parameter;
            // The period grows as the inverse square root of that distance, which fixes how fast the distance shrinks.
            bool isApproaching = cycle.ParameterRate / (2 * ahead * cycle.LogPeriodRate) is > 0.5 and < 4;
            bool isNear = Math.Abs(ahead) < (fold.Kind == Bifurcation.SNIC ? within : Unproven * within);
            if (isApproaching && isNear && LingersAt(fold))
            {
                fold.Kind = Bifurcation.SNIC;
                return BranchEnd.At(fold);
            }
        }
        return null;
    }

    /// <summary>The end on a heteroclinic loop, if the cycle lingers at several saddles.</summary>
    private static BranchEnd? AtLoop(CurvePoint cycle)
    {
        const double Near = 1e-2;
        string[] saddles = [.. EquilibriaPassed(cycle, Near).Select(point => Describe(point, cycle))];
        string cause = $"a loop through several saddles: {string.Join(", ", saddles)}";
        return saddles.Length > 1 ? new BranchEnd(EndKind.HeteroclinicLoop, cause: cause) : null;
    }

    /// <summary>An equilibrium's state for a message, with what is only rounding error as zero.</summary>
    private static string Describe(double[] point, CurvePoint cycle) =>
        $"({cycle.Field.Plain.WrittenState(Array.ConvertAll(point, value => Math.Round(value, 12) + 0.0), point)})";

    private BranchEnd? AtKnownHomoclinic(Equilibrium saddle)
    {
        bool IsAtSaddle(SpecialPoint point) => Vectors.Distance(point.Equilibrium!.Point, saddle.Point) < SpecialPoint.Accuracy;
        return known.Of(Bifurcation.HC).Where(IsAtSaddle).Select(BranchEnd.At).FirstOrDefault();
    }

    private BranchEnd? AtSaddle(CurvePoint cycle, int unstableMultipliers)
    {
        if (NearestSaddle(cycle) is not ({ } saddle, int knot, double distance) || distance > nearSaddle)
        {
            return null;
        }
        // Near a homoclinic orbit the saddle quantity decides the cycle's stability. Until it does, a fold or a doubling is to come.
        (double sigma, Complex nearest) = saddle.Leading;
        bool spirals = nearest.Imaginary != 0;
        const double MeshError = 1e-6, Margin = 10;
        // The parameter nears its limit exponentially in the period, which bounds the way left.
        double wayLeft = MeshError + Margin * Math.Abs(cycle.ParameterRate / cycle.LogPeriodRate);
        // In logarithms a cycle can pass a saddle as closely as it likes, and is at its end only once the parameter is.
        if (cycle.Field != cycle.Field.Plain && wayLeft > (distance < ThroughSaddle ? SpecialPoint.Accuracy : ShortOfEnd))
        {
            return null;
        }
        bool isLastChance = distance < ThroughSaddle;
        bool isNeutral = Math.Abs(sigma) < 0.1 * CycleBranch.Neutral * nearest.Magnitude;
        bool isUndecided = !spirals && !isNeutral && unstableMultipliers != saddle.UnstableDirections - (sigma < 0 ? 1 : 0);
        if (isUndecided && !isLastChance)
        {
            return null;
        }
        double reach = isLastChance ? ShortOfEnd : Math.Min(ShortOfEnd, wayLeft);
        CurvePoint? orbit = ConnectionSystem.FromCycle(cycle, knot, saddle.Point[..^1]);
        bool isFound = orbit is not null && SpecialPoint.InRange(orbit.Parameter) && Math.Abs(orbit.Parameter - cycle.Parameter) < reach;
        // An orbit that also runs through another saddle solves the same equations, to within rounding.
        bool IsAnother(double[] equilibrium) => Vectors.Distance(equilibrium, saddle.Point) > ShortOfEnd;
        if (!isFound || EquilibriaPassed(orbit!, SpecialPoint.Accuracy).Exists(IsAnother))
        {
            nearSaddle = Math.Max(ThroughSaddle, distance / 4);
            string growth = $"its period grows without bound at the saddle {Describe(saddle.Point, cycle)}";
            BranchEnd stall = BranchEnd.Stalled($"{growth}, but not on a simple homoclinic orbit");
            return isLastChance ? AtKnownHomoclinic(saddle) ?? AtLoop(cycle) ?? stall : null;
        }
        orbit = ConnectionSystem.Converged(orbit!);
        if (spirals || isUndecided)
        {
            WarningKind kind = spirals ? WarningKind.Truncated : WarningKind.Unconfirmed;
            string text = spirals
                ? "is of Shilnikov's kind: infinitely many folds and doublings of cycles gather there, and only the first are given."
                : "has a further change in the cycles' stability within rounding error of it.";
            curve.Warnings.Add(kind, $"The homoclinic orbit at {WarningLog.Place} {text}", orbit.Parameters);
        }
        return BranchEnd.At(known.Canonical(SpecialPoint.Homoclinic(Bifurcation.HC, orbit, 0).Confirmed(!isUndecided)));
    }
}
