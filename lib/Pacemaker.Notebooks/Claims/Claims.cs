using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>Sets computed numbers beside the printed ones, which are listed in <c>data/claims</c>.</summary>
public static class Claims
{
    internal static IReadOnlyList<(string Id, string Printed, string Quantity)> Listed { get; } =
        [.. Csv.ReadBuiltIn("claims/", row => (row["id"]!, row["printed"]!, row["quantity"]!))];

    /// <summary>Why a claim differs, by its id.</summary>
    internal static IReadOnlyDictionary<string, string> Reasons { get; } =
        Csv.ReadBuiltIn("reasons.csv", row => (row["id"]!, row["reason"]!)).ToDictionary();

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

    /// <summary>Shown by a worked answer, this gives the students' copy from <c>pacemaker handout</c> a check of that number.</summary>
    /// <param name="quantity">What is asked for, as in "the period".</param>
    /// <param name="value">The right number.</param>
    /// <param name="within">The relative error that a student is allowed, from 1e-12 to 0.5.</param>
    /// <exception cref="InputException">The number is not finite, or the error is out of range.</exception>
    public static NumericAnswer Answer(string quantity, double value, double within = 0.01)
    {
        if (!double.IsFinite(value))
        {
            throw new InputException($"The answer for '{quantity}' must be a finite number, not {value.Show()}.");
        }
        return AnswerKey.Allows(within)
            ? new NumericAnswer(quantity, value, within)
            : throw new InputException($"The error allowed for '{quantity}' must be from 1e-12 to 0.5, not {within.Show()}.");
    }

    /// <summary>
    /// Says whether a student's number is right, without showing the answer. Shown in a notebook, it enters <c>marks.csv</c>.
    /// </summary>
    /// <param name="id">The question's name.</param>
    /// <param name="value">The student's number, or <see cref="double.NaN"/> for none yet.</param>
    /// <param name="key">What <c>pacemaker handout</c> wrote for this question.</param>
    /// <exception cref="InputException">The key is damaged.</exception>
    public static ClaimTable Mark(string id, double value, string key) =>
        new([new Claim(id, "your answer", Printed: "", value) { Key = AnswerKey.Parse(id, key) }]);

    /// <summary>The claims with their verdicts.</summary>
    public static DataFrame Table(this ClaimTable table) => Tables.Of(table.Claims, claim =>
        new { id = claim.Id, printed = claim.Printed, computed = claim.Computed, verdict = claim.VerdictWord });

    private static bool IsNumber(string text) =>
        double.TryParse(text, System.Globalization.NumberStyles.Float, System.Globalization.CultureInfo.InvariantCulture, out _);
}
