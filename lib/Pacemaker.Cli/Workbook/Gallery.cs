using System.Text;
using Pacemaker.Notebooks;
using static Pacemaker.Notebooks.Html;

namespace Pacemaker.Cli;

/// <summary>The page that shows every figure and claim of a run.</summary>
internal static class Gallery
{
    private const string Style = """
        body { max-width: 68rem; margin: 2rem auto; padding: 0 1rem; line-height: 1.5; color: #1b1b1b; background: #fff; }
        h2 { margin-top: 3rem; border-bottom: 1px solid #ccc; } a { color: #0b62b8; } nav ul { columns: 2 22rem; padding: 0; list-style: none; }
        figure { margin: 2rem 0; } img { max-width: 100%; height: auto; } figcaption { max-width: 55rem; }
        .scroll { overflow-x: auto; } table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
        th, td { padding: .25rem .6rem; text-align: left; border-bottom: 1px solid #e2e2e2; } td:not(:nth-child(2)) { white-space: nowrap; }
        .agrees { background: #ddf3e8; } .near { background: #fff3cf; } .differs, .failure { background: #fde0da; }
        .failure { padding: .6rem; white-space: pre-wrap; }
        """;

    public static string Of(IReadOnlyList<NotebookRun> runs)
    {
        var page = new StringBuilder($"<h1>The Pacemaker workbook</h1>\n<p>{Escape(Summary(runs))}</p>\n");
        page.AppendJoin("", runs.Where(run => run.Failure is not null).Select(run => $"<p class=\"failure\">Failed: {Escape(run.Failure!.Message)}</p>\n"));
        page.Append("<nav><ul>\n").AppendJoin("", runs.Select((run, i) => $"<li><a href=\"#notebook:{i}\">{Escape(run.Notebook.Title)}</a></li>\n"));
        page.Append("<li><a href=\"#all:claims\">Claims</a></li></ul></nav>\n");
        foreach (var (i, run) in runs.Index())
        {
            page.Append($"<h2 id=\"notebook:{i}\">{Escape(run.Notebook.Title)}</h2>\n<p>{Escape(run.Notebook.Question ?? "")} See {Link(run)}.</p>\n");
            page.AppendJoin("", run.Figures.Select(figure => $"""
                <figure id="{figure.Id}"><a href="figures/{figure.Id}.png">{Image(figure)}</a>
                <figcaption>{Caption(figure.Id, figure.Caption)} ({Link(run)})</figcaption></figure>

                """));
        }
        page.Append("""
            <h2 id="all:claims">Claims</h2>
            <p>A computed number <i>agrees</i> if it rounds to the printed digits, is <i>near</i> within 1%, and otherwise <i>differs</i>.
            It is <i>unprinted</i> where the works give no number. The table is also in <a href="claims.csv">claims.csv</a>.</p>
            <div class="scroll"><table><tr>
            """);
        page.AppendJoin("", ClaimTable.Header.Append("notebook").Select(name => $"<th>{name}</th>")).Append("</tr>\n");
        page.AppendJoin("", runs.SelectMany(run => run.Claims.Select(claim => Row(claim, run))));
        return Page("The Pacemaker workbook", page.Append("</table></div>").ToString(), Style);
    }

    public static string Summary(IReadOnlyList<NotebookRun> runs)
    {
        Claim[] claims = [.. runs.SelectMany(run => run.Claims)];
        var counts = claims.OrderBy(claim => claim.Verdict).CountBy(claim => claim.VerdictWord);
        string verdicts = string.Join(", ", counts.Select(count => $"{count.Key}: {count.Value}"));
        int figures = runs.Sum(run => run.Figures.Count());
        return $"{runs.Count(run => run.Failure is null)} of {runs.Count} notebooks ran, with {figures} figures and {claims.Length} claims"
            + (claims.Length > 0 ? $" ({verdicts})." : ".");
    }

    private static string Link(NotebookRun run) => $"<a href=\"notebooks/{Uri.EscapeDataString(run.Notebook.Name)}.ipynb\">{Escape(run.Notebook.Name)}</a>";

    private static string Image(GalleryFigure figure)
    {
        int width = (int)(IndexedPng.Width(figure.Png) / FigurePainter.PrintScale);
        return $"<img src=\"figures/{figure.Id}.png\" width=\"{width}\" alt=\"{Escape(figure.Caption)}\">";
    }

    private static string Row(Claim claim, NotebookRun run)
    {
        string cells = string.Concat(ClaimTable.Row(claim)[..^1].Select(cell => $"<td>{Escape(cell)}</td>"));
        return $"<tr>{cells}<td class=\"{claim.VerdictWord}\">{claim.VerdictWord}</td><td>{Link(run)}</td></tr>\n";
    }
}
