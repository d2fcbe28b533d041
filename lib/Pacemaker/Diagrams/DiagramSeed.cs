namespace Pacemaker;

/// <summary>
/// A place from which a diagram should also start: a model, at its parameters and initial state, or the end of a simulation.
/// The equilibrium that Newton's method finds from there is followed, and so is the cycle that a simulation leads to.
/// </summary>
public sealed class DiagramSeed
{
    private readonly Model model;

    /// <summary>When the model has its state, which matters under a forcing.</summary>
    private readonly double time;

    private DiagramSeed(Model model, double time) => (this.model, this.time) = (model, time);

    /// <summary>A model's parameters and initial state.</summary>
    public static implicit operator DiagramSeed(Model model) => new(model, model.Notes.Start);

    /// <summary>A simulation's parameters and last state.</summary>
    public static implicit operator DiagramSeed(Trajectory run) => new(run.Model.With(run.FinalState), run.Times[^1]);

    /// <inheritdoc/>
    public override string ToString() => $"Start at {model.InitialState}";

    /// <summary>The scaled state, then the fractions of the free parameters.</summary>
    internal double[] In(ScaledField field)
    {
        Model start = field.Model.Like(model, time);
        return [.. field.Scaled(start.InitialState.ToArray()), .. field.Ranges.Select(range => range.FractionWithin(start[range.Name]))];
    }
}
