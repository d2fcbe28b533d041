using System.Globalization;
using System.Text.RegularExpressions;
using Pacemaker.Cli;

namespace Pacemaker.Workbook.Tests;

public class WorkbookTests(WorkbookRun run) : IClassFixture<WorkbookRun>
{
    private static readonly Dictionary<string, string>[] Listed =
        [.. Directory.GetFiles(Path.Combine(Shell.Checkout, "data", "claims"), "*.csv").SelectMany(path => WorkbookRun.ReadCsv(File.ReadAllText(path)))];

    private const string PageFaults = """
        (() => {
          const prose = document.body.cloneNode(true);
          prose.querySelectorAll('pre, code, .katex').forEach(element => element.remove());
          return [
            ...(prose.textContent.match(/.{0,20}(\$|\\[a-z]+|```|\*\*).{0,20}/g) ?? []).map(text => 'raw: ' + text),
            ...[...document.querySelectorAll('.katex-error')].map(formula => 'not typeset: ' + formula.textContent),
            ...[...document.images].filter(image => !image.naturalWidth).map(image => 'not shown: ' + image.alt),
            ...[...document.querySelectorAll('details[open]')].map(() => 'an answer is open'),
            ...(document.documentElement.scrollWidth > innerWidth ? ['wider than the screen'] : []),
          ];
        })()
        """;

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    [Fact]
    public void Every_notebook_and_worked_answer_runs() => Assert.Contains($"{WorkbookRun.Names.Count} of {WorkbookRun.Names.Count} notebooks ran", run.Outcome.Succeeded().Output);

    [Fact]
    public void Every_listed_claim_is_made_once()
    {
        Assert.StartsWith("id,printed,computed,verdict\n", run.Output.Read("claims.csv"));
        Assert.Equal(Listed.Select(claim => claim["id"]).Order(), WorkbookRun.ReadCsv(run.Output.Read("claims.csv")).Select(claim => claim["id"]).Order());
    }

    [Theory, MemberData(nameof(WorkbookRun.Names), MemberType = typeof(WorkbookRun))]
    public void Claims_meet_their_reference_values_and_figures_are_drawn(string name)
    {
        string executed = run.Output.Read($"notebooks/{name}.ipynb");
        var computed = WorkbookRun.ReadCsv(run.Output.Read("claims.csv")).ToLookup(claim => claim["id"], claim => Number(claim["computed"]));
        Assert.DoesNotContain("\"output_type\": \"error\"", executed);
        Assert.All(Listed.Where(claim => claim["notebook"] == name), claim =>
        {
            Assert.Contains($">{claim["id"]}</td>", executed);
            double value = Assert.Single(computed[claim["id"]]);
            Assert.True(
                claim["reference"] != "" && Math.Abs(value - Number(claim["reference"])) <= Number(claim["tolerance"]),
                $"{claim["id"]} is {value}, and its reference is {claim["reference"]}.");
        });
        Assert.All(PublishedFigure.All.Where(figure => figure.Notebook == name), figure => Assert.Contains($"<b>{PublishedFigure.Title(figure.Id)}.</b>", executed));
    }

    [Fact]
    public void All_58_figures_are_written_once_and_have_ink_on_them()
    {
        Assert.Equal(58, PublishedFigure.All.Count);
        Assert.DoesNotContain("figures have the id", run.Outcome.Error);
        Assert.All(PublishedFigure.All, figure =>
        {
            using var picture = SkiaSharp.SKBitmap.Decode(run.Output[$"figures/{figure.Id}.png"]);
            SkiaSharp.SKColor[] pixels = picture.Pixels;
            Assert.InRange(pixels.Count(pixel => pixel != SkiaSharp.SKColors.White), pixels.Length / 60, pixels.Length);
        });
    }

    [Theory, MemberData(nameof(WorkbookRun.Names), MemberType = typeof(WorkbookRun))]
    public void The_stored_outputs_are_those_of_a_fresh_run(string name) =>
        Assert.Empty(OutputComparison.Differences(NotebookFile.Load(WorkbookRun.Stored(name)), NotebookFile.Load(run.Output[$"notebooks/{name}.ipynb"])));

    [SkippableFact]
    public async Task The_gallery_leads_to_every_figure_and_to_the_reason_for_every_difference()
    {
        await using Browser browser = await Browser.Open(run.Output["index.html"]);
        await browser.Page.EvaluateExpressionAsync("document.querySelectorAll('details').forEach(part => part.open = true)");
        string[] drawn = await browser.Evaluate<string[]>("[...document.querySelectorAll('figure')].filter(f => f.querySelector('img').naturalWidth > 0 && f.innerText.length > 30).map(f => f.id)");
        Assert.Empty(PublishedFigure.All.Select(figure => figure.Id).Except(drawn));
        Assert.Equal(
            PublishedFigure.All.SelectMany(figure => PublishedFigure.Aliases(figure.Id).Select(id => $"notebooks/{figure.Notebook}.html#{id}")).Order(),
            (await browser.Evaluate<string[]>("[...document.querySelectorAll('.numbers a')].map(a => a.getAttribute('href'))")).Order());
        Assert.Equal(Listed.Length, await browser.Evaluate<int>("document.querySelectorAll('td.agrees, td.near, td.differs, td.unprinted').length"));
        Assert.Equal(Claims.Reasons.Keys.Order(), (await browser.Evaluate<string[]>("[...document.querySelectorAll('td.differs')].map(td => td.parentNode.firstChild.textContent)")).Order());
        Assert.Empty(browser.Blocked);
    }

    [Theory, MemberData(nameof(WorkbookRun.Names), MemberType = typeof(WorkbookRun))]
    public void The_book_shows_what_each_worked_answer_gives(string name) => Assert.Equal(
        NotebookFile.Load(WorkbookRun.Stored(name)).Answers.Count(),
        Regex.Count(run.Output.Read($"notebooks/{name}.html"), "</pre>\\s*<div class=\"cell\"><(figure|div|pre)"));

    [SkippableFact]
    public async Task The_book_reads_whole_with_no_network_on_a_phone()
    {
        await using Browser browser = await Browser.Open(run.Output["index.html"]);
        await browser.Page.SetViewportAsync(new PuppeteerSharp.ViewPortOptions { Width = 390, Height = 800 });
        Assert.InRange(await browser.Evaluate<int>("document.documentElement.scrollHeight"), 800, 8000);
        List<string> pages = [run.Output["index.html"]];
        List<Uri> links = [];
        Dictionary<string, string[]> anchors = [];
        int formulas = 0, slidersMoved = 0;
        for (int i = 0; i < pages.Count; i++)
        {
            await browser.Page.GoToAsync(new Uri(pages[i]).AbsoluteUri);
            Assert.Equal([pages[i]], (await browser.Evaluate<string[]>(PageFaults)).Prepend(pages[i]));
            formulas += await browser.Evaluate<int>("document.querySelectorAll('.katex').length");
            anchors[pages[i]] = await browser.Evaluate<string[]>("[...document.querySelectorAll('[id]')].map(element => element.id)");
            links.AddRange((await browser.Evaluate<string[]>("[...document.links].map(a => a.href)")).Select(link => new Uri(link)).Where(link => link.IsFile));
            pages.AddRange([.. links.Select(link => link.LocalPath).Where(path => path.EndsWith(".html", StringComparison.Ordinal)).Except(pages)]);
            foreach (var slider in await browser.Page.QuerySelectorAllAsync("main > .cell .pacemaker-slider input"))
            {
                Task<string> Picture() => slider.EvaluateFunctionAsync<string>("input => input.closest('div').querySelector('img').src");
                string first = await Picture();
                await slider.PressAsync("End");
                Assert.NotEqual(first, await Picture());
                slidersMoved++;
            }
        }
        Assert.All(links, link => Assert.True(
            File.Exists(link.LocalPath) && (link.Fragment is "" || anchors[link.LocalPath].Contains(Uri.UnescapeDataString(link.Fragment[1..]))), $"{link}"));
        Assert.All(WorkbookRun.Names.Cast<string>(), name => Assert.Contains(run.Output[$"notebooks/{name}.html"], pages));
        Assert.All(Directory.GetFiles(Path.Combine(Shell.Checkout, "docs"), "*.md"),
            page => Assert.Contains(run.Output[$"docs/{Path.GetFileNameWithoutExtension(page)}.html"], pages));
        Assert.InRange(formulas, 300, int.MaxValue);
        Assert.InRange(slidersMoved, 15, int.MaxValue);
        Assert.Empty(browser.Blocked.Where(url => url != InteractiveFigure.PlotlyUrl).Concat(browser.Errors));
    }
}

public class StoredNotebookTests
{
    [Theory, MemberData(nameof(WorkbookRun.Names), MemberType = typeof(WorkbookRun))]
    public void A_notebook_is_small_plain_and_free_of_paths_and_timings(string name)
    {
        Assert.InRange(new FileInfo(WorkbookRun.Stored(name)).Length, 1, 1_500_000);
        NotebookFile notebook = NotebookFile.Load(WorkbookRun.Stored(name));
        Cell[] code = [.. notebook.Cells.Where(cell => cell.IsCode)];
        Assert.StartsWith(WorkbookRun.FirstCell.Split("using")[0], code[0].Source);
        Assert.All(code.Skip(1), cell => Assert.DoesNotMatch(@"(?m)^#(!|r |i )|Stopwatch|DateTime\.", cell.Source));
        Assert.All(code, cell =>
        {
            string outputs = Regex.Replace(cell.Json["outputs"]!.ToString().Replace(@"\u002B", "+"), "iVBOR[A-Za-z0-9+/=]*", "");
            Assert.All(cell.Json["outputs"]!.AsArray(), output => Assert.True(output!["text"] is not null || output["data"]?["text/plain"] is not null));
            Assert.DoesNotMatch(@"/(tmp|home|root|Users|work|var)/|\b[A-Z]:\\\\|[Ee]lapsed", outputs);
        });
    }

    [Theory, MemberData(nameof(WorkbookRun.Names), MemberType = typeof(WorkbookRun))]
    public void Its_cells_fit_an_editor_and_need_only_a_little_CSharp(string name)
    {
        NotebookFile notebook = NotebookFile.Load(WorkbookRun.Stored(name));
        string[] code = [.. notebook.Cells.Where(cell => cell.IsCode).Select(cell => cell.Source), .. notebook.Answers.Select(answer => answer.Code)];
        Assert.All(code.SelectMany(cell => cell.Split('\n')), line => Assert.True(line.Length <= 100, $"Over 100 characters: {line}"));
        Assert.All(code, cell => Assert.InRange(cell.Split('\n').Length, 1, 25));
        Assert.All(code, cell => Assert.DoesNotMatch(@"\.Aggregate\(|\bis \[", cell));
    }

    [Theory, MemberData(nameof(WorkbookRun.Names), MemberType = typeof(WorkbookRun))]
    public void It_is_stored_as_VS_Code_would_save_it(string name) =>
        Assert.True(File.ReadAllText(WorkbookRun.Stored(name)) == NotebookFile.Load(WorkbookRun.Stored(name)).ToJson(), "Run 'pacemaker reproduce --update'.");

    [Theory, MemberData(nameof(WorkbookRun.Names), MemberType = typeof(WorkbookRun))]
    public void Its_links_lead_somewhere_and_the_first_notebook_links_to_it(string name)
    {
        static string[] Links(string notebook) => [.. NotebookFile.Load(WorkbookRun.Stored(notebook)).Cells.Where(cell => !cell.IsCode)
            .SelectMany(cell => Regex.Matches(cell.Source, @"\]\((?!https?:)([^)#\s]+\.(?:md|ipynb))")).Select(link => link.Groups[1].Value)];
        Assert.All(Links(name), target => Assert.True(File.Exists(Path.Combine(Shell.Checkout, "notebooks", target)), target));
        Assert.Contains(name + ".ipynb", Links("00-start-here").Append("00-start-here.ipynb"));
    }

    [Theory, MemberData(nameof(WorkbookRun.Names), MemberType = typeof(WorkbookRun))]
    public void A_notebook_has_experiments_with_worked_answers(string name) => Assert.InRange(NotebookFile.Load(WorkbookRun.Stored(name)).Answers.Count(), 2, 10);
}
