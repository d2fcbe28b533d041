namespace Pacemaker;

/// <summary>
/// A place from which a diagram should also start: a model, at its parameters and initial state, or the end of a simulation.
/// The equilibrium that Newton's method finds from there is followed, and so is the cycle that a simulation leads to.
/// </summary>
public sealed class DiagramSeed
{
    private readonly Model model;

    private DiagramSeed(Model model) => this.model = model;

    /// <summary>A model's parameters and initial state.</summary>
    public static implicit operator DiagramSeed(Model model) => new(model);

    /// <summary>A simulation's parameters and last state.</summary>
    public static implicit operator DiagramSeed(Trajectory run) => new(run.Model.With(run.FinalState));

    /// <inheritdoc/>
    public override string ToString() => $"Start at {model.InitialState}";

    /// <summary>The scaled state, then the fractions of the free parameters.</summary>
    internal double[] In(ScaledField field) =>
    [
        .. field.Scaled([.. field.Model.Variables.Select(name => model.InitialState[name])]),
        .. field.Ranges.Select(range => range.FractionWithin(model[range.Name])),
    ];
}
