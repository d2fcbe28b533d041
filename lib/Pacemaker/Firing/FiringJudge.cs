namespace Pacemaker.Firing;

/// <summary>Classes one run from its spikes and from its state at regular checkpoints.</summary>
internal sealed class FiringJudge(FiringPlan plan, bool mayStopEarly)
{
    private const int MostKeptIntervals = 100;

    // Fewer intervals, or fewer of the long ones that part bursts, are no evidence against a period.
    private const int FewestIntervals = 16;
    private const int FewestLongIntervals = 6;

    // In units of the longest interval: what counts as a long one, and the silence after which firing has stopped.
    private const double LongShare = 0.25, LongestSilence = 2;

    // To stop a run early, its period must hold ten times as closely as at the end of the window.
    private const double SettledTolerance = Periodicity.Tolerance / 10;

    // Changes between checkpoints, relative to each variable's size.
    private const double Stopped = 1e-9;
    private const double NearlyStopped = 1e-5;

    // A fixed step meets each spike at another phase, which blurs its time by up to this part of the step.
    private const double BlurPerStep = 0.02;

    private readonly List<double> spikes = [];
    private readonly double[] previous = new double[plan.Drivers.Length];
    private readonly double[] largest = new double[plan.Drivers.Length];
    private double movement = double.PositiveInfinity;
    private double slope;
    private double height;
    private int turns;
    private int silentChecks;

    /// <summary>The spikes in the window so far.</summary>
    public IReadOnlyList<double> Spikes => spikes;

    private double Slack => BlurPerStep * plan.Step;

    public void AddSpike(double time)
    {
        silentChecks = 0;
        if (time >= plan.Discard && time <= plan.Until)
        {
            spikes.Add(time);
        }
    }

    /// <summary>The verdict at a checkpoint, or null if the run must go on.</summary>
    public FiringPattern? Check(double time, double[] state)
    {
        if (!Array.TrueForAll(state, double.IsFinite))
        {
            return new FiringPattern(FiringClass.BlownUp);
        }
        double earlierMovement = movement;
        Observe(time, state);
        if (time >= plan.Until)
        {
            return FinalVerdict();
        }
        if (!mayStopEarly || time <= plan.Discard)
        {
            return null;
        }
        // A period that divides the time between checkpoints looks like stillness, but for its spikes.
        bool hasStopped = silentChecks > 2 && earlierMovement < Stopped && movement <= earlierMovement;
        return hasStopped ? new FiringPattern(FiringClass.Rest) : Settled(time);
    }

    private void Observe(double time, double[] state)
    {
        double change = state[plan.Variable] - height;
        turns += time > plan.Discard && change * slope < 0 ? 1 : 0;
        (slope, height) = (change, state[plan.Variable]);
        silentChecks++;
        movement = 0;
        for (int i = 0; i < previous.Length; i++)
        {
            double value = state[plan.Drivers[i]];
            largest[i] = Math.Max(largest[i], Math.Abs(value));
            movement = Math.Max(movement, Math.Abs(value - previous[i]) / Math.Max(largest[i], double.Epsilon));
            previous[i] = value;
        }
    }

    /// <summary>
    /// A period that has held closely for three repeats and for the last quarter of the whole run, so that no long burst passes for tonic
    /// firing.
    /// </summary>
    private FiringPattern? Settled(double time)
    {
        const int FewestRepeats = 3, FewestInAll = 5;
        const double LastQuarter = 0.75;
        int first = spikes.FindLastIndex(spike => spike <= plan.PartWay(LastQuarter, time));
        if (first < 0 || spikes.Count <= FewestInAll)
        {
            return null;
        }
        double[] intervals = spikes.Differences();
        for (int length = Math.Max(intervals.Length - first, FewestInAll); length <= intervals.Length; length += length / 2)
        {
            ReadOnlySpan<double> tail = intervals.AsSpan(^length);
            if (Periodicity.Find(tail, Slack) is > 0 and int period && length >= FewestRepeats * period)
            {
                return Periodicity.Repeats(tail, period, SettledTolerance, Slack) && !Periodicity.IsFading(intervals, period)
                    ? Periodic(tail[^period..], time)
                    : null;
            }
        }
        return null;
    }

    private FiringPattern FinalVerdict()
    {
        // Turning this often between checkpoints without a spike is an oscillation below the threshold, and not a slow drift.
        const int TurnsOfAnOscillation = 6;
        double middle = (plan.Discard + plan.Until) / 2;
        bool isStill = movement < NearlyStopped;
        bool rests = spikes.Count == 0 ? isStill || turns >= TurnsOfAnOscillation : isStill && spikes[^1] < middle;
        if (rests)
        {
            return new FiringPattern(FiringClass.Rest);
        }
        double[] intervals = spikes.Differences();
        int late = spikes.FindLastIndex(spike => spike <= middle);
        int latest = spikes.FindLastIndex(spike => spike <= (middle + plan.Until) / 2);
        // The window's end holds least of the transient, but the shorter the stretch, the more repeats it must show.
        foreach ((int first, int repeats) in (ReadOnlySpan<(int, int)>)[(latest, 4), (late, 2), (0, 2)])
        {
            int period = late >= 0 ? Periodicity.Find(intervals.AsSpan(first), Slack) : 0;
            bool isShown = period > 0 && intervals.Length - first >= repeats * period;
            if (isShown && !Periodicity.IsFading(intervals, period) && Periodic(intervals.AsSpan(^period), plan.Until) is { } pattern)
            {
                return pattern;
            }
        }
        double longest = intervals.DefaultIfEmpty().Max();
        int longOnes = intervals.Count(interval => interval > LongShare * longest);
        bool areEnough = intervals.Length >= FewestIntervals && longOnes >= FewestLongIntervals;
        bool firesThroughout = late >= 0 && plan.Until - spikes[^1] < LongestSilence * longest;
        bool isTelling = areEnough && firesThroughout && !Periodicity.IsTransient(intervals, Slack);
        return new FiringPattern(isTelling ? FiringClass.Aperiodic : FiringClass.Undecided, [.. intervals.TakeLast(MostKeptIntervals)]);
    }

    /// <summary>The pattern with these intervals, unless the next spike is overdue.</summary>
    private FiringPattern? Periodic(ReadOnlySpan<double> period, double time)
    {
        int longest = period.IndexOf(period.ToArray().Max());
        return time - spikes[^1] <= period[0] * (1 + Periodicity.Tolerance) + Slack
            ? new FiringPattern(period.Length == 1 ? FiringClass.Tonic : FiringClass.Bursting, [.. period[longest..], .. period[..longest]])
            : null;
    }
}
