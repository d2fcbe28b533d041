using System.Text.RegularExpressions;
using Pacemaker.Cli;

namespace Pacemaker.Workbook.Tests;

public class DocumentationTests
{
    private static IEnumerable<string> PageNames => Directory.GetFiles(Shell.Checkout, "*.md").Concat(Directory.GetFiles(Path.Combine(Shell.Checkout, "docs"), "*.md"))
        .Select(path => Path.GetRelativePath(Shell.Checkout, path)).Order();

    public static TheoryData<string> Pages => [.. PageNames];

    private static string Read(string page) => File.ReadAllText(Path.Combine(Shell.Checkout, page));

    // Each page is a notebook whose cells are its snippets. As in the checkout, data/models lies beside the notebooks' folder.
    [Fact]
    public void Every_snippet_compiles_and_runs()
    {
        using var scratch = new Scratch();
        foreach (string model in Directory.GetFiles(Path.Combine(Shell.Checkout, "data", "models")))
        {
            scratch.Write($"data/models/{Path.GetFileName(model)}", File.ReadAllText(model));
        }
        string[] notebooks = [.. from page in PageNames
                                 let snippets = NotebookFile.CodeBlocks(Read(page)).ToArray()
                                 where snippets.Length > 0
                                 select scratch.WriteNotebook($"notebooks/{Path.GetFileNameWithoutExtension(page)}.ipynb", snippets)];
        Assert.NotEmpty(notebooks);
        new Shell(scratch["notebooks"]).Pacemaker(["reproduce", .. notebooks]).Succeeded();
    }

    [Theory, MemberData(nameof(Pages))]
    public void Every_local_link_leads_somewhere(string page) => Assert.All(
        Regex.Matches(Read(page), @"\]\((?!https?:|#)([^)#\s]+)").Select(link => link.Groups[1].Value),
        target => Assert.True(Path.Exists(Path.Combine(Shell.Checkout, Path.GetDirectoryName(page)!, target)), target));

    [Fact]
    public void The_glossary_explains_every_label_of_a_diagram() =>
        Assert.All(Enum.GetNames<Bifurcation>(), label => Assert.Matches($@"(?m)^\| {label} \| [^|]{{4,}} \| [^|]{{15,}} \|$", Read("docs/glossary.md")));

    [Fact]
    public void The_citation_has_the_version_of_the_tool() => Assert.Contains($"\nversion: {Installation.Version}\n", Read("CITATION.cff"));

    [Fact]
    public void The_command_line_page_covers_every_verb_and_option()
    {
        var shell = new Shell(Shell.Checkout);
        string[] verbs = [.. Regex.Matches(shell.Pacemaker("--help").Output.Split("Commands:")[1], @"(?m)^  (\w+)").Select(verb => verb.Groups[1].Value)];
        Assert.Contains("diagram", verbs);
        string page = Read("docs/command-line.md");
        Assert.All(verbs, verb => Assert.Contains($"pacemaker {verb}", page));
        Assert.All(verbs.SelectMany(verb => Regex.Matches(shell.Pacemaker(verb, "--help").Output, "--[a-z-]+")), option => Assert.Contains(option.Value, page));
    }
}
