namespace Pacemaker;

/// <summary>Bifurcation diagrams, from a model and the ranges alone.</summary>
public static class Diagrams
{
    /// <summary>The equilibria and cycles over a range of one parameter, with their bifurcations.</summary>
    /// <exception cref="InputException">The model has no such parameter, or depends on time.</exception>
    public static OneParameterDiagram Diagram(this Model model, ParameterRange range, DiagramOptions? options = null)
    {
        model.RequireAutonomous("bifurcation diagram");
        return new OneParameterDiagram(model.Scaled(range), options ?? new());
    }

    /// <summary>The bifurcation curves in a window of two parameters, with the points where they meet and the regions between them.</summary>
    /// <exception cref="InputException">The model has no such parameter, one is given twice, or the model depends on time.</exception>
    public static TwoParameterDiagram Diagram(this Model model, ParameterRange horizontal, ParameterRange vertical, DiagramOptions? options = null)
    {
        model.RequireAutonomous("bifurcation diagram");
        return model.ParameterIndex(horizontal.Name) != model.ParameterIndex(vertical.Name)
            ? new TwoParameterDiagram(model.Scaled(horizontal, vertical), options ?? new())
            : throw new InputException($"The parameter '{horizontal.Name}' is given twice. A diagram in two parameters needs two different ones.");
    }
}
