using System.Numerics;
using static Pacemaker.OrbitShape;

namespace Pacemaker;

/// <summary>Watches one branch of cycles for the bifurcation on which it ends, and keeps its steps from running past one.</summary>
/// <param name="follower">The branch's follower.</param>
/// <param name="curve">The branch so far.</param>
/// <param name="known">The diagram's special points so far.</param>
internal sealed class CycleEndings(Follower follower, SolutionCurve curve, IReadOnlyList<SpecialPoint> known)
{
    /// <summary>A cycle this close to an equilibrium, or to a cycle run twice, has met it.</summary>
    private const double Merged = 3e-3;

    private const int MostBifurcations = 30;
    private static readonly Index LogPeriod = ^2;

    private double amplitude = Amplitude(curve.First);
    private double asymmetry = Asymmetry(curve.First);

    /// <summary>How near a saddle, relative to its diameter, a cycle must come before a homoclinic orbit is sought.</summary>
    private double nearSaddle = 1e-3;

    /// <summary>A cycle of half the period on which the branch ended, if it is on no known branch.</summary>
    public CurvePoint? Parent { get; private set; }

    /// <summary>A cycle's distances from an equilibrium and from a cycle run twice, both of which solve the same equations.</summary>
    public static (double Amplitude, double Asymmetry) Margins(CurvePoint cycle) => (Amplitude(cycle), Asymmetry(cycle));

    /// <summary>Whether a step has fallen onto one of those.</summary>
    public bool Overshoots((double Amplitude, double Asymmetry) margins) => margins.Amplitude < 0.1 * amplitude || margins.Asymmetry < 0.1 * asymmetry;

    /// <summary>The end that the branch has reached with this step, if any.</summary>
    public BranchEnd? After(Arc arc, (double Amplitude, double Asymmetry) margins, int unstableMultipliers)
    {
        CurvePoint cycle = arc.End;
        bool shrinks = Shrinks(ref amplitude, margins.Amplitude, arc);
        bool halves = Shrinks(ref asymmetry, margins.Asymmetry, arc);
        if (PastLimit(cycle) is { } limit)
        {
            return limit;
        }
        if (shrinks || halves)
        {
            return shrinks ? AtHopf(cycle) : AtDoubling(cycle);
        }
        return cycle.Tangent[LogPeriod] > 0 ? AtCircle(cycle, within: 2e-4) ?? AtSaddle(cycle, unstableMultipliers) : null;
    }

    /// <summary>Beside a fold, or a saddle that it passes twice, a cycle of long period can defeat Newton's method just before its end.</summary>
    public BranchEnd? AtStall() =>
        AtCircle(curve.Last, within: 1) ?? (NearestSaddle(curve.Last) is ({ } saddle, _, < 1e-3) ? AtKnownHomoclinic(saddle) : null);

    /// <summary>The known period doubling that a nearly symmetric cycle lies beside.</summary>
    public BranchEnd? AtKnownDoubling(CurvePoint cycle)
    {
        double[] halved = [.. cycle.Signature[..^2], 0.1 * (cycle.U[LogPeriod] - Math.Log(2)), cycle.Parameter];
        double Miss(SpecialPoint point) => Vectors.Distance(point.Source.Signature, halved);
        return Known(Bifurcation.PD).Where(point => Miss(point) < Merged).OrderBy(Miss).Select(BranchEnd.At).FirstOrDefault();
    }

    private IEnumerable<SpecialPoint> Known(Bifurcation kind) => known.Where(point => point.Kind == kind);

    private BranchEnd? PastLimit(CurvePoint cycle)
    {
        if (curve.PointCount >= MostBifurcations)
        {
            return BranchEnd.Stalled($"it has passed {MostBifurcations} bifurcations, as where spike after spike is added");
        }
        if (MeshOf(cycle).Intervals >= TimeMesh.MostIntervals)
        {
            return BranchEnd.Stalled($"its cycles need more than {TimeMesh.MostIntervals} mesh intervals");
        }
        if (cycle.U[LogPeriod] - curve.First.U[LogPeriod] > Math.Log(1e6))
        {
            return BranchEnd.Stalled("its period grows without bound, with no saddle or fold in sight");
        }
        return Vectors.Norm(cycle.Signature) > 1e6 ? new BranchEnd(EndKind.Unbounded) : null;
    }

    private bool Shrinks(ref double size, double latest, Arc arc)
    {
        bool falls = latest < size;
        follower.LimitNextStep(falls ? 0.7 * latest * arc.Length / (size - latest) : double.PositiveInfinity);
        size = latest;
        return falls && latest < Merged;
    }

    private BranchEnd? AtHopf(CurvePoint cycle)
    {
        double[] mean = cycle.Signature[..cycle.System.Field.Dimension];
        double reach = Math.Min(1e-3, 2 * amplitude * Math.Abs(cycle.ParameterRate) + 1e-7);
        double Ahead(SpecialPoint point) => point.Source.Parameter - cycle.Parameter;
        SpecialPoint? hopf = Known(Bifurcation.HB)
            .Where(point => Math.Abs(Math.Log(2 * Math.PI / point.Coefficients["omega"]) - cycle.U[LogPeriod]) < 5e-3)
            .Where(point => Vectors.Distance(mean, point.Source.U) < MeshOf(cycle).Diameter(cycle.U) + 1e-3)
            .Where(point => Ahead(point) * cycle.ParameterRate > -1e-9 && Math.Abs(Ahead(point)) < reach)
            .MinBy(point => Math.Abs(Ahead(point)));
        if (hopf is not null)
        {
            return BranchEnd.At(hopf);
        }
        return amplitude < 1e-7 ? BranchEnd.Stalled("it shrinks onto an equilibrium at which no Hopf point was found") : null;
    }

    private BranchEnd? AtDoubling(CurvePoint cycle)
    {
        if (asymmetry > 0.05 * amplitude || asymmetry * Math.Abs(cycle.ParameterRate) > 1e-3)
        {
            return null;
        }
        if (AtKnownDoubling(cycle) is { } end)
        {
            return end;
        }
        Parent = CycleSystem.Part(cycle, 2);
        return BranchEnd.Stalled("it merges with a cycle of half its period");
    }

    /// <summary>The fold that the cycle is about to be lost in, if it is within this distance in the parameter.</summary>
    private BranchEnd? AtCircle(CurvePoint cycle, double within)
    {
        TimeMesh mesh = MeshOf(cycle);
        foreach (SpecialPoint fold in known.Where(point => point.MayBeOnCircle))
        {
            double ahead = fold.Source.Parameter - cycle.Parameter;
            // The period grows as the inverse square root of that distance, which fixes how fast the distance shrinks.
            bool isApproaching = cycle.ParameterRate / (2 * ahead * cycle.Tangent[LogPeriod]) is > 0.5 and < 4;
            if (isApproaching && Math.Abs(ahead) < (fold.Kind == Bifurcation.SNIC ? within : 1e-3 * within)
                && Vectors.Distance(mesh.StateAtKnot(cycle.U, SlowestKnot(cycle).Knot), fold.Source.U) < 0.05 * mesh.Diameter(cycle.U))
            {
                fold.Kind = Bifurcation.SNIC;
                return BranchEnd.At(fold);
            }
        }
        return null;
    }

    private BranchEnd? AtKnownHomoclinic(Equilibrium saddle) =>
        Known(Bifurcation.HC).Where(point => Vectors.Distance(point.Equilibrium!.Point, saddle.Point) < 1e-5).Select(BranchEnd.At).FirstOrDefault();

    private BranchEnd? AtSaddle(CurvePoint cycle, int unstableMultipliers)
    {
        if (NearestSaddle(cycle) is not ({ } saddle, int knot, double distance) || distance > nearSaddle)
        {
            return null;
        }
        // Close enough to a homoclinic orbit, the saddle quantity decides the cycle's stability. Until it does, a fold or a doubling is still to come.
        (double sigma, Complex nearest) = saddle.Leading;
        bool spirals = nearest.Imaginary != 0, isLastChance = distance < ThroughSaddle;
        bool isUndecided = !spirals && Math.Abs(sigma) > 1e-9 * nearest.Magnitude && unstableMultipliers != saddle.UnstableDirections - (sigma < 0 ? 1 : 0);
        if (isUndecided && !isLastChance)
        {
            return null;
        }
        double reach = isLastChance ? 1e-3 : Math.Min(1e-3, 1e-6 + 10 * Math.Abs(cycle.ParameterRate / cycle.Tangent[LogPeriod]));
        CurvePoint? orbit = ConnectionSystem.FromCycle(cycle, knot, saddle.Point[..^1]);
        if (orbit is not { Parameter: >= 0 and <= 1 } || Math.Abs(orbit.Parameter - cycle.Parameter) > reach)
        {
            nearSaddle = Math.Max(ThroughSaddle, distance / 4);
            string cause = $"its period grows without bound at the saddle {saddle.State}, but not on a simple homoclinic orbit; it may join several saddles";
            return isLastChance ? AtKnownHomoclinic(saddle) ?? BranchEnd.Stalled(cause) : null;
        }
        if (isUndecided || spirals)
        {
            curve.Doubts.Add($"The homoclinic orbit at {orbit.Parameters} " + (spirals
                ? "is of Shilnikov's kind: infinitely many folds and doublings of cycles gather there, and only the first are given."
                : "has a further change in the cycles' stability within rounding error of it."));
        }
        return BranchEnd.At(Known(Bifurcation.HC).FirstOrDefault(point => point.IsAt(orbit)) ?? SpecialPoint.Homoclinic(Bifurcation.HC, orbit, 0));
    }
}
