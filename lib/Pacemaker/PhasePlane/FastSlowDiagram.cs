namespace Pacemaker;

/// <summary>
/// Rinzel's dissection of a burster: the diagram of the fast subsystem, in which one slow variable is a parameter,
/// with the full model's trajectory and the slow variable's nullcline to lay over it.
/// </summary>
public sealed class FastSlowDiagram
{
    /// <summary>The diagram reaches this share of the trajectory's extent beyond it on each side, to show what lies just out of its way.</summary>
    private const double Margin = 0.4;

    /// <summary>A variable that moves by less than this share of the largest size that it has had is at rest.</summary>
    private const double AtRest = 1e-6;

    private readonly Trajectory whole;

    internal FastSlowDiagram(Model model, string slow, ParameterRange? range, string? shown, DiagramOptions? options)
    {
        model.WithoutIdleTerms().RequireAutonomous("fast subsystem");
        Slow = model.Variables[model.VariableIndex(slow)];
        Shown = shown is null ? model.Variables.FirstOrDefault(name => name != Slow) ?? Slow : model.Variables[model.VariableIndex(shown)];
        if (Shown == Slow)
        {
            throw new InputException($"'{Slow}' is the slow variable. A fast-slow diagram shows another variable of {model.Name} against it.");
        }
        double transient = model.Notes.Number("trans") ?? 0, total = model.Notes.Total;
        whole = model.Simulate();
        Trajectory = whole.After(model.Notes.Start + (transient > 0 && transient < total ? transient : total / 2));
        Model settled = model.With(Trajectory.FinalState);
        range ??= Around(Slow) ?? throw new InputException($"In {model.Name}, {Slow} comes to rest, so give its range, as in range: (0, 1).");
        Fast = Frozen(settled, Slow).Diagram(range, options);

        // With the shown variable clamped, every other one comes to rest where the slow one's rate is zero too.
        double[] heights = [.. Trajectory[Shown], .. Fast.EquilibriumBranches.SelectMany(branch => branch.Solutions).Select(rest => rest[Shown])];
        ParameterRange? clamped = Around(Shown) ?? Around(Shown, heights);
        IReadOnlyList<Branch<Equilibrium>> rests = clamped is null ? [] : Frozen(settled, Shown).Diagram(clamped, new() { Cycles = false }).EquilibriumBranches;
        Nullclines = [.. rests.Select(branch => new Nullcline(Slow, [.. branch.Solutions.Select(rest => rest[Slow]).Zip(branch.Values)]))];
    }

    /// <summary>The slow variable, drawn across.</summary>
    public string Slow { get; }

    /// <summary>The fast variable that is drawn upwards.</summary>
    public string Shown { get; }

    /// <summary>The diagram of the fast subsystem.</summary>
    public OneParameterDiagram Fast { get; }

    /// <summary>The full model's run for its file's <c>total</c>, without the file's <c>trans</c> or else its first half.</summary>
    public Trajectory Trajectory { get; }

    /// <summary>Where the slow variable stands still, if the fast variables that are not shown take their steady values.</summary>
    public IReadOnlyList<Nullcline> Nullclines { get; }

    /// <summary>What could not be settled in the fast subsystem.</summary>
    public IReadOnlyList<string> Warnings => Fast.Warnings;

    /// <inheritdoc/>
    public override string ToString() => $"Fast subsystem of {Fast}";

    /// <summary>Unlike <c>Hold</c>, this drops no other variable.</summary>
    private static Model Frozen(Model model, string variable)
    {
        Equations old = model.Equations;
        Equations frozen = old.Cached($"frozen {variable}", () =>
            new Equations([.. old.Written.Where(rate => rate.Name != variable)], [.. old.Parameters, variable], old.Quantities, old.Outputs));
        double[] state = [.. frozen.Variables.Select(name => model.InitialState[name])];
        return new Model(frozen, [.. model.Parameters.Span, model.InitialState[variable]], state, model.Notes);
    }

    private ParameterRange? Around(string variable, IReadOnlyList<double>? values = null)
    {
        values ??= Trajectory[variable];
        (double low, double high) = (values.Min(), values.Max());
        double margin = Margin * (high - low);
        // A concentration or a gate has no meaning below zero.
        double lowest = low > 0 && variable == Slow ? Math.Max(low - margin, Margin * low) : low - margin;
        double size = values.Concat(whole[variable]).Max(Math.Abs);
        return high - low > AtRest * size ? ParameterRange.Vary(variable, lowest, high + margin) : null;
    }
}

/// <summary>Fast-slow analysis.</summary>
public static class FastSlowAnalysis
{
    /// <summary>Dissects a model in one slow variable, over the range that it covers in a simulation and a little more.</summary>
    /// <param name="model">The full model.</param>
    /// <param name="slow">The variable that becomes the fast subsystem's parameter.</param>
    /// <param name="shown">The fast variable to draw against it; by default the first.</param>
    /// <param name="range">Another range of the slow variable.</param>
    /// <param name="options">Choices for the fast subsystem's diagram.</param>
    /// <exception cref="InputException">There is no such variable, it comes to rest, or the model depends on time.</exception>
    public static FastSlowDiagram FastSlow(
        this Model model, string slow, string? shown = null, (double Low, double High)? range = null, DiagramOptions? options = null) =>
        new(model, slow, range is var (low, high) ? ParameterRange.Vary(slow, low, high) : null, shown, options);
}
