namespace Pacemaker.Solutions;

/// <summary>A variable's scaled value at a time.</summary>
internal readonly record struct Reading(double Time, double Value);

/// <summary>Finds spikes and bursts with no threshold given, and no variable named.</summary>
internal static class Spikes
{
    /// <summary>A spike rises and falls by this share of its variable's whole swing. A lesser peak, for a picture, by the second.</summary>
    public const double Prominence = 0.25, LeastProminence = 0.02;

    /// <summary>Spikes come in bursts if the longest wait for one is this many times the shortest.</summary>
    private const double Uneven = 2.5;

    /// <summary>The peaks that rise and then fall by a share of the whole swing.</summary>
    public static List<Reading> Peaks(List<Reading> course, double share)
    {
        var peaks = new List<Reading>();
        double least = share * Swing(course);
        Reading extreme = course[0];
        bool isRising = false;
        foreach (Reading reading in course)
        {
            double gain = (reading.Value - extreme.Value) * (isRising ? 1 : -1);
            if (gain < -least && isRising)
            {
                peaks.Add(extreme);
            }
            isRising ^= gain < -least;
            extreme = gain > 0 || gain < -least ? reading : extreme;
        }
        return peaks;
    }

    /// <summary>The times of the spikes in the variable that swings most often. One that hardly moves is passed over.</summary>
    public static double[] Times(List<Reading>[] courses)
    {
        const double Hardly = 1e-2;
        double widest = courses.Select(Swing).DefaultIfEmpty().Max();
        static double Travel(List<Reading> course) => course.Zip(course.Skip(1), (a, b) => Math.Abs(b.Value - a.Value)).Sum();
        IEnumerable<List<Reading>> moving = courses.Where(course => Swing(course) > Hardly * widest);
        List<Reading>? busiest = moving.MaxBy(course => Travel(course) / Swing(course));
        return busiest is null ? [] : [.. Peaks(busiest, Prominence).Select(peak => peak.Time)];
    }

    public static bool AreInBursts(double[] times)
    {
        double[] waits = times.Differences();
        return waits.Length > 1 && waits.Max() > Uneven * waits.Min();
    }

    /// <summary>How many lie in one of the two periods up to a time. Its ends keep off the section, where a spike often is.</summary>
    public static int InPeriod(double[] times, double until, double period)
    {
        const double Offset = 0.4137;
        double end = until - Offset * period;
        return times.Count(time => time > end - period && time <= end);
    }

    /// <summary>The mean spikes in a burst. A period holds several bursts once it has doubled.</summary>
    public static int InBurst(double[] times, double until, double period)
    {
        const double Long = 0.7;
        double[] waits = times.Differences();
        double[] starts = [.. times.Skip(1).Where((_, k) => waits[k] > Long * waits.Max())];
        return (int)Math.Round((double)InPeriod(times, until, period) / Math.Max(1, InPeriod(starts, until, period)));
    }

    public static (double Low, double High) Extent(List<Reading> course)
    {
        (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (Reading reading in course)
        {
            (low, high) = (Math.Min(low, reading.Value), Math.Max(high, reading.Value));
        }
        return (low, high);
    }

    private static double Swing(List<Reading> course) => Extent(course) is var (low, high) ? high - low : 0;
}
