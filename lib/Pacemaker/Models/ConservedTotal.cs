namespace Pacemaker;

/// <summary>A weighted sum of the variables that never changes, such as a population or the occupancy of all a channel's states.</summary>
public sealed class ConservedTotal
{
    internal ConservedTotal(string name, NamedValues weights, double value, string removed) =>
        (Name, Weights, Value, Removed) = (name, weights, value, removed);

    /// <summary><c>total</c>, or <c>total1</c> and so on where there are several. A diagram can vary it by this name.</summary>
    public string Name { get; }

    /// <summary>The variables in the sum, with their weights.</summary>
    public NamedValues Weights { get; }

    /// <summary>Its value in the initial state.</summary>
    public double Value { get; }

    /// <summary>The variable that is computed from it. Its weight is 1, and it is in no other total.</summary>
    internal string Removed { get; }

    /// <inheritdoc/>
    public override string ToString()
    {
        static string Term(KeyValuePair<string, double> term)
        {
            string sign = term.Value < 0 ? "-" : "+", weight = Math.Abs(term.Value).Show();
            return weight == "1" ? $"{sign} {term.Key}" : $"{sign} {weight}*{term.Key}";
        }
        string sum = string.Join(' ', Weights.OrderBy(term => term.Value < 0).Select(Term)).TrimStart('+', ' ');
        return $"{Name} = {sum} = {Value.Show()}";
    }
}
