using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>
/// A run as a book that reads offline: the gallery, a page for each notebook, and a page for each Markdown file that those link to.
/// </summary>
internal sealed partial class Book(IReadOnlyList<NotebookRun> runs)
{
    private readonly List<(string Source, string Page)> documents = [];

    /// <summary>Every file of the book, by its path within it.</summary>
    public IEnumerable<(string Path, byte[] Bytes)> Files()
    {
        yield return ("index.html", Page(Gallery.Title(runs), Gallery.Of(runs), root: ""));
        foreach (var (i, run) in runs.Index())
        {
            string body = NotebookPage.Of(run, markdown => Linked(Prose.ToHtml(markdown), run.Notebook.FullPath));
            string steps = Navigation(runs.ElementAtOrDefault(i - 1), runs.ElementAtOrDefault(i + 1));
            yield return ($"notebooks/{run.Notebook.Name}.html", Page(run.Notebook.Title, $"{steps}<main>\n{body}</main>\n{steps}"));
        }
        // A document may link to further ones, which lengthen the list.
        for (int i = 0; i < documents.Count; i++)
        {
            var (source, page) = documents[i];
            string body = Linked(Prose.ToHtml(File.ReadAllText(source).ReplaceLineEndings("\n")), source);
            yield return ($"docs/{page}", Page(Path.GetFileNameWithoutExtension(source), $"{Navigation(null, null)}<main>\n{body}</main>"));
        }
        foreach (var (name, bytes) in EmbeddedFiles.Under("assets/"))
        {
            yield return ($"assets/{name}", bytes);
        }
    }

    /// <summary>The address of a notebook's page, from the book's top folder.</summary>
    public static string Address(NotebookRun run) => $"notebooks/{Uri.EscapeDataString(run.Notebook.Name)}.html";

    private static byte[] Page(string title, string body, string root = "../")
    {
        string head = $"<link rel=\"stylesheet\" href=\"{root}assets/book.css\">";
        if (body.Contains("class=\"math", StringComparison.Ordinal))
        {
            head = $"""
                <link rel="stylesheet" href="{root}assets/katex/katex.min.css">
                <script defer src="{root}assets/katex/katex.min.js"></script>
                <script defer src="{root}assets/book.js"></script>
                {head}
                """;
        }
        return Encoding.UTF8.GetBytes(Html.Page(title, body, head));
    }

    private string Navigation(NotebookRun? previous, NotebookRun? next)
    {
        static string Step(NotebookRun? run, string relation, string before, string after) =>
            run is null ? "" : $"<a rel=\"{relation}\" href=\"../{Address(run)}\">{before}{Html.Escape(run.Notebook.Title)}{after}</a>";
        string numbers = Gallery.HasPublishedFigures(runs) ? "<a href=\"../index.html#all:numbers\">Find a figure</a>" : "";
        return $"<nav class=\"pages\">{Step(previous, "prev", "← ", "")}<a href=\"../index.html\">Contents</a>{numbers}{Step(next, "next", "", " →")}</nav>\n";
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
            return runs.FirstOrDefault(run => run.Notebook.Name == Path.GetFileNameWithoutExtension(file)) is { } linked ? $"../{Address(linked)}" : null;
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
