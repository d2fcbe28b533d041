using System.Globalization;
using System.Text.RegularExpressions;

namespace Pacemaker;

/// <summary>Parses one expression with XPPAUT's precedence.</summary>
internal sealed partial class ExpressionParser(string text, string place, int column, Func<string, Expr[]?, Expr?> lookUp)
{
    private int at;

    public Expr Parse()
    {
        Expr result = Sum();
        return Take("") && at == text.Length ? result : throw Error($"unexpected '{text[at]}'");
    }

    private Expr Sum()
    {
        Expr sum = Product();
        while (true)
        {
            if (Take("+")) { sum += Product(); }
            else if (Take("-")) { sum -= Product(); }
            else if (Take("|")) { sum = Expr.If(sum, 1, Expr.If(Product(), 1, 0)); }
            else { return sum; }
        }
    }

    private Expr Product()
    {
        Expr product = Signed(Power);
        while (true)
        {
            if (Take("*")) { product *= Signed(Power); }
            else if (Take("/")) { product /= Signed(Power); }
            else if (Take("&")) { product = Expr.If(product, Expr.If(Signed(Power), 1, 0), 0); }
            else { return product; }
        }
    }

    private Expr Signed(Func<Expr> operand) => Take("-") ? -Signed(operand) : Take("+") ? Signed(operand) : operand();

    private Expr Power()
    {
        Expr left = Atom();
        while (true)
        {
            if (Take("^") || Take("**")) { left = Expr.Make(Op.Power, left, Signed(Atom)); }
            else if (Take("<")) { left = Expr.Make(Op.IfLess, left, Signed(Atom), 1, 0); }
            else if (Take(">")) { left = Expr.Make(Op.IfLess, Signed(Atom), left, 1, 0); }
            else { return left; }
        }
    }

    private Expr Atom()
    {
        if (Take("("))
        {
            Expr inner = Sum();
            return Take(")") ? inner : throw Error("expected ')'");
        }
        Match token = Token().Match(text, at);
        if (!token.Success)
        {
            throw Error("expected a number, a name or '('");
        }
        at += token.Length;
        if (token.Groups["number"].Success)
        {
            return double.Parse(token.Value, CultureInfo.InvariantCulture);
        }
        string name = token.Value.ToUpperInvariant();
        if (name == "IF")
        {
            return Expr.If(Atom(), Take("then") ? Atom() : throw Error("expected 'then'"), Take("else") ? Atom() : throw Error("expected 'else'"));
        }
        if (!Take("("))
        {
            return lookUp(token.Value, null) ?? (name == "PI" ? Math.PI : throw Error($"unknown name '{token.Value}'"));
        }
        List<Expr> x = [Sum()];
        while (Take(","))
        {
            x.Add(Sum());
        }
        return !Take(")") ? throw Error("expected ')'") : lookUp(token.Value, [.. x]) ?? name switch
        {
            "LN" => Expr.Make(Op.Log, x[0]),
            "HEAV" => Expr.Make(Op.IfLess, x[0], 0, 0, 1),
            "MIN" => Expr.Make(Op.IfLess, x[1], x[0], x[1], x[0]),
            "MAX" => Expr.Make(Op.IfLess, x[0], x[1], x[1], x[0]),
            _ => Enum.TryParse(name, true, out Op op) ? Expr.Make(op, [.. x]) : throw Error($"unknown function '{token.Value}'"),
        };
    }

    private bool Take(string symbol)
    {
        while (at < text.Length && char.IsWhiteSpace(text[at]))
        {
            at++;
        }
        bool found = text.AsSpan(at).StartsWith(symbol, StringComparison.OrdinalIgnoreCase);
        at += found ? symbol.Length : 0;
        return found;
    }

    private InputException Error(string cause) => new($"{place}, column {column + at + 1}: {cause}.");

    [GeneratedRegex(@"\G((?<number>(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)|[\p{L}_]\w*)")]
    private static partial Regex Token();
}
