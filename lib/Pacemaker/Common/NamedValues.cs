using System.Collections;

namespace Pacemaker;

/// <summary>Numbers with names, such as a state or a parameter set. They keep their order, and names ignore case.</summary>
public sealed class NamedValues : IEnumerable<KeyValuePair<string, double>>
{
    private readonly double[] values;

    internal NamedValues(IReadOnlyList<string> names, double[] values) => (Names, this.values) = (names, values);

    /// <summary>The names, in order.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>How many values there are.</summary>
    public int Count => values.Length;

    internal ReadOnlySpan<double> Span => values;

    /// <summary>The value with this name.</summary>
    public double this[string name] => values[Names.Require(name, "value")];

    /// <summary>The value at this position.</summary>
    public double this[int index] => values[index];

    /// <summary>A copy of the values, in order.</summary>
    public double[] ToArray() => [.. values];

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<string, double>> GetEnumerator() => Names.Zip(values, KeyValuePair.Create).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <inheritdoc/>
    public override string ToString() => string.Join(", ", this.Select(Show));

    internal static string Show(KeyValuePair<string, double> pair) => $"{pair.Key} = {pair.Value.Show()}";

    /// <summary>The value with this name, if there is one.</summary>
    internal double? Find(string name) => Names.IndexOfName(name) is >= 0 and int index ? values[index] : null;

    internal NamedValues With(int index, double value)
    {
        double[] changed = ToArray();
        changed[index] = value;
        return new NamedValues(Names, changed);
    }
}
