using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>
/// The book's words for its search, cut at each heading. They are a script, since a page from a disk may fetch nothing else.
/// </summary>
internal static partial class Passages
{
    public static string Script(IEnumerable<BookPage> pages) => $"const passages = {JsonSerializer.Serialize(pages.SelectMany(Of))};\n";

    private static IEnumerable<object> Of(BookPage page) =>
        from part in HeadingStart().Split(Unread().Replace(page.Body, " "))
        let heading = Heading().Match(part)
        let text = Words(part[heading.Length..])
        where text is not ""
        let id = Uri.EscapeDataString(WebUtility.HtmlDecode(heading.Groups["id"].Value))
        select new { address = $"{page.Address}#{id}".TrimEnd('#'), page = page.Title, heading = Words(heading.Value), text };

    private static string Words(string html)
    {
        static string Plain(Match formula) => Html.Escape(TexSigns().Replace(WebUtility.HtmlDecode(formula.Value), " "));
        string spaced = BlockTag().Replace(InlineFormula().Replace(html, Plain), " ");
        return Spaces().Replace(WebUtility.HtmlDecode(Tag().Replace(spaced, "")), " ").Trim();
    }

    // A formula is TeX until the page opens. One within a sentence is kept as its names and numbers.
    [GeneratedRegex("""(?<=<span class="math">)[^<]*""")]
    private static partial Regex InlineFormula();

    [GeneratedRegex(@"\\(bar|dot|mathrm|text|[,;])|[\\{}]")]
    private static partial Regex TexSigns();

    [GeneratedRegex("""<span class="math display">[^<]*</span>|<(script|style)\b.*?</\1>""", RegexOptions.Singleline)]
    private static partial Regex Unread();

    [GeneratedRegex("(?=<h[1-3] id=)")]
    private static partial Regex HeadingStart();

    [GeneratedRegex("""^<h[1-3] id="(?<id>[^"]*)">.*?</h[1-3]>""")]
    private static partial Regex Heading();

    [GeneratedRegex("</(td|th|p|li|pre|summary)>")]
    private static partial Regex BlockTag();

    [GeneratedRegex("""<(?>[^>"']+|"[^"]*"|'[^']*')*>""")]
    private static partial Regex Tag();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
