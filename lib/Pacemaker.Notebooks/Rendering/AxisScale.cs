using System.Globalization;

namespace Pacemaker.Notebooks;

/// <summary>The interval that an axis shows, and its ticks. On a logarithmic axis the positions are decimal logarithms.</summary>
internal sealed record AxisScale(double Low, double High, bool IsLog = false)
{
    private const double Margin = 0.05;

    // Larger values would overflow the width of the axis.
    private const double LargestValue = 1e300;

    // Values that differ by less than this fraction of their size are one value, and get room of a tenth of it.
    private const double FlatSpread = 1e-9, FlatRoom = 0.1;

    // A logarithmic axis of fewer decades than these has ticks within each, at 1, 2 and 5 or closer still.
    private const double FewDecades = 2.5, OneDecade = 0.8;

    // A tick that misses an end by this part of a step, or a step that misses a round number by this part of itself, does so by rounding.
    private const double EndSlack = 1e-6, StepSlack = 1.001, LogSlack = 1e-9;

    // However short the axis, it has two ticks. However wrong its limits, it has no more than these.
    private const double FewestTicks = 2.5, MostTicks = 50;

    public static AxisScale Of(Panel panel, bool vertical)
    {
        Axis axis = vertical ? panel.Y : panel.X;
        double Placed(double value) => Position(value, axis.IsLog);
        if (axis.Limits is var (low, high))
        {
            return double.IsFinite(Placed(low))
                ? new AxisScale(Placed(low), Placed(high), axis.IsLog)
                : throw new InputException($"The logarithmic axis '{axis.Label}' cannot start at {low.Show()}.");
        }
        if (panel.Map is { } map)
        {
            double[] ends = vertical ? map.Y : map.X;
            return new AxisScale(ends[0], ends[1]);
        }
        // A line that runs from edge to edge, as a time series does, needs no room at its sides.
        static bool NeedsRoom(Layer layer) => layer is MarkerLayer || (layer is LineLayer && !IsIncreasing(layer.X));
        bool flush = !vertical && !panel.Layers.Any(NeedsRoom);
        Axis other = vertical ? panel.X : panel.Y;
        var (first, last) = Extent(panel.Layers.SelectMany(layer => Visible(layer, vertical, other)).Select(Placed), flush ? 0 : Margin);
        return new AxisScale(first, last, axis.IsLog);
    }

    /// <summary>The span of the finite values, never empty, widened by a fraction at each end.</summary>
    public static (double Low, double High) Extent(IEnumerable<double> values, double margin)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (double value in values.Where(value => Math.Abs(value) < LargestValue))
        {
            low = Math.Min(low, value);
            high = Math.Max(high, value);
        }
        if (low > high)
        {
            return (0, 1);
        }
        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        double flatRoom = size > 0 ? FlatRoom * size : 1;
        double room = high - low > FlatSpread * size ? margin * (high - low) : flatRoom;
        return (low - room, high + room);
    }

    public double Position(double value) => Position(value, IsLog);

    public double Value(double position) => IsLog ? Math.Pow(10, position) : position;

    public double Fraction(double position) => (position - Low) / (High - Low);

    /// <summary>Round positions with their labels, at most about <paramref name="most"/> of them.</summary>
    public (double Position, string Text)[] Ticks(double most)
    {
        if (IsLog && High - Low < FewDecades)
        {
            double[] leading = High - Low < OneDecade ? [1, 1.5, 2, 3, 4, 5, 6, 8] : [1, 2, 5];
            return [.. Enumerable.Range((int)Math.Floor(Low), 4)
                .SelectMany(power => leading.Select(digit => digit * Math.Pow(10, power)))
                .Select(value => (Position: Math.Log10(value), Text: Scientific(value)))
                .Where(tick => tick.Position >= Low - LogSlack && tick.Position <= High + LogSlack)];
        }
        double rough = (High - Low) / Math.Max(most, FewestTicks);
        double decade = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = decade * rough switch
        {
            _ when rough <= StepSlack * decade => 1,
            _ when rough <= 2 * StepSlack * decade => 2,
            _ when rough <= 5 * StepSlack * decade => 5,
            _ => 10,
        };
        step = IsLog ? Math.Max(1, step) : step;
        double first = Math.Ceiling(Low / step - EndSlack);
        double size = Math.Max(Math.Abs(Low), Math.Abs(High));
        int count = (int)Math.Clamp(Math.Floor(High / step + EndSlack) - first + 1, 0, MostTicks);
        int decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(step) + LogSlack));
        string Label(double position) => size switch
        {
            _ when IsLog => "10" + Raised((int)Math.Round(position)),
            >= 1e6 or < 1e-4 => Scientific(position),
            _ => position.ToString("F" + decimals, CultureInfo.InvariantCulture).Replace('-', '−'),
        };
        // Adding zero turns -0 into 0.
        return [.. Enumerable.Range(0, count).Select(i => (first + i) * step + 0.0).Select(position => (position, Label(position)))];
    }

    private static double Position(double value, bool isLog) => !isLog ? value : value > 0 ? Math.Log10(value) : double.NaN;

    private static string Scientific(double value) => value != 0 && Math.Abs(value) is >= 1e5 or < 1e-3
        && value.ToString("0.##########E0", CultureInfo.InvariantCulture).Split('E') is [var digits, var power]
        ? $"{digits.Replace('-', '−')}×10{Raised(int.Parse(power, CultureInfo.InvariantCulture))}"
        : value.Show(10).Replace('-', '−');

    private static string Raised(int power) =>
        string.Concat(power.ToString(CultureInfo.InvariantCulture).Select(c => c == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c - '0']));

    private static bool IsIncreasing(double[] values) => values.Zip(values.Skip(1)).All(pair => !(pair.First > pair.Second));

    /// <summary>A layer's coordinates along one axis, where they lie within the limits of the other.</summary>
    private static IEnumerable<double> Visible(Layer layer, bool vertical, Axis other)
    {
        var (own, across) = vertical ? (layer.Y, layer.X) : (layer.X, layer.Y);
        bool isPaired = own.Length == across.Length;
        return isPaired && other.Limits is var (low, high) ? own.Where((_, i) => across[i] >= low && across[i] <= high) : own;
    }
}
