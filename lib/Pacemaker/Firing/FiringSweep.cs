namespace Pacemaker;

/// <summary>The firing pattern at each point of a line or a grid of parameter values.</summary>
public sealed class FiringSweep
{
    internal FiringSweep(SweepJob job)
    {
        var patterns = new FiringPattern[job.Count];
        job.Run(Enumerable.Range(0, job.Count), job.Count, (point, pattern) => patterns[point] = pattern);
        (Model, Patterns) = (job.Model, patterns);
        Map = new SpikeMap(SweepSettings.Of(job), patterns);
    }

    /// <summary>The model that was swept.</summary>
    public Model Model { get; }

    /// <summary>The one or two axes.</summary>
    public IReadOnlyList<SweepAxis> Axes => Map.Axes;

    /// <summary>Every point's pattern, with the last axis running fastest.</summary>
    public IReadOnlyList<FiringPattern> Patterns { get; }

    /// <summary>The spike counts alone.</summary>
    public SpikeMap Map { get; }

    /// <summary>How many points blew up or could not be decided, and what to do about it.</summary>
    public IReadOnlyList<string> Warnings => Map.Warnings;

    /// <summary>The pattern at a position along each axis.</summary>
    public FiringPattern this[params ReadOnlySpan<int> position] => Patterns[SweepAxis.Flatten(Axes, position)];

    /// <inheritdoc/>
    public override string ToString() => Map.ToString();
}
