using static Pacemaker.Notebooks.Html;

namespace Pacemaker.Cli;

/// <summary>A page of the book.</summary>
/// <param name="Path">Its file, from the book's top folder.</param>
/// <param name="Title">Its name in the contents.</param>
/// <param name="Body">Its own markup.</param>
/// <param name="Steps">The links to the pages before and after it.</param>
internal sealed record BookPage(string Path, string Title, string Body, string Steps = "")
{
    public string Address => string.Join('/', Path.Split('/').Select(Uri.EscapeDataString));
}

/// <summary>What every page has around it: the search, the contents at its side, and the scripts.</summary>
internal sealed class PageFrame(BookPage first, IReadOnlyList<BookPage> chapters, IReadOnlyList<BookPage> manual)
{
    public string Around(BookPage page)
    {
        string root = page == first ? "" : "../";
        string Link(BookPage to) => $"<a href=\"{root}{to.Address}\"{(to == page ? " aria-current=\"page\"" : "")}>{Escape(to.Title)}</a>";
        string List(string heading, IEnumerable<BookPage> pages) =>
            pages.Any() ? $"<p>{heading}</p><ul>\n{string.Concat(pages.Select(to => $"<li>{Link(to)}</li>\n"))}</ul>" : "";
        string body = $"""
            <aside data-root="{root}">
            <header>{Link(first)}<button type="button" aria-expanded="false">Contents</button></header>
            <input type="search" placeholder="Search the book" aria-label="Search the book">
            <div class="found" aria-live="polite"></div>
            <nav>{List("Notebooks", chapters)}{List("Manual", manual.OrderBy(to => to.Title, StringComparer.OrdinalIgnoreCase))}</nav>
            </aside>
            <main>
            {page.Steps}{page.Body}{page.Steps}</main>
            """;
        string Style(string name) => $"<link rel=\"stylesheet\" href=\"{root}assets/{name}.css\">\n";
        string Script(string name) => $"<script defer src=\"{root}assets/{name}.js\"></script>\n";
        bool hasFormulas = page.Body.Contains("class=\"math", StringComparison.Ordinal);
        string forFormulas = hasFormulas ? Style("katex/katex.min") + Script("katex/katex.min") + Script("formulas") : "";
        return Page(page.Title, body, forFormulas + Style("book") + Script("book") + Script("search"));
    }
}
