using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Pacemaker.Notebooks;

/// <summary>
/// Recognises a number without holding it. The numbers are cut into bins of equal ratio, and the key is a hash of the answer's bin.
/// A number fits if that bin is among its neighbours.
/// </summary>
internal sealed record AnswerKey(double Within, string Hash)
{
    // So a number is refused at most a tenth beyond the tolerance.
    private const int BinsInTolerance = 10;
    private const int HashLength = 24;

    public static bool Allows(double within) => within is >= 1e-12 and <= 0.5;

    public static AnswerKey For(string id, NumericAnswer answer) => new(answer.Within, HashOf(id, answer.Value, answer.Within, shift: 0));

    /// <exception cref="InputException">The text is not one that <see cref="ToString"/> gave.</exception>
    public static AnswerKey Parse(string id, string text) =>
        text.Split(':') is [var first, { Length: HashLength } hash]
        && double.TryParse(first, CultureInfo.InvariantCulture, out double within) && Allows(within)
            ? new AnswerKey(within, hash)
            : throw new InputException($"The key of the question '{id}' is damaged. Copy it again from a fresh handout.");

    public bool Fits(string id, double value) => double.IsFinite(value)
        && Enumerable.Range(-BinsInTolerance, 2 * BinsInTolerance + 1).Any(shift => HashOf(id, value, Within, shift) == Hash);

    public override string ToString() => FormattableString.Invariant($"{Within}:{Hash}");

    private static string HashOf(string id, double value, double within, int shift)
    {
        double binWidth = -Math.Log(1 - within) / BinsInTolerance;
        long bin = value == 0 ? 0 : (long)Math.Floor(Math.Log(Math.Abs(value)) / binWidth) + shift;
        string text = FormattableString.Invariant($"{id} {within} {Math.Sign(value)} {bin}");
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..HashLength];
    }
}
