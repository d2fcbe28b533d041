namespace Pacemaker.Tissues;

/// <summary>One variable's diffusion coefficients along X and along Y: two numbers, or two functions of the place.</summary>
internal sealed record Diffusivity(
    double AlongX, double AlongY, Func<double, double, double>? AlongXAt = null, Func<double, double, double>? AlongYAt = null)
{
    public bool Varies => AlongXAt is not null;

    public static double Checked(double coefficient, string variable, string? place = null) =>
        coefficient >= 0 && double.IsFinite(coefficient)
        ? coefficient
        : throw new InputException(
            $"The diffusion coefficient D of '{variable}' must be finite and not negative, but is {coefficient.Show()}"
            + $"{(place is null ? "" : $" at {place}")}.");

    /// <summary>The coefficient midway from a node to the next along X or along Y. The column or row may be -1.</summary>
    public double Between(TissueMesh mesh, int column, int row, bool alongY, string variable)
    {
        if ((alongY ? AlongYAt : AlongXAt) is not { } valueAt)
        {
            return alongY ? AlongY : AlongX;
        }
        Site face = alongY ? new(mesh.X.Position(column), mesh.Y!.Face(row)) : new(mesh.X.Face(column), mesh.Y?.Position(row) ?? 0);
        double value = valueAt(face.X, face.Y);
        return value >= 0 && double.IsFinite(value) ? value : Checked(value, variable, mesh.Describe(face));
    }

    /// <summary>The largest coefficient that acts on a mesh.</summary>
    public double Largest(TissueMesh mesh, string variable)
    {
        double largest = 0;
        for (int node = 0; node < (Varies ? mesh.Count : 1); node++)
        {
            (int row, int column) = Math.DivRem(node, mesh.Columns);
            largest = Math.Max(largest, Between(mesh, column, row, alongY: false, variable));
            largest = Math.Max(largest, mesh.IsSheet ? Between(mesh, column, row, alongY: true, variable) : 0);
        }
        return largest;
    }
}
