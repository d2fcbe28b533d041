namespace Pacemaker;

/// <summary>
/// A parameter and the interval over which it varies. Write <c>using static Pacemaker.ParameterRange;</c> to call <see cref="Vary"/>.
/// </summary>
public sealed record ParameterRange
{
    private ParameterRange(string name, double low, double high) => (Name, Low, High) = (name, low, high);

    /// <summary>The parameter's name.</summary>
    public string Name { get; }

    /// <summary>The lower end.</summary>
    public double Low { get; }

    /// <summary>The upper end.</summary>
    public double High { get; }

    /// <summary>Whether equal ratios count alike in it, as <see cref="Logarithmic"/> makes them.</summary>
    public bool IsLogarithmic { get; private init; }

    internal double Width => High - Low;

    /// <summary>Varies <paramref name="name"/> from <paramref name="low"/> to <paramref name="high"/>.</summary>
    /// <exception cref="InputException">The range is empty, reversed or not finite.</exception>
    public static ParameterRange Vary(string name, double low, double high)
    {
        string? fault = !double.IsFinite(high - low) ? "not finite" : low == high ? "empty" : low > high ? "reversed" : null;
        const string Advice = "Give a lower end, then a higher one.";
        return fault is null
            ? new ParameterRange(name, low, high)
            : throw new InputException($"The range of '{name}', {low.Show()} to {high.Show()}, is {fault}. {Advice}");
    }

    /// <summary>The same range on a logarithmic scale, to span decades: <c>Vary("k", 1e-3, 1e3).Logarithmic()</c>.</summary>
    /// <exception cref="InputException">The range is not positive.</exception>
    public ParameterRange Logarithmic() => Low > 0
        ? this with { IsLogarithmic = true }
        : throw new InputException($"A logarithmic range must be positive, but that of '{Name}' starts at {Low.Show()}.");

    /// <summary>Equally spaced values on the range's scale, with both ends among them.</summary>
    public double[] Values(int count) => count >= 2
        ? [.. Enumerable.Range(0, count).Select(i => i == count - 1 ? High : At(i / (count - 1.0)))]
        : throw new InputException($"The range of '{Name}' needs at least 2 values, not {count}.");

    /// <inheritdoc/>
    public override string ToString() => $"{Name} from {Low.Show()} to {High.Show()}";

    /// <summary>The same interval under the model's own spelling of the name.</summary>
    internal ParameterRange Spelt(string name) => new(name, Low, High) { IsLogarithmic = IsLogarithmic };

    /// <summary>Another interval of the same parameter, on the same scale.</summary>
    internal ParameterRange Between(double low, double high) => new(Name, low, high) { IsLogarithmic = IsLogarithmic };

    internal double At(double fraction) => IsLogarithmic ? Low * Math.Pow(High / Low, fraction) : Low + fraction * Width;

    /// <summary>Where a range passes through zero, a value that is only the rounding error of its lower end is zero.</summary>
    internal double Tidy(double value) => Math.Abs(value) < -1e-15 * Low ? 0 : value;

    internal double FractionAt(double value) => IsLogarithmic ? Math.Log(value / Low) / Math.Log(High / Low) : (value - Low) / Width;

    internal double FractionWithin(double value) => Contains(value)
        ? FractionAt(value)
        : throw new InputException($"{Name} = {value.Show()} is outside the diagram, which has {this}.");

    /// <summary>The fraction at the parameter's present value, from which a continuation starts.</summary>
    internal double StartAt(double present) => Contains(present)
        ? FractionAt(present)
        : throw new InputException($"The range of {this} must include its present value, {present.Show()}.");

    internal bool Contains(double value) => value >= Low && value <= High;
}
