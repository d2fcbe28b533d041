using Pacemaker.Notebooks;
using static Pacemaker.Notebooks.Html;

namespace Pacemaker.Cli;

/// <summary>The book's tables of claims, whose verdicts are coloured and may be links.</summary>
internal static class ClaimRows
{
    public static string ReasonAnchor(Claim claim) => $"why:{Uri.EscapeDataString(claim.Id)}";

    public static string Table(IEnumerable<string> furtherColumns, IEnumerable<string> rows)
    {
        string header = string.Concat(ClaimTable.Header.Concat(furtherColumns).Select(name => $"<th>{name}</th>"));
        return $"<div class=\"scroll\"><table class=\"claims\"><tr>{header}</tr>\n{string.Join('\n', rows)}</table></div>\n";
    }

    public static string Row(Claim claim, string? verdictLink, string furtherCells = "", string? anchor = null)
    {
        string cells = string.Concat(ClaimTable.Row(claim)[..^1].Select(cell => $"<td>{Escape(cell)}</td>"));
        string verdict = verdictLink is null ? claim.VerdictWord : $"<a href=\"{verdictLink}\">{claim.VerdictWord}</a>";
        string id = anchor is null ? "" : $" id=\"{anchor}\"";
        return $"<tr{id}>{cells}<td class=\"{claim.VerdictWord}\">{verdict}</td>{furtherCells}</tr>";
    }
}
