namespace Pacemaker;

/// <summary>Equally spaced nodes on an interval, or on its square. Values are stored row by row.</summary>
internal sealed record TissueMesh(double From, double To, int Nodes, bool IsSheet, bool IsPeriodic)
{
    public int Rows => IsSheet ? Nodes : 1;

    public long Count => (long)Nodes * Rows;

    // With periodic ends the last node would be the first again, so it is left out.
    public double Spacing => (To - From) / (IsPeriodic ? Nodes : Nodes - 1);

    public double Position(int index) => !IsPeriodic && index == Nodes - 1 ? To : From + index * Spacing;

    public (double X, double Y) Place(int node) => (Position(node % Nodes), IsSheet ? Position(node / Nodes) : 0);

    public string Describe(int node) => $"X = {Place(node).X.Show()}" + (IsSheet ? $", Y = {Place(node).Y.Show()}" : "");

    /// <summary>The node that an index stands for, where it may lie one past either end.</summary>
    public int Inside(int index)
    {
        if (index < 0)
        {
            return IsPeriodic ? Nodes - 1 : 1;
        }
        if (index == Nodes)
        {
            return IsPeriodic ? 0 : Nodes - 2;
        }
        return index;
    }

    /// <summary>The length or area that belongs to a node in the trapezoidal rule.</summary>
    public double Weight(int node) => Share(node % Nodes) * (IsSheet ? Share(node / Nodes) : 1);

    /// <summary>Interpolates linearly. Outside the mesh it gives the nearest value, and a cable has the same value at every y.</summary>
    public double Interpolate(ReadOnlySpan<double> values, double x, double y)
    {
        (int left, int right, double s) = Cell(x);
        (int below, int above, double r) = IsSheet ? Cell(y) : default;
        return double.Lerp(
            double.Lerp(values[below * Nodes + left], values[below * Nodes + right], s),
            double.Lerp(values[above * Nodes + left], values[above * Nodes + right], s), r);
    }

    public override string ToString() =>
        $"{(IsSheet ? $"{Nodes} by {Nodes}" : Nodes)} nodes from {From.Show()} to {To.Show()}, {(IsPeriodic ? "periodic" : "no-flux")} ends";

    private double Share(int index) => !IsPeriodic && (index == 0 || index == Nodes - 1) ? Spacing / 2 : Spacing;

    private (int Low, int High, double Fraction) Cell(double position)
    {
        double index = (Math.Clamp(position, From, To) - From) / Spacing;
        int low = Math.Min((int)index, IsPeriodic ? Nodes - 1 : Nodes - 2);
        return (low, Inside(low + 1), index - low);
    }
}
