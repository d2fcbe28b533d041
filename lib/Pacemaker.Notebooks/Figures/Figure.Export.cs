using System.Text;

namespace Pacemaker.Notebooks;

// The forms in which a figure leaves the library.
public sealed partial class Figure
{
    /// <summary>The figure as a PNG image.</summary>
    public byte[] ToPng() => [.. png.Value];

    /// <summary>The figure as an SVG image.</summary>
    public string ToSvg() => FigurePainter.Svg(Frame);

    /// <summary>The picture and its caption, as HTML that needs no other file.</summary>
    public string ToHtml() => Html.Of(this);

    /// <summary>The figure as a chart that zooms, turns and names what is under the pointer. Offline it shows the static picture.</summary>
    public InteractiveFigure Interactive() => new(this);

    /// <summary>The figure as a new ScottPlot plot, with that library's own axes, labels and legend.</summary>
    /// <exception cref="InputException">The figure has several <see cref="Panels"/>.</exception>
    public ScottPlot.Plot ToScottPlot() => ScottPlotChart.Of(OnlyPanel());

    /// <summary>The figure as a new XPlot chart.</summary>
    /// <exception cref="InputException">The figure has several <see cref="Panels"/>.</exception>
    public XPlot.Plotly.PlotlyChart ToXPlot() => PlotlyChart.Of(OnlyPanel());

    /// <summary>Writes a <c>.png</c>, <c>.svg</c> or <c>.pdf</c> picture, or an interactive <c>.html</c> page.</summary>
    public void Save(string path)
    {
        byte[] bytes = Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".PNG" => png.Value,
            ".SVG" => Encoding.UTF8.GetBytes(ToSvg()),
            ".PDF" => FigurePainter.Pdf(Frame),
            ".HTML" => Encoding.UTF8.GetBytes(Html.Page(Caption ?? "Figure", Interactive().ToHtml())),
            _ => throw new InputException($"Cannot tell what to write to '{path}'. End its name with .png, .svg, .pdf or .html."),
        };
        AtomicFile.Write(path, bytes);
    }

    private Panel OnlyPanel()
    {
        Panel[] panels = [.. Frame.Panels];
        string fault = $"This figure has {panels.Length} panels, and a chart has one. Choose it, as in figure.Panels[0].";
        return panels is [var only] ? only : throw new InputException(fault);
    }
}
