using System.Runtime;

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

    /// <summary>How many times faster than the peer we are.</summary>
    public double? Ratio => Peer?.Cost / Ours;

    /// <summary>The geometric means of both sides' costs, whose ratio is that of the ratios.</summary>
    public static Row GeometricMean(string work, IReadOnlyList<Row> rows)
    {
        double Mean(Func<Row, double> cost) => Math.Exp(rows.Average(row => Math.Log(cost(row))));
        return new Row(work, Mean(row => row.Ours)) { Peer = (rows[0].Peer!.Value.Name, Mean(row => row.Peer!.Value.Cost)) };
    }
}

/// <summary>Work that is timed beside a peer. Each subclass is found by reflection and runs in a process of its own.</summary>
internal abstract class Comparison
{
    /// <summary>Whether the library is held to one thread.</summary>
    public virtual bool UsesOneCore => true;

    /// <summary>Whether it is measured again with each narrower kind of vector, down to 128 bits.</summary>
    public virtual bool IsRepeatedWithNarrowerVectors => false;

    /// <summary>Does the work on both sides. It throws if their answers disagree.</summary>
    public abstract IEnumerable<Row> Run();

    /// <summary>The least time in seconds that <paramref name="work"/> takes once compiled. Rounds of repeats go on until the compiler is all but idle.</summary>
    protected double Warm<T>(Func<T> work)
    {
        const double RoundSeconds = 1, Long = 2, Idle = 0.02;
        const int MostRounds = 15;
        double least = double.PositiveInfinity, compiling = double.PositiveInfinity;
        for (int round = 0; round < MostRounds && compiling > Idle && (round == 0 || least < Long); round++)
        {
            TimeSpan before = JitInfo.GetCompilationTime();
            least = Math.Min(least, Least(() => Timed(work), RoundSeconds));
            compiling = (JitInfo.GetCompilationTime() - before).TotalSeconds;
        }
        return least;
    }

    /// <summary>Processor time on one core, and otherwise time on the clock.</summary>
    protected double Timed<T>(Func<T> work)
    {
        double Now() => UsesOneCore ? Environment.CpuUsage.TotalTime.TotalSeconds : TimeProvider.System.GetElapsedTime(0).TotalSeconds;
        double start = Now();
        GC.KeepAlive(work());
        return Now() - start;
    }

    /// <summary>The least of measurements that add up to <paramref name="seconds"/>. There are at least three, unless they are long.</summary>
    protected static double Least(Func<double> measure, double seconds = 1)
    {
        // Noise and compiling are a small part of work that has taken this long.
        const double Long = 5;
        List<double> times = [];
        while (times.Sum() < (times.Count < 3 ? Long : seconds) && times.Count < 2000)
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
