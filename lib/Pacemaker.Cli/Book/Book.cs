using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>
/// A run as a book that reads offline: the gallery, a page for each notebook, and a page for each Markdown file that those link to.
/// The workbook's also has the manual.
/// </summary>
internal sealed partial class Book(IReadOnlyList<NotebookRun> runs)
{
    private readonly List<(string Source, string Page)> documents = [];

    /// <summary>Every file of the book, by its path within it.</summary>
    public IEnumerable<(string Path, byte[] Bytes)> Files()
    {
        foreach (string source in Gallery.IsWorkbook(runs) ? Manual() : [])
        {
            DocumentPage(source);
        }
        BookPage[] chapters = [.. runs.Select(Chapter)];
        List<BookPage> manual = [];
        // A document may link to further ones, which lengthen the list.
        for (int i = 0; i < documents.Count; i++)
        {
            manual.Add(Document(documents[i].Source, documents[i].Page));
        }
        var first = new BookPage("index.html", Gallery.Title(runs), Gallery.Of(runs));
        var frame = new PageFrame(first, chapters, manual);
        foreach (BookPage page in chapters.Concat(manual).Prepend(first))
        {
            yield return (page.Path, Encoding.UTF8.GetBytes(frame.Around(page)));
        }
        yield return ("assets/passages.js", Encoding.UTF8.GetBytes(Passages.Script([.. chapters, .. manual])));
        foreach (var (name, bytes) in EmbeddedFiles.Under("assets/"))
        {
            yield return ($"assets/{name}", bytes);
        }
    }

    /// <summary>The address of a notebook's page, from the book's top folder.</summary>
    public static string Address(NotebookRun run) => $"notebooks/{Uri.EscapeDataString(run.Notebook.Name)}.html";

    /// <summary>The manual that lies beside the notebooks, or else the tool's own.</summary>
    private IEnumerable<string> Manual()
    {
        string[] roots = [Path.GetFullPath("../..", runs[0].Notebook.FullPath), AppContext.BaseDirectory];
        if (Array.Find(roots, folder => File.Exists(Path.Combine(folder, "docs", "library.md"))) is not { } root)
        {
            return [];
        }
        string[] pages = [Path.Combine(root, "environment.md"), .. Directory.GetFiles(Path.Combine(root, "docs"), "*.md")];
        return pages.Where(File.Exists).Order(StringComparer.Ordinal);
    }

    private BookPage Chapter(NotebookRun run, int index)
    {
        string body = NotebookPage.Of(run, markdown => Linked(Prose.ToHtml(markdown), run.Notebook.FullPath));
        string steps = Navigation(runs.ElementAtOrDefault(index - 1), runs.ElementAtOrDefault(index + 1));
        return new BookPage($"notebooks/{run.Notebook.Name}.html", run.Notebook.Title, body, steps);
    }

    private BookPage Document(string source, string page)
    {
        string markdown = File.ReadAllText(source).ReplaceLineEndings("\n");
        bool hasHeading = markdown.StartsWith("# ", StringComparison.Ordinal);
        string title = hasHeading ? markdown.Split('\n')[0][2..] : Path.GetFileNameWithoutExtension(source);
        return new BookPage($"docs/{page}", title, Linked(Prose.ToHtml(markdown), source));
    }

    private string Navigation(NotebookRun? previous, NotebookRun? next)
    {
        static string Step(NotebookRun? run, string relation, string before, string after) =>
            run is null ? "" : $"<a rel=\"{relation}\" href=\"../{Address(run)}\">{before}{Html.Escape(run.Notebook.Title)}{after}</a>";
        string numbers = Gallery.HasPublishedFigures(runs) ? "<a href=\"../index.html#all:numbers\">Find a figure</a>" : "";
        return $"<nav class=\"pages\">{Step(previous, "prev", "← ", "")}{numbers}{Step(next, "next", "", " →")}</nav>\n";
    }

    /// <summary>Points the links of a source file into the book. One to something that the book lacks becomes plain text.</summary>
    private string Linked(string html, string source) => LocalLink().Replace(html, link =>
    {
        string path = Uri.UnescapeDataString(WebUtility.HtmlDecode(link.Groups["path"].Value));
        string? address = AddressOf(Path.Combine(Path.GetDirectoryName(source)!, path), isImage: link.Groups["name"].Value == "src");
        return address is null ? "" : $" {link.Groups["name"]}=\"{address}{link.Groups["place"]}\"";
    });

    private string? AddressOf(string file, bool isImage)
    {
        string extension = Path.GetExtension(file).ToUpperInvariant();
        if (extension == ".IPYNB")
        {
            NotebookRun? linked = runs.FirstOrDefault(run => run.Notebook.Name == Path.GetFileNameWithoutExtension(file));
            return linked is null ? null : $"../{Address(linked)}";
        }
        if (!File.Exists(file))
        {
            return null;
        }
        if (isImage)
        {
            // Browsers tell the other formats apart by their bytes.
            return $"data:image/{(extension == ".SVG" ? "svg+xml" : "png")};base64,{Convert.ToBase64String(File.ReadAllBytes(file))}";
        }
        return extension == ".MD" ? $"../docs/{Uri.EscapeDataString(DocumentPage(Path.GetFullPath(file)))}" : null;
    }

    private string DocumentPage(string source)
    {
        if (documents.Find(document => document.Source == source).Page is { } known)
        {
            return known;
        }
        string name = Path.GetFileNameWithoutExtension(source);
        bool isTaken = documents.Exists(document => string.Equals(document.Page, $"{name}.html", StringComparison.OrdinalIgnoreCase));
        documents.Add((source, isTaken ? $"{name}-{documents.Count}.html" : $"{name}.html"));
        return documents[^1].Page;
    }

    [GeneratedRegex("(?<=<(?:a|img)\\b[^<>]*) (?<name>href|src)=\"(?![a-zA-Z][a-zA-Z0-9+.-]*:|//)(?<path>[^\"#]+)(?<place>#[^\"]*)?\"")]
    private static partial Regex LocalLink();
}
