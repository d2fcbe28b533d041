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
        Tissue.Mesh.Checked((x, y));
        double[] state = [.. Tissue.Cell.Variables.Select(name => Tissue.Mesh.Interpolate(Values(name), x, y))];
        return new NamedValues(Tissue.Cell.Variables, state);
    }

    /// <summary>
    /// From left to right, where a variable passes through a level, by linear interpolation. On a sheet, along the line midway in Y.
    /// </summary>
    public IReadOnlyList<double> Crossings(double level, string? variable = null) =>
        [.. Passages(level, Tissue.IndexOf(variable)).Select(passage => passage.Position)];

    /// <summary>
    /// The integral of a variable over the tissue, by the trapezoidal rule; for a chain, its sum. Diffusion alone conserves it.
    /// </summary>
    public double Total(string? variable = null) =>
        Values(variable).ToArray().Select((value, node) => value * Tissue.Mesh.Weight(node)).Sum();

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
            low = double.MinNative(low, value);
            high = double.MaxNative(high, value);
        }
        return (low, high);
    }

    /// <summary>The <see cref="Crossings"/>, and whether the variable rises with X at each.</summary>
    internal List<(double Position, bool Rises)> Passages(double level, int variable)
    {
        TissueMesh mesh = Tissue.Mesh;
        ReadOnlySpan<double> upper = Values(variable).Slice(mesh.Rows / 2 * mesh.Columns, mesh.Columns);
        ReadOnlySpan<double> lower = Values(variable).Slice((mesh.Y?.Intervals ?? 0) / 2 * mesh.Columns, mesh.Columns);
        var passages = new List<(double, bool)>();
        double left = (upper[0] + lower[0]) / 2 - level;
        for (int i = 0, intervals = mesh.X.Intervals; i < intervals; i++)
        {
            int next = i + 1 < upper.Length ? i + 1 : 0;
            double right = (upper[next] + lower[next]) / 2 - level;
            if (left < 0 != right < 0)
            {
                passages.Add((mesh.X.Position(i) + mesh.X.Spacing * left / (left - right), left < 0));
            }
            left = right;
        }
        return passages;
    }

    internal (double Position, bool Rises) RightmostCrossing(double level, int variable) => Passages(level, variable) is [.., var last]
        ? last
        : throw new ComputationException(
            $"There is no front at t = {Time.Show()}: {Tissue.Cell.Variables[variable]} passes through {level.Show()} nowhere.");
}
