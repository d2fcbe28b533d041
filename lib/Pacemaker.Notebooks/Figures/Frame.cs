namespace Pacemaker.Notebooks;

/// <summary>The layout of a figure: one panel, or rows of further frames.</summary>
internal sealed record Frame(Panel? Panel, IReadOnlyList<Frame[]> Rows)
{
    // In CSS pixels.
    private const double PageWidth = 1040;
    private static readonly (double Width, double Height) LonePanel = (620, 420), PanelInGrid = (450, 320);

    public (double Width, double Height)? Size { get; init; }

    public IEnumerable<Panel> Panels => Panel is null ? Rows.SelectMany(row => row).SelectMany(frame => frame.Panels) : [Panel];

    /// <summary>The size on the page, in CSS pixels.</summary>
    public (double Width, double Height) PageSize
    {
        get
        {
            if (Panel is not null)
            {
                return Size ?? LonePanel;
            }
            var (width, height) = NaturalSize;
            double shrink = Math.Min(1, PageWidth / width);
            // Text keeps its size, so heights give way less than widths do.
            return (width * shrink, height * Math.Sqrt(shrink));
        }
    }

    private (double Width, double Height) NaturalSize => Panel is not null
        ? Size ?? PanelInGrid
        : (Rows.Max(row => row.Sum(frame => frame.NaturalSize.Width)), Rows.Sum(row => row.Max(frame => frame.NaturalSize.Height)));

    public Frame Select(Func<Frame, Frame> changeLeaf)
    {
        Frame[] Changed(IEnumerable<Frame> row) => [.. row.Select(frame => frame.Select(changeLeaf))];
        return Panel is null ? this with { Rows = [.. Rows.Select(Changed)] } : changeLeaf(this);
    }

    /// <summary>Each panel with its share of a rectangle, in reading order.</summary>
    public IEnumerable<(Panel Panel, double Left, double Top, double Width, double Height)> Place(
        double left, double top, double width, double height)
    {
        if (Panel is not null)
        {
            yield return (Panel, left, top, width, height);
        }
        foreach (Frame[] row in Rows)
        {
            double rowHeight = height * row.Max(frame => frame.NaturalSize.Height) / NaturalSize.Height;
            double stretch = width / row.Sum(frame => frame.NaturalSize.Width), x = left;
            foreach (Frame frame in row)
            {
                foreach (var placed in frame.Place(x, top, frame.NaturalSize.Width * stretch, rowHeight))
                {
                    yield return placed;
                }
                x += frame.NaturalSize.Width * stretch;
            }
            top += rowHeight;
        }
    }
}
