namespace Pacemaker.Firing;

/// <summary>A spike rule and options, checked against a model and with the defaults filled in.</summary>
internal sealed record FiringPlan(int Variable, double Threshold, double Discard, double Until, double Step)
{
    /// <summary>How often in a run its state is looked at, to see whether it has settled.</summary>
    public const int Checkpoints = 256;

    // Longer than a simulation's default, since a point that settles stops early anyway.
    private const double UsualTotal = 1000;
    private const double WindowsPerKeptRun = 4;

    // A run that ends within this multiple of the usual transient would be left with too short a window.
    private const double ShortRun = 1.25;
    private const double MostSteps = 1e11;

    /// <summary>The time at which every run starts.</summary>
    public double Start { get; init; }

    /// <summary>
    /// The spiking variable and all that act on it. Others, such as a running total, may move for ever in a cell at rest.
    /// </summary>
    public required int[] Drivers { get; init; }

    /// <summary>How a sweep's lanes round.</summary>
    public Rounding Rounding { get; init; } = Rounding.Quick;

    public long StepsBetweenCheckpoints => (long)Math.Ceiling((Until - Start) / Step / Checkpoints);

    /// <summary>The time at a fraction of the way from the start of the run to <paramref name="end"/>.</summary>
    public double PartWay(double fraction, double end) => fraction == 1 ? end : Start + fraction * (end - Start);

    public static FiringPlan For(Model model, Spike spike, FiringOptions? options)
    {
        // These are lengths of time, from the start.
        double start = model.Notes.Start, total = Math.Abs(model.Notes.Number("total") ?? UsualTotal);
        double transient = model.Notes.Number("trans") - start is > 0 and double given && given < total ? given : 0;
        double usual = transient > 0 ? transient : total;
        double discarded = options?.Until - start is { } length && length <= ShortRun * usual ? length / WindowsPerKeptRun : usual;

        double discard = options?.Discard ?? start + discarded;
        discard = discard >= 0 ? Math.Max(discard, start) : discard;
        double until = options?.Until ?? discard + Math.Max(WindowsPerKeptRun * (total - transient), discard - start);
        double step = options?.Step ?? model.Notes.Step;
        Simulation.RequireEndAfterStart(start, until);
        Require.Positive(step, "The step");
        Require.Finite(spike.Threshold, "The spike threshold");
        if (!(discard >= start && discard < until))
        {
            throw new InputException(
                $"The time to discard, {discard.Show()}, must be at least {start.Show()} and less than the end time, {until.Show()}.");
        }
        if (step > until - discard)
        {
            throw new InputException($"The step, {step.Show()}, is longer than the window from {discard.Show()} to {until.Show()}.");
        }
        if ((until - start) / step > MostSteps)
        {
            throw new InputException($"A step of {step.Show()} until {until.Show()} is more than the limit of {MostSteps.Show()} steps.");
        }
        // Where it makes no difference, a sweep's files stay those of the first release.
        bool isQuick = options is not { RoundsAsFirstRelease: true } && Lowering.DependsOnRounding(model.Equations.Rates);
        int variable = model.VariableIndex(spike.Variable);
        HashSet<string> drivers = model.Equations.Influences([spike.Variable]);
        return new FiringPlan(variable, spike.Threshold, discard, until, step)
        {
            Start = start,
            Drivers = [.. Enumerable.Range(0, model.Dimension).Where(i => drivers.Contains(model.Variables[i]))],
            Rounding = isQuick ? Rounding.Quick : Rounding.FirstRelease,
        };
    }
}
