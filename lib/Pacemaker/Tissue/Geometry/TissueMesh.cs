namespace Pacemaker.Tissues;

/// <summary>The nodes of a cable or, with a second axis, of a sheet. Values are stored row by row.</summary>
internal sealed record TissueMesh(MeshAxis X, MeshAxis? Y = null)
{
    public bool IsSheet => Y is not null;

    public int Columns => X.Nodes;

    public int Rows => Y?.Nodes ?? 1;

    public long Count => (long)Columns * Rows;

    public Site Place(int node) => new(X.Position(node % Columns), Y?.Position(node / Columns) ?? 0);

    public string Describe(int node) => Describe(Place(node));

    public string Describe(Site site) => $"X = {site.X.Show()}" + (IsSheet ? $", Y = {site.Y.Show()}" : "");

    /// <summary>The length or area that belongs to a node in the trapezoidal rule.</summary>
    public double Weight(int node) => X.Share(node % Columns) * (Y?.Share(node / Columns) ?? 1);

    /// <summary>The nodes round a place, with their weights in linear interpolation. A cable has the same value at every y.</summary>
    public (int Node, double Weight)[] Stencil(Site site)
    {
        (int left, int right, double s) = X.Bracket(site.X);
        if (Y is null)
        {
            return [(left, 1 - s), (right, s)];
        }
        (int below, int above, double r) = Y.Bracket(site.Y);
        return
        [
            (below * Columns + left, (1 - s) * (1 - r)), (below * Columns + right, s * (1 - r)),
            (above * Columns + left, (1 - s) * r), (above * Columns + right, s * r),
        ];
    }

    /// <summary>Interpolates linearly. Outside the mesh it gives the nearest value.</summary>
    public double Interpolate(ReadOnlySpan<double> values, double x, double y)
    {
        (int left, int right, double s) = X.Bracket(x);
        (int below, int above, double r) = Y?.Bracket(y) ?? default;
        double lower = double.Lerp(values[below * Columns + left], values[below * Columns + right], s);
        double upper = double.Lerp(values[above * Columns + left], values[above * Columns + right], s);
        return double.Lerp(lower, upper, r);
    }

    /// <summary>Refuses a place outside the tissue. On a cable, Y is dropped.</summary>
    public Site Checked(Site site) => X.Spans(site.X) && (Y?.Spans(site.Y) ?? true)
        ? site with { Y = IsSheet ? site.Y : 0 }
        : throw new InputException($"The place {Describe(site)} is outside the tissue, which runs {Extent}.");

    /// <summary>The nodes along one edge.</summary>
    public IEnumerable<int> NodesOn(TissueEdge edge) => edge switch
    {
        TissueEdge.Left => Enumerable.Range(0, Rows).Select(row => row * Columns),
        TissueEdge.Right => Enumerable.Range(1, Rows).Select(row => row * Columns - 1),
        TissueEdge.Bottom => Enumerable.Range(0, Columns),
        _ => Enumerable.Range((Rows - 1) * Columns, Columns),
    };

    /// <summary>The axis that ends on an edge. A cable has none for its bottom and top.</summary>
    public MeshAxis? AxisTo(TissueEdge edge) => edge is TissueEdge.Left or TissueEdge.Right ? X : Y;

    public override string ToString() =>
        X.IsChain ? $"a chain of {Columns} cells" : $"{Columns}{(IsSheet ? $" by {Rows}" : "")} nodes {Extent}";

    private string Extent => Y is null || (Y.From, Y.To) == (X.From, X.To) ? X.ToString() : $"{X} in X and {Y} in Y";
}
