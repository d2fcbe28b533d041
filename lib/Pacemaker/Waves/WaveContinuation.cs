namespace Pacemaker;

/// <summary>Follows waves as a parameter or the wavelength changes. The speed is always a further unknown.</summary>
public static class WaveContinuation
{
    // The unknowns of a train end with the logarithm of its wavelength, and then its speed.
    private static readonly Index LogWavelength = ^2;

    /// <summary>Follows a pulse or a front both ways, and round folds, in a parameter of the cell or a diffusion coefficient such as <c>D_V</c>.</summary>
    public static WaveBranch Follow(this Wave wave, ParameterRange range)
    {
        wave.RequireEnds("Follow");
        (MovingFrame frame, WaveProfile profile) = (wave.Frame, wave.Profile);
        int index = wave.Model.ParameterIndex(range.Name);
        range = range.Spelt(wave.Model.Parameters.Names[index]);
        if (index == frame.SpeedIndex)
        {
            throw new InputException("The speed is found, not varied. Vary a parameter.");
        }
        if (index > frame.SpeedIndex && range.Low <= 0)
        {
            throw new InputException($"The range of {range} must be positive.");
        }
        ParameterRange speeds = frame.Speeds(Math.Max(Math.Abs(wave.Speed), wave.NaturalSpeed));
        var field = new ScaledField(wave.Model, profile.System.Field.Scales, speeds, range);
        double[] parameters = [speeds.FractionAt(wave.Speed), Tissue.StartOf(range, wave.Model)];
        double[]? ahead = wave.Kind == WaveKind.Pulse ? null : field.Scaled(profile.Ends[1]);
        TimeMesh mesh = profile.System.Mesh;
        double[] behind = field.Scaled(profile.Ends[0]);
        CurvePoint start = ConnectionSystem.Near(field, mesh, mesh.ShapeOf(profile.Source.U), profile.Length, behind, ahead, parameters, Sketch.Tolerance)
            ?? throw new ComputationException($"The wave cannot be followed in {range.Name} from here: it may lie on a fold.");
        return BothWays(range.Name, frame, start, ^1, point => point.Parameters[1], (0, 1));
    }

    /// <summary>
    /// The wave trains with wavelengths between two lengths: speed against wavelength is the tissue's nonlinear dispersion relation.
    /// They are followed from long waves, which are a row of pulses or, where the cell oscillates, its cycle spread out in space.
    /// </summary>
    /// <exception cref="ComputationException">There is no pulse and no cycle, or the trains that come from it do not reach these wavelengths.</exception>
    public static WaveBranch Trains(this Tissue tissue, double shortest, double longest)
    {
        if (!(shortest > 0))
        {
            throw new InputException($"The shortest wavelength must be positive, not {shortest.Show()}.");
        }
        ParameterRange range = ParameterRange.Vary("wavelength", shortest, longest);
        var frame = new MovingFrame(tissue);
        CurvePoint start = LongTrain(frame, range.High)
            ?? throw new ComputationException($"Collocation did not converge on a long wave train of {tissue.Cell.Name}.");
        (double low, double high) = (Math.Log(range.Low), Math.Log(range.High));
        if (start.U[LogWavelength] > high + 1e-12)
        {
            var shortening = new WaveCurve(frame, LogWavelength, (high, start.U[LogWavelength] + 1));
            SolutionCurve approach = Driver.From(start.Tangent[LogWavelength] < 0 ? start : start.Reversed(), new BranchEnd(EndKind.Boundary), shortening);
            Work.ThrowIfCancelled();
            start = Math.Abs(approach.Last.U[LogWavelength] - high) < 1e-6
                ? approach.Last
                : throw new ComputationException($"There is no wave train as short as {longest.Show()}: they end or turn back at a wavelength of "
                    + $"{Math.Exp(approach.Arcs.Select(arc => arc.End).Append(start).Min(point => point.U[LogWavelength])).Show(4)}.");
        }
        return BothWays(range.Name, frame, start, LogWavelength, point => Math.Exp(point.U[LogWavelength]), (low, high));
    }

    /// <summary>A train at least this long.</summary>
    private static CurvePoint? LongTrain(MovingFrame frame, double wavelength)
    {
        Tissue tissue = frame.Tissue;
        double speed;
        double[] positions, scales;
        Func<double, double[]> stateAt;
        if (tissue.StableStates.Length == 0 && tissue.Cell.Cycles().LastOrDefault(one => one.IsStable) is { } cycle)
        {
            // So long that diffusion hardly matters.
            double length = Math.Max(wavelength, 100 * Math.Sqrt(tissue.Diffusion.Span.ToArray().Max() * cycle.Period));
            speed = length / cycle.Period;
            positions = [.. cycle.Times.Reverse().Select(time => -speed * time)];
            stateAt = z => frame.Lift(cycle.At(-z / speed), tissue.Cell.RatesAt(cycle.At(-z / speed).Span).ToArray().Times(-1 / speed));
            double[][] states = Array.ConvertAll(positions, z => stateAt(z));
            scales = [.. states[0].Select((_, i) => states.Max(state => Math.Abs(state[i])) is > 0 and double size ? size : 1)];
        }
        else
        {
            Wave pulse = tissue.Pulse();
            (speed, stateAt, scales) = (pulse.Speed, pulse.Profile.At, pulse.Profile.System.Field.Scales);
            positions = [pulse.Positions[^1] - Math.Max(wavelength, 1.1 * pulse.Profile.Length), .. pulse.Positions];
        }
        double span = positions[^1] - positions[0];
        ParameterRange speeds = frame.Speeds(Math.Max(speed, frame.NaturalSpeed(scales)));
        var field = new ScaledField(frame.Model, scales, speeds);
        TimeMesh mesh = TimeMesh.Like(scales.Length, [.. positions.Select(z => (z - positions[0]) / span)], 160);
        double[] u = mesh.Sample(
            (fraction, state) => field.Scaled(stateAt(positions[0] + fraction * span)).CopyTo(state), [Math.Log(span), speeds.FractionAt(speed)]);
        return new CycleSystem(field, mesh, u, Sketch.Tolerance).Settle(u, Vectors.Axis(u.Length, LogWavelength), rounds: 3);
    }

    private static WaveBranch BothWays(
        string name, MovingFrame frame, CurvePoint start, Index varied, Func<CurvePoint, double> valueAt, (double, double) bounds)
    {
        SolutionCurve curve = Driver.Through(start.Tangent[varied] < 0 ? start.Reversed() : start, new WaveCurve(frame, varied, bounds));
        Work.ThrowIfCancelled();
        return new WaveBranch(name, frame, valueAt, curve, [.. curve.Points.Select(fold => fold.Source)]);
    }
}
