namespace Pacemaker.Models;

/// <summary>
/// Part of a model with its lines joined and its arrays written out. Each character, and the end, remembers its offset in the source.
/// </summary>
internal sealed class Statement(Source source, string text, ArraySegment<int> offsets)
{
    private const int LongestQuote = 40;

    public Source Source => source;

    public string Text => text;

    public int Line => source.LineOf(offsets[0]);

    /// <summary>Where it stands, as seen from another statement.</summary>
    public string PlaceFrom(Statement other) => other.Source == source ? $"line {Line}" : $"line {Line} of {source.Name}";

    public int OffsetOf(int index) => offsets[index];

    public static Statement Whole(Source source) => new(source, source.Text, Enumerable.Range(0, source.Text.Length + 1).ToArray());

    public Statement Slice(int start, int length) => new(source, text.Substring(start, length), offsets.Slice(start, length + 1));

    public Statement From(int start) => Slice(start, text.Length - start);

    public Statement Part(System.Text.RegularExpressions.Capture capture) => Slice(capture.Index, capture.Length);

    public Statement Trim()
    {
        int kept = text.AsSpan().Trim().Length;
        return kept < text.Length ? Slice(text.Length - text.AsSpan().TrimStart().Length, kept) : this;
    }

    /// <summary>Other text that stands in this one's place.</summary>
    public Statement ReplacedBy(string other) => new(source, other, Enumerable.Repeat(offsets[0], other.Length + 1).ToArray());

    public static Statement Join(IReadOnlyList<Statement> parts) => parts is [var only] ? only : new(
        parts[0].Source,
        string.Concat(parts.Select(part => part.Text)),
        parts.SelectMany(part => Enumerable.Range(0, part.Text.Length).Select(part.OffsetOf))
            .Append(parts[^1].OffsetOf(parts[^1].Text.Length)).ToArray());

    public InputException Error(string cause, int index = 0) => new($"{source.Place(offsets[index])}: {cause}");

    /// <summary>Names a part of XPPAUT's language that is not an ordinary differential equation.</summary>
    public InputException Refusal(string what) => Error($"{what} are not supported.");

    public void Warn(string warning, int index = 0) => source.Tally.Warn(source, offsets[index], warning);

    /// <summary>The text in quotes, cut short for a message.</summary>
    public override string ToString() => text.Length <= LongestQuote ? $"'{text}'" : $"'{text[..LongestQuote]}...'";
}
