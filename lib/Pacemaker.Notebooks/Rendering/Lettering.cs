using System.Text.RegularExpressions;
using ScottPlot;
using SkiaSharp;

namespace Pacemaker.Notebooks;

/// <summary>Text in the one typeface, which is built in so that figures are the same on every machine, even one with no fonts.</summary>
internal static partial class Lettering
{
    public const float Small = 12, Normal = 14;

    private static readonly SKTypeface Typeface = SKTypeface.FromStream(typeof(Lettering).Assembly.GetManifestResourceStream("DejaVuSans.ttf"))
        ?? throw new ComputationException("The built-in font could not be loaded, so figures would have no text.");

    public static float Width(string text, float size) => Runs(text, size).Sum(run => run.Width);

    /// <summary>Writes one line, with the middle of its height at <paramref name="y"/>. A halo of the opposite shade keeps it legible over lines.</summary>
    public static void Write(
        this SKCanvas canvas, string text, float x, float y, float size,
        SKTextAlign align = SKTextAlign.Center, Ink ink = default, bool bold = false, bool halo = false)
    {
        using var paint = new SKPaint { IsAntialias = true };
        var runs = Runs(text, size);
        void Draw()
        {
            float left = x - runs.Sum(run => run.Width) * align switch { SKTextAlign.Left => 0, SKTextAlign.Center => 0.5f, _ => 1 };
            foreach (var run in runs)
            {
                using SKFont font = Font(run.Size, bold);
                canvas.DrawText(run.Text, left, y + 0.36f * size + (size - run.Size), SKTextAlign.Left, font, paint);
                left += run.Width;
            }
        }
        if (halo)
        {
            paint.Color = (ink == Ink.White ? SKColors.Black : SKColors.White).WithAlpha(200);
            (paint.IsStroke, paint.StrokeWidth, paint.StrokeJoin) = (true, 3, SKStrokeJoin.Round);
            Draw();
        }
        (paint.Color, paint.IsStroke) = (ink.ToColor().ToSKColor(), false);
        Draw();
    }

    public static void WriteUpwards(this SKCanvas canvas, string text, float x, float y, float size)
    {
        canvas.Save();
        canvas.RotateDegrees(-90, x, y);
        canvas.Write(text, x, y, size);
        canvas.Restore();
    }

    /// <summary>The largest size, up to <paramref name="size"/>, at which the text fits.</summary>
    public static float Fitted(string text, float size, float room) => Math.Max(8, Math.Min(size, size * room / Math.Max(1, Width(text, size))));

    public static Color ToColor(this Ink ink) => Color.FromARGB(0xFF000000 | (uint)ink.Rgb);

    private static string[] Pieces(string text) => [.. Subscripts.Split(HyphenAsSign().Replace(text, "−"))];

    private static (string Text, float Size, float Width)[] Runs(string text, float size) => [.. Pieces(text).Select((run, i) =>
    {
        using SKFont font = Font(i % 2 == 0 ? size : 0.76f * size, bold: false);
        return (run, font.Size, font.MeasureText(run));
    })];

    [GeneratedRegex(@"(?<![\w)])-(?=\d)")]
    private static partial Regex HyphenAsSign();

    private static SKFont Font(float size, bool bold) =>
        new(Typeface, size) { Subpixel = true, Hinting = SKFontHinting.None, LinearMetrics = true, Embolden = bold };
}
