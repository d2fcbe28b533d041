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
}
