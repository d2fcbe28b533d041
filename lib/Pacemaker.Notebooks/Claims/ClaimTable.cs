namespace Pacemaker.Notebooks;

/// <summary>Claims with their verdicts.</summary>
public sealed class ClaimTable
{
    internal ClaimTable(IReadOnlyList<Claim> claims) => Claims = claims;

    /// <summary>The claims, in the order given.</summary>
    public IReadOnlyList<Claim> Claims { get; }

    internal static string[] Header => ["claim", "quantity", "printed", "computed", "verdict"];

    /// <summary>The claims as an HTML table.</summary>
    public string ToHtml() =>
        Claims is [{ IsMark: true }] ? Html.Text(ToString()) : new TextTable(Header, [.. Claims.Select(Row)]).ToHtml();

    /// <inheritdoc/>
    public override string ToString() => string.Join('\n', Claims.Select(Line));

    internal static string[] Row(Claim claim) => [claim.Id, claim.Quantity, claim.Printed, claim.Computed.Show(7), claim.VerdictWord];

    private static string Line(Claim claim)
    {
        string printed = claim.Printed is "" ? "nowhere" : claim.Printed, computed = claim.Computed.Show(7);
        return claim.Verdict switch
        {
            ClaimVerdict.Unanswered => $"Question {claim.Id} is not answered yet.",
            ClaimVerdict.Right or ClaimVerdict.Wrong => $"Question {claim.Id}: {computed} is {claim.VerdictWord}.",
            _ => $"{claim.Id}: printed {printed}, computed {computed} ({claim.VerdictWord})",
        };
    }
}
