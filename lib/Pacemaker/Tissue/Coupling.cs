namespace Pacemaker;

/// <summary>Couples cells into a tissue.</summary>
public static class Coupling
{
    /// <summary>
    /// A cable of these cells, along which <paramref name="variable"/> diffuses. It has 1000 nodes from -3 to 3 and
    /// no-flux ends, until <see cref="Tissue.Cable"/>, <see cref="Tissue.Sheet"/> or <see cref="Tissue.Periodic"/> says otherwise.
    /// </summary>
    public static Tissue Diffusing(this Model cell, string variable, double coefficient) =>
        Uncoupled(cell, variable).Diffusing(variable, coefficient);

    /// <summary>The same, with one coefficient along X and another along Y, as in a sheet of parallel fibres.</summary>
    public static Tissue Diffusing(this Model cell, string variable, double alongX, double alongY) =>
        Uncoupled(cell, variable).Diffusing(variable, alongX, alongY);

    /// <summary>The same, with a coefficient that depends on X.</summary>
    public static Tissue Diffusing(this Model cell, string variable, Func<double, double> coefficientAt) =>
        Uncoupled(cell, variable).Diffusing(variable, coefficientAt);

    /// <summary>The same, with a coefficient that depends on X and Y.</summary>
    public static Tissue Diffusing(this Model cell, string variable, Func<double, double, double> coefficientAt) =>
        Uncoupled(cell, variable).Diffusing(variable, coefficientAt);

    /// <summary>The same, with coefficients along X and along Y that depend on the place.</summary>
    public static Tissue Diffusing(
        this Model cell, string variable, Func<double, double, double> alongX, Func<double, double, double> alongY) =>
        Uncoupled(cell, variable).Diffusing(variable, alongX, alongY);

    private static Tissue Uncoupled(Model cell, string variable)
    {
        cell.RequireNoResets("tissue");
        return new Tissue(cell, new double[cell.Dimension], cell.VariableIndex(variable), new TissueMesh(new MeshAxis(-3, 3, 1000)));
    }
}
