namespace Pacemaker;

/// <summary>
/// A tissue's solution in time. Where a method's variable is left out, it is <see cref="Tissue.Variable"/>.
/// A measurement takes the run's steps again as far as it needs them, so none depends on the frames that were kept.
/// </summary>
public sealed class TissueRun
{
    // A time this near a frame's, relative to the length of the run, differs from it by rounding alone.
    private const double SameTime = 1e-13;

    internal TissueRun(Tissue tissue, TissueOptions options, IReadOnlyList<TissueState> frames, Replay replay) =>
        (Tissue, Options, Frames, Replay) = (tissue, options, frames, replay);

    /// <summary>The tissue that was simulated.</summary>
    public Tissue Tissue { get; }

    /// <summary>The moments that were kept, equally spaced in time.</summary>
    public IReadOnlyList<TissueState> Frames { get; }

    /// <summary>The last frame. <c>Stimulus.From(run.FinalState)</c> carries on from it.</summary>
    public TissueState FinalState => Frames[^1];

    /// <summary>The recordings at <see cref="TissueOptions.Probes"/>, in that order.</summary>
    public IReadOnlyList<Probe> Probes { get; internal init; } = [];

    /// <summary>How many steps in time were taken.</summary>
    public long Steps { get; internal init; }

    /// <summary>
    /// How many times the right-hand side was evaluated on the whole mesh. An implicit solve for diffusion counts as once.
    /// </summary>
    public long Evaluations { get; internal init; }

    /// <summary>Says so if the mesh is too coarse for a front.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal TissueOptions Options { get; }

    internal Replay Replay { get; }

    /// <summary>The lowest and highest value of each variable at some hundred moments, whatever frames are kept.</summary>
    internal (double Low, double High)[] Ranges { get; init; } = [];

    /// <summary>The state at any time of the run, just as a frame there would have it.</summary>
    public TissueState At(double time)
    {
        time = CheckedTime(time);
        return Frames.FirstOrDefault(frame => Math.Abs(frame.Time - time) <= SameTime * FinalState.Time)
            ?? new TissueState(Tissue, time, Replay.From(time).First().ReadAt(time));
    }

    /// <summary>
    /// The recording at a place. One that is not among <see cref="Probes"/> is the same, but costs the time of the run again.
    /// </summary>
    public Probe Probe(double x, double y = 0)
    {
        Site site = Tissue.Mesh.Checked((x, y));
        if (Probes.FirstOrDefault(probe => probe.Site == site) is { } recorded)
        {
            return recorded;
        }
        var recorder = new ProbeRecorder(Tissue, site);
        foreach (TissueStepper stepper in Replay.From(0))
        {
            recorder.Record(stepper);
            TissueSimulation.RequireProbeMemory(recorder.Bytes, stepper.Time, Options);
        }
        return recorder.Finish(FinalState.Time, Options.Tolerance);
    }

    /// <summary>The rightmost place where a variable passes through a level.</summary>
    /// <exception cref="ComputationException">It does so nowhere at that time.</exception>
    public double FrontPosition(double level, double time, string? variable = null) =>
        At(time).RightmostCrossing(level, Tissue.IndexOf(variable)).Position;

    /// <summary>
    /// The mean speed between two times of the front at <see cref="FrontPosition"/>, which is followed step by step, also round a ring.
    /// </summary>
    /// <exception cref="ComputationException">There is no front at the first time, or it does not last until the second.</exception>
    public double FrontSpeed(double level, double from, double to, string? variable = null) => from < to
        ? FrontTracking.Displacement(this, Tissue.IndexOf(variable), level, CheckedTime(from), CheckedTime(to)) / (to - from)
        : throw new InputException($"A speed is measured from one time to a later one, not from {from.Show()} to {to.Show()}.");

    /// <summary>When the cell at a place first passes a level. Midway between two sources, that is when their waves collide.</summary>
    /// <exception cref="ComputationException">It never does.</exception>
    public double ArrivalTime(double level, double x, double y = 0, string? variable = null)
    {
        int index = Tissue.IndexOf(variable);
        Site site = Tissue.Mesh.Checked((x, y));
        return Replay.Crossings(index, [CheckedLevel(level)], site).Select(crossing => (double?)crossing.Time).FirstOrDefault()
            ?? throw new ComputationException(
                $"Up to t = {FinalState.Time.Show()}, {Tissue.Cell.Variables[index]} has not reached {level.Show()} "
                + $"at {Tissue.Mesh.Describe(site)}.");
    }

    /// <summary>
    /// Each beat at one place with its speed to another. It is followed along the line between them, so beats are not confused
    /// where some are blocked or several are under way. On a sheet it is the true speed only if the line is square to the front.
    /// </summary>
    public IReadOnlyList<ConductedBeat> Conduction(double level, Site from, Site to, string? variable = null)
    {
        (from, to) = (Tissue.Mesh.Checked(from), Tissue.Mesh.Checked(to));
        int index = Tissue.IndexOf(variable);
        return from != to
            ? FrontTracking.Conduction(Replay, index, BeatDetector.For(level, Ranges[index], Options.Tolerance), from, to)
            : throw new InputException($"Conduction is measured between two places, but both are {Tissue.Mesh.Describe(from)}.");
    }

    /// <inheritdoc/>
    public override string ToString() => $"{Tissue}. {Frames.Count} frames up to t = {FinalState.Time.Show()}.";

    internal static double CheckedLevel(double level) => Require.Finite(level, "The level");

    /// <summary>The lowest and highest value of a variable in any frame.</summary>
    internal (double Low, double High) Range(int variable) =>
        Frames.Select(frame => frame.Range(variable)).Aggregate((a, b) => (Math.Min(a.Low, b.Low), Math.Max(a.High, b.High)));

    private double CheckedTime(double time) => time >= 0 && time <= (1 + SameTime) * FinalState.Time
        ? Math.Min(time, FinalState.Time)
        : throw new InputException($"The time {time.Show()} is outside the run, which goes from 0 to {FinalState.Time.Show()}.");
}
