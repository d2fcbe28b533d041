using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using ScottPlot;
using SkiaSharp;

namespace Pacemaker.Notebooks;

/// <summary>Text in the one typeface, which is built in so that figures are the same on every machine, even one with no fonts.</summary>
internal static partial class Lettering
{
    public const float Small = 12, Normal = 14;

    // As fractions of the size of the text: a subscript's size, the height of a digit's middle, and the width of a number's circle.
    private const float SubscriptSize = 0.76f, MiddleHeight = 0.36f, CircleWidth = 1.25f;

    private const string FontFile = "DejaVuSans.ttf";

    private static readonly ConditionalWeakTable<SKCanvas, object?> Outlined = [];

    public static SKTypeface Typeface { get; } = SKTypeface.FromStream(typeof(Lettering).Assembly.GetManifestResourceStream(FontFile))
        ?? throw new ComputationException("The built-in font could not be loaded, so figures would have no text.");

    public static float Width(string text, float size) => Runs(text, size).Sum(run => run.Width);

    /// <summary>The characters of these texts that cannot be drawn.</summary>
    public static Rune[] Missing(IEnumerable<string> texts)
    {
        using SKFont font = Font(Normal, bold: false);
        static bool IsFromFont(string piece) => CircledNumbers.Leading(piece) is null;
        IEnumerable<string> pieces = texts.Distinct().SelectMany(CircledNumbers.Split).Where(IsFromFont);
        return [.. pieces.SelectMany(piece => piece.EnumerateRunes()).Distinct().Where(letter => !font.ContainsGlyph(letter.Value))];
    }

    /// <summary>Draws letters as shapes on this canvas, for a format that cannot carry the font.</summary>
    public static void UseOutlines(SKCanvas canvas) => Outlined.Add(canvas, null);

    /// <summary>Writes one line, with its middle at the height y. A halo of the opposite shade keeps it legible over lines.</summary>
    public static void Write(
        this SKCanvas canvas, string text, float x, float y, float size,
        SKTextAlign align = SKTextAlign.Center, Ink ink = default, bool bold = false, bool halo = false)
    {
        Run[] runs = Runs(text, size);
        float start = x - runs.Sum(run => run.Width) * align switch { SKTextAlign.Left => 0, SKTextAlign.Center => 0.5f, _ => 1 };
        void Draw(SKPaint paint)
        {
            float left = start;
            foreach (Run run in runs)
            {
                if (CircledNumbers.Leading(run.Text) is { } number)
                {
                    DrawCircled(canvas, number, new SKPoint(left + run.Width / 2, y), run.Size, paint);
                }
                else
                {
                    float drop = size - run.Size;
                    DrawText(canvas, run.Text, new SKPoint(left, y + MiddleHeight * size + drop), run.Size, bold, paint);
                }
                left += run.Width;
            }
        }
        if (halo)
        {
            SKColor shade = (ink == Ink.White ? SKColors.Black : SKColors.White).WithAlpha(200);
            using var outline = new SKPaint { IsAntialias = true, Color = shade, IsStroke = true, StrokeWidth = 3 };
            outline.StrokeJoin = SKStrokeJoin.Round;
            Draw(outline);
        }
        using var fill = new SKPaint { IsAntialias = true, Color = ink.ToColor().ToSKColor() };
        Draw(fill);
    }

    public static void WriteUpwards(this SKCanvas canvas, string text, float x, float y, float size)
    {
        canvas.Save();
        canvas.RotateDegrees(-90, x, y);
        canvas.Write(text, x, y, size);
        canvas.Restore();
    }

    /// <summary>The largest size, up to <paramref name="size"/>, at which the text fits.</summary>
    public static float Fitted(string text, float size, float room) =>
        Math.Max(8, Math.Min(size, size * room / Math.Max(1, Width(text, size))));

    public static Color ToColor(this Ink ink) => Color.FromARGB(0xFF000000 | (uint)ink.Rgb);

    private static void DrawText(SKCanvas canvas, string text, SKPoint origin, float size, bool bold, SKPaint paint)
    {
        using SKFont font = Font(size, bold);
        if (Outlined.TryGetValue(canvas, out _))
        {
            using SKPath shapes = font.GetTextPath(text, origin);
            canvas.DrawPath(shapes, paint);
        }
        else
        {
            canvas.DrawText(text, origin, SKTextAlign.Left, font, paint);
        }
    }

    private static void DrawCircled(SKCanvas canvas, int number, SKPoint centre, float size, SKPaint paint)
    {
        string digits = number.ToString(CultureInfo.InvariantCulture);
        float digitSize = size * Math.Min(0.8f, 1.4f / digits.Length);
        using SKPaint ring = paint.Clone();
        ring.IsStroke = true;
        ring.StrokeWidth = paint.IsStroke ? paint.StrokeWidth : 0.8f;
        canvas.DrawCircle(centre, CircleWidth * size / 2, ring);
        var origin = new SKPoint(centre.X - Width(digits, digitSize) / 2, centre.Y + MiddleHeight * digitSize);
        DrawText(canvas, digits, origin, digitSize, bold: false, paint);
    }

    private static Run[] Runs(string text, float size) =>
    [
        .. from part in Subscripts.Split(HyphenAsSign().Replace(text, "−")).Index()
           from piece in CircledNumbers.Split(part.Item)
           select Measured(piece, part.Index % 2 == 0 ? size : SubscriptSize * size),
    ];

    private static Run Measured(string text, float size)
    {
        using SKFont font = Font(size, bold: false);
        return new Run(text, size, CircledNumbers.Leading(text) is null ? font.MeasureText(text) : CircleWidth * size);
    }

    [GeneratedRegex(@"(?<![\w)])-(?=\d)")]
    private static partial Regex HyphenAsSign();

    private static SKFont Font(float size, bool bold) =>
        new(Typeface, size) { Subpixel = true, Hinting = SKFontHinting.None, LinearMetrics = true, Embolden = bold };

    private sealed record Run(string Text, float Size, float Width);
}
