namespace Pacemaker;

/// <summary>
/// The dissection of a burster with two slow variables: the bifurcation curves of the fast subsystem in their plane,
/// with the full model's trajectory to lay over them.
/// </summary>
public sealed class FastSlowPlane
{
    internal FastSlowPlane(Model model, (string X, string Y) slow, (double, double)? x, (double, double)? y, DiagramOptions? options)
    {
        string[] names = [model.VariableNamed(slow.X), model.VariableNamed(slow.Y)];
        if (names[0] == names[1] || model.Dimension == names.Length)
        {
            throw new InputException($"The slow variables of {model.Name}, {slow.X} and {slow.Y}, must differ and must leave a fast one.");
        }
        var run = new FastSlowRun(model);
        Trajectory = run.Trajectory;
        Fast = run.Frozen(names).Diagram(run.RangeOf(names[0], x), run.RangeOf(names[1], y), options);
    }

    /// <summary>The diagram of the fast subsystem. Its two ranges are those of the slow variables.</summary>
    public TwoParameterDiagram Fast { get; }

    /// <inheritdoc cref="FastSlowDiagram.Trajectory"/>
    public Trajectory Trajectory { get; }

    /// <summary>What could not be settled in the fast subsystem.</summary>
    public IReadOnlyList<string> Warnings => Fast.Warnings;

    /// <inheritdoc/>
    public override string ToString() => $"Fast subsystem of {Fast}";
}
