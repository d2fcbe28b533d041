namespace Pacemaker;

/// <summary>Spikes that follow one another closely.</summary>
/// <param name="Start">The time of the first.</param>
/// <param name="End">The time of the last.</param>
/// <param name="Spikes">How many there are.</param>
public readonly record struct Burst(double Start, double End, int Spikes);

/// <summary>The spikes of one run, after its transient.</summary>
public sealed class SpikeTrain
{
    internal SpikeTrain(Model model, IReadOnlyList<double> times, FiringPattern pattern) =>
        (Model, Times, Pattern) = (model, times, pattern);

    /// <summary>The model that was run.</summary>
    public Model Model { get; }

    /// <summary>When the threshold was crossed, found on the integrator's interpolant.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The time from each spike to the next.</summary>
    public IReadOnlyList<double> Intervals => field ??= Times.Differences();

    /// <summary>The class of the train, and one period of it.</summary>
    public FiringPattern Pattern { get; }

    /// <summary>
    /// The whole bursts in the window, which are parted by intervals of at least <paramref name="gap"/>. By default that lies
    /// midway between the shortest interval and the longest, and a tonic train's spikes each stand alone.
    /// </summary>
    public IReadOnlyList<Burst> Bursts(double? gap = null)
    {
        Require.Positive(gap ?? 1, "The gap between bursts");
        double least = gap ?? (Pattern.Class == FiringClass.Tonic || Intervals.Count == 0 ? 0 : (Intervals.Min() + Intervals.Max()) / 2);
        int[] gaps = [.. Enumerable.Range(0, Intervals.Count).Where(i => Intervals[i] >= least)];
        return [.. gaps.Zip(gaps.Skip(1), (before, after) => new Burst(Times[before + 1], Times[after], after - before))];
    }

    /// <inheritdoc/>
    public override string ToString() => $"{Model.Name}: {Pattern}"
        + (Pattern.Period is { } period ? $", period {period.Show()}" : "")
        + (Times.Count > 0 ? $" ({Times.Count} spikes in the window)" : "");
}
