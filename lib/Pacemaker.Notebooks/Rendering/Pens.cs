using ScottPlot;
using SkiaSharp;

namespace Pacemaker.Notebooks;

/// <summary>ScottPlot's line and marker styles for each layer, shared by the panels and the legend.</summary>
internal static class Pens
{
    public static readonly float[] Dashes = [6, 3.5f];

    public static LineStyle Line(Ink ink, Dash dash, double width) => new()
    {
        Color = ink.ToColor(),
        Width = (float)width,
        AntiAlias = true,
        StrokeJoin = SKStrokeJoin.Round,
        Pattern = dash switch
        {
            Dash.Dashed => new LinePattern(Dashes, 0, nameof(Dash.Dashed)),
            Dash.Dotted => new LinePattern([1.6f, 2.8f], 0, nameof(Dash.Dotted)),
            _ => LinePattern.Solid,
        },
    };

    public static MarkerStyle Mark(Ink ink, Marker shape, double size) => new()
    {
        Size = (float)(shape is Marker.Diamond or Marker.Triangle ? 1.3 * size : size),
        FillColor = (shape == Marker.Ring ? Ink.White : ink).ToColor(),
        LineColor = ink.ToColor(),
        LineWidth = shape == Marker.Cross ? 1.8f : 0,
        OutlineColor = ink.ToColor(),
        OutlineWidth = shape == Marker.Ring ? 1.4f : 0,
        Shape = shape switch
        {
            Marker.Square => MarkerShape.FilledSquare,
            Marker.Diamond => MarkerShape.FilledDiamond,
            Marker.Triangle => MarkerShape.FilledTriangleUp,
            Marker.Cross => MarkerShape.Eks,
            _ => MarkerShape.FilledCircle,
        },
    };

    public static void Stroke(this SKCanvas canvas, SKPoint from, SKPoint to, Ink ink = default, double width = 1, Dash dash = Dash.Solid)
    {
        using var paint = Paint.NewDisposablePaint();
        Drawing.DrawLine(canvas, paint, new Pixel(from.X, from.Y), new Pixel(to.X, to.Y), Line(ink, dash, width));
    }

    public static void Block(this SKCanvas canvas, SKRect box, Ink ink, bool outline = false)
    {
        using var paint = new SKPaint { Color = ink.ToColor().ToSKColor(), IsStroke = outline, StrokeWidth = 1, IsAntialias = outline };
        canvas.DrawRect(box, paint);
    }

    public static void DrawSwatch(SKCanvas canvas, Layer layer, SKRect box)
    {
        switch (layer)
        {
            case LineLayer line:
                canvas.Stroke(new SKPoint(box.Left, box.MidY), new SKPoint(box.Right, box.MidY), line.Ink, line.Width, line.Dash);
                break;
            case MarkerLayer markers:
                using (var paint = Paint.NewDisposablePaint())
                {
                    MarkerStyle style = Mark(markers.Ink, markers.Shape, Math.Max(5, markers.Size));
                    Drawing.DrawMarker(canvas, paint, new Pixel(box.MidX, box.MidY), style);
                }
                break;
            default:
                canvas.Block(box, layer.Ink);
                canvas.Block(box, Ink.Grey, outline: true);
                break;
        }
    }
}
