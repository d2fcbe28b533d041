using System.Globalization;
using Newtonsoft.Json;
using Plotly = XPlot.Plotly;

namespace Pacemaker.Notebooks;

/// <summary>Describes a panel to Plotly, as XPlot traces.</summary>
internal static class PlotlyChart
{
    // The page holds every value as text, so a large map is sampled, and its values keep only the digits that show across its colour bar.
    private const int MostMapCells = 200, MapDigits = 4;

    private static readonly JsonSerializerSettings Settings =
        new() { NullValueHandling = NullValueHandling.Ignore, StringEscapeHandling = StringEscapeHandling.EscapeHtml };

    public static string Json(Panel panel, bool withLegend) =>
        JsonConvert.SerializeObject(new { data = Traces(panel), layout = Layout(panel, withLegend) }, Settings);

    /// <summary>Hands a panel over as an XPlot chart.</summary>
    public static Plotly.PlotlyChart Of(Panel panel)
    {
        double[]? Range(bool vertical) => panel.Z is null && AxisScale.Of(panel, vertical) is var scale ? [scale.Low, scale.High] : null;
        var x = new Plotly.Xaxis { title = Plain(panel.X.Label), type = TypeOf(panel.X), range = Range(vertical: false), zeroline = false };
        var y = new Plotly.Yaxis { title = Plain(panel.Y.Label), type = TypeOf(panel.Y), range = Range(vertical: true), zeroline = false };
        var layout = new Plotly.Layout.Layout { title = Plain(panel.Title ?? ""), hovermode = "closest" };
        if (panel.Z is { } z)
        {
            layout.scene = new Plotly.Scene { xaxis = x, yaxis = y, zaxis = new Plotly.Zaxis { title = Plain(z.Label) } };
        }
        else
        {
            (layout.xaxis, layout.yaxis) = (x, y);
        }
        Panel withLines = panel with { Layers = [.. panel.Layers.Select(layer => AsLine(layer, panel))] };
        Plotly.PlotlyChart chart = Plotly.Chart.Plot(Traces(withLines), layout);
        chart.WithPlotlySrc(InteractiveFigure.PlotlyUrl);
        return chart;
    }

    /// <summary>An XPlot chart in a frame of its own.</summary>
    public static string Frame(Plotly.PlotlyChart chart) =>
        $"<iframe title=\"Chart\" style=\"border:0;max-width:100%;width:{chart.Width + 20}px;height:{chart.Height + 20}px\" "
        + $"srcdoc={Html.SingleQuoted(chart.GetHtml())}></iframe>";

    /// <summary>A rule as a line from edge to edge, which a user can restyle like any other trace.</summary>
    private static Layer AsLine(Layer layer, Panel panel)
    {
        if (layer is not RuleLayer rule || panel.Z is not null)
        {
            return layer;
        }
        double[] Ends(double[] at, bool vertical)
        {
            AxisScale scale = AxisScale.Of(panel, vertical);
            return at is [var place] ? [place, place] : [scale.Value(scale.Low), scale.Value(scale.High)];
        }
        double[] x = Ends(rule.X, vertical: false), y = Ends(rule.Y, vertical: true);
        return new LineLayer(x, y, rule.Dash, 1) { Ink = rule.Ink, Legend = rule.Text };
    }

    private static Plotly.Trace[] Traces(Panel panel)
    {
        HashSet<string> listed = [];
        return [.. panel.Layers
            .OrderBy(layer => layer switch { MapLayer => 0, FillLayer => 1, LineLayer => 2, _ => 3 })
            .Select(layer => Trace(layer, layer.Legend is not null && listed.Add(layer.Legend)))
            .OfType<Plotly.Trace>()];
    }

    private static object Layout(Panel panel, bool withLegend) => new
    {
        title = new { text = Plain(panel.Title ?? ""), font = new { size = 14 } },
        font = new { family = "DejaVu Sans, Verdana, sans-serif", color = "#000" },
        margin = new { l = 70, r = 20, t = 36, b = 50 },
        hovermode = "closest",
        hoverlabel = new { namelength = -1 },
        showlegend = withLegend,
        xaxis = panel.Z is null ? Axis(panel.X, AxisScale.Of(panel, vertical: false)) : null,
        yaxis = panel.Z is null ? Axis(panel.Y, AxisScale.Of(panel, vertical: true)) : null,
        scene = panel.Z is null ? null : Scene(panel.X, panel.Y, panel.Z),
        shapes = panel.Layers.OfType<RuleLayer>().Select(Rule),
    };

    private static object Scene(Axis x, Axis y, Axis z) =>
        new { xaxis = Axis(x, null), yaxis = Axis(y, null), zaxis = Axis(z, null), aspectmode = "cube" };

    private static object Axis(Axis axis, AxisScale? scale) => new
    {
        title = new { text = Plain(axis.Label) },
        type = TypeOf(axis),
        range = scale is null ? null : new[] { scale.Low, scale.High },
        showgrid = scale is null,
        zeroline = false,
        showline = true,
        mirror = true,
        ticks = "outside",
        hoverformat = ".7~g",
    };

    private static object Rule(RuleLayer rule) => new
    {
        type = "line",
        xref = rule.X.Length == 1 ? "x" : "paper",
        yref = rule.Y.Length == 1 ? "y" : "paper",
        x0 = rule.X.FirstOrDefault(0),
        x1 = rule.X.FirstOrDefault(1),
        y0 = rule.Y.FirstOrDefault(0),
        y1 = rule.Y.FirstOrDefault(1),
        line = new { color = rule.Ink.ToString(), width = 1, dash = Pattern(rule.Dash) },
        label = new { text = Plain(rule.Text ?? ""), textposition = "end", textangle = 0 },
    };

    private static Plotly.Trace? Trace(Layer layer, bool inLegend)
    {
        string colour = layer.Ink.ToString(), name = Plain(layer.Legend ?? "");
        Plotly.Scatter Flat(string mode) => new()
        {
            x = Numbers(layer.X),
            y = Numbers(layer.Y),
            mode = mode,
            name = name,
            hoverinfo = "x+y+name",
            legendgroup = name,
            showlegend = inLegend,
        };
        Plotly.Scatter3d Solid(string mode) =>
            new() { x = Numbers(layer.X), y = Numbers(layer.Y), z = Numbers(layer.Z!), mode = mode, name = name, showlegend = inLegend };
        bool isFlat = layer.Z is null;
        switch (layer)
        {
            case LineLayer line:
                var pen = new Plotly.Line { color = colour, width = isFlat ? line.Width : 2 * line.Width, dash = Pattern(line.Dash) };
                return isFlat ? Set(Flat("lines"), trace => trace.line = pen) : Set(Solid("lines"), trace => trace.line = pen);
            case MarkerLayer markers:
                double size = isFlat ? markers.Size + 1 : markers.Size / 2;
                var mark = new Plotly.Marker { color = colour, size = size, symbol = Symbol(markers.Shape) };
                return isFlat ? Set(Flat("markers"), trace => trace.marker = mark) : Set(Solid("markers"), trace => trace.marker = mark);
            case FillLayer:
                return Set(Flat("none"), trace => (trace.fill, trace.fillcolor, trace.hoverinfo) = ("toself", colour, "name"));
            case LabelLayer label:
                string position = label.Pinned ? "middle center" : "top right";
                string[] text = [Plain(label.Text)];
                return Set(Flat("text"), trace => (trace.text, trace.textposition, trace.hoverinfo) = (text, position, "x+y+text"));
            case MapLayer map:
                return Heatmap(map);
            default:
                return null;
        }
    }

    private static Plotly.Heatmap Heatmap(MapLayer map)
    {
        static int[] Sample(int count) => [.. Enumerable.Range(0, count).Where(i => i % ((count + MostMapCells - 1) / MostMapCells) == 0)];
        int rowCount = map.Values.GetLength(0), columnCount = map.Values.GetLength(1);
        int bands = map.Scale.Bands.Count;
        object[][] Stops(Ink ink, int band) => [[(double)band / bands, ink.ToString()], [(band + 1.0) / bands, ink.ToString()]];
        int[] rows = Sample(rowCount), columns = Sample(columnCount);
        double size = Math.Max(Math.Abs(map.Scale.Low), Math.Abs(map.Scale.High));
        int digits = MapDigits + (int)Math.Max(0, Math.Log10(size / (map.Scale.High - map.Scale.Low)));
        return new Plotly.Heatmap
        {
            x = Numbers(columns.Select(j => double.Lerp(map.X[0], map.X[1], j / (columnCount - 1.0)))),
            y = Numbers(rows.Select(i => double.Lerp(map.Y[0], map.Y[1], i / (rowCount - 1.0)))),
            z = rows.Select(i => Numbers(columns.Select(j => map.Values[i, j]), digits)).ToArray(),
            name = Plain(map.Scale.Label),
            zauto = false,
            zmin = map.Scale.Low,
            zmax = map.Scale.High,
            colorscale = map.Scale.Bands.SelectMany(Stops).ToArray(),
            colorbar = map.Scale.Names is { } names
                ? new Plotly.Colorbar
                {
                    title = Plain(map.Scale.Label),
                    tickvals = Enumerable.Range(0, bands).ToArray(),
                    ticktext = names.Select(Plain).ToArray(),
                }
                : new Plotly.Colorbar { title = Plain(map.Scale.Label) },
        };
    }

    private static T Set<T>(T trace, Action<T> change)
    {
        change(trace);
        return trace;
    }

    private static double Rounded(double value, int digits) => double.Parse(value.Show(digits), CultureInfo.InvariantCulture);

    // JSON has no NaN, and Plotly breaks a line at null.
    private static double?[] Numbers(IEnumerable<double> values, int digits = 8) =>
        [.. values.Select(value => double.IsFinite(value) ? Rounded(value, digits) : (double?)null)];

    // Plotly reads tags in its text.
    private static string Plain(string text) => Subscripts.Mark(text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;"));

    private static string TypeOf(Axis axis) => axis.IsLog ? "log" : "linear";

    private static string Pattern(Dash dash) => dash switch { Dash.Dashed => "dash", Dash.Dotted => "dot", _ => "solid" };

    private static string Symbol(Marker shape) => shape switch
    {
        Marker.Ring => "circle-open",
        Marker.Square => "square",
        Marker.Diamond => "diamond",
        Marker.Triangle => "triangle-up",
        Marker.Cross => "x",
        _ => "circle",
    };
}
