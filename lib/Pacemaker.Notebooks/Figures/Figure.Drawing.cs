namespace Pacemaker.Notebooks;

// What can be drawn. Anything given a legend appears once, in the key under the whole figure.
public sealed partial class Figure
{
    private const double LineWidth = 1.6;
    private const int CurvePoints = 401;

    /// <summary>Joins points with a line, which breaks at each NaN. Give <paramref name="z"/> in a panel with three axes.</summary>
    public Figure Line(
        IEnumerable<double> x, IEnumerable<double> y,
        Ink ink = default, Dash dash = Dash.Solid, string? legend = null, double width = LineWidth, IEnumerable<double>? z = null) =>
        AddChecked(new LineLayer([.. x], [.. y], dash, width) { Z = z?.ToArray(), Ink = ink, Legend = legend });

    /// <summary>Draws the graph of a function.</summary>
    public Figure Curve(
        Func<double, double> function, double from, double to, Ink ink = default, Dash dash = Dash.Solid, string? legend = null)
    {
        double[] x = ParameterRange.Vary("the curve", from, to).Values(CurvePoints);
        return Line(x, x.Select(function), ink, dash, legend);
    }

    /// <summary>Marks points. A size of about 2 suits a cloud of thousands.</summary>
    public Figure Markers(
        IEnumerable<double> x, IEnumerable<double> y,
        Ink ink = default, Marker shape = Marker.Dot, string? legend = null, double size = 7, IEnumerable<double>? z = null) =>
        AddChecked(new MarkerLayer([.. x], [.. y], shape, size) { Z = z?.ToArray(), Ink = ink, Legend = legend });

    /// <summary>Marks one point, with a label beside it.</summary>
    public Figure Point(double x, double y, string? label = null, Ink ink = default, Marker shape = Marker.Dot, string? legend = null)
    {
        Figure marked = Markers([x], [y], ink, shape, legend);
        return label is null ? marked : marked.Label(x, y, label, ink);
    }

    /// <summary>Writes text beside a point, clear of other labels and of lines. Pinned text is centred on the point instead.</summary>
    public Figure Label(double x, double y, string text, Ink ink = default, bool pinned = false) =>
        Add(new LabelLayer([x], [y], text, pinned) { Ink = ink });

    /// <summary>Fills a polygon, under every line and marker. A NaN starts another ring, and a ring inside another is a hole.</summary>
    public Figure Fill(IEnumerable<double> x, IEnumerable<double> y, Ink ink, string? legend = null) =>
        AddChecked(new FillLayer([.. x], [.. y]) { Ink = ink, Legend = legend });

    /// <summary>Draws arrows of equal length in the directions (dx, dy), or only their heads, to show the way along a line.</summary>
    public Figure Arrows(
        IEnumerable<double> x, IEnumerable<double> y, IEnumerable<double> dx, IEnumerable<double> dy,
        Ink ink = default, bool headsOnly = false)
    {
        var arrows = new ArrowLayer([.. x], [.. y], [.. dx], [.. dy], headsOnly) { Ink = ink };
        return AddChecked(arrows, arrows.Dx, arrows.Dy);
    }

    /// <summary>Rules a line across the panel at <paramref name="y"/>, grey unless told otherwise.</summary>
    public Figure HorizontalLine(double y, string? label = null, Ink? ink = null, Dash dash = Dash.Dotted) =>
        Add(new RuleLayer([], [y], dash, label) { Ink = ink ?? Ink.Grey });

    /// <summary>Rules a line up the panel at <paramref name="x"/>, grey unless told otherwise.</summary>
    public Figure VerticalLine(double x, string? label = null, Ink? ink = null, Dash dash = Dash.Dotted) =>
        Add(new RuleLayer([x], [], dash, label) { Ink = ink ?? Ink.Grey });

    /// <summary>Colours a grid of values with viridis, beside a colour bar. NaN is left blank.</summary>
    /// <param name="values">Indexed by row (y, upwards), then column (x).</param>
    /// <param name="x">Where the first and last columns lie.</param>
    /// <param name="y">Where the first and last rows lie.</param>
    /// <param name="label">What the colour bar measures.</param>
    /// <param name="range">The values at the ends of the colour bar; by default, the extremes.</param>
    public Figure Heatmap(
        double[,] values, (double First, double Last) x, (double First, double Last) y,
        string label, (double Low, double High)? range = null)
    {
        var (low, high) = Limited(new Axis(label), range).Limits ?? AxisScale.Extent(Flat(values), margin: 0);
        return AddMap((double[,])values.Clone(), x, y, ColourScale.Continuous(label, low, high));
    }

    /// <summary>Colours a grid of classes, beside a bar that names them. An index outside the list is left blank.</summary>
    /// <param name="indices">Positions in <paramref name="classes"/>, indexed by row (y, upwards), then column (x).</param>
    /// <param name="x">Where the first and last columns lie.</param>
    /// <param name="y">Where the first and last rows lie.</param>
    /// <param name="label">What the classes are.</param>
    /// <param name="classes">Each class's name and colour.</param>
    public Figure ClassMap(
        int[,] indices, (double First, double Last) x, (double First, double Last) y,
        string label, IReadOnlyList<(string Name, Ink Ink)> classes)
    {
        var values = new double[indices.GetLength(0), indices.GetLength(1)];
        for (int row = 0; row < values.GetLength(0); row++)
        {
            for (int column = 0; column < values.GetLength(1); column++)
            {
                values[row, column] = (uint)indices[row, column] < classes.Count ? indices[row, column] : double.NaN;
            }
        }
        return classes.Count > 0
            ? AddMap(values, x, y, ColourScale.Classes(label, classes))
            : throw new InputException($"The map of '{label}' has no classes.");
    }

    internal Figure Line(
        IReadOnlyList<(double X, double Y)> points, Ink ink, Dash dash = Dash.Solid, string? legend = null, double width = LineWidth) =>
        Line(points.Select(point => point.X), points.Select(point => point.Y), ink, dash, legend, width);

    /// <summary>Names one of a diagram's points. Where such names pile up, they are thinned.</summary>
    internal Figure Name(double x, double y, SpecialPoint point) =>
        Add(new LabelLayer([x], [y], point.Name, Pinned: false) { Kind = $"{point.Kind}" });

    private static IEnumerable<double> Flat(double[,] values)
    {
        foreach (double value in values)
        {
            yield return value;
        }
    }

    private Figure AddMap(double[,] values, (double First, double Last) x, (double First, double Last) y, ColourScale scale)
    {
        if (!(values.GetLength(0) >= 2 && values.GetLength(1) >= 2 && x.First < x.Last && y.First < y.Last))
        {
            throw new InputException($"The map of '{scale.Label}' needs at least 2 rows and 2 columns, at increasing positions.");
        }
        return Flat(values).Any(double.IsFinite)
            ? Add(new MapLayer([x.First, x.Last], [y.First, y.Last], values, scale))
            : throw new InputException($"The map of '{scale.Label}' has no value to show.");
    }

    private Figure AddChecked(Layer layer, params double[][] more)
    {
        if (more.Append(layer.Y).Append(layer.Z ?? layer.X).FirstOrDefault(values => values.Length != layer.X.Length) is { } odd)
        {
            throw new InputException($"The coordinates of a drawing must be equally many, not {layer.X.Length} and {odd.Length}.");
        }
        return Frame.Panels.All(panel => panel.Z is null == layer.Z is null)
            ? Add(layer)
            : throw new InputException("Give z coordinates in a figure with three axes, and only there.");
    }
}
