using System.Net;
using System.Text.RegularExpressions;
using Markdig;
using Markdig.Extensions.AutoIdentifiers;

namespace Pacemaker.Cli;

/// <summary>Turns a notebook's Markdown into markup. Formulas are marked for KaTeX, which typesets them when the page opens.</summary>
internal static partial class Prose
{
    private const string Code = @"(?<ticks>`+).*?\k<ticks>";
    private const string DisplayFormula = @"\$\$(?<formula>.+?)\$\$", InlineFormula = @"\$(?<formula>[^\s$](?:[^$\n]*[^\s$])?)\$";

    private static readonly MarkdownPipeline Pipeline = new MarkdownPipelineBuilder()
        .UsePipeTables().UseTaskLists().UseAutoLinks().UseAutoIdentifiers(AutoIdentifierOptions.GitHub).Build();

    public static string ToHtml(string markdown)
    {
        string html = Markdown.ToHtml(CodeOrFormula().Replace(markdown, Protected), Pipeline);
        html = CSharpBlock().Replace(html, code => CodeColours.Of(WebUtility.HtmlDecode(code.Value)));
        return html.Replace("<table>", "<div class=\"scroll\"><table>").Replace("</table>", "</table></div>");
    }

    /// <summary>
    /// As in Jupyter, a formula is set aside before Markdown is read, and so may span lines or hold bars and underscores.
    /// Its signs become entities, which Markdown leaves alone.
    /// </summary>
    private static string Protected(Match found)
    {
        if (found.Groups["formula"] is not { Success: true } formula)
        {
            return found.Value;
        }
        string text = string.Concat(formula.Value.Select(c => char.IsAscii(c) && !char.IsLetterOrDigit(c) ? $"&#{(int)c};" : $"{c}"));
        return $"<span class=\"math{(found.Value.StartsWith("$$", StringComparison.Ordinal) ? " display" : "")}\">{text}</span>";
    }

    [GeneratedRegex($@"{Code}|\\\$|{DisplayFormula}|{InlineFormula}", RegexOptions.Singleline)]
    private static partial Regex CodeOrFormula();

    [GeneratedRegex("(?<=<code class=\"language-csharp\">)[^<]*")]
    private static partial Regex CSharpBlock();
}
