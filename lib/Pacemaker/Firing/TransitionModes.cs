namespace Pacemaker;

/// <summary>The three ways in which the spike count changes along a parameter, after Ye, Liu and Liu 2017.</summary>
public enum TransitionMode
{
    /// <summary>The count doubles and later halves again: n, 2n, ..., 2n, n.</summary>
    Ring,

    /// <summary>The count doubles twice, or doubles and then loses its period: n, 2n, 4n or n, 2n, chaos, in either direction.</summary>
    PeriodDoubling,

    /// <summary>The count changes three times or more by the same amount: n, n + i, n + 2i, n + 3i.</summary>
    PeriodAdding,
}

/// <summary>Neighbouring points of a sweep with one <see cref="FiringPattern.Count"/>.</summary>
/// <param name="Count">The count.</param>
/// <param name="From">The value at the first of the points.</param>
/// <param name="To">The value at the last.</param>
public readonly record struct Plateau(int Count, double From, double To)
{
    /// <summary>Whether the points have no period, which a count of 35 alone does not tell.</summary>
    public bool IsAperiodic => Count == FiringPattern.AperiodicCount && !IsLongBurst;

    /// <summary>Whether the count is 35 because a period has that many spikes.</summary>
    internal bool IsLongBurst { get; init; }

    /// <inheritdoc/>
    public override string ToString() => IsAperiodic ? "chaos" : $"{Count}";
}

/// <summary>A named sequence of spike counts along a parameter.</summary>
/// <param name="Mode">Its name.</param>
/// <param name="Sequence">Its plateaus, with the parameter increasing.</param>
public sealed record Transition(TransitionMode Mode, IReadOnlyList<Plateau> Sequence)
{
    /// <summary>Where the count first changes.</summary>
    public double From => (Sequence[0].To + Sequence[1].From) / 2;

    /// <summary>Where it last changes.</summary>
    public double To => (Sequence[^2].To + Sequence[^1].From) / 2;

    /// <inheritdoc/>
    public override string ToString() => $"{Mode} from {From.Show(4)} to {To.Show(4)}: {string.Join(" → ", Sequence)}";
}

/// <summary>Reads the sequence of spike counts along one axis.</summary>
public static class TransitionModes
{
    // Stands for no period, among counts of spikes.
    private const int Chaos = int.MaxValue;

    // Fewer plateaus are one doubling, or 1, 2, 3, which could be chance.
    private const int ShortestCascade = 3, ShortestAdding = 4;

    /// <summary>
    /// The plateaus in order. Those of fewer than <paramref name="narrowest"/> points are passed over, as are points without a class.
    /// </summary>
    public static IReadOnlyList<Plateau> Sequence(this SpikeMap map, int narrowest = 1)
    {
        SweepAxis axis = map.Axes is [var only]
            ? only
            : throw new InputException("A sequence runs along one axis. Choose a line of this map with Slice.");
        var plateaus = new List<Plateau>();
        for (int start = 0, end; start < axis.Count; start = end)
        {
            int count = map.Counts[start];
            bool isAperiodic = map.IsAperiodic(start);
            bool IsAlike(int point) => map.Counts[point] == count && map.IsAperiodic(point) == isAperiodic;
            end = start + Enumerable.Range(start, axis.Count - start).TakeWhile(IsAlike).Count();
            if (count < 0 || end - start < narrowest)
            {
                continue;
            }
            if (plateaus is [.., var last] && last.Count == count && last.IsAperiodic == isAperiodic)
            {
                plateaus[^1] = last with { To = axis[end - 1] };
            }
            else
            {
                bool isLongBurst = count == FiringPattern.AperiodicCount && !isAperiodic;
                plateaus.Add(new Plateau(count, axis[start], axis[end - 1]) { IsLongBurst = isLongBurst });
            }
        }
        return plateaus;
    }

    /// <summary>
    /// The transitions in the <see cref="Sequence"/>. A ring inside a ring is listed too; a cascade inside a ring is not.
    /// </summary>
    public static IReadOnlyList<Transition> Transitions(this SpikeMap map, int narrowest = 1) => Find([.. map.Sequence(narrowest)]);

    internal static List<Transition> Find(Plateau[] plateaus)
    {
        int[] counts = Array.ConvertAll(plateaus, plateau => plateau.IsAperiodic ? Chaos : plateau.Count);
        int[] reversed = [.. Enumerable.Reverse(counts)];
        var found = new List<(TransitionMode Mode, int Start, int End)>();
        for (int i = 0; i < counts.Length; i++)
        {
            found.Add((TransitionMode.Ring, i, i + RingLength(counts.AsSpan(i))));
            found.Add((TransitionMode.PeriodAdding, i, i + AddingLength(counts.AsSpan(i))));
            found.Add((TransitionMode.PeriodDoubling, i, i + CascadeLength(counts.AsSpan(i))));
            found.Add((TransitionMode.PeriodDoubling, counts.Length - i - CascadeLength(reversed.AsSpan(i)), counts.Length - i));
        }
        found.RemoveAll(part => part.Start == part.End);
        bool IsInsideAnother((TransitionMode Mode, int Start, int End) part) => part.Mode != TransitionMode.Ring && found.Exists(other =>
            other != part && other.Start <= part.Start && other.End >= part.End
            && (other.Mode == part.Mode || other.Mode == TransitionMode.Ring));
        var outermost = found.Where(part => !IsInsideAnother(part)).OrderBy(part => part.Start);
        return [.. outermost.Select(part => new Transition(part.Mode, plateaus[part.Start..part.End]))];
    }

    private static bool Doubles(int count, int next) => count is > 0 and not Chaos && next == 2 * count;

    /// <summary>Inside a ring every period is a multiple of the one that it opened from, and none are added in steps.</summary>
    private static int RingLength(ReadOnlySpan<int> counts)
    {
        if (counts is not [var n, var next, ..] || !Doubles(n, next))
        {
            return 0;
        }
        int end = 1;
        bool StaysInRing(int count) => count == Chaos || (count > n && count % n == 0);
        while (end < counts.Length && StaysInRing(counts[end]) && AddingLength(counts[end..]) == 0)
        {
            end++;
        }
        return end < counts.Length && counts[end] == n && counts[end - 1] == next ? end + 1 : 0;
    }

    private static int CascadeLength(ReadOnlySpan<int> counts)
    {
        int length = 1;
        while (length < counts.Length && Doubles(counts[length - 1], counts[length]))
        {
            length++;
        }
        bool endsInChaos = length > 1 && length < counts.Length && counts[length] == Chaos;
        length += endsInChaos ? 1 : 0;
        return length >= ShortestCascade ? length : 0;
    }

    private static int AddingLength(ReadOnlySpan<int> counts)
    {
        int length = 0;
        while (length < counts.Length && counts[length] is not (0 or Chaos)
            && (length < 2 || counts[length] - counts[length - 1] == counts[1] - counts[0]))
        {
            length++;
        }
        return length >= ShortestAdding ? length : 0;
    }
}
