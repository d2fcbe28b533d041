using MathNet.Numerics.Interpolation;

namespace Pacemaker;

/// <summary>A rough wave, from a shot or a simulation: the cell's states by rising ζ, and the state behind them, if they settle on one.</summary>
internal sealed record Sketch(double Speed, NamedValues Ahead, NamedValues? Behind, double[] Positions, double[][] States)
{
    /// <summary>What collocation aims at. The error of the speed is far smaller.</summary>
    public const double Tolerance = 0.1 * OrbitSystem.DefaultTolerance;

    private const int MostLengthenings = 8;

    private double[] Extents => [.. Enumerable.Range(0, Ahead.Count).Select(i => States.Max(state => Math.Abs(state[i] - Ahead[i])))];

    /// <summary>The wave that collocation finds nearby, if it does.</summary>
    public Wave? Refine(MovingFrame frame) => Behind is null || Positions.Length < 8 || !(Speed > 0 || frame.CanStand) ? null
        : WithTail(frame, Behind).Thinned().Solve(frame, Behind);

    /// <summary>Finishes a tail that was cut short. Where a tail is long, diffusion hardly matters, and each cell relaxes as a lone one would.</summary>
    private Sketch WithTail(MovingFrame frame, NamedValues behind)
    {
        double[] extents = Extents;
        double Gap(double[] state) => extents.Select((extent, i) => extent > 0 ? Math.Abs(state[i] - behind[i]) / extent : 0).Max();
        var flow = new Flow(frame.Tissue.Cell, States[0], new SimulationOptions { Tolerance = 1e-7 });
        List<(double Position, double[] State)> tail = [];
        while (Speed > 0 && !frame.CanStand && Gap(States[0]) > 0.01 && Gap(flow.State) > 1e-3 && tail.Count < 2000 && flow.Step(1e12) && flow.Time < 1e12)
        {
            tail.Insert(0, (Positions[0] - Speed * flow.Time, [.. flow.State]));
        }
        return Gap(flow.State) > 1e-3
            ? this
            : this with { Positions = [.. tail.Select(point => point.Position), .. Positions], States = [.. tail.Select(point => point.State), .. States] };
    }

    /// <summary>Drops points that add nothing. A stiff shot takes very many, and the kinks of its restarts would pass for detail.</summary>
    private Sketch Thinned()
    {
        double[] extents = Extents;
        // A concentration near 0 can turn a corner that is tiny beside its extent.
        static bool HasMoved(double from, double to, double extent) => Math.Abs(to - from) > Math.Clamp(0.05 * Math.Abs(from), 2e-4 * extent, 5e-3 * extent);
        List<int> kept = [0];
        for (int k = 1; k < Positions.Length; k++)
        {
            int last = kept[^1];
            double gap = Positions[k] - Positions[last];
            // Gaps grow only gradually, which keeps a spline from swinging.
            bool isFar = gap > 0.01 * (Positions[^1] - Positions[0]) || (kept.Count > 1 && gap > 1.5 * (Positions[last] - Positions[kept[^2]]));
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
        CubicSpline[] splines = [.. frame.Slots.Select((_, i) => CubicSpline.InterpolatePchipSorted(Positions, Array.ConvertAll(States, state => state[i])))];
        Func<double, double>[] curves = [.. splines.SelectMany((spline, i) =>
            frame.Tissue.Diffusion[i] > 0 ? [spline.Interpolate, spline.Differentiate] : (Func<double, double>[])[spline.Interpolate])];
        double[] behind = frame.Lift(stateBehind), ahead = frame.Lift(Ahead);
        // A variable that the wave does not move is measured by its own size.
        double Size(Func<double, double> curve, int i) => Math.Max(Positions.Max(z => Math.Abs(curve(z) - ahead[i])), 1e-6 * Math.Abs(ahead[i]));
        double[] scales = [.. curves.Select(Size).Select(size => size > 1e-100 ? size : 1)];
        double length = Positions[^1] - Positions[0];
        void Shape(double fraction, Span<double> state)
        {
            for (int i = 0; i < curves.Length; i++)
            {
                state[i] = curves[i](Positions[0] + fraction * length) / scales[i];
            }
        }

        ParameterRange speeds = frame.Speeds(Math.Max(Math.Abs(Speed), frame.NaturalSpeed(scales)));
        var field = new ScaledField(frame.Model, scales, speeds);
        TimeMesh mesh = TimeMesh.Like(scales.Length, [.. Positions.Select(z => (z - Positions[0]) / length)], Math.Clamp(Positions.Length / 2, 40, 400));
        double[]? end = behind.SequenceEqual(ahead) ? null : field.Scaled(ahead);
        CurvePoint? found = ConnectionSystem.Near(field, mesh, Shape, length, field.Scaled(behind), end, [speeds.FractionAt(Speed)], Tolerance);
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
        return Math.Max(Gap(0), Gap(system.Mesh.Intervals)) < 0.01 * system.Mesh.Diameter(point.U);
    }
}
