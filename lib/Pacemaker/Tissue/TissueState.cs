namespace Pacemaker;

/// <summary>A tissue at one moment. Where a method's variable is left out, it is <see cref="Tissue.Variable"/>.</summary>
public sealed class TissueState
{
    internal TissueState(Tissue tissue, double time, double[] all) => (Tissue, Time, All) = (tissue, time, all);

    /// <summary>The tissue.</summary>
    public Tissue Tissue { get; }

    /// <summary>The moment.</summary>
    public double Time { get; }

    /// <summary>Every variable at every node, one variable after another.</summary>
    internal double[] All { get; }

    /// <summary>A variable at each of <see cref="Tissue.Positions"/>. A sheet gives one row of constant Y after another.</summary>
    public IReadOnlyList<double> this[string variable] => Values(variable).ToArray();

    /// <summary>The state of the cell at a place, interpolated linearly between nodes.</summary>
    public NamedValues At(double x, double y = 0)
    {
        TissueMesh mesh = Tissue.Mesh;
        bool Spans(double position) => position >= mesh.From && position <= mesh.To;
        if (!Spans(x) || (mesh.IsSheet && !Spans(y)))
        {
            string place = mesh.IsSheet ? $"X = {x.Show()}, Y = {y.Show()}" : $"X = {x.Show()}";
            throw new InputException($"The place {place} is outside the tissue, which runs from {mesh.From.Show()} to {mesh.To.Show()}.");
        }
        return new NamedValues(Tissue.Cell.Variables, [.. Tissue.Cell.Variables.Select(name => mesh.Interpolate(Values(name), x, y))]);
    }

    /// <summary>From left to right, where a variable passes through a level, by linear interpolation. On a sheet, along the line midway in Y.</summary>
    public IReadOnlyList<double> Crossings(double level, string? variable = null)
    {
        TissueMesh mesh = Tissue.Mesh;
        ReadOnlySpan<double> values = Values(variable);
        int upperRow = mesh.Rows / 2, lowerRow = (mesh.IsPeriodic ? mesh.Rows : mesh.Rows - 1) / 2;
        double Above(ReadOnlySpan<double> all, int i) => (all[upperRow * mesh.Nodes + i] + all[lowerRow * mesh.Nodes + i]) / 2 - level;
        var crossings = new List<double>();
        for (int i = 0; i < (mesh.IsPeriodic ? mesh.Nodes : mesh.Nodes - 1); i++)
        {
            double left = Above(values, i), right = Above(values, mesh.Inside(i + 1));
            if (left < 0 != right < 0)
            {
                crossings.Add(mesh.Position(i) + mesh.Spacing * left / (left - right));
            }
        }
        return crossings;
    }

    /// <summary>The integral of a variable over the tissue, by the trapezoidal rule. Diffusion alone conserves it.</summary>
    public double Total(string? variable = null) => Values(variable).ToArray().Select((value, node) => value * Tissue.Mesh.Weight(node)).Sum();

    /// <inheritdoc/>
    public override string ToString()
    {
        (double low, double high) = Range(Tissue.Lead);
        return $"At t = {Time.Show()}, {Tissue.Variable} lies between {low.Show()} and {high.Show()}.";
    }

    internal ReadOnlySpan<double> Values(string? variable) => Values(Tissue.IndexOf(variable));

    internal ReadOnlySpan<double> Values(int variable) => All.AsSpan(variable * (int)Tissue.Mesh.Count, (int)Tissue.Mesh.Count);

    internal (double Low, double High) Range(int variable)
    {
        (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in Values(variable))
        {
            (low, high) = (double.MinNative(low, value), double.MaxNative(high, value));
        }
        return (low, high);
    }

    /// <summary>The largest difference in a variable between neighbouring nodes.</summary>
    internal double LargestJump(int variable)
    {
        ReadOnlySpan<double> values = Values(variable);
        double jump = 0;
        for (int start = 0, nodes = Tissue.Mesh.Nodes; start < values.Length; start += nodes)
        {
            for (int i = start; i < start + nodes; i++)
            {
                double across = i > start ? values[i] - values[i - 1] : 0;
                double up = start > 0 ? values[i] - values[i - nodes] : 0;
                jump = double.MaxNative(jump, double.MaxNative(Math.Abs(across), Math.Abs(up)));
            }
        }
        return jump;
    }
}
