using System.Text.RegularExpressions;

namespace Pacemaker.Models;

/// <summary>What a plain number is for, which decides how a formula could take its place.</summary>
internal enum ValueKind { Parameter, InitialValue, Setting }

/// <summary>A name and the text of its value.</summary>
internal sealed record Declaration(Statement Name, Statement Value)
{
    public bool IsNumber => Value.Text.AsNumber() is not null;

    public double Number => Value.Text.AsNumber() ?? throw ValueList.NotANumber(this, ValueKind.Setting);
}

/// <summary>Lists of name=value, parted by commas or blanks.</summary>
internal static partial class ValueList
{
    /// <summary>A bare name has an empty value.</summary>
    public static IEnumerable<Declaration> Pairs(Statement list) => Pair().Matches(list.Text).Select(pair => new Declaration(
        list.Part(pair.Groups["name"]),
        pair.Groups["value"].Success ? list.Part(pair.Groups["value"]) : list.Slice(pair.Index + pair.Length, 0)));

    public static IEnumerable<Declaration> Numbers(Statement list, ValueKind kind, bool warnsOfBareNames = true) =>
        Pairs(list).Select(pair =>
    {
        if (pair.Name.Text.EndsWith("(0)", StringComparison.Ordinal))
        {
            Statement name = pair.Name.Slice(0, pair.Name.Text.Length - "(0)".Length);
            if (kind != ValueKind.InitialValue)
            {
                throw pair.Name.Error(
                    $"XPPAUT ignores {pair.Name} in a list of parameters, so it does not set where {name} starts. "
                    + $"To set that, write 'init {name.Text}={pair.Value.Text}'. To run as XPPAUT does, delete it.");
            }
            pair = pair with { Name = name };
        }
        if (!Declarations.WholeName().IsMatch(pair.Name.Text))
        {
            throw pair.Name.Error($"Expected name=number, but found {pair.Name}. A value is one plain number, with a decimal point.");
        }
        if (pair.Value.Text == "")
        {
            if (warnsOfBareNames)
            {
                pair.Name.Warn($"{pair.Name} is given no value, so it is 0.");
            }
            return pair with { Value = pair.Value.ReplacedBy("0") };
        }
        if (HarmlessEnding().Match(pair.Value.Text) is { Success: true } number)
        {
            pair = pair with { Value = pair.Value.Part(number) };
        }
        return pair.IsNumber ? pair : throw NotANumber(pair, kind);
    });

    /// <summary>
    /// What XPPAUT takes where it expects a number: the one with which the text starts, or else 0. It writes an index out first.
    /// </summary>
    public static string XppautReading(Statement value) =>
        LeadingNumber().Match(Index().Replace(value.Text, "$1")) is { Success: true } number ? number.Value : "0";

    /// <summary>Gives XPPAUT's reading and the other, and the way to write each.</summary>
    public static InputException NotANumber(Declaration pair, ValueKind kind)
    {
        (string name, string text, string reading) = (pair.Name.Text, pair.Value.Text, XppautReading(pair.Value));
        string fault = $"The value of {pair.Name} must be a plain number, not {pair.Value}.";
        if (reading == text)
        {
            return pair.Value.Error($"{fault} It is too large.");
        }
        string other = Meaning(text) switch
        {
            { IsConstant: true } value when double.IsFinite(value.Value) =>
                $" As a formula it is {value.Value.Show(15)}: for that, write {name}={value.Value.Show(15)}.",
            { IsConstant: false } when kind == ValueKind.Parameter => $" For the formula, write a line '!{name}={text}'.",
            { IsConstant: false } when kind == ValueKind.InitialValue => $" For the formula, write a line '{name}(0)={text}'.",
            _ => "",
        };
        return pair.Value.Error($"{fault} XPPAUT silently takes {reading}: for that, write {name}={reading}.{other}");
    }

    /// <summary>The text as a formula in whatever names it has, or as a number with Fortran's exponent; null if it is neither.</summary>
    private static Expr? Meaning(string text)
    {
        try
        {
            string formula = FortranExponent().Replace(text, "e");
            return OdeReader.ReadExpression(formula, Word().Matches(formula).Select(word => word.Value));
        }
        catch (InputException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"(?<name>=|[^\s,;=]+)(?:\s*=\s*(?<value>[^\s,;]+))?")]
    private static partial Regex Pair();

    [GeneratedRegex($"^[-+]?{ExpressionParser.NumberPattern}")]
    private static partial Regex LeadingNumber();

    [GeneratedRegex(@"\[([0-9]+)")]
    private static partial Regex Index();

    // A full stop or a bracket left after a number, or Fortran's d0, changes nothing in either reading.
    [GeneratedRegex($@"^(?>[-+]?{ExpressionParser.NumberPattern})(?=(?:[.:)\]}}]+|[dD]\+?0+)$)")]
    private static partial Regex HarmlessEnding();

    [GeneratedRegex(@"(?<=^[-+]?[0-9.]+)[dD](?=[-+]?[0-9]+$)")]
    private static partial Regex FortranExponent();

    [GeneratedRegex(@"\b(?![pP][iI]\b)[\p{L}_]\w*")]
    private static partial Regex Word();
}
