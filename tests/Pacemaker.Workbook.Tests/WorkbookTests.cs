using System.Globalization;
using System.Text.RegularExpressions;
using Pacemaker.Cli;

namespace Pacemaker.Workbook.Tests;

public class WorkbookTests(WorkbookRun run) : IClassFixture<WorkbookRun>
{
    private static readonly Dictionary<string, string>[] Listed =
        [.. Directory.GetFiles(Path.Combine(Shell.Checkout, "data", "claims"), "*.csv").SelectMany(path => WorkbookRun.ReadCsv(File.ReadAllText(path)))];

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
                claim["reference"] == "" ? double.IsFinite(value) : Math.Abs(value - Number(claim["reference"])) <= Number(claim["tolerance"]),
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
    public void The_stored_outputs_are_of_the_present_cells(string name)
    {
        static IEnumerable<string> Shape(string path) => NotebookFile.Load(path).Cells.Where(cell => cell.IsCode)
            .Select(cell => $"cell {cell.Number}, run {cell.Json["execution_count"]}: {string.Join(' ', cell.Json["outputs"]!.AsArray().Select(output => output!["output_type"]))}");
        Assert.Equal(Shape(run.Output[$"notebooks/{name}.ipynb"]), Shape(WorkbookRun.Stored(name)));
    }

    [SkippableFact]
    public async Task The_gallery_shows_every_figure_and_claim_with_no_network()
    {
        await using Browser browser = await Browser.Open(run.Output["index.html"]);
        string[] drawn = await browser.Evaluate<string[]>("[...document.querySelectorAll('figure')].filter(f => f.querySelector('img').naturalWidth > 0 && f.innerText.length > 30).map(f => f.id)");
        Assert.Empty(PublishedFigure.All.Select(figure => figure.Id).Except(drawn));
        Assert.Equal(Listed.Length, await browser.Evaluate<int>("document.querySelectorAll('td.agrees, td.near, td.differs, td.unprinted').length"));
        Assert.All(await browser.Evaluate<string[]>("[...document.links].filter(a => !a.hash).map(a => a.href)"), link => Assert.True(File.Exists(new Uri(link).LocalPath), link));
        Assert.True(await browser.Evaluate<bool>("[...document.links].every(a => !a.hash || document.getElementById(a.hash.slice(1)))"));
        Assert.Empty(browser.Blocked);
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
        Assert.StartsWith(WorkbookRun.FirstCell.Split('\n')[0], code[0].Source);
        Assert.All(code.Skip(1), cell => Assert.DoesNotMatch(@"(?m)^#(!|r |i )|Stopwatch|DateTime\.", cell.Source));
        Assert.All(code, cell =>
        {
            string outputs = Regex.Replace(cell.Json["outputs"]!.ToString().Replace(@"\u002B", "+"), "base64,[A-Za-z0-9+/=]*", "");
            Assert.DoesNotMatch(@"/(tmp|home|root|Users|work|var)/|\b[A-Z]:\\\\|[Ee]lapsed", outputs);
        });
    }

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
