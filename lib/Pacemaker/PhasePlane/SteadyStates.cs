namespace Pacemaker;

/// <summary>The equilibria and cycles of a model at its own parameter values.</summary>
public static class SteadyStates
{
    /// <summary>
    /// The equilibria, by rising value of the first variable. They come from several hundred starts of Newton's method, near and far;
    /// where there are more than 32, those nearest the initial state are given.
    /// </summary>
    public static IReadOnlyList<Equilibrium> Equilibria(this Model model)
    {
        model.WithoutIdleTerms().RequireAutonomous("equilibria");
        var survey = new Survey(model.Standardised("equilibria", []));
        return new Findings<Equilibrium>(survey.Equilibria, survey.Warnings.Merged());
    }

    /// <summary>
    /// The limit cycles that simulation leads to, refined by collocation, from the smallest to the largest.
    /// For two variables the unstable ones are found too; for more, <c>Diagram</c> reaches them along their branches.
    /// Those of a periodically forced model are its responses, subharmonics included.
    /// </summary>
    public static IReadOnlyList<Cycle> Cycles(this Model model)
    {
        var survey = new Survey(model.Standardised("cycles", []).SeekingUpTo(CycleSystem.MostTurns));
        return new Findings<Cycle>(survey.Cycles(), survey.Warnings.Merged());
    }

    /// <summary>Why the search that gave these <see cref="Equilibria"/> or <see cref="Cycles"/> was cut short. Else empty.</summary>
    public static IReadOnlyList<AnalysisWarning> Warnings<T>(this IReadOnlyList<T> solutions) where T : ISolution =>
        (solutions as Findings<T>)?.Warnings ?? [];

    /// <summary>
    /// The phase portrait. The window holds the equilibria, the cycles and the initial state, unless ranges of two variables are given,
    /// as in <c>PhasePortrait(Vary("V", -1, 0.4), Vary("N", 0, 1))</c>.
    /// </summary>
    public static PhasePortrait PhasePortrait(this Model model, ParameterRange? horizontal = null, ParameterRange? vertical = null)
    {
        model.WithoutIdleTerms().RequireAutonomous("phase portrait");
        return model.Dimension > 1
            ? new(model, horizontal, vertical)
            : throw new InputException($"A phase portrait needs two variables, but {model.Name} has only {model.Variables[0]}.");
    }
}
