namespace Pacemaker;

/// <summary>What the analyses read from the form of a model's equations: periodic forcing, and conserved totals.</summary>
public static class ModelForms
{
    /// <summary>
    /// The period with which the rates depend on <c>t</c>, read from their sines and <c>mod</c>s. Null if they have none.
    /// </summary>
    public static double? ForcingPeriod(this Model model)
    {
        double ValueOf(string parameter) => model[parameter];
        return Math.Tau / Forcing.Frequency(model.WithoutIdleTerms().Equations, ValueOf)?.ValueAt(ValueOf);
    }

    /// <summary>
    /// The same model with its input between the time 0 and <paramref name="period"/> repeated for ever: <c>t</c> becomes <c>mod(t,
    /// period)</c>.
    /// </summary>
    /// <param name="model">A model that depends on <c>t</c>.</param>
    /// <param name="period">A number, or an expression in the parameters such as <c>"1000/rate"</c>.</param>
    /// <exception cref="InputException">The model does not depend on time, or the period is not a positive constant.</exception>
    public static Model Repeating(this Model model, string period)
    {
        Equations old = model.Equations;
        Expr length = model.Resolve(period);
        if (!old.UsesTime)
        {
            throw new InputException($"{model.Name} does not depend on the time t, so it has no input to repeat.");
        }
        if (Graph.Symbols(length).Overlaps(old.Inputs) || !(model.Evaluate(period) > 0))
        {
            throw new InputException($"The period '{period}' must depend on parameters alone, and must be positive.");
        }
        Expr Repeated(string name) =>
            name.IsSameName(Equations.Time) ? Expr.Modulo(Expr.Symbol(name), length) : Expr.Symbol(name);
        return model.Rewritten(old.Substituted(old.Parameters, Repeated));
    }

    /// <summary>The weighted sums of the variables that the equations keep constant, with their values in the initial state.</summary>
    public static IReadOnlyList<ConservedTotal> ConservedTotals(this Model model) => StandardForms.TotalsOf(model);
}
