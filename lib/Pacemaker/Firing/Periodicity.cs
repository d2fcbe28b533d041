namespace Pacemaker.Firing;

/// <summary>Looks for a period in the intervals between spikes.</summary>
internal static class Periodicity
{
    /// <summary>Two intervals count as the same when they differ by less than this fraction.</summary>
    public const double Tolerance = 2e-3;

    private const int LongestPeriod = 1000;
    private const int FewestRepeats = 6;

    /// <summary>The fewest spikes after which all of these intervals repeat, or 0. Half of them at least must be repeats.</summary>
    public static int Find(ReadOnlySpan<double> intervals, double slack)
    {
        for (int period = 1; period <= Math.Min(intervals.Length / 2, LongestPeriod); period++)
        {
            if (Repeats(intervals, period, Tolerance, slack))
            {
                return period;
            }
        }
        return 0;
    }

    /// <summary>Each interval is compared with its like in the last period, so that a slow drift adds up and is seen.</summary>
    public static bool Repeats(ReadOnlySpan<double> intervals, int period, double tolerance, double slack)
    {
        for (int back = period; back < intervals.Length; back++)
        {
            double last = intervals[^(1 + back % period)];
            if (Math.Abs(intervals[^(1 + back)] - last) > tolerance * last + slack)
            {
                return false;
            }
        }
        return true;
    }

    /// <summary>Whether the intervals are still on their way to some period, which chaotic ones never are.</summary>
    public static bool IsTransient(ReadOnlySpan<double> intervals, double slack)
    {
        for (int period = 1; period <= Math.Min(intervals.Length / FewestRepeats, LongestPeriod); period++)
        {
            ReadOnlySpan<double> laterHalf = intervals[(intervals.Length / 2)..];
            if (Drifts(intervals, period, slack) || Drifts(laterHalf, period, slack) || Converges(intervals, period))
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>Whether a period is only apparent: the remains of an oscillation about a shorter one.</summary>
    public static bool IsFading(ReadOnlySpan<double> intervals, int period)
    {
        for (int part = 1; part < period && part <= intervals.Length / FewestRepeats; part++)
        {
            if (period % part == 0 && Converges(intervals, part))
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>Each interval moves one way from repeat to repeat.</summary>
    private static bool Drifts(ReadOnlySpan<double> intervals, int period, double slack)
    {
        bool drifts = intervals.Length >= FewestRepeats * period;
        for (int i = period; i < intervals.Length && drifts; i++)
        {
            double overall = intervals[^(1 + (intervals.Length - 1 - i) % period)] - intervals[i % period];
            drifts = Math.CopySign(1, overall) * (intervals[i] - intervals[i - period]) >= -slack;
        }
        return drifts;
    }

    /// <summary>The mismatch between repeats is small, and shrinks from each third of the intervals to the next.</summary>
    private static bool Converges(ReadOnlySpan<double> intervals, int period)
    {
        const double Small = 0.05, Shrinkage = 0.7;
        Span<double> mismatch = stackalloc double[3];
        for (int i = intervals.Length - 1; i >= period && mismatch[2] < Small; i--)
        {
            int third = 3 * (i - period) / (intervals.Length - period);
            mismatch[third] = Math.Max(mismatch[third], Math.Abs(intervals[i] / intervals[i - period] - 1));
        }
        return mismatch[2] < Math.Min(Small, Shrinkage * mismatch[1]) && mismatch[1] < Shrinkage * mismatch[0];
    }
}
