using System.Numerics;
using static Pacemaker.OrbitShape;

namespace Pacemaker;

/// <summary>Watches one branch of cycles for the bifurcation on which it ends, and keeps its steps from running past one.</summary>
/// <param name="follower">The branch's follower.</param>
/// <param name="course">The branch so far.</param>
/// <param name="known">The diagram's special points so far.</param>
internal sealed class CycleEndings(Follower follower, Course course, IReadOnlyList<SpecialPoint> known)
{
    /// <summary>A cycle this close to an equilibrium, or to a cycle run twice, has met it.</summary>
    private const double Merged = 3e-3;

    private const int MostBifurcations = 30;

    private double amplitude = Amplitude(course.First);
    private double asymmetry = Asymmetry(course.First);

    /// <summary>How near a saddle, relative to its diameter, a cycle must come before a homoclinic orbit is sought.</summary>
    private double nearSaddle = 1e-3;

    /// <summary>A cycle of half the period on which the branch ended, if it is on no known branch.</summary>
    public CurvePoint? Parent { get; private set; }

    /// <summary>Whether a step has fallen onto the equilibrium, or the cycle run twice, which solve the same equations.</summary>
    public bool Overshoots(Arc arc) => Amplitude(arc.End) < 0.1 * amplitude || Asymmetry(arc.End) < 0.1 * asymmetry;

    /// <summary>The end that the branch has reached with this step, if any.</summary>
    public BranchEnd? After(Arc arc, int unstableMultipliers)
    {
        CurvePoint cycle = arc.End;
        bool shrinks = Shrinks(ref amplitude, Amplitude(cycle), arc), halves = Shrinks(ref asymmetry, Asymmetry(cycle), arc);
        return course.PointCount >= MostBifurcations ? BranchEnd.Stalled($"it has passed {MostBifurcations} bifurcations, as where spike after spike is added")
            : MeshOf(cycle).Intervals >= TimeMesh.MostIntervals ? BranchEnd.Stalled($"its cycles need more than {TimeMesh.MostIntervals} mesh intervals")
            : amplitude > 1e6 || Vectors.Norm(cycle.Signature) > 1e6 ? new BranchEnd(EndKind.Unbounded)
            : shrinks ? AtHopf(cycle)
            : halves ? AtDoubling(cycle)
            : cycle.Tangent[^2] > 0 ? AtCircle(cycle, 2e-4) ?? AtSaddle(cycle, unstableMultipliers) ?? AtEndlessPeriod(cycle) : null;
    }

    /// <summary>Beside a fold, or a saddle that it passes twice, a cycle of long period can defeat Newton's method just before its end.</summary>
    public BranchEnd? AtStall() => AtCircle(course.Last, within: 1) ?? (NearestSaddle(course.Last) is ({ } saddle, _, < 1e-3) ? AtKnownHomoclinic(saddle) : null);

    private BranchEnd? AtKnownHomoclinic(Equilibrium saddle) =>
        known.FirstOrDefault(point => point.Kind == Bifurcation.HC && Vectors.Distance(point.Equilibrium!.Point, saddle.Point) < 1e-5) is { } homoclinic ? BranchEnd.At(homoclinic) : null;

    /// <summary>The fold that the cycle is about to be lost in, if it is within this distance in the parameter.</summary>
    private BranchEnd? AtCircle(CurvePoint cycle, double within)
    {
        TimeMesh mesh = MeshOf(cycle);
        foreach (SpecialPoint fold in known.Where(point => point.MayBeOnCircle))
        {
            double ahead = fold.Source.U[^1] - cycle.U[^1];
            // The period grows as the inverse square root of that distance, which fixes how fast the distance shrinks.
            if (Math.Abs(ahead) < (fold.Kind == Bifurcation.SNIC ? within : 1e-3 * within) && cycle.Tangent[^1] / (2 * ahead * cycle.Tangent[^2]) is > 0.5 and < 4
                && Vectors.Distance(mesh.StateAtKnot(cycle.U, SlowestKnot(cycle).Knot), fold.Source.U) < 0.05 * mesh.Diameter(cycle.U))
            {
                fold.Kind = Bifurcation.SNIC;
                return BranchEnd.At(fold);
            }
        }
        return null;
    }

    private static TimeMesh MeshOf(CurvePoint cycle) => ((OrbitSystem)cycle.System).Mesh;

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
        SpecialPoint? hopf = known
            .Where(point => point.Kind == Bifurcation.HB && Math.Abs(Math.Log(2 * Math.PI / point.Coefficients["omega"]) - cycle.U[^2]) < 5e-3)
            .Where(point => Vectors.Distance(mean, point.Source.U) < MeshOf(cycle).Diameter(cycle.U) + 1e-3 && (point.Source.U[^1] - cycle.U[^1]) * cycle.Tangent[^1] > -1e-9)
            .Where(point => Math.Abs(point.Source.U[^1] - cycle.U[^1]) < Math.Min(1e-3, 2 * amplitude * Math.Abs(cycle.Tangent[^1]) + 1e-7))
            .MinBy(point => Math.Abs(point.Source.U[^1] - cycle.U[^1]));
        return hopf is not null ? BranchEnd.At(hopf) : amplitude < 1e-7 ? BranchEnd.Stalled("it shrinks onto an equilibrium at which no Hopf point was found") : null;
    }

    private BranchEnd? AtDoubling(CurvePoint cycle)
    {
        if (asymmetry > 0.05 * amplitude || asymmetry * Math.Abs(cycle.Tangent[^1]) > 1e-3)
        {
            return null;
        }
        if (Doubling(known, cycle) is { } point)
        {
            return BranchEnd.At(point);
        }
        Parent = CycleSystem.Part(cycle, 2);
        return BranchEnd.Stalled("it merges with a cycle of half its period");
    }

    /// <summary>The period doubling that a nearly symmetric cycle lies beside.</summary>
    public static SpecialPoint? Doubling(IEnumerable<SpecialPoint> points, CurvePoint cycle)
    {
        double[] halved = [.. cycle.Signature[..^2], 0.1 * (cycle.U[^2] - Math.Log(2)), cycle.U[^1]];
        double Miss(SpecialPoint point) => Vectors.Distance(point.Source.Signature, halved);
        return points.Where(point => point.Kind == Bifurcation.PD && Miss(point) < 3e-3).MinBy(Miss);
    }

    private BranchEnd? AtSaddle(CurvePoint cycle, int unstableMultipliers)
    {
        if (OrbitShape.NearestSaddle(cycle) is not ({ } saddle, int knot, double distance) || distance > nearSaddle)
        {
            return null;
        }
        // Close enough to a homoclinic orbit, the saddle quantity decides the cycle's stability. Until it does, a fold or a doubling is still to come.
        (double sigma, Complex nearest) = saddle.Leading;
        bool isLastChance = distance < 1e-8;
        bool isUndecided = nearest.Imaginary == 0 && unstableMultipliers != saddle.UnstableDirections - (sigma < 0 ? 1 : 0) && Math.Abs(sigma) > 1e-9 * nearest.Magnitude;
        if (isUndecided && !isLastChance)
        {
            return null;
        }
        CurvePoint? orbit = ConnectionSystem.FromCycle(cycle, knot, saddle.Point[..^1]);
        double ahead = orbit is null ? double.NaN : orbit.U[^1] - cycle.U[^1];
        if (orbit is null || orbit.U[^1] is < 0 or > 1 || Math.Abs(ahead) > Math.Min(1e-3, (isLastChance ? 1 : 1e-6) + 10 * Math.Abs(cycle.Tangent[^1] / cycle.Tangent[^2])))
        {
            nearSaddle = Math.Max(1e-8, distance / 4);
            return isLastChance ? AtKnownHomoclinic(saddle) ?? BranchEnd.Stalled($"its period grows without bound at the saddle {saddle.State}, but not on a simple homoclinic orbit; it may join several saddles") : null;
        }
        if (isUndecided)
        {
            course.Doubts.Add($"The cycles change their stability once more before the homoclinic orbit at {orbit.Parameters}, but within rounding error of it.");
        }
        if (nearest.Imaginary != 0)
        {
            course.Doubts.Add($"The homoclinic orbit at {orbit.Parameters} is of Shilnikov's kind: infinitely many folds and doublings of cycles gather there, and only the first are given.");
        }
        return BranchEnd.At(known.FirstOrDefault(point => point.Kind == Bifurcation.HC && point.IsAt(orbit)) ?? SpecialPoint.Homoclinic(Bifurcation.HC, orbit, 0));
    }

    private BranchEnd? AtEndlessPeriod(CurvePoint cycle) =>
        cycle.U[^2] - course.First.U[^2] > Math.Log(1e6) ? BranchEnd.Stalled("its period grows without bound, with no saddle or fold in sight") : null;
}
