using System.Diagnostics.CodeAnalysis;

namespace Pacemaker;

/// <summary>
/// Rinzel's dissection of a burster: the diagram of the fast subsystem, in which one slow variable is a parameter,
/// with the full model's trajectory and the slow variable's nullcline to lay over it.
/// </summary>
public sealed class FastSlowDiagram
{
    internal FastSlowDiagram(Model model, string slow, (double Low, double High)? range, string? shown, DiagramOptions? options)
    {
        Slow = model.VariableNamed(slow);
        Shown = shown is null ? model.Variables.FirstOrDefault(name => name != Slow) ?? Slow : model.VariableNamed(shown);
        if (Shown == Slow)
        {
            throw new InputException(
                $"'{Slow}' is the slow variable. A fast-slow diagram shows another variable of {model.Name} against it.");
        }
        var run = new FastSlowRun(model);
        Trajectory = run.Trajectory;
        Fast = run.Frozen(Slow).Diagram(run.RangeOf(Slow, range), options);

        // With the shown variable clamped, every other one comes to rest where the slow one's rate is zero too.
        IEnumerable<double> resting = Fast.EquilibriumBranches.SelectMany(branch => branch.Solutions).Select(rest => rest[Shown]);
        ParameterRange? heights = run.Around(Shown, Trajectory[Shown]) ?? run.Around(Shown, [.. Trajectory[Shown], .. resting]);
        OneParameterDiagram? clamped = heights is null ? null : run.Frozen(Shown).Diagram(heights, new() { Cycles = false });
        Nullcline Of(Branch<Equilibrium> rests) => new(Slow, [.. rests.Solutions.Select(rest => rest[Slow]).Zip(rests.Values)]);
        Nullclines = [.. (clamped?.EquilibriumBranches ?? []).Select(Of)];
        Warnings = [.. Fast.Warnings, .. (clamped?.Warnings ?? []).Select(warning => $"On the nullcline of {Slow}: {warning}")];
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

    /// <summary>What could not be settled in the fast subsystem, or on the nullcline.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <inheritdoc/>
    public override string ToString() => $"Fast subsystem of {Fast}";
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
        new(model, slow, range, shown, options);

    /// <summary>Dissects a model in two slow variables, as in <c>FastSlow(("c", "p"))</c>.</summary>
    /// <param name="model">The full model.</param>
    /// <param name="slow">The variables that become the fast subsystem's parameters.</param>
    /// <param name="horizontal">Another range of the first.</param>
    /// <param name="vertical">Another range of the second.</param>
    /// <param name="options">Choices for the fast subsystem's diagram.</param>
    /// <exception cref="InputException">
    /// They are not two of at least three variables, one comes to rest, or the model depends on time.
    /// </exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "No call fits both overloads.")]
    public static FastSlowPlane FastSlow(
        this Model model,
        (string Horizontal, string Vertical) slow,
        (double Low, double High)? horizontal = null,
        (double Low, double High)? vertical = null,
        DiagramOptions? options = null) => new(model, slow, horizontal, vertical, options);
}
