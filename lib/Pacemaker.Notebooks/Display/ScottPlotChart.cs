using ScottPlot;
using ScottPlot.Plottables;
using SkiaSharp;

namespace Pacemaker.Notebooks;

/// <summary>Hands a panel over as a ScottPlot plot, in which that library draws the axes, the text and the legend too.</summary>
internal static class ScottPlotChart
{
    private const string FontName = "DejaVu Sans";
    private const int Width = 620, Height = 420, LabelGap = 6;

    static ScottPlotChart() => Fonts.FontResolvers.Insert(0, new BuiltInFont());

    public static Plot Of(Panel source)
    {
        Panel panel = source.Z is null ? source : Projection.Flatten(source);
        var view = new Viewport(AxisScale.Of(panel, vertical: false), AxisScale.Of(panel, vertical: true), SKRect.Create(Width, Height));
        lock (DataPainter.Gate)
        {
            var plot = new Plot();
            plot.HideGrid();
            HashSet<string> listed = [];
            foreach (Layer layer in DataPainter.InOrder(panel))
            {
                int before = plot.PlottableList.Count;
                DataPainter.Add(plot, layer, view, clipped: false);
                Name(plot, layer, view, plot.PlottableList.Count > before ? plot.PlottableList[^1] : null, listed);
            }
            plot.Axes.SetLimits(view.X.Low, view.X.High, view.Y.Low, view.Y.High);
            plot.Title(panel.Title ?? "");
            Describe(plot.Axes.Bottom, panel.X);
            Describe(plot.Axes.Left, panel.Y);
            if (source.Z is not null)
            {
                plot.Layout.Frameless();
            }
            if (listed.Count > 0)
            {
                plot.ShowLegend(ScottPlot.Edge.Bottom);
            }
            plot.Font.Set(FontName);
            return plot;
        }
    }

    /// <summary>A plot at the size and the resolution of a figure.</summary>
    public static byte[] Png(Plot plot)
    {
        lock (DataPainter.Gate)
        {
            double scale = plot.ScaleFactor;
            plot.ScaleFactor = scale * FigurePainter.PrintScale;
            try
            {
                const float Scale = FigurePainter.PrintScale;
                return plot.GetImageBytes((int)(Width * Scale), (int)(Height * Scale), ImageFormat.Png);
            }
            finally
            {
                plot.ScaleFactor = scale;
            }
        }
    }

    private static void Name(Plot plot, Layer layer, Viewport view, IPlottable? drawn, HashSet<string> listed)
    {
        switch (layer, drawn)
        {
            case (LabelLayer label, _):
                var text = plot.Add.Text(label.Text, view.X.Position(label.X[0]), view.Y.Position(label.Y[0]));
                text.LabelFontColor = label.Ink.ToColor();
                text.LabelFontName = FontName;
                text.LabelAlignment = label.Pinned ? Alignment.MiddleCenter : Alignment.LowerLeft;
                text.OffsetX = label.Pinned ? 0 : LabelGap;
                break;
            case (RuleLayer { Text: { } name }, AxisLine line):
                line.LegendText = name;
                break;
            case (MapLayer map, Heatmap heatmap):
                var bar = plot.Add.ColorBar(heatmap);
                bar.Label = map.Scale.Label;
                if (map.Scale.Names is { } names)
                {
                    bar.Axis.SetTicks([.. names.Select((_, i) => (double)i)], [.. names]);
                }
                break;
            case ({ Legend: { } legend }, Scatter scatter) when listed.Add(legend):
                scatter.LegendText = legend;
                break;
            // Regions carry their numbers, and their long descriptions would push the curves out of the legend.
            case (FillLayer { Legend: { } legend }, _) when CircledNumbers.Leading(legend) is null && listed.Add(legend):
                var swatch = new LegendItem { LabelText = legend, LabelFontName = FontName, FillColor = layer.Ink.ToColor() };
                plot.Legend.ManualItems.Add(swatch);
                break;
        }
    }

    /// <summary>ScottPlot has no logarithmic axis, so such an axis holds logarithms and says so.</summary>
    private static void Describe(IAxis drawn, Axis axis) => drawn.Label.Text = axis.IsLog ? $"log₁₀ {axis.Label}" : axis.Label;

    private sealed class BuiltInFont : IFontResolver
    {
        public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) => Named(fontName);

        public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => Named(fontName);

        private static SKTypeface? Named(string name) => name == FontName ? Lettering.Typeface : null;
    }
}
