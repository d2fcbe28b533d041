using MathNet.Numerics.Interpolation;

namespace Pacemaker;

/// <summary>A rough wave, from a shot or a simulation: the cell's states by rising ζ, and the state behind them, if they settle on one.</summary>
internal sealed record Sketch(double Speed, NamedValues Ahead, NamedValues? Behind, double[] Positions, double[][] States)
{
    /// <summary>What collocation aims at. The error of the speed is far smaller.</summary>
    public const double Tolerance = 0.1 * OrbitSystem.DefaultTolerance;

    /// <summary>The wave that collocation finds nearby, if it does.</summary>
    public Wave? Refine(MovingFrame frame)
    {
        if (Behind is null || Positions.Length < 8 || !(Speed > 0 || frame.CanStand))
        {
            return null;
        }
        CubicSpline[] splines = [.. frame.Slots.Select((_, i) => CubicSpline.InterpolateNaturalSorted(Positions, Array.ConvertAll(States, state => state[i])))];
        Func<double, double>[] curves = [.. splines.SelectMany((spline, i) =>
            frame.Tissue.Diffusion[i] > 0 ? [spline.Interpolate, spline.Differentiate] : (Func<double, double>[])[spline.Interpolate])];
        double[] behind = frame.Lift(Behind), ahead = frame.Lift(Ahead);
        // A variable that the wave does not move is measured by its own size.
        double[] scales = [.. curves.Select((curve, i) => Math.Max(Positions.Max(z => Math.Abs(curve(z) - ahead[i])), 1e-6 * Math.Abs(ahead[i])) is > 1e-100 and double size ? size : 1)];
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
        TimeMesh mesh = TimeMesh.Like(scales.Length, [.. Positions.Select(z => (z - Positions[0]) / length)], Math.Clamp(Positions.Length / 4, 40, 400));
        double[]? end = behind.SequenceEqual(ahead) ? null : field.Scaled(ahead);
        CurvePoint? found = ConnectionSystem.Near(field, mesh, Shape, length, field.Scaled(behind), end, [speeds.FractionAt(Speed)], Tolerance);
        return found is null ? null : new Wave(frame, found);
    }
}
