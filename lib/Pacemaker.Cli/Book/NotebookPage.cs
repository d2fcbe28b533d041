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
            page.Append(cell.IsCode ? Code(cell, run.Outputs.GetValueOrDefault(cell.Number) ?? []) : ProseWithAnswers(cell, run, prose));
            if (cell.Number == 1)
            {
                page.Append(FigureList(run));
            }
        }
        string file = $"{Uri.EscapeDataString(run.Notebook.Name)}.ipynb";
        return page.Append($"<p class=\"note\">This page as a <a download href=\"{file}\">notebook file</a>.</p>\n").ToString();
    }

    /// <summary>Each worked answer that ran is followed by its outputs. A comment keeps their place while the Markdown is read.</summary>
    private static string ProseWithAnswers(Cell cell, NotebookRun run, Func<string, string> prose)
    {
        static string Place(WorkedAnswer answer) => $"<!--outputs{answer.End}-->";
        // An answer's figure is not in the gallery, and so has no file.
        static CellOutput Unnamed(CellOutput output) => output is ValueOutput value ? value with { Figure = null } : output;
        var answers = run.Answers.Where(worked => worked.Answer.Cell.Number == cell.Number).ToList();
        string markdown = cell.Source;
        foreach (var (answer, _) in Enumerable.Reverse(answers))
        {
            markdown = markdown.Insert(answer.End, $"\n\n{Place(answer)}\n");
        }
        string html = prose(markdown);
        foreach (var (answer, outputs) in answers)
        {
            html = html.Replace(Place(answer), $"<div class=\"cell\">{string.Join('\n', outputs.Select(Unnamed).Select(Output))}</div>");
        }
        return html;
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
        IEnumerable<string> anchors = ids.SelectMany(id => PublishedFigure.Aliases(id).Append(id)).Distinct();
        html.AppendJoin("", anchors.Select(id => $"<span id=\"{id}\"></span>"));
        html.Append($"<pre><code>{CodeColours.Of(cell.Source)}</code></pre>\n");
        return html.AppendJoin('\n', outputs.Select(Output)).Append("</section>\n").ToString();
    }

    private static string Output(CellOutput output) => output switch
    {
        PrintedOutput printed => Html.Text(printed.Text),
        ErrorOutput error => $"<p class=\"failure\">{Escape(error.Message)}</p>",
        ValueOutput { Claims: [{ IsMark: false }, ..] } table => Claims(table.Claims),
        ValueOutput value when value.Data.TryGetValue("text/html", out string? markup) && !IsPlain(markup) =>
            $"<div class=\"scroll\">{markup}</div>",
        ValueOutput value when value.Data.TryGetValue(ValueOutput.PngType, out string? png) => Picture(value, png),
        ValueOutput value => Html.Text(value.Data["text/plain"]),
        _ => "",
    };

    /// <summary>The kernel wraps a plain value in markup whose style would change the whole page.</summary>
    private static bool IsPlain(string markup) => markup.StartsWith("<div class=\"dni-plaintext\">", StringComparison.Ordinal);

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
