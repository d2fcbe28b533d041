namespace Pacemaker;

/// <summary>One excursion above a level, at one place.</summary>
/// <param name="Start">When the variable rose through the level.</param>
/// <param name="Duration">How long it stayed above: the action potential's duration. Null if the run ended first.</param>
/// <param name="Recovery">How long it had been below since the beat before: the diastolic interval. Null if there was none.</param>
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

    internal Probe(Tissue tissue, Site site, Trajectory trace) => (Tissue, Site, Trace) = (tissue, site, trace);

    /// <summary>The tissue.</summary>
    public Tissue Tissue { get; }

    /// <summary>The place. Between nodes, values are interpolated linearly.</summary>
    public Site Site { get; }

    /// <summary>The state there in time, which reads like a lone cell's simulation.</summary>
    public Trajectory Trace { get; }

    /// <summary>Every time at which a variable passes through a level.</summary>
    public IReadOnlyList<double> Crossings(double level, Crossing direction = Crossing.Rising, string? variable = null) =>
        Trace.Crossings(variable ?? Tissue.Variable, TissueRun.CheckedLevel(level), direction);

    /// <summary>Every beat, by its rise through a level. Each one's duration against its recovery is the restitution curve.</summary>
    public IReadOnlyList<Beat> Beats(double level, string? variable = null)
    {
        double[] falls = [.. Crossings(level, Crossing.Falling, variable)];
        var beats = new List<Beat>();
        int next = 0;
        foreach (double start in Crossings(level, Crossing.Rising, variable))
        {
            while (next < falls.Length && falls[next] < start)
            {
                next++;
            }
            beats.Add(new Beat(start, next < falls.Length ? falls[next] - start : null, next > 0 ? start - falls[next - 1] : null));
        }
        return beats;
    }

    /// <summary>The mean time from beat to beat, as of a spiral's rotation, after a transient that by default takes half the run.</summary>
    /// <exception cref="ComputationException">There are under three beats in that time, or they stop before its end.</exception>
    public double Period(double level, double? after = null, string? variable = null)
    {
        double end = Trace.Times[^1], start = after ?? end / 2;
        double[] times = [.. Crossings(level, Crossing.Rising, variable).Where(time => time >= start)];
        string subject = $"At {Tissue.Mesh.Describe(Site)}, {variable ?? Tissue.Variable} rises through {level.Show()}";
        if (times.Length < FewestBeatsInARhythm)
        {
            throw new ComputationException($"{subject} {times.Length} times after t = {start.Show()}, and a period needs {FewestBeatsInARhythm}.");
        }
        double longest = times.Zip(times.Skip(1), (earlier, later) => later - earlier).Max();
        return end - times[^1] < LongestSilence * longest
            ? (times[^1] - times[0]) / (times.Length - 1)
            : throw new ComputationException($"{subject} last at t = {times[^1].Show()}, so the rhythm has died out and has no period.");
    }

    /// <inheritdoc/>
    public override string ToString() => $"A probe at {Tissue.Mesh.Describe(Site)}, ending at {Trace.FinalState}.";
}
