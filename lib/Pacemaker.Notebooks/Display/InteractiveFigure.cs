namespace Pacemaker.Notebooks;

/// <summary>A figure as a Plotly chart. The static picture stands in until the script has loaded, and wherever it cannot.</summary>
public sealed class InteractiveFigure
{
    internal const string PlotlyVersion = "2.35.2";
    internal const string PlotlyUrl = $"https://cdn.plot.ly/plotly-{PlotlyVersion}.min.js";

    // Plotly has wider margins than ours, and sets a lone panel's legend beside it.
    private const double GridStretch = 1.15, LeastWidth = 900, LeastHeight = 540;

    internal InteractiveFigure(Figure figure) => Figure = figure;

    /// <summary>The static figure.</summary>
    public Figure Figure { get; }

    /// <inheritdoc/>
    public override string ToString() => Figure.ToString();

    /// <summary>The chart as HTML, with its static picture and its caption.</summary>
    public string ToHtml()
    {
        var (width, height) = Figure.Frame.PageSize;
        bool isGrid = Figure.Frame.Panel is null;
        (width, height) = isGrid ? (width, height * GridStretch) : (Math.Max(width, LeastWidth), Math.Max(height, LeastHeight));
        var charts = Figure.Frame.Place(0, 0, 100, 100).ToArray();
        var places = charts.Select(c => $"left:{c.Left.Show()}%;top:{c.Top.Show()}%;width:{c.Width.Show()}%;height:{c.Height.Show()}%");
        string boxes = string.Concat(places.Select(place => $"<div style=\"position:absolute;{place}\"></div>"));

        // A frame of its own keeps Plotly apart from the module loaders of notebook front ends.
        string page = $$"""
            <!DOCTYPE html><meta charset="utf-8"><body style="margin:0;overflow:hidden">{{boxes}}
            <script src="{{PlotlyUrl}}"></script>
            <script>
            if (window.Plotly) {
              frameElement.style.display = "block";
              frameElement.previousElementSibling.style.display = "none";
              const boxes = [...document.querySelectorAll("body > div")];
              [{{string.Join(',', charts.Select(c => PlotlyChart.Json(c.Panel, withLegend: charts.Length == 1)))}}]
                .forEach((chart, i) => Plotly.newPlot(boxes[i], chart.data, chart.layout, { responsive: true, displaylogo: false }));
            }
            </script>
            """;
        string style = $"display:none;border:0;max-width:100%;width:{(int)width}px;height:{(int)height}px";
        return Html.Of(Figure, $"<iframe title=\"Interactive chart\" style=\"{style}\" srcdoc={Html.SingleQuoted(page)}></iframe>");
    }
}
