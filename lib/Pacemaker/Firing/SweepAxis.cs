namespace Pacemaker;

/// <summary>Equally spaced values of a parameter or an initial value, with both ends among them.</summary>
public sealed record SweepAxis
{
    internal SweepAxis(ParameterRange range, int count) => (Range, Count) = count >= 2
        ? (range, count)
        : throw new InputException($"The range of '{range.Name}' needs at least 2 points, not {count}.");

    /// <summary>What varies, and between which ends.</summary>
    public ParameterRange Range { get; }

    /// <summary>How many values there are.</summary>
    public int Count { get; }

    /// <summary>The value at a position from 0.</summary>
    public double this[int index] => (uint)index >= Count
        ? throw new InputException($"The positions along '{Range.Name}' go from 0 to {Count - 1}, and {index} is not among them.")
        : index == Count - 1 ? Range.High : Tidied(Range.At(index / (Count - 1.0)));

    /// <summary>The position of the value nearest to this one.</summary>
    public int IndexOf(double value) => Range.Contains(value)
        ? (int)Math.Round(Range.FractionAt(value) * (Count - 1))
        : throw new InputException($"{value.Show()} is outside the sweep of {Range}.");

    /// <inheritdoc/>
    public override string ToString() => $"{Range} in {Count} points";

    /// <summary>The position in a grid's list of points, where the last axis runs fastest.</summary>
    internal static int Flatten(IReadOnlyList<SweepAxis> axes, ReadOnlySpan<int> position)
    {
        if (position.Length != axes.Count)
        {
            throw new InputException($"This sweep takes one index for each of its {axes.Count} axes, not {position.Length}.");
        }
        int point = 0;
        for (int k = 0; k < axes.Count; k++)
        {
            _ = axes[k][position[k]]; // The indexer refuses a position off the axis.
            point = point * axes[k].Count + position[k];
        }
        return point;
    }

    // So that 0.1 + 0.2 is computed, and printed, as 0.3.
    private double Tidied(double value)
    {
        // Rounding reaches no further than these digits. A narrow range far from zero needs them all, so it bounds the change.
        const int Digits = 14;
        const double LargestChange = 1e-12;
        double tidy = value.Rounded(Digits);
        return Math.Abs(tidy - value) < LargestChange * Range.Width ? tidy : value;
    }
}
