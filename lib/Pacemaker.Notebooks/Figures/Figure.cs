namespace Pacemaker.Notebooks;

/// <summary>
/// A picture in the workbook's one style: a single panel or a grid of them. It is immutable, so each method returns a new
/// figure, and a method called on a grid applies to every panel.
/// </summary>
public sealed partial class Figure
{
    private readonly Lazy<byte[]> png;

    /// <summary>An empty panel. With <paramref name="zLabel"/> it has three axes, drawn in projection.</summary>
    public Figure(string xLabel, string yLabel, string? zLabel = null)
        : this(new Frame(new Panel(new Axis(xLabel), new Axis(yLabel), zLabel is null ? null : new Axis(zLabel), []), []))
    {
    }

    private Figure(Frame frame, string? id = null, string? caption = null)
    {
        (Frame, Id, Caption) = (frame, id, caption);
        png = new Lazy<byte[]>(() => FigurePainter.Png(frame, FigurePainter.PrintScale));
    }

    /// <summary>The name under which <c>pacemaker reproduce</c> saves the figure, if it has one.</summary>
    public string? Id { get; }

    /// <summary>The text under the figure, if it has any.</summary>
    public string? Caption { get; }

    /// <summary>What cannot be drawn as it was asked for, such as characters that the built-in font lacks.</summary>
    public IReadOnlyList<string> Warnings => [.. Faults()];

    /// <summary>Each panel as a figure of its own, in reading order.</summary>
    public IReadOnlyList<Figure> Panels => [.. Frame.Panels.Select(panel => new Figure(new Frame(panel, [])))];

    internal Frame Frame { get; }

    /// <summary>Lays figures out row by row and letters their panels. A short last row stretches, and grids may be nested.</summary>
    public static Figure Grid(int columns, params IEnumerable<Figure> figures)
    {
        Frame[] frames = [.. figures.Select(figure => figure.Frame)];
        return columns >= 1 && frames.Length >= 1
            ? new Figure(new Frame(null, [.. frames.Chunk(columns)]))
            : throw new InputException($"A grid needs at least one column and one figure, not {columns} and {frames.Length}.");
    }

    /// <summary>Lays figures out side by side.</summary>
    public static Figure Row(params IEnumerable<Figure> figures) => Grid(int.MaxValue, figures);

    /// <summary>Lays figures out one above another.</summary>
    public static Figure Column(params IEnumerable<Figure> figures) => Grid(1, figures);

    /// <summary>Draws a panel for each item, on all cores, and lays them out row by row.</summary>
    public static Figure Grid<T>(int columns, IEnumerable<T> items, Func<T, Figure> draw) => Grid(columns, Work.InParallel(items, draw));

    /// <summary>Draws a panel for each item, on all cores, and lays them out side by side.</summary>
    public static Figure Row<T>(IEnumerable<T> items, Func<T, Figure> draw) => Grid(int.MaxValue, items, draw);

    /// <summary>Draws the items in one panel, each with an ink of its own. The first gives the axes.</summary>
    public static Figure Family<T>(IEnumerable<T> items, Func<T, Ink, Figure> draw)
    {
        Figure[] members = Work.InParallel(items.Index(), member => draw(member.Item, Ink.Series(member.Index)));
        return members.Length > 0
            ? members.Aggregate((all, member) => all.Overlay(member))
            : throw new InputException("A family of curves needs at least one item.");
    }

    /// <summary>Draws everything in <paramref name="other"/> on top, keeping this figure's axes.</summary>
    public Figure Overlay(Figure other) => Add([.. other.Frame.Panels.SelectMany(panel => panel.Layers)]);

    /// <summary>Sets the text above the panel.</summary>
    public Figure Titled(string title) => Change(panel => panel with { Title = title });

    /// <summary>Renames the axes that are given.</summary>
    public Figure Axes(string? x = null, string? y = null) =>
        Change(panel => panel with { X = panel.X with { Label = x ?? panel.X.Label }, Y = panel.Y with { Label = y ?? panel.Y.Label } });

    /// <summary>Fixes the limits of the axes that are given.</summary>
    public Figure Limits((double Low, double High)? x = null, (double Low, double High)? y = null, (double Low, double High)? z = null) =>
        Change(panel => panel with { X = Limited(panel.X, x), Y = Limited(panel.Y, y), Z = panel.Z is null ? null : Limited(panel.Z, z) });

    /// <summary>Gives every panel the same vertical limits, wide enough for them all.</summary>
    public Figure SharedY()
    {
        AxisScale[] scales = [.. Frame.Panels.Select(panel => AxisScale.Of(panel, vertical: true))];
        return Limits(y: (scales.Min(scale => scale.Value(scale.Low)), scales.Max(scale => scale.Value(scale.High))));
    }

    /// <summary>Makes the horizontal axis logarithmic. Values that are not positive are left out.</summary>
    public Figure LogX() => Change(panel => panel with { X = panel.X with { IsLog = true } });

    /// <summary>Makes the vertical axis logarithmic. Values that are not positive are left out.</summary>
    public Figure LogY() => Change(panel => panel with { Y = panel.Y with { IsLog = true } });

    /// <summary>Turns a panel with three axes, by angles in degrees.</summary>
    public Figure ViewedFrom(double azimuth, double elevation) => Change(panel => panel with { View = (azimuth, elevation) });

    /// <summary>Leaves what has been drawn so far out of the legend.</summary>
    public Figure WithoutLegend() =>
        Change(panel => panel with { Layers = [.. panel.Layers.Select(layer => layer with { Legend = null })] });

    /// <summary>Sets the size of each panel, in CSS pixels. A grid wider than a page is scaled down to fit.</summary>
    public Figure Sized(int width, int height) => width is >= 160 and <= 4000 && height is >= 120 and <= 4000
        ? new Figure(Frame.Select(leaf => leaf with { Size = (width, height) }), Id, Caption)
        : throw new InputException($"A panel must be from 160 by 120 to 4000 by 4000 pixels, not {width} by {height}.");

    /// <summary>Names the figure. Shown in a notebook, it then enters the gallery as <c>figures/ID.png</c>.</summary>
    /// <exception cref="InputException">The id could not be a file's name.</exception>
    public Figure Captioned(string id, string caption) =>
        id.Length is > 0 and <= 100 && char.IsAsciiLetterOrDigit(id[0]) && id.All(SuitsFileName)
            ? new Figure(Frame, id, caption)
            : throw new InputException($"The figure id '{id}' must start with a letter or digit, and hold only those, '-', '.' and '_'.");

    /// <inheritdoc/>
    public override string ToString() =>
        Caption ?? string.Join("; ", Frame.Panels.Select(panel => $"{panel.Y.Label} against {panel.X.Label}").Distinct());

    /// <summary>An empty panel that spans a parameter's range, on its scale.</summary>
    internal static Figure Over(Model model, ParameterRange x, string yLabel) => Empty(AxisOf(model, x), new Axis(yLabel));

    /// <summary>An empty panel that spans two ranges, on their scales.</summary>
    internal static Figure Over(Model model, ParameterRange x, ParameterRange y) => Empty(AxisOf(model, x), AxisOf(model, y));

    private static Figure Empty(Axis x, Axis y) => new(new Frame(new Panel(x, y, null, []), []));

    private static bool SuitsFileName(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '.' or '_';

    private static Axis AxisOf(Model model, ParameterRange range) =>
        new(model.Label(range.Name), (range.Low, range.High), range.IsLogarithmic);

    private static Axis Limited(Axis axis, (double Low, double High)? limits) => limits switch
    {
        null => axis,
        var (low, high) when low < high && double.IsFinite(high - low) => axis with { Limits = limits },
        var (low, high) => throw new InputException(
            $"The limits of '{axis.Label}', {low.Show()} to {high.Show()}, must be finite and increasing."),
    };

    private IEnumerable<string> Faults()
    {
        if (Lettering.Missing(Frame.Panels.SelectMany(panel => panel.Texts)) is { Length: > 0 } missing)
        {
            string letters = string.Join(", ", missing.Select(letter => $"'{letter}' (U+{letter.Value:X4})"));
            yield return $"The figures' font lacks {letters}, so a box is drawn instead.";
        }
        if (Frame.Panels.Any(panel => panel.Z is not null && panel.Layers.Any(layer => layer.Z is null)))
        {
            yield return "A panel with three axes leaves out what has only two coordinates, such as labels and rules.";
        }
        if (Frame.Panels.Any(panel => panel.Map is not null && (panel.X.IsLog || panel.Y.IsLog)))
        {
            const string Advice = "Give it the logarithms as its coordinates.";
            yield return $"A map's cells are evenly spaced, so it cannot have a logarithmic axis. {Advice}";
        }
    }

    private Figure Change(Func<Panel, Panel> change) => new(Frame.Select(leaf => leaf with { Panel = change(leaf.Panel!) }), Id, Caption);

    private Figure Add(params Layer[] layers) => Change(panel => panel with { Layers = [.. panel.Layers, .. layers] });
}
