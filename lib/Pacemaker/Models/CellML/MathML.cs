using System.Globalization;
using System.Xml.Linq;

namespace Pacemaker.Models;

/// <summary>A formula in the .ode syntax, and how tightly its outermost operator binds.</summary>
internal readonly record struct Formula(string Text, int Binding = Formula.Atom)
{
    public const int Sum = 0, Product = 1, Power = 2, Atom = 3;

    /// <summary>Whether it is the time, in any units.</summary>
    public bool IsTime => Text.Split('*') is [.. var factors, Equations.Time] && factors.All(factor => factor.AsNumber() > 0);

    public static Formula Of(double value) => new(value.ToString(CultureInfo.InvariantCulture), double.IsNegative(value) ? Sum : Atom);

    /// <summary>The text, in brackets if it binds more loosely than this.</summary>
    public string As(int binding) => Binding < binding ? $"({Text})" : Text;

    public Formula ToThe(Formula exponent) => new($"{As(Atom)}^{exponent.As(Atom)}", Power);

    public Formula Times(double factor) => factor == 1 ? this : new($"{Of(factor).Text}*{As(Power)}", Product);
}

/// <summary>Writes content MathML in the .ode syntax. <paramref name="named"/> does so for a variable or a derivative.</summary>
internal sealed class MathML(Func<XElement, Formula> named, Tally tally)
{
    // What a piecewise function is where none of its pieces holds. A run that gets there stops with an error.
    private static readonly Formula Undefined = new("0/0", Formula.Product);

    private static readonly Dictionary<string, string> Comparisons =
        new() { ["eq"] = "==", ["neq"] = "!=", ["lt"] = "<", ["gt"] = ">", ["leq"] = "<=", ["geq"] = ">=" };

    private static readonly Dictionary<string, string> Reciprocals =
        new() { ["sec"] = "cos", ["csc"] = "sin", ["cot"] = "tan", ["sech"] = "cosh", ["csch"] = "sinh", ["coth"] = "tanh" };

    /// <summary>The element without the wrapping that carries its annotations.</summary>
    public static XElement Bare(XElement element) =>
        element.Tag == "semantics" && element.Elements().FirstOrDefault() is { } inner ? Bare(inner) : element;

    public static XElement[] Parts(XElement element) => [.. element.Elements().Select(Bare)];

    /// <summary>The variable and the time of a first derivative. Null for anything that is no derivative.</summary>
    public static (XElement Of, XElement By)? Derivative(XElement element)
    {
        if (Parts(element) is not [{ Tag: "diff" }, .., var variable])
        {
            return null;
        }
        bool isFirst = element.Descendants().All(part => part.Tag != "degree" || part.Value.AsNumber() == 1);
        return isFirst && variable.Tag == "ci" && element.Children("bvar").SelectMany(by => by.Children("ci")).ToArray() is [var time]
            ? (variable, time)
            : throw element.Error("Only the first derivative of a variable is supported.");
    }

    public Formula Read(XElement element)
    {
        // Some operators repeat their operands, so nesting them could double the text at each level.
        const int MostCharacters = 10 * Limits.TextLength;
        Formula formula = (element.Tag, Parts(element)) switch
        {
            ("ci", _) => named(element),
            ("cn", _) => Formula.Of(Number(element)),
            ("pi", _) => new("pi"),
            ("exponentiale", _) => new("exp(1)"),
            ("true", _) => new("1"),
            ("false", _) => new("0"),
            ("notanumber", _) => Undefined,
            ("infinity", _) => new("1/0", Formula.Product),
            ("piecewise", var pieces) => Piecewise(pieces),
            ("apply", _) when Derivative(element) is not null => named(element),
            ("apply" or "degree" or "logbase", [var only]) => Read(only),
            ("apply", [var head, .. var operands]) => Apply(head, [.. operands.OrderBy(part => part.Tag is not ("degree" or "logbase"))]),
            _ => throw element.Error($"The MathML <{element.Tag}> is not supported here."),
        };
        tally.Characters += formula.Text.Length;
        return tally.Characters <= MostCharacters ? formula : throw element.Error("The equations pass the limit on their length.");
    }

    private static double Number(XElement cn)
    {
        string text = string.Concat(cn.Nodes().Select(node => node is XElement ? "|" : (node as XText)?.Value.Trim()));
        return (cn.Optional("base") ?? "10", cn.Optional("type"), text.Split('|')) switch
        {
            ("10", _, [var whole]) => cn.Number(whole),
            ("10", "e-notation", [var digits, var exponent]) => cn.Number($"{digits}e{cn.Number(exponent).Show()}"),
            ("10", "rational", [var above, var below]) => cn.Number((cn.Number(above) / cn.Number(below)).Show(17)),
            _ => throw cn.Error("A number must be in base 10, and real, rational or in e-notation."),
        };
    }

    private Formula Apply(XElement head, XElement[] operands)
    {
        Formula[] x = Array.ConvertAll(operands, Read);
        Formula Chain(string symbol, int binding) =>
            new(string.Join(symbol, x.Select((term, k) => term.As(k == 0 ? binding : binding + 1))), binding);
        return (head.Tag, x) switch
        {
            ("plus" or "times", [var only]) => only,
            ("plus", [_, ..]) => Chain("+", Formula.Sum),
            ("minus", [var a]) => new($"-{a.As(Formula.Product)}", Formula.Sum),
            ("minus", [_, _, ..]) => Chain("-", Formula.Sum),
            ("times", [_, ..]) => Chain("*", Formula.Product),
            ("divide", [_, _]) => Chain("/", Formula.Product),
            ("power", [var a, var b]) => a.ToThe(b),
            ("root", [var n, var a]) when operands[0].Tag == "degree" => a.ToThe(new($"(1/{n.As(Formula.Atom)})")),
            ("log", [var b, var a]) when operands[0].Tag == "logbase" => new($"ln({a.Text})/ln({b.Text})", Formula.Product),
            ("min" or "max", [_, ..]) when x.Length <= Limits.Nesting => x.Aggregate((a, b) => new($"{head.Tag}({a.Text},{b.Text})")),
            // A remainder has the sign of what is divided. Time is not negative, and as a plain mod it is seen to repeat.
            ("rem", [var a, var b]) when a.IsTime => new($"mod({a.Text},{b.Text})"),
            ("rem", [var a, var b]) => new($"sign({a.Text})*mod(abs({a.Text}),{b.Text})", Formula.Product),
            ("and", [_, ..]) => Logic("&", x),
            ("or", [_, ..]) => Logic("|", x),
            ("xor", [_, ..]) => new($"mod({Logic("+", x).Text},2)"),
            (_, [_, _, ..]) when Comparisons.TryGetValue(head.Tag, out string? symbol) =>
                Logic("&", [.. x.Zip(x[1..], (a, b) => Logic(symbol, a, b))]),
            (_, [var a]) when Function(head.Tag, a) is { } value => value,
            _ => throw head.Error($"The MathML <{head.Tag}> is not supported with {x.Length} operand{(x.Length == 1 ? "" : "s")}."),
        };
    }

    /// <summary>Comparisons and logic bind in unusual ways in an .ode file, so they and their operands are always bracketed.</summary>
    private static Formula Logic(string symbol, params Formula[] terms) =>
        terms is [var only] ? only : new(string.Join(symbol, terms.Select(term => term.As(Formula.Atom))), Formula.Sum);

    private static Formula? Function(string name, Formula a)
    {
        string x = a.As(Formula.Atom);
        string? reciprocal = Reciprocals.GetValueOrDefault(name.Replace("arc", ""));
        return name switch
        {
            "exp" or "ln" or "abs" or "sin" or "cos" or "tan" or "sinh" or "cosh" or "tanh" => new($"{name}({a.Text})"),
            "arcsin" or "arccos" or "arctan" => new($"a{name[3..]}({a.Text})"),
            "root" => new($"sqrt({a.Text})"),
            "log" => new($"log10({a.Text})"),
            "floor" => new($"flr({a.Text})"),
            "ceiling" => new($"ceil({a.Text})"),
            "not" => new($"{x}==0", Formula.Sum),
            "arcsinh" => new($"ln({x}+sqrt({x}^2+1))"),
            "arccosh" => new($"ln({x}+sqrt({x}^2-1))"),
            "arctanh" => new($"ln((1+{x})/(1-{x}))/2", Formula.Product),
            ['a', 'r', 'c', ..] when reciprocal is not null => Function($"arc{reciprocal}", new($"1/{x}", Formula.Product)),
            _ => reciprocal is null ? null : new($"1/{reciprocal}({a.Text})", Formula.Product),
        };
    }

    private Formula Piecewise(XElement[] elements)
    {
        List<(Formula Value, Formula Condition)> pieces = [];
        Formula otherwise = Undefined;
        foreach (XElement element in elements)
        {
            switch (element.Tag, Parts(element))
            {
                case ("piece", [var value, var condition]): pieces.Add((Read(value), Read(condition))); break;
                case ("otherwise", [var value]): otherwise = Read(value); break;
                default: throw element.Error("Expected a <piece> with a value and a condition, or an <otherwise> with a value.");
            }
        }
        return FirstThatHolds(pieces, otherwise);
    }

    private static Formula FirstThatHolds(List<(Formula Value, Formula Condition)> pieces, Formula otherwise)
    {
        // A long list, such as a table of data, is halved, since a chain would nest too deeply.
        const int LongestChain = 10;
        if (pieces.Count == 0)
        {
            return otherwise;
        }
        int count = pieces.Count > LongestChain ? pieces.Count / 2 : 1;
        string condition = Logic("|", [.. pieces[..count].Select(piece => piece.Condition)]).Text;
        Formula then = FirstThatHolds(pieces[..(count - 1)], pieces[count - 1].Value);
        return new($"if({condition})then({then.Text})else({FirstThatHolds(pieces[count..], otherwise).Text})");
    }
}
