namespace Pacemaker.Tissues;

/// <summary>A term in one variable's rate: a value at each node, times a waveform.</summary>
internal sealed record SourceTerm(int Variable, double[] Shape, Waveform Waveform);

/// <summary>The course of a stimulus in time. By default it is 1 throughout.</summary>
internal sealed record Waveform
{
    /// <summary>The amplitude at a time, while it is on.</summary>
    public Func<double, double> At { get; private init; } = _ => 1;

    /// <summary>How far a step from a time may go if it is to miss nothing, and whether the stimulus is on in that step.</summary>
    public Func<double, (double Stop, bool IsOn)> From { get; private init; } = _ => (double.PositiveInfinity, true);

    /// <summary>For a formula, a model with that rate, whose <see cref="InputSchedule"/> finds its pulses and jumps.</summary>
    public Model? Model { get; private init; }

    /// <summary>Equal rectangular pulses. Steps end on their edges, so none is missed or smeared.</summary>
    public static Waveform Pulses(double start, double duration, double period, int count)
    {
        // A pulse briefer than this part of its time is a few thousand roundings long, and would be measured badly.
        const double Briefest = 1e-12;
        if (count < 1)
        {
            throw new InputException($"A train needs at least one pulse, not {count}.");
        }
        if (!(start >= 0 && double.IsFinite(start)))
        {
            throw new InputException($"The start of a stimulus must be finite and not negative, but is {start.Show()}.");
        }
        if (!(duration > Briefest * start && double.IsFinite(duration)))
        {
            throw new InputException(
                $"The duration of a stimulus must be positive, finite and not lost beside its start, but is {duration.Show()}.");
        }
        if (!(period >= duration && double.IsFinite(period)))
        {
            throw new InputException(
                $"The period of a train, {period.Show()}, must be finite and at least the duration of a pulse, {duration.Show()}.");
        }
        (double, bool) From(double time)
        {
            // Rounding may put a time on an edge in the pulse before, so the next two are looked at as well.
            long first = (long)Math.Clamp(Math.Floor((time - start) / period), 0, count - 1);
            for (long pulse = first; pulse < Math.Min(first + 3, count); pulse++)
            {
                double onset = start + pulse * period;
                if (time < onset + duration)
                {
                    return time < onset ? (onset, false) : (onset + duration, true);
                }
            }
            return (double.PositiveInfinity, false);
        }
        return new Waveform { From = From };
    }

    /// <summary>A function that can only be sampled. Steps end at each multiple of its timescale.</summary>
    public static Waveform Sampled(Func<double, double> amplitudeAt, double timescale)
    {
        (double, bool) From(double time)
        {
            double next = Math.Floor(time / timescale) + 1;
            return (next * timescale > time ? next * timescale : (next + 1) * timescale, true);
        }
        return timescale > 0
            ? new Waveform { At = amplitudeAt, From = From }
            : throw new InputException($"The timescale of a stimulus must be positive, not {timescale.Show()}.");
    }

    /// <summary>A formula in t and a cell's parameters.</summary>
    public static Waveform Formula(string formula, Tissue tissue)
    {
        Model cell = tissue.Cell;
        Expr amplitude = cell.Resolve(formula);
        if (cell.Variables.Concat(tissue.Varying).FirstOrDefault(Graph.Symbols(amplitude).Contains) is { } local)
        {
            throw new InputException($"A stimulus has one course in time for all places, so '{formula}' cannot use '{local}'.");
        }
        var equations = new Equations([new Definition("the charge", amplitude)], cell.Parameters.Names, [], []);
        double[] constants = equations.RateKernel.Bind(cell.Parameters.Span);
        double At(double time)
        {
            Span<double> value = [0];
            equations.RateKernel.Evaluate([0, time], constants, value);
            return value[0];
        }
        return new Waveform { At = At, Model = new Model(equations, cell.Parameters.ToArray(), [0], cell.Notes) };
    }
}
