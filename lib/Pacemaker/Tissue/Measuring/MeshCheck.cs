namespace Pacemaker.Tissues;

/// <summary>Watches a run for fronts that are too steep for its mesh. A chain has no mesh: its cells are real.</summary>
internal sealed class MeshCheck(Tissue tissue, TissueOptions options, double end)
{
    // A front that rises by more than this part of its height from node to node is a few percent too slow.
    private const double LargestResolvedJump = 0.2;

    // A range within this many tolerances of the variable's size is the error of the steps, and no front.
    private const double Noise = 100;

    // The run is looked at this often. The first looks only give the range, since a stimulus may well have a jump in it.
    private const int Looks = 100, EarlyLooks = 10;

    private readonly int[] variables = tissue.Mesh.X.IsChain ? [] : tissue.Mobile;
    private readonly Extremes[] seen = [.. tissue.Cell.Variables.Select(_ => new Extremes())];
    private double[]? buffer;
    private int nextLook;

    public (double Low, double High)[] Ranges => Array.ConvertAll(seen, extremes => (extremes.Low, extremes.High));

    public void Record(TissueStepper stepper)
    {
        int look = (int)(Looks * (stepper.Time / end));
        if (look < nextLook)
        {
            return;
        }
        nextLook = look + 1;
        var state = new TissueState(tissue, stepper.Time, buffer = stepper.Read(buffer));
        foreach ((int variable, Extremes extremes) in seen.Index())
        {
            (double low, double high) = state.Range(variable);
            extremes.Low = Math.Min(extremes.Low, low);
            extremes.High = Math.Max(extremes.High, high);
            if (look > EarlyLooks && variables.Contains(variable))
            {
                extremes.AlongX = Math.Max(extremes.AlongX, LargestJump(state, variable, alongY: false, extremes.AlongX));
                extremes.AlongY = Math.Max(extremes.AlongY, LargestJump(state, variable, alongY: true, extremes.AlongY));
            }
        }
    }

    public IEnumerable<string> Warnings()
    {
        foreach ((int variable, Extremes extremes) in seen.Index())
        {
            double range = extremes.High - extremes.Low;
            double jump = Math.Max(extremes.AlongX, extremes.AlongY) / range;
            if (jump > LargestResolvedJump && range > Noise * options.Tolerance * Math.Max(extremes.High, -extremes.Low))
            {
                bool inRows = extremes.AlongY > extremes.AlongX && tissue.Mesh.Y != tissue.Mesh.X;
                double needed = Math.Ceiling((inRows ? tissue.Mesh.Rows : tissue.Mesh.Columns) * jump / (LargestResolvedJump / 2));
                yield return $"The mesh is too coarse for the front: {tissue.Cell.Variables[variable]} "
                    + $"changes by {Math.Round(100 * jump).Show()}% of its "
                    + $"range between neighbouring nodes, so waves may run slow or stall. "
                    + $"Use at least {needed.Show(9)} {(inRows ? "rows" : "nodes")}.";
            }
        }
    }

    /// <summary>The largest difference between neighbours that are coupled, or the record if none is larger.</summary>
    private double LargestJump(TissueState state, int variable, bool alongY, double record)
    {
        ReadOnlySpan<double> values = state.Values(variable);
        TissueMesh mesh = tissue.Mesh;
        int offset = alongY ? mesh.Columns : 1;
        for (int row = 0; row < mesh.Rows - (alongY ? 1 : 0); row++)
        {
            for (int column = 0, node = row * mesh.Columns; column < mesh.Columns - (alongY ? 0 : 1); column++, node++)
            {
                double jump = Math.Abs(values[node + offset] - values[node]);
                if (jump > record && tissue.CoefficientAt(variable, column, row, alongY) > 0)
                {
                    record = jump;
                }
            }
        }
        return record;
    }

    private sealed class Extremes
    {
        public double Low { get; set; } = double.PositiveInfinity;

        public double High { get; set; } = double.NegativeInfinity;

        public double AlongX { get; set; }

        public double AlongY { get; set; }
    }
}
