using System.Text;
using Pacemaker.Notebooks;
using static Pacemaker.Cli.Wording;
using static Pacemaker.Notebooks.Html;

namespace Pacemaker.Cli;

/// <summary>The book's first page: what it is, its contents, and every figure and claim of a run.</summary>
internal static class Gallery
{
    private const string Introduction = """
        <p class="lead">How does a cell keep time with no clock to drive it, and what do many such cells do together?
        These C# notebooks recompute the figures of three works on pacemaker cells, step by step,
        and set each printed number beside a computed one.
        Every diagram, wave and map comes from one call on the model's equations, so the same calls work on a model of your own.</p>

        """;

    // One for each kind of analysis, chosen to read well when small.
    private static readonly (string Id, string Words)[] Highlights =
    [
        ("paper-7", "Where a muscle cell beats, in a plane of two parameters"),
        ("paper-10", "Three attractors at once, in the phase plane"),
        ("thesis-4.8", "A cable of cells falls into chaos"),
        ("spiral", "A broken wave winds into a spiral"),
        ("neuron-6", "A neuron's spikes in a burst, at 250,000 settings"),
        ("thesis-4.9", "A travelling pulse sheds others"),
    ];

    private static readonly (string Prefix, string Name)[] Works =
    [
        ("paper-", "The paper: Fatoyinbo, Brown, Simpson and van Brunt (2020)"),
        ("thesis-", "Fatoyinbo's thesis"),
        ("neuron-", "The neuron paper: Ye, Liu and Liu (2017)"),
    ];

    public static string Title(IReadOnlyList<NotebookRun> runs) => IsWorkbook(runs) ? "The Pacemaker workbook" : "Notebooks";

    public static bool HasPublishedFigures(IReadOnlyList<NotebookRun> runs) =>
        runs.SelectMany(run => run.Figures).Any(figure => PublishedFigure.Aliases(figure.Id).Any());

    /// <summary>Ids such as <c>thesis-2.10</c>, by work and then by number.</summary>
    public static IEnumerable<string> InPrintedOrder(IEnumerable<string> ids) => ids.Distinct()
        .OrderBy(id => Array.FindIndex(Works, work => id.StartsWith(work.Prefix, StringComparison.Ordinal)))
        .ThenBy(id => string.Join('.', id.Split('-', '.').Select(part => part.PadLeft(3))), StringComparer.Ordinal);

    public static string Of(IReadOnlyList<NotebookRun> runs)
    {
        var page = new StringBuilder($"<h1>{Title(runs)}</h1>\n{(IsWorkbook(runs) ? Introduction : "")}");
        IEnumerable<ErrorOutput> failures = runs.Select(run => run.Failure).OfType<ErrorOutput>();
        page.AppendJoin("", failures.Select(failure => $"<p class=\"failure\">Failed: {Escape(failure.Message)}</p>\n"));
        (string Anchor, string Heading, string Body)[] sections =
        [
            ("all:marks", "Marks", Marks(runs)),
            ("all:contents", "Contents", Contents(runs)),
            ("all:numbers", "Find a figure by its number", Numbers(runs)),
            ("all:figures", "All figures", string.Concat(runs.Select(Figures))),
            ("all:claims", "Printed against computed", Claims(runs)),
        ];
        sections = Array.FindAll(sections, section => section.Body is not "");
        page.Append($"<p><a href=\"{Book.Address(runs[0])}\"><b>Start reading</b></a>");
        page.AppendJoin("", sections.Select(section => $" · <a href=\"#{section.Anchor}\">{section.Heading}</a>")).Append("</p>\n");
        page.Append(Best(runs));
        page.AppendJoin("", sections.Select(section => $"<h2 id=\"{section.Anchor}\">{section.Heading}</h2>\n{section.Body}"));
        return page.Append($"<p class=\"note\">{Escape(Summary(runs))}</p>").ToString();
    }

    public static string Summary(IReadOnlyList<NotebookRun> runs)
    {
        Claim[] claims = [.. runs.SelectMany(run => run.Claims)];
        var counts = claims.OrderBy(claim => claim.Verdict).CountBy(claim => claim.VerdictWord);
        string verdicts = string.Join(", ", counts.Select(count => $"{count.Key}: {count.Value}"));
        string ran = $"{runs.Count(run => run.Failure is null)} of {Counted(runs.Count, "notebook")} ran";
        return $"{ran}, with {Counted(runs.Sum(run => run.Figures.Count()), "figure")} and {Counted(claims.Length, "claim")}"
            + (claims.Length > 0 ? $" ({verdicts})." : ".");
    }

    public static bool IsWorkbook(IReadOnlyList<NotebookRun> runs) =>
        runs.Any(run => File.Exists(Path.Combine(NotebookFolder.Shipped, run.Notebook.Name + ".ipynb")));

    private static string Link(NotebookRun run, string anchor, string markup) =>
        $"<a href=\"{Book.Address(run)}{(anchor is "" ? "" : "#")}{anchor}\">{markup}</a>";

    private static string Image(GalleryFigure figure) => $"<img src=\"figures/{figure.Id}.png\" alt=\"{Escape(figure.Caption)}\">";

    private static string Cards(IEnumerable<string> cards) =>
        cards.Any() ? $"<div class=\"cards\">\n{string.Join('\n', cards)}</div>\n" : "";

    private static string Best(IReadOnlyList<NotebookRun> runs) => Cards(
        from highlight in Highlights
        from run in runs
        from figure in run.Figures
        where figure.Id == highlight.Id
        let words = Link(run, figure.Id, Escape(highlight.Words))
        select $"<figure>{Link(run, figure.Id, Image(figure))}<figcaption>{words}</figcaption></figure>");

    private static string Contents(IReadOnlyList<NotebookRun> runs)
    {
        static string Entry(NotebookRun run) =>
            $"<li>{Link(run, "", Escape(run.Notebook.Title))}<span class=\"note\">{Escape(run.Notebook.Question ?? "")}</span></li>\n";
        return $"<ul class=\"contents\">\n{string.Concat(runs.Select(Entry))}</ul>\n";
    }

    private static string Numbers(IReadOnlyList<NotebookRun> runs)
    {
        ILookup<string, NotebookRun> drawnBy = runs
            .SelectMany(run => run.Figures.SelectMany(figure => PublishedFigure.Aliases(figure.Id)).Select(id => (id, run)))
            .ToLookup(found => found.id, found => found.run);
        string Entry((string Prefix, string Name) work)
        {
            IEnumerable<string> ids = drawnBy.Select(drawn => drawn.Key).Where(id => id.StartsWith(work.Prefix, StringComparison.Ordinal));
            string links = string.Join(' ', InPrintedOrder(ids).Select(id => Link(drawnBy[id].First(), id, id[work.Prefix.Length..])));
            return links is "" ? "" : $"<h3>{Escape(work.Name)}</h3>\n<p class=\"numbers\">{links}</p>\n";
        }
        return string.Concat(Works.Select(Entry));
    }

    private static string Figures(NotebookRun run)
    {
        string cards = Cards(
            from figure in run.Figures
            let picture = Link(run, figure.Id, Image(figure))
            select $"<figure id=\"{figure.Id}\">{picture}<figcaption>{Caption(figure.Id, figure.Caption)}</figcaption></figure>");
        return cards is "" ? "" : Folded($"{Escape(run.Notebook.Title)} ({Counted(run.Figures.Count(), "figure")})", cards);
    }

    private static string Folded(string heading, string body) =>
        $"<details class=\"part\"><summary>{heading}</summary>\n{body}</details>\n";

    private static string Marks(IReadOnlyList<NotebookRun> runs) => MarkSheet.Of(runs) is { } marks
        ? $"<div class=\"scroll\">{TextTable.Of(marks).ToHtml()}</div>\n<p>The whole table is in <a href=\"marks.csv\">marks.csv</a>.</p>\n"
        : "";

    /// <summary>The claims that differ, each with its reason, and then the others. A verdict leads to the cell that computes it.</summary>
    private static string Claims(IReadOnlyList<NotebookRun> runs)
    {
        var made = (from run in runs
                    from cell in run.Outputs.OrderBy(cell => cell.Key)
                    from claim in cell.Value.OfType<ValueOutput>().SelectMany(output => output.Claims)
                    where !claim.IsMark
                    select (Claim: claim, Cell: $"{Book.Address(run)}#{NotebookPage.CellAnchor(cell.Key)}")).ToArray();
        if (made.Length == 0)
        {
            return "";
        }
        static string Differing((Claim Claim, string Cell) made)
        {
            string reason = Escape(Notebooks.Claims.Reasons.GetValueOrDefault(made.Claim.Id, ""));
            string cell = $"<td class=\"reason\">{reason} <a href=\"{made.Cell}\">See the notebook.</a></td>";
            return ClaimRows.Row(made.Claim, made.Cell, cell, ClaimRows.ReasonAnchor(made.Claim));
        }
        static string Part(string heading, string[] furtherColumns, IEnumerable<string> rows) =>
            rows.Any() ? Folded($"{heading} ({Counted(rows.Count(), "claim")})", ClaimRows.Table(furtherColumns, rows)) : "";
        var byVerdict = made.ToLookup(one => one.Claim.Verdict == ClaimVerdict.Differs);
        return $"""
            <p>A computed number <i>agrees</i> if it rounds to the printed digits, is <i>near</i> within 1%, and otherwise <i>differs</i>.
            It is <i>unprinted</i> where the works give no number. The table is also in <a href="claims.csv">claims.csv</a>.</p>
            {Part("What differs, and why", ["reason"], byVerdict[true].Select(Differing))}
            {Part("What holds", [], byVerdict[false].Select(one => ClaimRows.Row(one.Claim, one.Cell)))}
            """;
    }
}
