namespace Pacemaker;

/// <summary>Equally spaced nodes on an interval.</summary>
/// <param name="From">The lower end.</param>
/// <param name="To">The upper end.</param>
/// <param name="Nodes">How many nodes there are.</param>
/// <param name="IsPeriodic">Whether the ends are joined.</param>
/// <param name="IsChain">Whether each node is a whole cell. Otherwise the nodes sample a continuum, and one on an end stands for half an interval.</param>
internal sealed record MeshAxis(double From, double To, int Nodes, bool IsPeriodic = false, bool IsChain = false)
{
    // With periodic ends the last node would be the first again, so it is left out.
    public int Intervals => IsPeriodic ? Nodes : Nodes - 1;

    public double Spacing => (To - From) / Intervals;

    public MeshAxis Joined() => this with { IsPeriodic = true, To = IsChain ? From + Nodes : To };

    public bool Spans(double position) => position >= From && position <= To;

    public double Position(int index) => !IsPeriodic && index == Nodes - 1 ? To : From + index * Spacing;

    /// <summary>The node that an index stands for, where it may lie one past either end. No flux passes between a node and its image.</summary>
    public int Inside(int index)
    {
        int inset = IsChain ? 0 : 1;
        if (index < 0)
        {
            return IsPeriodic ? Nodes - 1 : inset;
        }
        if (index == Nodes)
        {
            return IsPeriodic ? 0 : Nodes - 1 - inset;
        }
        return index;
    }

    /// <summary>Midway from a node to the next. Beyond an end it is the image of that place.</summary>
    public double Face(int index) => From + Spacing * (0.5 + (IsPeriodic ? Inside(index) : Math.Clamp(index, 0, Nodes - 2)));

    /// <summary>The length that belongs to a node.</summary>
    public double Share(int index) => !IsPeriodic && !IsChain && (index == 0 || index == Nodes - 1) ? Spacing / 2 : Spacing;

    /// <summary>The part of a node's share that lies within an interval. A cell of a chain is inside or outside as a whole.</summary>
    public double Covered(int index, double low, double high)
    {
        double position = Position(index);
        if (IsChain)
        {
            return position >= low && position <= high ? 1 : 0;
        }
        double Overlap(double centre) =>
            Math.Max(0, Math.Min(Math.Min(high, To), centre + Spacing / 2) - Math.Max(Math.Max(low, From), centre - Spacing / 2));
        // Half the share of a ring's first node lies before the seam.
        return (Overlap(position) + (IsPeriodic && index == 0 ? Overlap(To) : 0)) / Share(index);
    }

    /// <summary>The nodes on both sides of a position, and how far it is from the lower to the higher. Outside, the nearest end stands in.</summary>
    public (int Low, int High, double Fraction) Bracket(double position)
    {
        double index = (Math.Clamp(position, From, To) - From) / Spacing;
        int low = Math.Min((int)index, Intervals - 1);
        return (low, Inside(low + 1), index - low);
    }

    public override string ToString() => $"from {From.Show()} to {To.Show()}";
}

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
    public IEnumerable<int> NodesOn(Edge edge) => edge switch
    {
        Edge.Left => Enumerable.Range(0, Rows).Select(row => row * Columns),
        Edge.Right => Enumerable.Range(1, Rows).Select(row => row * Columns - 1),
        Edge.Bottom => Enumerable.Range(0, Columns),
        _ => Enumerable.Range((Rows - 1) * Columns, Columns),
    };

    /// <summary>The axis that ends on an edge. A cable has none for its bottom and top.</summary>
    public MeshAxis? AxisTo(Edge edge) => edge is Edge.Left or Edge.Right ? X : Y;

    public override string ToString() => X.IsChain ? $"a chain of {Columns} cells" : $"{Columns}{(IsSheet ? $" by {Rows}" : "")} nodes {Extent}";

    private string Extent => Y is null || (Y.From, Y.To) == (X.From, X.To) ? X.ToString() : $"{X} in X and {Y} in Y";
}

/// <summary>A place in a tissue. A number X or a pair (X, Y) converts to one.</summary>
/// <param name="X">The position along a cable, or across a sheet.</param>
/// <param name="Y">The position up a sheet.</param>
public readonly record struct Site(double X, double Y = 0)
{
    /// <summary>A place on a cable.</summary>
    public static implicit operator Site(double x) => new(x);

    /// <summary>A place on a sheet.</summary>
    public static implicit operator Site((double X, double Y) place) => new(place.X, place.Y);
}
