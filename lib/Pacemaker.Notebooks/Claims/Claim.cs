using System.Globalization;

namespace Pacemaker.Notebooks;

/// <summary>How a computed number compares with the printed one.</summary>
public enum ClaimVerdict
{
    /// <summary>It rounds to the printed digits.</summary>
    Agrees,

    /// <summary>It is within 1% of the printed number.</summary>
    Near,

    /// <summary>It is further off.</summary>
    Differs,

    /// <summary>The works print no number for it.</summary>
    Unprinted,

    /// <summary>A student's number is the answer to its question.</summary>
    Right,

    /// <summary>A student's number is not the answer.</summary>
    Wrong,

    /// <summary>A student has given no number.</summary>
    Unanswered,
}

/// <summary>A computed number beside the printed one.</summary>
/// <param name="Id">The claim's name.</param>
/// <param name="Quantity">What is measured.</param>
/// <param name="Printed">The number with exactly the digits that were printed, or empty.</param>
/// <param name="Computed">The number found here.</param>
public sealed record Claim(string Id, string Quantity, string Printed, double Computed)
{
    private const double NearFraction = 0.01;

    // An exact tie may have been rounded either way, so half the last place is widened by a rounding error.
    private const double TieSlack = 1e-9;

    /// <summary>The verdict, worked out from the two numbers.</summary>
    public ClaimVerdict Verdict
    {
        get
        {
            if (Key is not null)
            {
                return double.IsNaN(Computed) ? ClaimVerdict.Unanswered : Key.Fits(Id, Computed) ? ClaimVerdict.Right : ClaimVerdict.Wrong;
            }
            if (Printed.Length == 0)
            {
                return ClaimVerdict.Unprinted;
            }
            double printed = double.Parse(Printed, CultureInfo.InvariantCulture);
            double gap = Math.Abs(Computed - printed);
            if (gap <= 0.5 * LastPlace * (1 + TieSlack))
            {
                return ClaimVerdict.Agrees;
            }
            return gap <= NearFraction * Math.Abs(printed) ? ClaimVerdict.Near : ClaimVerdict.Differs;
        }
    }

    /// <summary>For a student's number, what stands in for the printed one.</summary>
    internal AnswerKey? Key { get; init; }

    internal bool IsMark => Key is not null;

    internal string VerdictWord => Verdict.ToString().ToLowerInvariant();

    private double LastPlace
    {
        get
        {
            string[] parts = Printed.Trim().Split('e', 'E');
            int decimals = parts[0].Split('.') is [_, var fraction] ? fraction.Length : 0;
            return Math.Pow(10, (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0) - decimals);
        }
    }
}
