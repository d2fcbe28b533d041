using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>A table as it is shown: cells of text, with the middle of a long table left out.</summary>
internal sealed record TextTable(IReadOnlyList<string> Header, IReadOnlyList<string[]> Rows, string Footer = "")
{
    private const int MostRows = 60, RowsAtEachEnd = 6;

    public static TextTable Of(DataFrame table)
    {
        long count = table.Rows.Count;
        static string Shown(object? value) => value is double number ? number.Show(7) : Tables.Describe(value);
        string[] Row(long i) => [.. table.Columns.Select(column => Shown(column[i]))];
        string[][] Rows(long from, long take) => [.. Enumerable.Range(0, (int)take).Select(i => Row(from + i))];
        string[] header = [.. table.Columns.Select(column => column.Name)];
        if (count <= MostRows)
        {
            return new TextTable(header, Rows(0, count));
        }
        string[] gap = [.. header.Select(_ => "⋮")];
        return new TextTable(header, [.. Rows(0, RowsAtEachEnd), gap, .. Rows(count - RowsAtEachEnd, RowsAtEachEnd)], $"{count} rows");
    }

    public string ToHtml()
    {
        static string Row(IEnumerable<string> cells, string tag) =>
            $"<tr>{string.Concat(cells.Select(cell => $"<{tag} style=\"text-align:left\">{Html.Escape(cell)}</{tag}>"))}</tr>";
        string body = string.Concat(Rows.Select(row => Row(row, "td")));
        return $"<table><thead>{Row(Header, "th")}</thead><tbody>{body}</tbody></table>" + (Footer is "" ? "" : $"<p>{Footer}</p>");
    }

    public override string ToString()
    {
        IReadOnlyList<string>[] lines = [Header, .. Rows];
        int[] widths = [.. Header.Select((_, column) => lines.Max(line => line[column].Length))];
        string Aligned(IEnumerable<string> line) =>
            string.Join("  ", line.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd();
        return string.Join('\n', lines.Select(Aligned).Append(Footer)).TrimEnd();
    }
}
