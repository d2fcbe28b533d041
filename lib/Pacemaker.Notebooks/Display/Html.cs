using System.Text;
using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>The markup of pictures and tables. All text passes through <see cref="Escape"/>.</summary>
internal static class Html
{
    private const int MostRows = 60, RowsAtEachEnd = 6;

    public static string Escape(string text) =>
        text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace("\"", "&quot;").Replace("'", "&#39;");

    public static string Page(string title, string body, string style = "") => $$"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">
        <title>{{Escape(title)}}</title>
        <style>body { font-family: system-ui, sans-serif; } {{style}}</style>
        </head>
        <body>
        {{body}}
        </body>
        </html>

        """;

    public static string Image(byte[] png, float scale, string description) =>
        $"<img alt=\"{Escape(description)}\" width=\"{(int)(IndexedPng.Width(png) / scale)}\" style=\"max-width:100%;height:auto\" src=\"{DataUrl(png)}\">";

    public static string DataUrl(byte[] png) => "data:image/png;base64," + Convert.ToBase64String(png);

    public static string Of(Figure figure, string besidePicture = "") =>
        $"<div>{Image(figure.ToPng(), FigurePainter.PrintScale, figure.ToString())}{besidePicture}</div>"
        + (figure.Id is null ? "" : $"<p style=\"max-width:60em\">{Caption(figure.Id, figure.Caption!)}</p>");

    public static string Caption(string id, string text) => $"<b>{Escape(PublishedFigure.Title(id))}.</b> {Subscripts.Mark(Escape(text))}";

    public static string Of(DataFrame table)
    {
        long count = table.Rows.Count;
        IEnumerable<string> Row(long i) => table.Columns.Select(column => Cell(column[i]));
        IEnumerable<IEnumerable<string>> Rows(long from, long take) => Enumerable.Range(0, (int)take).Select(i => Row(from + i));
        IEnumerable<string> header = table.Columns.Select(column => column.Name);
        return count <= MostRows
            ? Table(header, Rows(0, count))
            : Table(header, [.. Rows(0, RowsAtEachEnd), header.Select(_ => "⋮"), .. Rows(count - RowsAtEachEnd, RowsAtEachEnd)]) + $"<p>{count} rows</p>";
    }

    public static string Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows)
    {
        var html = new StringBuilder("<table><thead><tr>");
        html.AppendJoin("", header.Select(name => $"<th style=\"text-align:left\">{Escape(name)}</th>")).Append("</tr></thead><tbody>");
        foreach (IEnumerable<string> row in rows)
        {
            html.Append("<tr>").AppendJoin("", row.Select(cell => $"<td style=\"text-align:left\">{Escape(cell)}</td>")).Append("</tr>");
        }
        return html.Append("</tbody></table>").ToString();
    }

    public static string Text(string text) => $"<pre style=\"white-space:pre-wrap\">{Escape(text)}</pre>";

    private static string Cell(object? value) => value is double number ? number.Show(7) : Tables.Describe(value);
}
