using MathNet.Numerics.Interpolation;

namespace Pacemaker.Waves;

/// <summary>
/// A first guess, from a shot or a simulation: the cell's states by rising ζ, and the state behind them, if they settle on one.
/// </summary>
internal sealed record WaveGuess(double Speed, NamedValues Ahead, NamedValues? Behind, double[] Positions, double[][] States)
{
    /// <summary>A variable that a wave does not move is measured by this part of its own size.</summary>
    public const double LeastExtent = 1e-6;

    private const int MostLengthenings = 8;

    // The first mesh has an interval for every two points, within these bounds. Collocation then adapts it.
    private const int FewestIntervals = 40, MostIntervals = 400;

    // A variable whose extent is below this is zero throughout, and keeps its own units.
    private const double NoExtent = 1e-100;

    // As parts of a wave's extent: the gap to its end state that needs a tail, and the gap at which a tail is complete.
    private const double OpenGap = 0.01, ClosedGap = 1e-3;

    // A lone cell that has not come to rest in this many steps, or by this time, never will.
    private const int MostTailSteps = 20_000;
    private const double Forever = 1e12, TailTolerance = 1e-7;

    // Collocation must reproduce a draft's speed this closely, or it has found another wave than the shots did.
    private const double SameSpeed = 1e-5;

    /// <summary>Whether it is only the leading part of an orbit, whose rest is guessed.</summary>
    public bool IsDraft { get; init; }

    private double[] Extents => [.. Enumerable.Range(0, Ahead.Count).Select(i => States.Max(state => Math.Abs(state[i] - Ahead[i])))];

    /// <summary>The same wave, running the other way.</summary>
    public static WaveGuess Mirroring(Wave wave)
    {
        double[] positions = [.. wave.Positions.Reverse()];
        Func<NamedValues, NamedValues> own = wave.Frame.Tissue.Own;
        double[][] states = [.. positions.Select(z => own(wave.At(z)).ToArray())];
        return new WaveGuess(-wave.Speed, own(wave.Behind!), own(wave.Ahead!), positions.Times(-1), states);
    }

    /// <summary>The wave that collocation finds nearby, if it does.</summary>
    public Wave? Refine(MovingFrame frame)
    {
        if (Behind is null || Positions.Length < TimeMesh.Block || !(Speed > 0 || frame.CanStand) || HasRangeOfSpeeds(frame))
        {
            return null;
        }
        Wave? wave = WithTail(frame, Behind).Thinned().Solve(frame, Behind);
        return IsDraft && !(Math.Abs((wave?.Speed ?? 0) - Speed) < SameSpeed * Speed) ? null : wave;
    }

    /// <summary>
    /// Whether more directions lead out of the state behind than out of the state ahead, as when that is unstable.
    /// An orbit between them then survives a change of speed, so the equations single out no speed.
    /// </summary>
    public bool HasRangeOfSpeeds(MovingFrame frame)
    {
        int Unstable(NamedValues state) => frame.At(Speed).Eigenvalues(frame.Lift(state)).Count(rate => rate.Real > 0);
        return Behind is not null && (Speed > 0 || frame.CanStand) && Unstable(Behind) > Unstable(Ahead);
    }

    /// <summary>
    /// Finishes a tail that was cut short. Where a tail is long, diffusion hardly matters, and each cell relaxes as a lone one would.
    /// </summary>
    private WaveGuess WithTail(MovingFrame frame, NamedValues behind)
    {
        double[] extents = Extents;
        double Gap(double[] state) => extents.Select((extent, i) => extent > 0 ? Math.Abs(state[i] - behind[i]) / extent : 0).Max();
        var flow = new Flow(frame.Tissue.Cell, States[0], new SimulationOptions { Tolerance = TailTolerance });
        List<(double Position, double[] State)> tail = [];
        bool needsTail = Speed > 0 && !frame.CanStand && Gap(States[0]) > OpenGap;
        while (needsTail && Gap(flow.State) > ClosedGap && tail.Count < MostTailSteps && flow.Step(Forever) && flow.Time < Forever)
        {
            tail.Add((Positions[0] - Speed * flow.Time, [.. flow.State]));
            extents = [.. extents.Select((extent, i) => Math.Max(extent, Math.Abs(flow.State[i] - Ahead[i])))];
        }
        tail.Reverse();
        return Gap(flow.State) > ClosedGap
            ? this
            : this with
            {
                Positions = [.. tail.Select(point => point.Position), .. Positions],
                States = [.. tail.Select(point => point.State), .. States],
            };
    }

    /// <summary>Drops points that add nothing. A stiff shot takes very many, and the kinks of its restarts would pass for detail.</summary>
    private WaveGuess Thinned()
    {
        double[] extents = Extents;
        // A concentration near 0 can turn a corner that is tiny beside its extent.
        const double OfValue = 0.05, LeastOfExtent = 2e-4, MostOfExtent = 5e-3;
        static bool HasMoved(double from, double to, double extent) =>
            Math.Abs(to - from) > Math.Clamp(OfValue * Math.Abs(from), LeastOfExtent * extent, MostOfExtent * extent);
        List<int> kept = [0];
        for (int k = 1; k < Positions.Length; k++)
        {
            int last = kept[^1];
            double gap = Positions[k] - Positions[last];
            // Gaps grow only gradually, which keeps a spline from swinging.
            const double WidestGap = 0.01, GapGrowth = 1.5;
            bool hasGrown = kept.Count > 1 && gap > GapGrowth * (Positions[last] - Positions[kept[^2]]);
            bool isFar = gap > WidestGap * (Positions[^1] - Positions[0]) || hasGrown;
            bool differs = Enumerable.Range(0, extents.Length).Any(i => HasMoved(States[last][i], States[k][i], extents[i]));
            if (isFar || differs || k == Positions.Length - 1)
            {
                kept.Add(k);
            }
        }
        return this with { Positions = [.. kept.Select(k => Positions[k])], States = [.. kept.Select(k => States[k])] };
    }

    private Wave? Solve(MovingFrame frame, NamedValues stateBehind)
    {
        CubicSpline Spline(int i) => CubicSpline.InterpolatePchipSorted(Positions, Array.ConvertAll(States, state => state[i]));
        CubicSpline[] splines = [.. frame.Slots.Select((_, i) => Spline(i))];
        double[] StateAt(double z) => frame.Lift(
            new NamedValues(frame.Tissue.Cell.Variables, Array.ConvertAll(splines, spline => spline.Interpolate(z))),
            Array.ConvertAll(splines, spline => spline.Differentiate(z)));
        double[][] states = Array.ConvertAll(Positions, StateAt);
        double[] behind = frame.Lift(stateBehind), ahead = frame.Lift(Ahead);
        double Size(double rest, int i) => Math.Max(states.Max(state => Math.Abs(state[i] - rest)), LeastExtent * Math.Abs(rest));
        double[] scales = [.. ahead.Select(Size).Select(size => size > NoExtent ? size : 1)];
        double length = Positions[^1] - Positions[0];

        ParameterRange speeds = frame.Speeds(Speed, scales);
        int intervals = Math.Clamp(Positions.Length / 2, FewestIntervals, MostIntervals);
        (ScaledField field, TimeMesh mesh, Shape shape) = frame.Chart(Positions, StateAt, scales, speeds, intervals);
        double[]? end = behind.SequenceEqual(ahead) ? null : field.Scaled(ahead);
        CurvePoint? found = ConnectionSystem.Near(
            field, mesh, shape, length, field.Scaled(behind), end, [speeds.FractionAt(Speed)], WaveSystem.MeshTolerance);
        // The projection conditions can also hold far from an equilibrium. Each new chart lengthens such a tail.
        for (int round = 0; round < MostLengthenings && found is not null && !ReachesItsEnds(found); round++)
        {
            found = found.System.Settle(found.U, Vectors.Axis(found.U.Length, ((OrbitSystem)found.System).LogDuration), rounds: 1);
        }
        return found is not null && ReachesItsEnds(found) ? new Wave(frame, found) : null;
    }

    private static bool ReachesItsEnds(CurvePoint point)
    {
        var system = (ConnectionSystem)point.System;
        double Gap(int knot) => Vectors.Distance(system.Mesh.StateAtKnot(point.U, knot), system.EquilibriumAt(point.U, atEnd: knot > 0));
        return Math.Max(Gap(0), Gap(system.Mesh.Intervals)) < OpenGap * system.Mesh.Diameter(point.U);
    }
}
