namespace Pacemaker.Benchmarks;

/// <summary>One line of the report.</summary>
/// <param name="Work">What was done.</param>
/// <param name="Ours">Our cost, in <see cref="Unit"/>.</param>
internal sealed record Row(string Work, double Ours)
{
    public string Unit { get; init; } = "s";

    /// <summary>Who did the same work, and at what cost.</summary>
    public (string Name, double Cost)? Peer { get; init; }

    /// <summary>The target: the least ratio of the peer's cost to ours.</summary>
    public double? LeastRatio { get; init; }

    /// <summary>The target: the most that ours may cost.</summary>
    public double? Limit { get; init; }

    /// <summary>The measured errors of both sides.</summary>
    public string Accuracy { get; init; } = "";
}

/// <summary>Work that is timed beside a peer. Each subclass is found by reflection and runs in a process of its own.</summary>
internal abstract class Comparison
{
    /// <summary>Whether the library is held to one thread.</summary>
    public virtual bool UsesOneCore => true;

    /// <summary>Whether it is measured a second time with AVX-512 turned off.</summary>
    public virtual bool IsRepeatedWithoutAvx512 => true;

    /// <summary>Does the work on both sides. It throws if their answers disagree.</summary>
    public abstract IEnumerable<Row> Run();

    /// <summary>
    /// The least time in seconds that <paramref name="work"/> takes once compiled: processor time on one core, and otherwise time on the clock.
    /// </summary>
    protected double Warm<T>(Func<T> work)
    {
        double Now() => UsesOneCore ? Environment.CpuUsage.TotalTime.TotalSeconds : TimeProvider.System.GetElapsedTime(0).TotalSeconds;
        double Once()
        {
            double start = Now();
            GC.KeepAlive(work());
            return Now() - start;
        }
        return Least(Once, seconds: 6);
    }

    /// <summary>The least of at least three measurements, repeated until they add up to <paramref name="seconds"/>.</summary>
    protected static double Least(Func<double> measure, double seconds = 2)
    {
        List<double> times = [];
        while (times.Count < 3 || (times.Sum() < seconds && times.Count < 2000))
        {
            times.Add(measure());
        }
        return times.Min();
    }

    protected static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new ComputationException(otherwise);
        }
    }
}
