using SkiaSharp;

namespace Pacemaker.Notebooks;

/// <summary>Paints a whole figure: its panels with their letters, and one legend under them.</summary>
internal static class FigurePainter
{
    /// <summary>Image pixels for each CSS pixel.</summary>
    public const float PrintScale = 1.5f;

    private const float LegendRow = 20, Swatch = 28, Gap = 18;

    public static byte[] Png(Frame frame, float scale)
    {
        SKSize size = Size(frame);
        int width = (int)Math.Ceiling(size.Width * scale), height = (int)Math.Ceiling(size.Height * scale);
        using var bitmap = new SKBitmap(new SKImageInfo(width, height, SKColorType.Bgra8888, SKAlphaType.Premul));
        using (var canvas = new SKCanvas(bitmap))
        {
            canvas.Clear(SKColors.White);
            canvas.Scale(scale);
            Paint(canvas, frame);
        }
        ReadOnlySpan<int> pixels = System.Runtime.InteropServices.MemoryMarshal.Cast<byte, int>(bitmap.GetPixelSpan());
        return IndexedPng.Encode(pixels, bitmap.Width, bitmap.Height);
    }

    /// <summary>The width in CSS pixels of a picture that was painted at <see cref="PrintScale"/>.</summary>
    public static int PageWidth(byte[] png) => (int)(IndexedPng.Width(png) / PrintScale);

    public static byte[] Pdf(Frame frame)
    {
        SKSize size = Size(frame);
        using var stream = new MemoryStream();
        using (var document = SKDocument.CreatePdf(stream))
        {
            Paint(document.BeginPage(size.Width, size.Height), frame);
            document.Close();
        }
        return stream.ToArray();
    }

    public static string Svg(Frame frame)
    {
        SKSize size = Size(frame);
        using var stream = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(size), stream))
        {
            canvas.Block(SKRect.Create(size), Ink.White);
            Lettering.UseOutlines(canvas);
            Paint(canvas, frame);
        }
        // Without a view box, a page that shrinks the picture crops it.
        string svg = System.Text.Encoding.UTF8.GetString(stream.ToArray());
        return svg.Replace("<svg ", FormattableString.Invariant($"<svg viewBox=\"0 0 {size.Width} {size.Height}\" "));
    }

    private static SKSize Size(Frame frame)
    {
        float legendHeight = LegendRows(frame).Count is > 0 and int rows ? rows * LegendRow + 6 : 0;
        return new SKSize((float)frame.PageSize.Width, (float)frame.PageSize.Height + legendHeight);
    }

    private static void Paint(SKCanvas canvas, Frame frame)
    {
        var (width, height) = frame.PageSize;
        var placed = frame.Place(0, 0, width, height).ToArray();
        SKRect[] bounds = [.. placed.Select(p => SKRect.Create((float)p.Left, (float)p.Top, (float)p.Width, (float)p.Height))];
        string? Tag(int i) => placed.Length > 1 ? $"({Letter(i)})" : null;
        PanelPainter[] painters = [.. placed.Select((p, i) => new PanelPainter(p.Panel, bounds[i], Tag(i)))];
        foreach (var row in painters.GroupBy(painter => (painter.Bounds.Top, painter.Bounds.Bottom)))
        {
            PanelPainter.ShareColourBar([.. row]);
        }
        foreach (PanelPainter painter in painters)
        {
            Work.ThrowIfCancelled();
            // Panels that share a left edge share a margin, so that their axes line up.
            IEnumerable<PanelPainter> column = painters.Where(other => Math.Abs(other.Bounds.Left - painter.Bounds.Left) < 1);
            painter.Paint(canvas, column.Max(other => other.LeftMargin));
        }

        float y = (float)height + LegendRow / 2;
        foreach ((Layer[] row, float[] columns) in LegendRows(frame))
        {
            float x = ((float)width - columns.Sum() + Gap) / 2;
            foreach ((Layer entry, float column) in row.Zip(columns))
            {
                Pens.DrawSwatch(canvas, entry, SKRect.Create(x, y - 6, Swatch - 6, 12));
                canvas.Write(entry.Legend!, x + Swatch, y, Lettering.Small, SKTextAlign.Left);
                x += column;
            }
            y += LegendRow;
        }
    }

    private static string Letter(int index) => (index < 26 ? "" : Letter(index / 26 - 1)) + (char)('a' + index % 26);

    private static float EntryWidth(Layer entry) => Swatch + Lettering.Width(entry.Legend!, Lettering.Small) + Gap;

    /// <summary>Lines and markers, then fills, each group in as few rows as fit, with the widths of its columns.</summary>
    private static List<(Layer[] Entries, float[] Columns)> LegendRows(Frame frame)
    {
        static float[] Columns(Layer[][] rows) =>
            [.. rows[0].Select((_, column) => rows.Where(row => column < row.Length).Max(row => EntryWidth(row[column])))];
        Layer[][] Arranged(Layer[] entries) => Enumerable.Range(1, entries.Length)
            .Select(rows => entries.Chunk((entries.Length + rows - 1) / rows).ToArray())
            .First(rows => rows[0].Length == 1 || Columns(rows).Sum() <= frame.PageSize.Width);
        static bool IsListed(Panel panel, Layer layer) => layer.Legend is not null && PanelPainter.Shows(panel, layer);
        return [.. frame.Panels.SelectMany(panel => panel.Layers.Where(layer => IsListed(panel, layer)))
            .DistinctBy(layer => (layer.Legend, layer.Ink))
            .OrderBy(layer => layer switch { LineLayer => 0, MarkerLayer => 1, _ => 2 })
            .ThenBy(layer => layer is FillLayer ? CircledNumbers.Leading(layer.Legend!) : null)
            .ThenBy(layer => layer is FillLayer ? layer.Legend : null, StringComparer.Ordinal)
            .GroupBy(layer => layer is FillLayer)
            .Select(group => Arranged([.. group]))
            .SelectMany(rows => rows.Select(row => (row, Columns(rows))))];
    }
}
