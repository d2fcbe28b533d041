using System.Numerics;

namespace Pacemaker.Waves;

/// <summary>The ways in which a curve of waves comes to an end. Each test gives null where it does not.</summary>
internal static class WaveEndings
{
    // A wave that passes an equilibrium this closely, for its own size, cannot be told from two waves that meet there.
    private const double Touching = 1e-6;

    // It is then this many times slower there than somewhere on either side, which tells that equilibrium from its own ends.
    private const double Lingering = 100;

    // An end state that moves this many times faster than the parameters, in scaled units, is within about 1e-4 of the range from its fold.
    private const double Racing = 30;

    private const int MostNewOscillations = 15;

    // As parts of a wave's size: what is left of the largest when it has vanished, and the longest step that cannot pass through nothing.
    private const double Vanished = 0.01, StepPerSize = 0.2;

    public static BranchEnd AtBoundary { get; } = new(EndKind.Boundary, cause: "it leaves the range");

    public static BranchEnd AtBound { get; } = new(EndKind.StateBound, cause: "it reaches a bound on the states");

    public static BranchEnd Shrunk { get; } = Because("the wave shrinks to nothing");

    public static BranchEnd Because(string cause) => new(EndKind.SpecialPoint, cause: cause);

    public static double LongestStepFrom(CurvePoint point) => StepPerSize * OrbitShape.Diameter(point);

    /// <summary>Whether the wave has ceased to be one, at the end of a curve so far.</summary>
    public static BranchEnd? Reached(MovingFrame frame, SolutionCurve curve, double touching = Touching)
    {
        double largest = curve.Arcs.Select(arc => arc.Start).Append(curve.First).Max(OrbitShape.Diameter);
        if (OrbitShape.Diameter(curve.Last) < Vanished * largest)
        {
            return Shrunk;
        }
        if (Turns(frame, curve.Last) > Turns(frame, curve.First) + 2 * MostNewOscillations)
        {
            return Because($"the wave has gained {MostNewOscillations} oscillations, "
                + "as it does on nearing a wave train or a Hopf point of the wave equations");
        }
        return Meeting(curve.Last, touching) is var (_, state)
            ? Because($"the wave splits into two that meet at the equilibrium {frame.Drop(WaveProfile.Tidied(curve.Last.Field, state))}")
            : null;
    }

    /// <summary>The end state that is about to vanish in a fold, where it moves ever faster while the parameters come to a halt.</summary>
    public static string? NearFold(CurvePoint point)
    {
        var system = (ConnectionSystem)point.System;
        double pace = Vectors.Norm(point.Tangent.AsSpan(^(system.Field.FreeCount - 1)..));
        double Pace(bool atEnd) => Vectors.Norm(system.EquilibriumAt(point.Tangent, atEnd).AsSpan(0, system.Field.Dimension));
        return EndState(atEnd => Pace(atEnd) > Racing * pace);
    }

    public static BranchEnd Vanishing(string state) => Because($"{state} vanishes in a fold");

    /// <summary>The end of a curve on which an end state has changed its type within an arc, and not at a fold.</summary>
    public static Cut Crossing(Arc arc, string state)
    {
        // Newton's method is singular where two equilibria cross, so the last wave before that is found by bisection.
        const double Precision = 2e-5;
        double before = Bisection.Edge(fraction => arc.At(fraction) is { } point && Changed(point) is null, 0, 1, Precision).Before;
        CurvePoint last = (before > 0 ? arc.At(before) : null) ?? arc.Start;
        return new Cut(last, Because($"{state} meets another equilibrium"), EndsCurve: true);
    }

    /// <summary>The end at which the follower stopped, in words. The range of the speed is ours, and not the user's.</summary>
    public static BranchEnd Explain(MovingFrame frame, BranchEnd end, CurvePoint last)
    {
        double speed = last.Place[0];
        return end.Kind switch
        {
            EndKind.Stalled => end,
            EndKind.StateBound => AtBound,
            EndKind.ClosedLoop => new BranchEnd(EndKind.ClosedLoop, cause: "it closes into a loop"),
            _ when Math.Min(speed, 1 - speed) > WaveCurve.OnBound => AtBoundary,
            _ when !frame.CanStand && speed < 0.5 => Because("the wave all but comes to a standstill"),
            _ => BranchEnd.Stalled("the speed has grown about tenfold"),
        };
    }

    /// <summary>The end state of which a real eigenvalue has changed its sign, if any.</summary>
    public static string? Changed(CurvePoint point)
    {
        if (point.System is not ConnectionSystem system)
        {
            return null;
        }
        bool HasPassed(bool atEnd)
        {
            Complex[] rates = system.Field.EigenvaluesAt(system.EquilibriumAt(point.U, atEnd));
            return rates.Count(rate => rate.Real > 0) != (atEnd ? system.UnstableAtEnd : system.UnstableAtStart)
                && rates.MinBy(rate => Math.Abs(rate.Real)).Imaginary == 0;
        }
        return EndState(HasPassed);
    }

    /// <summary>
    /// The equilibrium that a pulse or a front touches on its way, followed by the free parameters, and the knot at which it does.
    /// </summary>
    public static (int Knot, double[] Equilibrium)? Meeting(CurvePoint point, double touching = Touching)
    {
        if (point.System is not ConnectionSystem { Field: var field, Mesh: var mesh })
        {
            return null;
        }
        double[] At(int knot) => [.. mesh.StateAtKnot(point.U, knot), .. point.Place];
        double[][] knots = [.. Enumerable.Range(0, mesh.Intervals + 1).Select(At)];
        double[] slopes = Array.ConvertAll(knots, knot => Vectors.Norm(field.RatesAt(knot)));
        for (int k = 1; k < mesh.Intervals; k++)
        {
            bool isSlowest = slopes[k] <= Math.Min(slopes[k - 1], slopes[k + 1]);
            bool lingers = isSlowest && Math.Min(slopes[..k].Max(), slopes[k..].Max()) > Lingering * slopes[k];
            if (lingers && NearestEquilibrium(point, knots[k]) is { } root
                && Vectors.Distance(root, knots[k]) < touching * OrbitShape.Diameter(point))
            {
                return (k, root);
            }
        }
        return null;
    }

    private static string? EndState(Func<bool, bool> holdsAtEnd) =>
        holdsAtEnd(true) ? "the state ahead" : holdsAtEnd(false) ? "the state behind" : null;

    private static double[]? NearestEquilibrium(CurvePoint point, double[] near)
    {
        ScaledField field = point.Field;
        var finder = new RootFinder(new ScaledField(field.ModelAt(point.U), field.Scales, ScaledField.Unused));
        return finder.Converge([.. near[..field.Dimension], 0]) is ({ } root, _) ? [.. root[..field.Dimension], .. point.Place] : null;
    }

    private static int Turns(MovingFrame frame, CurvePoint point)
    {
        TimeMesh mesh = OrbitShape.MeshOf(point);
        double Slope(int knot) => point.U[mesh.KnotIndex(frame.Lead + 1, knot)];
        return Enumerable.Range(0, mesh.Intervals).Count(knot => Slope(knot) * Slope(knot + 1) < 0);
    }
}
