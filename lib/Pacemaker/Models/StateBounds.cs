namespace Pacemaker;

/// <summary>
/// Bounds on a model's variables. Equilibria, cycles and diagrams then hold only the solutions inside them,
/// and a branch ends where it meets one. Simulations ignore them.
/// </summary>
public static class StateBounds
{
    /// <summary>The same model with one variable bounded, as in <c>Within("M", low: 0)</c>. Earlier bounds still hold.</summary>
    /// <exception cref="InputException">There is no such variable, or the bounds leave it no room.</exception>
    public static Model Within(
        this Model model, string variable, double low = double.NegativeInfinity, double high = double.PositiveInfinity)
    {
        int index = model.VariableIndex(variable);
        (double earlierLow, double earlierHigh) = model.BoundsOf(index);
        low = Math.Max(low, earlierLow);
        high = Math.Min(high, earlierHigh);
        if (!(low < high))
        {
            throw new InputException(
                $"The bounds on '{variable}', {low.Show()} to {high.Show()}, leave it no room. Give a lower end, then a higher one.");
        }
        var bounds = new Dictionary<string, (double, double)>(model.Notes.Bounds, Text.NameComparer)
        {
            [model.Variables[index]] = (low, high),
        };
        return model.Rewritten(notes: model.Notes with { Bounds = bounds });
    }

    /// <summary>The same model with no variable negative.</summary>
    public static Model Positive(this Model model) =>
        model.Variables.Aggregate(model, (bounded, variable) => bounded.Within(variable, low: 0));

    /// <summary>The variables that conserved totals have removed are numbered after the model's own.</summary>
    internal static (double Low, double High) BoundsOf(this Model model, int variable)
    {
        string name = variable < model.Dimension ? model.Variables[variable] : model.Totals[variable - model.Dimension].Removed;
        return model.Notes.Bounds.GetValueOrDefault(name, (double.NegativeInfinity, double.PositiveInfinity));
    }
}
