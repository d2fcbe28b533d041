using System.Globalization;
using System.Text.RegularExpressions;

namespace Pacemaker.Notebooks;

/// <summary>Numbers in circles, which name regions. The font has only ten, so <see cref="Lettering"/> draws them all itself.</summary>
internal static partial class CircledNumbers
{
    /// <summary>The number as text: Unicode's character up to 50, and beyond that its digits with a combining circle.</summary>
    public static string Of(int number) => number switch
    {
        <= 20 => $"{(char)('①' + number - 1)}",
        <= 35 => $"{(char)('㉑' + number - 21)}",
        <= 50 => $"{(char)('㊱' + number - 36)}",
        _ => number.ToString(CultureInfo.InvariantCulture) + '\u20DD',
    };

    /// <summary>The circled number with which a text starts, if any.</summary>
    public static int? Leading(string text) => Circled().Match(text) switch
    {
        { Success: false } or { Index: > 0 } => null,
        { Value: [var single] } => (int)char.GetNumericValue(single),
        var digits => int.Parse(digits.ValueSpan[..^1], CultureInfo.InvariantCulture),
    };

    /// <summary>The text in pieces, with each circled number a piece of its own.</summary>
    public static IEnumerable<string> Split(string text) => Circled().Split(text).Where(piece => piece.Length > 0);

    [GeneratedRegex(@"([①-⑳㉑-㉟㊱-㊿]|[0-9]{2,4}\u20DD)")]
    private static partial Regex Circled();
}
