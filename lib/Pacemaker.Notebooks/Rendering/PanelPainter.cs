using SkiaSharp;

namespace Pacemaker.Notebooks;

/// <summary>Paints one panel: its heading, axes and colour bar, around the data.</summary>
internal sealed class PanelPainter
{
    private const float TickLength = 4, BarWidth = 12, BottomMargin = 48, RightMargin = 22, WidestUpright = 20;

    // The least distance between ticks on a vertical axis: three lines of text.
    private const float TickSpacing = 36;

    private readonly Panel panel;
    private readonly string? letter;
    private readonly bool hasAxes;
    private readonly AxisScale x, y;
    private readonly (double Position, string Text)[] yTicks, barTicks;
    private bool hasBar;

    public PanelPainter(Panel source, SKRect bounds, string? letter)
    {
        (Bounds, this.letter) = (bounds, letter);
        hasAxes = source.Z is null;
        panel = hasAxes ? source : Projection.Flatten(source);
        hasBar = panel.Map is not null;
        (x, y) = (AxisScale.Of(panel, vertical: false), AxisScale.Of(panel, vertical: true));
        float height = bounds.Height - TopMargin - BottomMargin;
        yTicks = y.Ticks(height / TickSpacing);
        barTicks = panel.Map?.Scale switch
        {
            null => [],
            { Names: { } names } => [.. names.Select((name, i) => ((double)i, name))
                .Where((_, i) => (names.Count - 1 - i) % (int)Math.Ceiling(names.Count * 12 / height) == 0)],
            var scale => new AxisScale(scale.Low, scale.High).Ticks(height / TickSpacing),
        };
    }

    public SKRect Bounds { get; private set; }

    public float LeftMargin => hasAxes ? 36 + Widest(yTicks) : 0;

    private float TopMargin => letter is null && panel.Title is null ? 14 : 30;

    private float BarRoom => hasBar ? BarWidth + 22 + Widest(barTicks) : 0;

    /// <summary>Where a row of maps has one scale, only the last keeps its bar, and they all share the room that this frees.</summary>
    public static void ShareColourBar(PanelPainter[] row)
    {
        if (row.Any(painter => painter.panel.Map is not { } map || !map.Scale.IsSameAs(row[0].panel.Map!.Scale)))
        {
            return;
        }
        float left = row[0].Bounds.Left;
        float room = row[^1].BarRoom;
        float shrink = 1 - room / (row[^1].Bounds.Right - left);
        foreach (PanelPainter painter in row)
        {
            painter.hasBar = painter == row[^1];
            float width = shrink * painter.Bounds.Width + painter.BarRoom;
            painter.Bounds = SKRect.Create(left, painter.Bounds.Top, width, painter.Bounds.Height);
            left = painter.Bounds.Right;
        }
    }

    /// <summary>Whether any of a layer falls within the panel's limits, and so deserves its place in the legend.</summary>
    public static bool Shows(Panel panel, Layer layer)
    {
        if (panel.Z is not null || (panel.X.Limits is null && panel.Y.Limits is null))
        {
            return layer.X.Length > 0;
        }
        var view = new Viewport(AxisScale.Of(panel, vertical: false), AxisScale.Of(panel, vertical: true), SKRect.Create(400, 400));
        return layer is MarkerLayer
            ? layer.X.Zip(layer.Y, view.At).Any(view.Holds)
            : view.Clip(layer).X.Length > 0 || (layer is FillLayer fill && DataPainter.Covers(fill, view));
    }

    public void Paint(SKCanvas canvas, float leftMargin)
    {
        var area = hasAxes
            ? new SKRect(
                MathF.Round(Bounds.Left + leftMargin), MathF.Round(Bounds.Top + TopMargin),
                MathF.Round(Bounds.Right - RightMargin - BarRoom), MathF.Round(Bounds.Bottom - BottomMargin))
            : new SKRect(Bounds.Left + 4, Bounds.Top + TopMargin, Bounds.Right - 4, Bounds.Bottom - 4);
        var view = new Viewport(x, y, area);
        DataPainter.Paint(canvas, panel, view);
        if (hasAxes)
        {
            PaintAxes(canvas, view);
        }
        LabelPlacer.Paint(canvas, panel, view);
        if (hasBar && panel.Map is { } map)
        {
            PaintBar(canvas, map.Scale, SKRect.Create(area.Right + 8, area.Top, BarWidth, area.Height));
        }
        if (letter is not null)
        {
            canvas.Write(letter, Bounds.Left + 6, Bounds.Top + 15, Lettering.Normal, SKTextAlign.Left, bold: true);
        }
        if (panel.Title is { } title)
        {
            float room = 2 * Math.Min(area.MidX - Bounds.Left - 34, Bounds.Right - area.MidX);
            canvas.Write(title, area.MidX, Bounds.Top + 16, Lettering.Fitted(title, 13, room));
        }
    }

    private static float Widest((double Position, string Text)[] ticks) =>
        ticks.Select(tick => Lettering.Width(tick.Text, Lettering.Small)).DefaultIfEmpty().Max();

    /// <summary>Names a vertical axis. A lone symbol stays upright, since a V on its side is hard to read.</summary>
    private static void WriteBeside(SKCanvas canvas, string label, float x, SKRect axis)
    {
        if (Lettering.Width(label, Lettering.Normal) <= WidestUpright)
        {
            canvas.Write(label, x, axis.MidY, Lettering.Normal);
        }
        else
        {
            canvas.WriteUpwards(label, x, axis.MidY, Lettering.Fitted(label, Lettering.Normal, axis.Height + 20));
        }
    }

    private void PaintAxes(SKCanvas canvas, Viewport view)
    {
        SKRect area = view.Area;
        canvas.Block(area, Ink.Black, outline: true);
        foreach (var (position, text) in x.Ticks(area.Width / Math.Max(44, Widest(x.Ticks(area.Width / 60)) + 12)))
        {
            float at = view.Across(position);
            canvas.Stroke(new SKPoint(at, area.Bottom), new SKPoint(at, area.Bottom + TickLength));
            float rightmost = Bounds.Right - 1 - Lettering.Width(text, Lettering.Small) / 2;
            canvas.Write(text, Math.Min(at, rightmost), area.Bottom + 14, Lettering.Small);
        }
        foreach (var (position, text) in yTicks)
        {
            float at = view.Up(position);
            canvas.Stroke(new SKPoint(area.Left - TickLength, at), new SKPoint(area.Left, at));
            canvas.Write(text, area.Left - 7, at, Lettering.Small, SKTextAlign.Right);
        }
        canvas.Write(panel.X.Label, area.MidX, area.Bottom + 34, Lettering.Fitted(panel.X.Label, Lettering.Normal, area.Width + 30));
        WriteBeside(canvas, panel.Y.Label, Bounds.Left + 16, area);
    }

    private void PaintBar(SKCanvas canvas, ColourScale scale, SKRect bar)
    {
        float band = bar.Height / scale.Bands.Count;
        for (int i = 0; i < scale.Bands.Count; i++)
        {
            canvas.Block(new SKRect(bar.Left, bar.Bottom - (i + 1) * band, bar.Right, bar.Bottom - i * band), scale.Bands[i]);
        }
        canvas.Block(bar, Ink.Black, outline: true);
        foreach (var (position, text) in barTicks)
        {
            float at = (float)(bar.Bottom - (position - scale.Low) / (scale.High - scale.Low) * bar.Height);
            canvas.Stroke(new SKPoint(bar.Right, at), new SKPoint(bar.Right + 3, at));
            canvas.Write(text, bar.Right + 6, at, Lettering.Small, SKTextAlign.Left);
        }
        WriteBeside(canvas, scale.Label, bar.Right + Widest(barTicks) + 19, bar);
    }
}
