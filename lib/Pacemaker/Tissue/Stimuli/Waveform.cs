namespace Pacemaker.Tissues;

/// <summary>A term in one variable's rate: a value at each node, times a waveform if it has one.</summary>
internal sealed record SourceTerm(int Variable, double[] Shape, Waveform? Waveform);

/// <summary>The course of a stimulus in time.</summary>
internal abstract class Waveform
{
    /// <summary>The amplitude at a time within a step. The middle of the step tells on which side of a jump the step lies.</summary>
    public abstract double At(double time, double middle);

    /// <summary>How far a step from this time may go, if it is to miss nothing.</summary>
    public virtual double NextStop(double time) => double.PositiveInfinity;

    protected static double Checked(double amplitude, double time) =>
        double.IsFinite(amplitude) ? amplitude : throw new InputException($"The stimulus is {amplitude.Show()} at t = {time.Show()}.");
}

/// <summary>Equal rectangular pulses. Steps end on their edges, so none is missed or smeared.</summary>
internal sealed class PulseTrain : Waveform
{
    // A pulse briefer than this part of its time is a few thousand roundings long, and would be measured badly.
    private const double Briefest = 1e-12;

    private readonly double start, duration, period;
    private readonly int count;

    public PulseTrain(double start, double duration, double period, int count)
    {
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
        (this.start, this.duration, this.period, this.count) = (start, duration, period, count);
    }

    public override double At(double time, double middle)
    {
        double onset = start + Latest(middle) * period;
        return middle >= onset && middle < onset + duration ? 1 : 0;
    }

    public override double NextStop(double time)
    {
        // Rounding may put a time on an edge in the pulse before, so the next two are looked at as well.
        long first = Latest(time);
        for (long pulse = first; pulse < Math.Min(first + 3, count); pulse++)
        {
            double onset = start + pulse * period;
            if (time < onset + duration)
            {
                return time < onset ? onset : onset + duration;
            }
        }
        return double.PositiveInfinity;
    }

    private long Latest(double time) => (long)Math.Clamp(Math.Floor((time - start) / period), 0, count - 1);
}

/// <summary>A function that can only be sampled. Steps end at each multiple of its timescale.</summary>
internal sealed class SampledWaveform(Func<double, double> amplitudeAt, double timescale) : Waveform
{
    private readonly double spacing = timescale > 0
        ? timescale
        : throw new InputException($"The timescale of a stimulus must be positive, not {timescale.Show()}.");

    public override double At(double time, double middle) => Checked(amplitudeAt(time), time);

    public override double NextStop(double time)
    {
        double next = Math.Floor(time / spacing) + 1;
        return next * spacing > time ? next * spacing : (next + 1) * spacing;
    }
}

/// <summary>
/// A formula in t and a cell's parameters. It is the rate of a model, whose <see cref="InputSchedule"/> finds its pulses and jumps.
/// </summary>
internal sealed class FormulaWaveform : Waveform
{
    private readonly Kernel kernel;
    private readonly double[] constants;

    public FormulaWaveform(string formula, Tissue tissue)
    {
        Model cell = tissue.Cell;
        Expr amplitude = cell.Resolve(formula);
        IEnumerable<string> byPlace = cell.Variables.Concat(tissue.Heterogeneities.Select(varying => varying.Parameter));
        if (byPlace.FirstOrDefault(Graph.Symbols(amplitude).Contains) is { } local)
        {
            throw new InputException($"A stimulus has one course in time for all places, so '{formula}' cannot use '{local}'.");
        }
        var equations = new Equations([new Definition("the charge", amplitude)], cell.Parameters.Names, [], []);
        Model = new Model(equations, cell.Parameters.ToArray(), [0], cell.Notes);
        kernel = equations.RateKernel;
        constants = kernel.Bind(cell.Parameters.Span);
    }

    public Model Model { get; }

    public override double At(double time, double middle)
    {
        Span<double> amplitude = [0];
        kernel.Evaluate([0, time], constants, amplitude);
        return Checked(amplitude[0], time);
    }
}
