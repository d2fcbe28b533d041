using System.Numerics;

namespace Pacemaker.Waves;

/// <summary>
/// First wave trains, from which whole families are followed. The unknowns of each end with log wavelength and the speed.
/// </summary>
internal static class TrainSeeds
{
    private const int Intervals = 160;

    // A cycle spread over this many diffusion lengths √(D · period) hardly feels diffusion.
    private const double LongWave = 100;

    // A ring repeats itself if a turn by a whole part of it changes it by less than this part of its range.
    private const double Repeating = 0.1;

    // The speed on a ring is measured over this last part of the run.
    private const double Latest = 0.02;

    // Pulses in a row lie at least this many of their lengths apart, tails included.
    private const double LeastSpacing = 1.1;

    // A uniform state solves the same equations, so a train must keep this part of its guess's size.
    private const double KeptSize = 0.5;

    /// <summary>
    /// In turn: a row of pulses, each stable cycle of the cell spread out in space, and each ripple that neither grows nor decays.
    /// A thorough search for a pulse is slow where there is none, so it is the last resort.
    /// </summary>
    public static IEnumerable<(CurvePoint Train, bool IsRipple)> All(MovingFrame frame, double longest, bool isLastResort)
    {
        Tissue tissue = frame.Tissue;
        if (TravellingWaves.FindPulse(tissue, isThorough: isLastResort) is { } pulse && FromPulse(frame, pulse, longest) is { } row)
        {
            yield return (row, false);
        }
        if (isLastResort)
        {
            yield break;
        }
        IEnumerable<Cycle> cycles = tissue.Cell.Cycles().Where(cycle => cycle.IsStable).Reverse();
        foreach (CurvePoint spread in cycles.Select(cycle => FromCycle(frame, cycle, longest)).OfType<CurvePoint>())
        {
            yield return (spread, false);
        }
        // Ripples on a state that a lone cell holds are Turing patterns, which a simulation can show, so they come first.
        foreach (CurvePoint ripple in tissue.StableStates.Union(tissue.Equilibria).SelectMany(state => FromRipples(frame, state, longest)))
        {
            yield return (ripple, true);
        }
    }

    /// <summary>The train near the last frame of a run on a ring, turned to run to the right.</summary>
    public static CurvePoint? FromRing(MovingFrame frame, TissueRun run)
    {
        TissueState last = run.FinalState;
        MeshAxis ring = run.Tissue.Mesh.X;
        int lead = frame.Tissue.Lead, leadInRun = run.Tissue.IndexOf(frame.Tissue.Variable);
        (double low, double high) = last.Range(leadInRun);
        double level = (low + high) / 2, length = ring.To - ring.From;
        NamedValues At(double x) => frame.Tissue.Own(last.At(ring.From + (x % length + length) % length));
        bool Repeats(int parts) => Enumerable.Range(0, ring.Nodes)
            .All(node =>
                Math.Abs(At(node * ring.Spacing)[lead] - At(node * ring.Spacing + length / parts)[lead]) < Repeating * (high - low));
        int crests = last.Passages(level, leadInRun).Count / 2;
        if (crests == 0 || high - low < run.Options.Tolerance * Math.Abs(level) / Repeating)
        {
            return null;
        }
        double wavelength = length / Enumerable.Range(1, crests).Last(parts => crests % parts == 0 && Repeats(parts));
        double speed = run.FrontSpeed(level, (1 - Latest) * last.Time, last.Time, frame.Tissue.Variable);
        double sense = speed < 0 ? -1 : 1;
        double[] StateAt(double z)
        {
            double[] change = At(sense * (z + ring.Spacing)).ToArray().AddScaled(-1, At(sense * (z - ring.Spacing)).Span);
            return frame.Lift(At(sense * z), change.Times(0.5 / ring.Spacing));
        }
        return speed != 0 || frame.CanStand
            ? Near(frame, ParameterRange.Vary("ζ", 0, wavelength).Values(Intervals), StateAt, Math.Abs(speed), wavelength)
            : null;
    }

    private static CurvePoint? FromPulse(MovingFrame frame, Wave pulse, double longest)
    {
        double[] positions = [pulse.Positions[^1] - Math.Max(longest, LeastSpacing * pulse.Profile.Length), .. pulse.Positions];
        return Near(frame, positions, pulse.Profile.At, pulse.Speed, longest);
    }

    private static CurvePoint? FromCycle(MovingFrame frame, Cycle cycle, double longest)
    {
        Tissue tissue = frame.Tissue;
        double speed = Math.Max(longest, LongWave * Math.Sqrt(tissue.Mobile.Max(i => tissue.Diffusion[i]) * cycle.Period)) / cycle.Period;
        double[] StateAt(double z)
        {
            NamedValues state = tissue.Own(cycle.At(-z / speed));
            return frame.Lift(state, tissue.Cell.RatesAt(state.Span).ToArray().Times(-1 / speed));
        }
        return Near(frame, [.. cycle.Times.Reverse().Select(time => -speed * time)], StateAt, speed, longest);
    }

    /// <summary>A ripple exp(ikX - iωt) that neither grows nor decays is a Hopf point of the wave equations, at the speed ω / k.</summary>
    private static IEnumerable<CurvePoint> FromRipples(MovingFrame frame, NamedValues state, double longest)
    {
        var dispersion = new Dispersion(frame.Tissue, state, 0);
        foreach ((double wavenumber, Complex rate) in dispersion.NeutralRipples())
        {
            double speed = Math.Abs(rate.Imaginary) / wavenumber;
            if (speed == 0 && !frame.CanStand)
            {
                continue;
            }
            double[] sizes = frame.Tissue.Cell.Scaled().Scales;
            double[] scales = frame.Lift(new NamedValues(state.Names, sizes), sizes.Times(wavenumber));
            // The speed may grow in proportion to the wavelength, as it does where the cell oscillates.
            ParameterRange speeds = frame.Speeds(speed, scales, growth: longest * wavenumber / Math.Tau);
            var field = new ScaledField(frame.Model, scales, speeds);
            double[] hopf = [.. field.Scaled(frame.Lift(state)), speeds.FractionAt(speed)];
            if (CycleSystem.FromHopf(field, hopf, wavenumber, WaveSystem.MeshTolerance) is { } small)
            {
                yield return small;
            }
        }
    }

    /// <summary>The train near a shape, over the span of these positions, which also show where the mesh must be dense.</summary>
    private static CurvePoint? Near(MovingFrame frame, double[] positions, Func<double, double[]> stateAt, double speed, double longest)
    {
        double[][] states = Array.ConvertAll(positions, z => stateAt(z));
        double Extent(int i) =>
            Math.Max(states.Max(state => state[i]) - states.Min(state => state[i]), WaveGuess.LeastExtent * Math.Abs(states[0][i]));
        double[] scales = [.. states[0].Select((_, i) => Extent(i) is > 0 and double size ? size : 1)];
        double span = positions[^1] - positions[0];
        ParameterRange speeds = frame.Speeds(speed, scales, growth: longest / span);
        (ScaledField field, TimeMesh mesh, Shape shape) = frame.Chart(positions, stateAt, scales, speeds, Intervals);
        double[] u = mesh.Sample(shape, [Math.Log(span), speeds.FractionAt(speed)]);
        CurvePoint? train = new CycleSystem(field, mesh, u, WaveSystem.MeshTolerance).Settle(u, Vectors.Axis(u.Length, ^2), rounds: 3);
        return train is not null && OrbitShape.Diameter(train) > KeptSize * mesh.Diameter(u) ? train : null;
    }
}
