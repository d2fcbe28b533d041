using System.Diagnostics.CodeAnalysis;

namespace Pacemaker;

/// <summary>One excursion above a level, at one place.</summary>
/// <param name="Start">When the variable rose through the level.</param>
/// <param name="Duration">
/// How long it stayed above, or took to repolarise: the action potential's duration. Null if the run ended first.
/// </param>
/// <param name="Recovery">The time since the beat before ended: the diastolic interval. Null if there was none.</param>
public sealed record Beat(double Start, double? Duration, double? Recovery);

/// <summary>
/// An electrode at one place of a tissue. It sees every step of the run, whatever frames are kept.
/// Where a method's variable is left out, it is <see cref="Tissue.Variable"/>.
/// </summary>
public sealed class Probe
{
    // Two intervals at the least, so that a lone pair of beats is not called a rhythm.
    private const int FewestBeatsInARhythm = 3;

    // A rhythm has died out after a silence of this many of its longest intervals.
    private const double LongestSilence = 2;

    private readonly double tolerance;

    internal Probe(Tissue tissue, Site site, Trajectory trace, double tolerance) =>
        (Tissue, Site, Trace, this.tolerance) = (tissue, site, trace, tolerance);

    /// <summary>The tissue.</summary>
    public Tissue Tissue { get; }

    /// <summary>The place. Between nodes, values are interpolated linearly.</summary>
    public Site Site { get; }

    /// <summary>The state there in time, which reads like a lone cell's simulation.</summary>
    public Trajectory Trace { get; }

    /// <summary>Every time at which a variable passes through a level.</summary>
    public IReadOnlyList<double> Crossings(double level, Crossing direction = Crossing.Rising, string? variable = null) =>
        Trace.Crossings(variable ?? Tissue.Variable, TissueRun.CheckedLevel(level), direction);

    /// <summary>
    /// Every beat, by its rise through a level. Each one's duration against its recovery is the restitution curve.
    /// Chatter about the level, within the error of the run, is no beat.
    /// </summary>
    public IReadOnlyList<Beat> Beats(double level, string? variable = null)
    {
        IReadOnlyList<double> values = Trace[variable ?? Tissue.Variable];
        var detector = BeatDetector.For(level, (values.Min(), values.Max()), tolerance);
        return detector.Beats(
            from passed in detector.Levels.Distinct()
            from direction in (Crossing[])[Crossing.Rising, Crossing.Falling]
            from time in Crossings(passed, direction, variable)
            select (passed, time, direction == Crossing.Rising));
    }

    /// <summary>
    /// The same beats, each lasting until it has fallen by a share of the way from its peak to the lowest value since the peak before.
    /// So <paramref name="repolarisation"/> = 0.9 gives APD90. The duration is null if the next beat, or the end, comes first.
    /// </summary>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "No call fits both overloads.")]
    public IReadOnlyList<Beat> Beats(double level, double repolarisation, string? variable = null)
    {
        if (!(repolarisation > 0 && repolarisation < 1))
        {
            throw new InputException($"The repolarisation is a share between 0 and 1, as 0.9 is for APD90, not {repolarisation.Show()}.");
        }
        string name = variable ?? Tissue.Variable;
        double[] times = [.. Trace.Times], values = [.. Trace[name]], starts = [.. Beats(level, name).Select(beat => beat.Start)];
        int[] firsts = [.. starts.Select(start => Array.FindIndex(times, time => time >= start)), times.Length];
        List<Beat> beats = [];
        int peak = 0;
        foreach ((int k, double start) in starts.Index())
        {
            double trough = values[peak..(firsts[k] + 1)].Min();
            peak = Enumerable.Range(firsts[k], firsts[k + 1] - firsts[k]).MaxBy(i => values[i]);
            double target = double.Lerp(values[peak], trough, repolarisation);
            int below = Array.FindIndex(values, peak, firsts[k + 1] - peak, value => value < target);
            double? end = below < 0 ? null : Bisection.Edge(time => Trace.At(time)[name] >= target, times[below - 1], times[below]).After;
            beats.Add(new Beat(start, end - start, beats is [.., var last] ? start - last.Start - last.Duration : null));
        }
        return beats;
    }

    /// <summary>The mean time from beat to beat, as of a spiral's rotation, after a transient that by default takes half the run.</summary>
    /// <exception cref="ComputationException">There are under three beats in that time, or they stop before its end.</exception>
    public double Period(double level, double? after = null, string? variable = null)
    {
        double end = Trace.Times[^1], start = after ?? end / 2;
        double[] times = [.. Beats(level, variable).Select(beat => beat.Start).Where(time => time >= start)];
        string subject = $"At {Tissue.Mesh.Describe(Site)}, {variable ?? Tissue.Variable} rises through {level.Show()}";
        if (times.Length < FewestBeatsInARhythm)
        {
            throw new ComputationException(
                $"{subject} {times.Length} times after t = {start.Show()}, and a period needs {FewestBeatsInARhythm}.");
        }
        double longest = times.Differences().Max();
        return end - times[^1] < LongestSilence * longest
            ? (times[^1] - times[0]) / (times.Length - 1)
            : throw new ComputationException($"{subject} last at t = {times[^1].Show()}, so the rhythm has died out and has no period.");
    }

    /// <inheritdoc/>
    public override string ToString() => $"A probe at {Tissue.Mesh.Describe(Site)}, ending at {Trace.FinalState}.";
}
