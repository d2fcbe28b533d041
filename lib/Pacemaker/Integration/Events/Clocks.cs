namespace Pacemaker.Integration;

/// <summary>A variable with a constant rate, as in s'=1, is time under another name, and a pulse in it is as easily stepped over.</summary>
internal static class Clocks
{
    /// <summary>
    /// The model with each clock written as a function of t, to be scheduled and not integrated; null if no pulse or jump depends on one.
    /// </summary>
    public static Model? AsTime(Model model, ReadOnlySpan<double> state, double start)
    {
        Equations equations = model.Equations;
        int[] clocks = equations.Cached("clocks", () => Find(equations));
        if (clocks.Length == 0)
        {
            return null;
        }
        Equations timed = equations.Cached("clocks as time", () => Substituted(equations, clocks));
        double[] readings = state.ToArray();
        return TimeInputs.Of(timed) is { IsHarmonic: true, GatesAnInput: false }
            ? null
            : new Model(timed, [.. model.Parameters.Span, start, .. clocks.Select(i => readings[i])], readings, model.Notes);
    }

    private static int[] Find(Equations equations)
    {
        HashSet<Expr> varying = [.. Graph.Using(equations.Rates, equations.Inputs)];
        var reset = equations.Resets.SelectMany(jump => jump.Assignments).Select(assignment => assignment.Name)
            .ToHashSet(Text.NameComparer);
        return [.. Enumerable.Range(0, equations.Rates.Count)
            .Where(i => !varying.Contains(equations.Rates[i]) && !equations.Rates[i].Is(0) && !reset.Contains(equations.Variables[i]))];
    }

    private static Equations Substituted(Equations equations, int[] clocks)
    {
        const string Start = "(start)";
        string[] readings = [.. clocks.Select(i => $"(first {equations.Variables[i]})")];
        Expr elapsed = Expr.Symbol(equations.TimeInput) - Expr.Symbol(Start);
        Dictionary<string, Expr> values = clocks.Zip(readings).ToDictionary(
            clock => equations.Variables[clock.First],
            clock => Expr.Symbol(clock.Second) + equations.Rates[clock.First] * elapsed,
            Text.NameComparer);
        Expr[] rates = Graph.Substitute(equations.Rates, values.GetValueOrDefault);
        string[] parameters = [.. equations.Parameters, Start, .. readings];
        return new Equations(equations.AsRates(rates), parameters, equations.Quantities, [], equations.Resets);
    }
}
