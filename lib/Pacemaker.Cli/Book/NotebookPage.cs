using System.Text;
using Pacemaker.Notebooks;
using static Pacemaker.Notebooks.Html;

namespace Pacemaker.Cli;

/// <summary>A notebook as a page of the book. A figure's id, in any work that has it, is an anchor at the cell that draws it.</summary>
internal static class NotebookPage
{
    public static string CellAnchor(int number) => $"cell:{number}";

    public static string Of(NotebookRun run, Func<string, string> prose)
    {
        var page = new StringBuilder();
        foreach (Cell cell in run.Notebook.Cells)
        {
            page.Append(cell.IsCode ? Code(cell, run.Outputs.GetValueOrDefault(cell.Number) ?? []) : prose(cell.Source));
            if (cell.Number == 1)
            {
                page.Append(FigureList(run));
            }
        }
        string file = $"{Uri.EscapeDataString(run.Notebook.Name)}.ipynb";
        return page.Append($"<p class=\"note\">This page as a <a download href=\"{file}\">notebook file</a>.</p>\n").ToString();
    }

    private static string FigureList(NotebookRun run)
    {
        string[] links = [.. Gallery.InPrintedOrder(run.Figures.SelectMany(figure => PublishedFigure.Aliases(figure.Id)))
            .Select(id => $"<a href=\"#{id}\">{PublishedFigure.Cite(id)}</a>")];
        return links.Length == 0 ? "" : $"<p class=\"note\">Redrawn here: {string.Join(", ", links)}.</p>\n";
    }

    private static string Code(Cell cell, List<CellOutput> outputs)
    {
        IEnumerable<string> ids = outputs.OfType<ValueOutput>().Select(output => output.Figure?.Id).OfType<string>();
        var html = new StringBuilder($"<section class=\"cell\" id=\"{CellAnchor(cell.Number)}\">");
        html.AppendJoin("", ids.SelectMany(id => PublishedFigure.Aliases(id).Append(id)).Distinct().Select(id => $"<span id=\"{id}\"></span>"));
        html.Append($"<pre><code>{CodeColours.Of(cell.Source)}</code></pre>\n");
        return html.AppendJoin('\n', outputs.Select(Output)).Append("</section>\n").ToString();
    }

    private static string Output(CellOutput output) => output switch
    {
        PrintedOutput printed => Html.Text(printed.Text),
        ErrorOutput error => $"<p class=\"failure\">{Escape(error.Message)}</p>",
        ValueOutput { Claims.Count: > 0 } table => Claims(table.Claims),
        ValueOutput value when value.Data.TryGetValue("text/html", out string? markup) => $"<div class=\"scroll\">{markup}</div>",
        ValueOutput value when value.Data.TryGetValue(ValueOutput.PngType, out string? png) => Picture(value, png),
        ValueOutput value => Html.Text(value.Data["text/plain"]),
        _ => "",
    };

    /// <summary>A named figure links to its file, where a phone can enlarge it.</summary>
    private static string Picture(ValueOutput output, string png)
    {
        string attributes = $"alt=\"{Escape(output.Data["text/plain"])}\"" + (output.Width is { } width ? $" width=\"{width}\"" : "");
        return output.Figure is { } figure
            ? $"<figure><a href=\"../figures/{figure.Id}.png\"><img {attributes} src=\"../figures/{figure.Id}.png\"></a></figure>"
            : $"<figure><img {attributes} src=\"data:image/png;base64,{Escape(png)}\"></figure>";
    }

    private static string Claims(IEnumerable<Claim> claims) => ClaimRows.Table([], claims.Select(claim =>
    {
        bool hasReason = claim.Verdict == ClaimVerdict.Differs && Notebooks.Claims.Reasons.ContainsKey(claim.Id);
        return ClaimRows.Row(claim, hasReason ? $"../index.html#{ClaimRows.ReasonAnchor(claim)}" : null);
    }));
}
