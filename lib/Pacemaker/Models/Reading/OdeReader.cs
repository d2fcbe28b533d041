using System.Globalization;
using System.Text.RegularExpressions;

namespace Pacemaker;

/// <summary>Reads XPPAUT's .ode format.</summary>
internal static class OdeReader
{
    public static Expr ReadExpression(string text, IReadOnlyList<string> known) =>
        new ExpressionParser(text, $"'{text}'", 0, (name, arguments) => arguments is null && known.IndexOfName(name) >= 0 ? Expr.Symbol(name) : null).Parse();

    public static Model Read(string text, string name)
    {
        Dictionary<string, string> options = new(Text.NameComparer), labels = new(Text.NameComparer), parameters = new(Text.NameComparer), initial = new(Text.NameComparer);
        var functions = new Dictionary<string, (string[] Arguments, Expr Body)>(Text.NameComparer);
        List<Definition> rates = [], quantities = [], outputs = [];
        foreach ((int index, string whole) in text.Split('\n').Index())
        {
            if (Regex.Match(whole, @"^# label (\w+): (.*\S)") is { Success: true } label)
            {
                labels[label.Groups[1].Value] = label.Groups[2].Value;
            }
            string line = whole.Split('#')[0].Trim();
            if (Regex.Match(line, @"^(@|(p|i)\w*\s+(?=\w))") is { Success: true } list)
            {
                foreach (Match pair in Regex.Matches(line[list.Length..], @"(\w+)\s*=\s*([^\s,]+)"))
                {
                    (line[0] == '@' ? options : line[0] == 'p' ? parameters : initial)[pair.Groups[1].Value] = pair.Groups[2].Value;
                }
            }
            else if (Regex.Match(line, @"^(aux\s+)?(\w+)(')?(\(.*?\))?\s*=") is { Success: true } head)
            {
                Expr value = new ExpressionParser(line[head.Length..], $"{name}, line {index + 1}", head.Length, LookUp).Parse();
                if (head.Groups[4].Success)
                {
                    functions[head.Groups[2].Value] = (head.Groups[4].Value[1..^1].Split(',', StringSplitOptions.TrimEntries), value);
                }
                else
                {
                    (head.Groups[1].Success ? outputs : head.Groups[3].Success ? rates : quantities).Add(new Definition(head.Groups[2].Value, value));
                }
            }
        }
        Expr? LookUp(string symbol, Expr[]? arguments) => arguments is null
            ? (Text.NameComparer.Equals(symbol, "pi") ? null : Expr.Symbol(symbol))
            : functions.TryGetValue(symbol, out var function)
                ? Graph.Substitute([function.Body], used => function.Arguments.IndexOfName(used) is >= 0 and int i ? arguments[i] : null)[0]
                : null;
        static double Number(string value) => double.Parse(value, CultureInfo.InvariantCulture);
        return new Model(
            new Equations(rates, [.. parameters.Keys], quantities, outputs),
            [.. parameters.Values.Select(Number)],
            [.. rates.Select(rate => Number(initial.GetValueOrDefault(rate.Name, "0")))],
            new ModelNotes(name, options, labels, []));
    }
}
