namespace Pacemaker;

/// <summary>
/// One attractor over an interval in which no stable branch shows it. It comes from simulations, and not from continuation.
/// </summary>
public sealed class SimulatedStretch
{
    private readonly string parameter;

    internal SimulatedStretch(ScaledField field, IEnumerable<Run> runs) =>
        (parameter, Samples) = (field.Ranges[0].Name, [.. runs.Select(run => new SimulatedSample(field, run))]);

    /// <summary>
    /// The runs, by rising value of the parameter. The first and last lie within half a percent of the range from its ends.
    /// </summary>
    public IReadOnlyList<SimulatedSample> Samples { get; }

    /// <inheritdoc/>
    public override string ToString()
    {
        IEnumerable<string> kinds = Samples.GroupBy(sample => sample.Behaviour).OrderByDescending(kind => kind.Count())
            .Select(kind => $"{kind.Key}".ToLowerInvariant());
        return $"Simulated for {parameter} from {Samples[0].Value.Show(4)} to {Samples[^1].Value.Show(4)}: {string.Join(" or ", kinds)}";
    }
}

/// <summary>What one run of a <see cref="SimulatedStretch"/> settled to.</summary>
public sealed class SimulatedSample
{
    /// <summary>Enough for an orbit diagram.</summary>
    private const int MostPeaks = 200;

    private readonly double[][] peaks;

    internal SimulatedSample(ScaledField field, Run run)
    {
        Model there = field.ModelAt(run.End);
        (Value, Behaviour, Spikes) = (field.ParametersAt(run.End)[0], run.Behaviour, run.SpikeCount);
        (Minimum, Maximum) = (field.Written(run.Extent.Low), field.Written(run.Extent.High));
        (Period, Duration) = (run.Fate == Fate.Periodic ? run.Period : null, run.Elapsed);
        Model = there.StartingAt(field.Unscaled(run.Restart())).AsWritten();
        peaks = [.. field.WrittenOrder.Select(i => run.Peaks(i).TakeLast(MostPeaks).Select(peak => peak * field.SizeOf(i)).ToArray())];
        MeanRates = [.. field.WrittenOrder.Select(i => i < field.Dimension ? run.MeanRate(i) * field.Scales[i] : 0)];
    }

    /// <summary>The parameter's value.</summary>
    public double Value { get; }

    /// <summary>The model at that value, starting on the attractor.</summary>
    public Model Model { get; }

    /// <summary>What it does.</summary>
    public Behaviour Behaviour { get; }

    /// <summary>The lowest value of each variable.</summary>
    public NamedValues Minimum { get; }

    /// <summary>The highest value of each variable.</summary>
    public NamedValues Maximum { get; }

    /// <summary>The period, if it repeats.</summary>
    public double? Period { get; }

    /// <summary>The spikes in a period, if it repeats. They are counted in the variable that swings most often.</summary>
    public int? Spikes { get; }

    internal double[] MeanRates { get; }

    /// <summary>How long the run lasted.</summary>
    internal double Duration { get; }

    /// <summary>The heights of a variable's last peaks.</summary>
    public IReadOnlyList<double> Peaks(string variable) => peaks[Model.VariableIndex(variable)];

    /// <inheritdoc/>
    public override string ToString() => $"{Behaviour} at {Value.Show()}"
        + (Period is { } period ? $", with period {period.Show()} and {Spikes} spike{(Spikes == 1 ? "" : "s")}" : "");
}
