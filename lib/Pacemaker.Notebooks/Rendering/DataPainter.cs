using ScottPlot;
using SkiaSharp;

namespace Pacemaker.Notebooks;

/// <summary>Paints the data of a panel as a ScottPlot plot: maps and fills first, then lines, then markers.</summary>
internal static class DataPainter
{
    /// <summary>Held while ScottPlot is in use, since its font and style caches are shared by all plots.</summary>
    public static Lock Gate { get; } = new();

    public static void Paint(SKCanvas canvas, Panel panel, Viewport view)
    {
        lock (Gate)
        {
            using var plot = new Plot();
            plot.Layout.Frameless();
            plot.HideGrid();
            plot.RenderManager.ClearCanvasBeforeEachRender = false;
            LineLayer[] dashed = [.. panel.Layers.OfType<LineLayer>().Where(line => line.Dash == Dash.Dashed)];
            foreach (Layer layer in InOrder(panel))
            {
                if (layer is not LineLayer { Dash: Dash.Dashed })
                {
                    Add(plot, layer, view, clipped: true);
                }
                else if (ReferenceEquals(layer, dashed[0]))
                {
                    plot.Add.Plottable(new Sketch(view, (canvas, now) => PaintDashed(canvas, dashed, now)));
                }
            }
            plot.Axes.SetLimits(view.X.Low, view.X.High, view.Y.Low, view.Y.High);
            int saved = canvas.Save();
            canvas.ClipRect(view.Area);
            plot.Render(canvas, new PixelRect(view.Area.Left, view.Area.Right, view.Area.Bottom, view.Area.Top));
            canvas.RestoreToCount(saved);
        }
    }

    public static IEnumerable<Layer> InOrder(Panel panel) =>
        panel.Layers.OrderBy(layer => layer switch { MapLayer => 0, FillLayer => 1, MarkerLayer => 3, _ => 2 });

    /// <summary>Whether a polygon holds the middle of the panel.</summary>
    public static bool Covers(FillLayer fill, Viewport view)
    {
        using SKPath path = Outline(fill, view);
        return path.Contains(view.Area.MidX, view.Area.MidY);
    }

    /// <summary>Adds a layer to a plot: all of it, or if <paramref name="clipped"/> only what is in view.</summary>
    public static void Add(Plot plot, Layer layer, Viewport view, bool clipped)
    {
        switch (layer)
        {
            case LineLayer line when (clipped ? view.Clip(line) : view.Positions(line)) is ({ Length: > 1 } x, var y):
                plot.Add.ScatterLine(x, y).LineStyle = Pens.Line(line.Ink, line.Dash, line.Width);
                break;
            case MarkerLayer markers:
                Coordinates[] points = [.. markers.X.Zip(markers.Y).Where(p => !clipped || view.Holds(view.At(p.First, p.Second)))
                    .Select(p => new Coordinates(view.X.Position(p.First), view.Y.Position(p.Second)))];
                if (points.Length > 0)
                {
                    plot.Add.ScatterPoints(points).MarkerStyle = Pens.Mark(markers.Ink, markers.Shape, markers.Size);
                }
                break;
            case RuleLayer { X: [var at] } rule when double.IsFinite(view.X.Position(at)):
                plot.Add.VerticalLine(view.X.Position(at)).LineStyle = Pens.Line(rule.Ink, rule.Dash, 1.2);
                break;
            case RuleLayer { Y: [var at] } rule when double.IsFinite(view.Y.Position(at)):
                plot.Add.HorizontalLine(view.Y.Position(at)).LineStyle = Pens.Line(rule.Ink, rule.Dash, 1.2);
                break;
            case MapLayer map:
                AddMap(plot, map);
                break;
            case FillLayer fill:
                plot.Add.Plottable(new Sketch(view, (canvas, now) => PaintFill(canvas, fill, now)));
                break;
            case ArrowLayer arrows:
                plot.Add.Plottable(new Sketch(view, (canvas, now) => PaintArrows(canvas, arrows, now)));
                break;
        }
    }

    private static void AddMap(Plot plot, MapLayer map)
    {
        double halfX = (map.X[1] - map.X[0]) / (map.Values.GetLength(1) - 1) / 2;
        double halfY = (map.Y[1] - map.Y[0]) / (map.Values.GetLength(0) - 1) / 2;
        // The constructor and several setters each colour all the values afresh, so those come late. The rectangle needs their number.
        var heatmap = new ScottPlot.Plottables.Heatmap(new double[1, 1])
        {
            Colormap = new Colours(map.Scale),
            ManualRange = new ScottPlot.Range(map.Scale.Low, map.Scale.High),
            FlipVertically = true,
            Smooth = map.Scale.Names is null,
            CellAlignment = Alignment.MiddleCenter,
            Intensities = map.Values,
            Rectangle = new CoordinateRect(map.X[0] - halfX, map.X[1] + halfX, map.Y[0] - halfY, map.Y[1] + halfY),
        };
        heatmap.Update();
        plot.Add.Plottable(heatmap);
    }

    /// <summary>Each line first wipes out those beneath it, whose dashes would fill its gaps and make it look solid.</summary>
    private static void PaintDashed(SKCanvas canvas, IEnumerable<LineLayer> lines, Viewport view)
    {
        using SKPathEffect dashes = SKPathEffect.CreateDash(Pens.Dashes, 0);
        using var wipe = new SKPaint { IsStroke = true, BlendMode = SKBlendMode.Clear };
        using var pen = new SKPaint { IsStroke = true, IsAntialias = true, StrokeJoin = SKStrokeJoin.Round, PathEffect = dashes };
        canvas.SaveLayer(view.Area, null);
        foreach (LineLayer line in lines)
        {
            (double[] x, double[] y) = view.Clip(line);
            using SKPath path = Path(x.Zip(y, (across, up) => new SKPoint(view.Across(across), view.Up(up))));
            (pen.Color, pen.StrokeWidth, wipe.StrokeWidth) = (line.Ink.ToColor().ToSKColor(), (float)line.Width, (float)line.Width + 1);
            canvas.DrawPath(path, wipe);
            canvas.DrawPath(path, pen);
        }
        canvas.Restore();
    }

    private static SKPath Outline(FillLayer fill, Viewport view) => Path(fill.X.Zip(fill.Y, view.At));

    private static SKPath Path(IEnumerable<SKPoint> points)
    {
        var path = new SKPath { FillType = SKPathFillType.EvenOdd };
        bool open = false;
        foreach (SKPoint point in points)
        {
            bool finite = float.IsFinite(point.X + point.Y);
            if (finite && open)
            {
                path.LineTo(point);
            }
            else if (finite)
            {
                path.MoveTo(point);
            }
            open = finite;
        }
        return path;
    }

    private static void PaintFill(SKCanvas canvas, FillLayer fill, Viewport view)
    {
        using SKPath path = Outline(fill, view);
        // Without antialiasing, polygons that share an edge show no seam.
        using var paint = new SKPaint { Color = fill.Ink.ToColor().ToSKColor(), IsAntialias = false };
        canvas.DrawPath(path, paint);
    }

    private static void PaintArrows(SKCanvas canvas, ArrowLayer arrows, Viewport view)
    {
        using var paint = new SKPaint { Color = arrows.Ink.ToColor().ToSKColor(), IsAntialias = true, StrokeWidth = 0.9f };
        float head = arrows.HeadsOnly ? 9 : 4.5f, tip = arrows.HeadsOnly ? 4.5f : 6;
        using var shape = new SKPath();
        shape.AddPoly([new(tip, 0), new(tip - head, 0.4f * head), new(tip - head, -0.4f * head)]);
        for (int i = 0; i < arrows.X.Length; i++)
        {
            SKPoint at = view.At(arrows.X[i], arrows.Y[i]);
            double across = arrows.Dx[i] * view.Area.Width / (view.X.High - view.X.Low);
            double down = -arrows.Dy[i] * view.Area.Height / (view.Y.High - view.Y.Low);
            if (view.Holds(at) && double.Hypot(across, down) is > 0 and < double.PositiveInfinity)
            {
                canvas.Save();
                canvas.Translate(at);
                canvas.RotateRadians((float)Math.Atan2(down, across));
                canvas.DrawLine(-tip, 0, tip - head, 0, paint);
                canvas.DrawPath(shape, paint);
                canvas.Restore();
            }
        }
    }

    private sealed class Colours(ColourScale scale) : IColormap
    {
        private readonly Color[] bands = [.. scale.Bands.Select(ink => ink.ToColor())];

        public string Name => scale.Label;

        public Color GetColor(double position) =>
            double.IsNaN(position) ? Colors.Transparent : bands[Math.Clamp((int)(position * bands.Length), 0, bands.Length - 1)];
    }

    /// <summary>
    /// A drawing that follows the plot's axes. ScottPlot's own polygons have no holes, and its arrows have no fixed length on the page.
    /// </summary>
    private sealed class Sketch(Viewport view, Action<SKCanvas, Viewport> draw) : IPlottable
    {
        public bool IsVisible { get; set; } = true;

        public IAxes Axes { get; set; } = new Axes();

        public IEnumerable<LegendItem> LegendItems => [];

        public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

        public void Render(RenderPack rp) => draw(rp.Canvas, new Viewport(
            view.X with { Low = Axes.XAxis.Min, High = Axes.XAxis.Max },
            view.Y with { Low = Axes.YAxis.Min, High = Axes.YAxis.Max },
            rp.DataRect.ToSKRect()));
    }
}
