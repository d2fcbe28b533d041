using System.Globalization;
using System.Text.RegularExpressions;

namespace Pacemaker.Models;

/// <summary>
/// XPPAUT's first format, which starts with a count. It lists the names (<c>v</c>, <c>f</c>, <c>a</c>) and then gives their formulas
/// on <c>o</c> lines: those of the variables, then of the fixed quantities, then of the outputs.
/// </summary>
internal static partial class OldFormat
{
    private const int MostArguments = 9;

    public static bool Holds(List<Statement> statements) =>
        statements is [var first, ..] && first.Text.All(char.IsAsciiDigit) && statements.Exists(line => Formula().IsMatch(line.Text))
        && !statements.Exists(line => Declarations.IsRate(line.Text));

    public static void Read(List<Statement> statements, Declarations declared)
    {
        List<Statement> variables = [], quantities = [], outputs = [], formulas = [];
        foreach (Statement statement in statements.Skip(1))
        {
            Match keyword = FirstWord().Match(statement.Text);
            Statement rest = statement.From(keyword.Length);
            switch (keyword.Success ? char.ToLowerInvariant(statement.Text[0]) : ' ')
            {
                case 'v':
                    variables.AddRange(ValueList.Pairs(rest).Select(pair => pair.Name));
                    declared.InitialValues.AddRange(ValueList.Numbers(rest, ValueKind.InitialValue, warnsOfBareNames: false));
                    break;
                case 'f': quantities.AddRange(ValueList.Pairs(rest).Select(pair => pair.Name)); break;
                case 'a': outputs.AddRange(ValueList.Pairs(rest).Select(pair => pair.Name)); break;
                case 'o': formulas.Add(rest); break;
                case 'u': declared.Functions.Add(Function(rest)); break;
                case 'i' or 'k': throw statement.Refusal("Integral equations");
                default: declared.Add(statement); break;
            }
        }
        (Statement Name, List<Declaration> Kind)[] names =
        [
            .. variables.Select(name => (name, declared.Rates)),
            .. quantities.Select(name => (name, declared.Quantities)),
            .. outputs.Select(name => (name, declared.Outputs)),
        ];
        if (formulas.Count != names.Length)
        {
            throw statements[0].Error(
                $"This model in the old format has {names.Length} variables, fixed quantities and outputs, "
                + $"but {formulas.Count} 'o' lines.");
        }
        foreach (var ((name, kind), formula) in names.Zip(formulas))
        {
            kind.Add(new Declaration(name, formula));
        }
        declared.CheckCounts(statements[0]);
    }

    private static (Statement Name, UserFunction Function) Function(Statement text)
    {
        if (FunctionParts().Match(text.Text) is not { Success: true } parts)
        {
            throw text.Error(
                $"In the old format, write a function as 'u NAME COUNT FORMULA', with up to {MostArguments} arguments called arg1, "
                + "arg2 and so on.");
        }
        int count = int.Parse(parts.Groups[2].ValueSpan, CultureInfo.InvariantCulture);
        string[] arguments = [.. Enumerable.Range(1, count).Select(k => $"arg{k}")];
        Statement name = text.Part(parts.Groups[1]);
        return (name, new UserFunction(name, arguments, text.From(parts.Length)));
    }

    // Only its first letter counts, so the rest may be a label, as in odex.
    [GeneratedRegex(@"^[a-zA-Z]\w*\s+")]
    private static partial Regex FirstWord();

    [GeneratedRegex(@"^[oO]\w*\s+[^=\s]")]
    private static partial Regex Formula();

    [GeneratedRegex($@"^({ExpressionParser.NamePattern})\s+([1-9])\s+")]
    private static partial Regex FunctionParts();
}
