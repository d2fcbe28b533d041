using System.Text.RegularExpressions;

namespace Pacemaker.Models;

/// <summary>
/// A <c>table</c> line: a function of one argument that is known at equally spaced points, from a formula or from a file.
/// As in XPPAUT it is linear between them, and goes on beyond its ends along the first and the last segment.
/// </summary>
internal sealed partial class FunctionTable
{
    private const string Forms = "Write a table as 'table NAME FILE' or 'table NAME % COUNT LOW HIGH FORMULA'.";

    // A file starts with the count and the two ends.
    private const int HeaderLines = 3;

    private readonly int count;
    private readonly double low;
    private readonly double high;
    private readonly Interpolation interpolation;
    private readonly Func<Scope, Func<Expr, Expr>> entries;

    private FunctionTable(
        Statement countText, Statement lowText, Statement highText, Func<FunctionTable, Func<Scope, Func<Expr, Expr>>> source)
    {
        interpolation = countText.Text switch
        {
            ['i' or 'I', ..] => Interpolation.Steps,
            ['s' or 'S', ..] => Interpolation.Cubic,
            _ => Interpolation.Linear,
        };
        double given = Number(countText.From(interpolation == Interpolation.Linear ? 0 : 1), "the number of points");
        count = double.IsInteger(given) && given is >= 2 and <= Limits.TablePoints
            ? (int)given
            : throw countText.Error(
                $"A table takes a whole number of points from 2 to the limit of {Limits.TablePoints}, not {countText}.");
        (low, high) = (Number(lowText, "the table's lower end"), Number(highText, "the table's upper end"));
        if (!double.IsNormal(Spacing) || Spacing < 0)
        {
            throw highText.Error($"The table's upper end, {highText}, must be above its lower end, {lowText}.");
        }
        entries = source(this);
    }

    private enum Interpolation { Linear, Steps, Cubic }

    private double Spacing => (high - low) / (count - 1);

    /// <summary>Reads what follows the keyword.</summary>
    public static (Statement Name, UserFunction Function) Read(Statement text)
    {
        Match parts = Parts().Match(text.Text);
        Statement Part(string group) => text.Part(parts.Groups[group]);
        FunctionTable table = parts switch
        {
            { Success: false } => throw text.Error(Forms),
            _ when parts.Groups["formula"].Success => FromFormula(Part("count"), Part("low"), Part("high"), Part("formula")),
            _ when Part("file").Text[0] == '@' => throw text.Refusal("Tables of two arguments"),
            _ when Part("file").Text[0] == '%' => throw text.Error(Forms),
            _ => FromFile(Part("file")),
        };
        return (Part("name"), new UserFunction(Part("name"), ["t"], (scope, argument) => table.At(argument[0], table.entries(scope))));
    }

    // The formula is worked out at the two points that are needed, so it follows the parameters and takes no memory.
    private static FunctionTable FromFormula(Statement count, Statement low, Statement high, Statement formula) =>
        new(count, low, high, table => scope =>
    {
        Expr body = new ExpressionParser(formula, scope).Parse();
        scope.TableFormulas.Add((formula, body));
        string argument = scope.Local[Equations.Time].Name;
        return index => Graph.Substitute([body], argument, table.low + table.Spacing * index)[0];
    });

    /// <summary>The file holds the count, the two ends and then the values, each first on its line.</summary>
    private static FunctionTable FromFile(Statement name)
    {
        Statement whole = Statement.Whole(name.Source.Open(name));
        Statement[] cells = [.. FirstWord().Matches(whole.Text).Select(match => whole.Part(match.Groups[1]))];
        if (cells.Length < HeaderLines)
        {
            throw whole.Error(
                "A table's file starts with three lines: the number of points, the lower end and the upper end.", whole.Text.Length);
        }
        return new FunctionTable(cells[0], cells[1], cells[2], table =>
        {
            int given = cells.Length - HeaderLines;
            if (given < table.count)
            {
                throw whole.Error($"The table ends after {given} of its {table.count} values.", whole.Text.Length);
            }
            if (given > table.count)
            {
                cells[HeaderLines + table.count].Warn($"The table has {table.count} points, so the lines from here on are passed over.");
            }
            Func<Expr, Expr> lookup = Expr.Lookup([.. cells.Skip(HeaderLines).Take(table.count).Select(cell => Number(cell, "a value"))]);
            return _ => lookup;
        });
    }

    private static double Number(Statement text, string what) =>
        text.Text.AsNumber() ?? throw text.Error($"Expected {what}, as a plain number with a decimal point, but found {text}.");

    private Expr At(Expr x, Func<Expr, Expr> entry)
    {
        Expr position = (x - low) / Spacing;
        Expr index = Expr.Make(Op.Floor, Expr.IfLess(position, 0, 0, Expr.IfLess(position, count - 2, position, count - 2)));
        Expr s = position - index;
        (Expr left, Expr right) = (entry(index), entry(index + 1));
        Expr line = left + s * (right - left);
        if (interpolation == Interpolation.Steps)
        {
            return Expr.IfLess(-1, position, Expr.IfLess(position, count - 1, left, line), line);
        }
        if (interpolation == Interpolation.Cubic)
        {
            // The cubic through four points, in every segment but the first and the last.
            Expr bendAtLeft = entry(index - 1) - 2 * left + right;
            Expr bendAtRight = left - 2 * right + entry(index + 2);
            Expr cubic = line + s * (s - 1) * ((2 - s) * bendAtLeft + (1 + s) * bendAtRight) / 6;
            return Expr.IfLess(0, index, Expr.IfLess(index, count - 2, cubic, line), line);
        }
        return line;
    }

    [GeneratedRegex($@"^(?<name>{ExpressionParser.NamePattern})\s+"
        + $@"(?:%\s*(?<count>\S+)\s+(?<low>\S+)\s+(?<high>\S+)\s+(?<formula>\S.*)|(?<file>\S.*))$")]
    private static partial Regex Parts();

    [GeneratedRegex(@"^[ \t]*(\S+)", RegexOptions.Multiline)]
    private static partial Regex FirstWord();
}
