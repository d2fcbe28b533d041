namespace Pacemaker.Notebooks;

/// <summary>The markup of pages and pictures. All text passes through <see cref="Escape"/>.</summary>
internal static class Html
{
    public static string Escape(string text) =>
        text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace("\"", "&quot;").Replace("'", "&#39;");

    public static string Page(string title, string body, string head = "") => $$"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">
        <title>{{Escape(title)}}</title>
        <style>body { font-family: system-ui, sans-serif; }</style>
        {{head}}
        </head>
        <body>
        {{body}}
        </body>
        </html>

        """;

    public static string Image(byte[] png, float scale, string description)
    {
        int width = (int)(IndexedPng.Width(png) / scale);
        return $"<img alt=\"{Escape(description)}\" width=\"{width}\" style=\"max-width:100%;height:auto\" src=\"{DataUrl(png)}\">";
    }

    public static string DataUrl(byte[] png) => "data:image/png;base64," + Convert.ToBase64String(png);

    public static string Of(Figure figure, string besidePicture = "") =>
        $"<div>{Image(figure.ToPng(), FigurePainter.PrintScale, figure.ToString())}{besidePicture}</div>{Remark.Under(figure)?.Markup}";

    public static string Caption(string id, string text) => $"<b>{Escape(PublishedFigure.Title(id))}.</b> {Subscripts.Mark(Escape(text))}";

    /// <summary>Text with its line breaks kept, or nothing if it is empty.</summary>
    public static string Text(string text) => text is "" ? "" : $"<pre style=\"white-space:pre-wrap\">{Escape(text)}</pre>";

    /// <summary>Markup as the value of an attribute in single quotes, such as a frame's <c>srcdoc</c>.</summary>
    public static string SingleQuoted(string markup) => $"'{markup.Replace("&", "&amp;").Replace("'", "&#39;").Replace("<", "&lt;")}'";
}
