using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>Sets computed numbers beside the printed ones, which are listed in <c>data/claims</c>.</summary>
public static class Claims
{
    internal static IReadOnlyList<(string Id, string Printed, string Quantity)> Listed { get; } =
        [.. Csv.ReadBuiltIn("claims/", row => (row["id"]!, row["printed"]!, row["quantity"]!))];

    /// <summary>Why a claim differs, by its id.</summary>
    internal static IReadOnlyDictionary<string, string> Reasons { get; } = Csv.ReadBuiltIn("reasons.csv", row => (row["id"]!, row["reason"]!)).ToDictionary();

    /// <summary>Compares each number with the listed claim of that id. Shown in a notebook, the table enters <c>claims.csv</c>.</summary>
    /// <exception cref="InputException">No claim has that id.</exception>
    public static ClaimTable Check(params IEnumerable<(string Id, double Computed)> results)
    {
        string[] ids = [.. Listed.Select(claim => claim.Id)];
        return Check(results.Select(result =>
        {
            var (id, printed, quantity) = Listed[ids.Require(result.Id, "claim")];
            return new Claim(id, quantity, printed, result.Computed);
        }));
    }

    /// <summary>Compares numbers from any other publication.</summary>
    /// <exception cref="InputException">A printed value is not a number.</exception>
    public static ClaimTable Check(params IEnumerable<Claim> claims)
    {
        Claim[] all = [.. claims];
        return all.FirstOrDefault(claim => claim.Printed.Length > 0 && !IsNumber(claim.Printed)) is { } bad
            ? throw new InputException($"The printed value of the claim '{bad.Id}', '{bad.Printed}', is not a number.")
            : new ClaimTable(all);
    }

    /// <summary>The claims with their verdicts.</summary>
    public static DataFrame Table(this ClaimTable table) =>
        table.Claims.Select(claim => new { id = claim.Id, printed = claim.Printed, computed = claim.Computed, verdict = claim.VerdictWord }).ToTable();

    private static bool IsNumber(string text) =>
        double.TryParse(text, System.Globalization.NumberStyles.Float, System.Globalization.CultureInfo.InvariantCulture, out _);
}
