using System.Globalization;
using System.Text.RegularExpressions;

namespace Pacemaker.Models;

/// <summary>Cuts a model's text into statements: drops comments, joins continued lines, and writes out arrays and included files.</summary>
internal sealed partial class Statements(Source model)
{
    private readonly List<Statement> found = [];

    /// <summary>The text of each <c># label name: text</c> comment.</summary>
    public Dictionary<string, string> Labels { get; } = new(Text.NameComparer);

    public List<Statement> Read()
    {
        Statement? opening = null;
        List<Statement> block = [];
        foreach (Statement line in Lines(model))
        {
            if (line.Text[0] == '%')
            {
                WriteOut(opening, block);
                opening = BlockOpening().IsMatch(line.Text) ? line : null;
                block = [];
            }
            else if (opening is not null)
            {
                block.Add(line);
            }
            else if (IndexRange().IsMatch(line.Text))
            {
                WriteOut(line, [line]);
            }
            else
            {
                found.Add(ConstantIndex().IsMatch(line.Text) ? Element(line, null, "") : line);
            }
        }
        return opening is null ? found : throw opening.Error("This array block has no closing '%' line.");
    }

    private IEnumerable<Statement> Lines(Source source)
    {
        Statement whole = Statement.Whole(source);
        List<Statement> continued = [];
        for (int start = 0, end; start <= source.Text.Length; start = end + 1)
        {
            end = source.Text.IndexOf('\n', start) is >= 0 and int next ? next : source.Text.Length;
            Statement written = whole.Slice(start, end - start).Trim();
            if (Include().Match(written.Text) is { Success: true } include)
            {
                foreach (Statement included in Lines(source.Open(written.Part(include.Groups[1]))))
                {
                    yield return included;
                }
            }
            Statement line = WithoutComment(written);
            if (continued.Count == 0 && (End().IsMatch(line.Text) || (source != model && written.Text == "#done")))
            {
                yield break;
            }
            bool continues = line.Text.EndsWith('\\');
            continued.Add(line.Slice(0, line.Text.TrimEnd('\\').Length));
            if (!continues || end == source.Text.Length)
            {
                if (Statement.Join(continued).Trim() is { Text.Length: > 0 } statement)
                {
                    yield return statement;
                }
                continued.Clear();
            }
        }
    }

    private Statement WithoutComment(Statement line)
    {
        if (LabelComment().Match(line.Text) is { Success: true } comment)
        {
            Labels[comment.Groups["name"].Value] = comment.Groups["label"].Value;
        }
        // A line that starts with % is kept as a mark, since it also ends an array block.
        if (line.Text.StartsWith('%'))
        {
            return line.Slice(0, Math.Max(1, BlockOpening().Match(line.Text).Length));
        }
        int start = TableOpening().Match(line.Text).Length;
        int length = line.Text.AsSpan(start).IndexOfAny("#%\"");
        return length < 0 ? line : line.Slice(0, start + length).Trim();
    }

    /// <summary>Repeats the lines for each j in the range that <paramref name="header"/> gives.</summary>
    private void WriteOut(Statement? header, List<Statement> lines)
    {
        if (header is null)
        {
            return;
        }
        Match range = IndexRange().Match(header.Text);
        if (!int.TryParse(range.Groups[1].ValueSpan, CultureInfo.InvariantCulture, out int first)
            || !int.TryParse(range.Groups[2].ValueSpan, CultureInfo.InvariantCulture, out int last)
            || last - first >= Limits.ArrayLength)
        {
            throw header.Error($"This array is longer than the limit of {Limits.ArrayLength} elements.", range.Index);
        }
        if (last < first)
        {
            throw header.Error($"The array's range, {first} to {last}, is reversed.", range.Index);
        }
        model.Tally.Characters += (last - first + 1L) * lines.Sum(line => line.Text.Length);
        if (model.Tally.Characters > Limits.TextLength)
        {
            throw header.Error(
                $"With its arrays written out, the model is longer than the limit of {Limits.TextLength} characters.", range.Index);
        }
        found.AddRange(Enumerable.Range(first, last - first + 1).SelectMany(j => lines.Select(line => Element(line, j, range.Value))));
    }

    private static Statement Element(Statement line, int? j, string range)
    {
        List<Statement> parts = [];
        int done = 0;
        Scope scope = j is { } value ? new Scope { Local = { ["j"] = value } } : new Scope();
        foreach (Match bracket in Bracket().Matches(line.Text))
        {
            Statement inside = line.Part(bracket.Groups[1]);
            if (bracket.Value != range && IndexRange().IsMatch(bracket.Value))
            {
                throw inside.Error($"A statement takes one range, here {range}. Write [j] for its index.");
            }
            double index = bracket.Value == range ? j.GetValueOrDefault() : new ExpressionParser(inside, scope).ParseConstant();
            char before = bracket.Index > 0 ? line.Text[bracket.Index - 1] : ' ';
            bool endsName = char.IsLetterOrDigit(before) || before == '_';
            if (endsName && !(double.IsInteger(index) && index >= 0))
            {
                throw inside.Error($"This index comes to {index.Show()}, which cannot end a name.");
            }
            parts.Add(line.Slice(done, bracket.Index - done));
            // After '=' the index may be a plain value, which takes no brackets.
            bool needsBrackets = index < 0 && line.Text[..bracket.Index] is not [.., '='];
            parts.Add(inside.ReplacedBy(needsBrackets ? $"({index.Show(17)})" : index.Show(17)));
            done = bracket.Index + bracket.Length;
        }
        return Statement.Join([.. parts, line.From(done)]);
    }

    [GeneratedRegex(@"^#\s*label (?<name>[\w.]+): *(?<label>\S.*)")]
    private static partial Regex LabelComment();

    // With further words it is a comment that happens to start so.
    [GeneratedRegex(@"^#include\s+(""[^""]+""|[^\s""]+)\s*(?:#.*)?$")]
    private static partial Regex Include();

    [GeneratedRegex(@"^(?:d|do|don|done(?:[.;!]*|\s[^=]*))$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex End();

    // The percent sign of a table's formula starts no comment.
    [GeneratedRegex(@"^[tT][a-zA-Z]*\s+[\w.\[\]]+\s+%")]
    private static partial Regex TableOpening();

    [GeneratedRegex(@"\[\s*([0-9]+)\s*\.{2,3}\s*([0-9]+)\s*\]")]
    private static partial Regex IndexRange();

    [GeneratedRegex(@"^%\s*\[\s*[0-9]+\s*\.{2,3}\s*[0-9]+\s*\]")]
    private static partial Regex BlockOpening();

    [GeneratedRegex(@"\w\[[0-9]+\]")]
    private static partial Regex ConstantIndex();

    [GeneratedRegex(@"\[([^\[\]]*)\]")]
    private static partial Regex Bracket();
}
