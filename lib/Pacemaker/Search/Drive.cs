namespace Pacemaker.Search;

/// <summary>
/// The part of a model that drives the rest and feels nothing of it: the phase of a forcing, or an oscillator attached to stand for
/// one.
/// </summary>
internal static class Drive
{
    /// <summary>The variables that are driven. None if nothing drives.</summary>
    public static int[] Driven(Model model) => model.IsForced
        ? [.. Enumerable.Range(0, model.Dimension - 1)]
        : model.Equations.Cached("driven", () => DrivenByOscillator(model.Equations));

    /// <summary>A variable of the drive, whose peaks mark its cycles. Null if nothing drives.</summary>
    public static int? Clock(Model model) =>
        Driven(model) is [_, ..] driven ? Enumerable.Range(0, model.Dimension).Except(driven).First() : null;

    /// <summary>A forced model with its rates averaged over the forcing cycle, and without the phase.</summary>
    public static Model Averaged(Model forced)
    {
        // The mean of so many equally spaced phases cancels the first three harmonics.
        const int Phases = 4;
        Equations own = forced.Equations;
        Equations averaged = own.Cached("averaged", () =>
        {
            Expr Phase(int k) => Expr.Constant(Math.Tau * (k + 0.5) / Phases);
            Expr[] At(int k) => Graph.Substitute(own.Rates, name => name == StandardForm.Phase ? Phase(k) : null);
            Expr[][] samples = [.. Enumerable.Range(0, Phases).Select(At)];
            Definition Mean(string name, int i) => new(name, samples.Aggregate(Expr.Zero, (sum, rates) => sum + rates[i] / Phases));
            return new Equations([.. own.Variables.SkipLast(1).Select(Mean)], own.Parameters, [], []);
        });
        double[] state = forced.InitialState.Span[..^1].ToArray();
        return new Model(averaged, forced.Parameters.ToArray(), state, forced.Notes with { Form = null });
    }

    /// <summary>Two variables that act on each other and feel no other may oscillate. They drive whatever depends on them.</summary>
    private static int[] DrivenByOscillator(Equations equations)
    {
        int[] all = [.. Enumerable.Range(0, equations.Variables.Count)];
        int[][] inputs = [.. equations.Rates.Select(rate => Graph.Symbols(rate)).Select((symbols, i) =>
            Array.FindAll(all, other => other != i && symbols.Contains(equations.Variables[other])))];
        int[] drivers = Array.FindAll(all, i => inputs[i] is [int partner] && inputs[partner] is [int back] && back == i);
        int[] others = [.. all.Except(drivers)];
        return drivers.Length == 2 && Array.Exists(others, i => inputs[i].Intersect(drivers).Any()) ? others : [];
    }
}
