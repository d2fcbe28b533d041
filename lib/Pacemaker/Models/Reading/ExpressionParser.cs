using System.Globalization;
using System.Text.RegularExpressions;

namespace Pacemaker.Models;

/// <summary>Parses one expression with XPPAUT's precedence, and warns where the usual reading would differ.</summary>
internal sealed partial class ExpressionParser(Statement statement, Scope scope)
{
    public const string NumberPattern = @"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?";

    /// <summary>As in XPPAUT, a name may start with digits or hold a point, so long as it is not a number.</summary>
    public const string NamePattern = @"(?![0-9]+[eE][0-9]*\b)[0-9]*[\p{L}_][\w.]*";

    // From the loosest binding to the tightest. A longer symbol comes before its own first character.
    private static readonly string[][] Levels = [["+", "-", "|"], ["*", "/", "&"], ["^", "**", "<=", ">=", "==", "!=", "<", ">"]];

    private const int Sums = 0, Products = 1, Powers = 2;

    private readonly string text = statement.Text;
    private int at;
    private double? sumIndex;

    /// <summary>A value, and its outermost operator if no brackets enclose that.</summary>
    private readonly record struct Term(Expr Value, string Operator = "", int Index = 0);

    public Expr Parse()
    {
        Expr result = Binary(Sums).Value;
        return SkipBlanks() == text.Length ? result : throw Unexpected("an operator");
    }

    public double ParseConstant() => Constant(Parse(), 0);

    private Term Binary(int level)
    {
        // A sign binds more loosely than a power, so -x^2 is -(x^2), but it may follow one, as in 2^-1.
        Term Operand(bool isFirst) => level switch
        {
            Sums => Binary(Products),
            Products => Signed(() => Binary(Powers)),
            _ => isFirst ? new Term(Atom()) : Signed(() => new Term(Atom())),
        };
        Term left = Operand(isFirst: true);
        for (int index = SkipBlanks(); Array.Find(Levels[level], Take) is { } symbol; index = SkipBlanks())
        {
            Term right = Operand(isFirst: false);
            CheckBinding(symbol, left);
            CheckBinding(symbol, right);
            left = new Term(Apply(symbol, left.Value, right.Value), symbol, index);
        }
        return left;
    }

    private Term Signed(Func<Term> operand)
    {
        Term Rest() => Nested(() => Signed(operand));
        if (Take("-"))
        {
            Term negated = Rest();
            CheckBinding("-", negated);
            return new Term(-negated.Value);
        }
        if (Take("+"))
        {
            return Rest();
        }
        return Negation().IsMatch(text.AsSpan(at)) && Take("not") ? new Term(Expr.If(Rest().Value, 0, 1)) : operand();
    }

    private static Expr Apply(string symbol, Expr a, Expr b) => symbol switch
    {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "|" => Expr.If(a, 1, Expr.If(b, 1, 0)),
        "&" => Expr.If(a, Expr.If(b, 1, 0), 0),
        "<" => Expr.IfLess(a, b, 1, 0),
        ">" => Expr.IfLess(b, a, 1, 0),
        "<=" => Expr.IfLess(b, a, 0, 1),
        ">=" => Expr.IfLess(a, b, 0, 1),
        "==" => Expr.Make(Op.IfEqual, a, b, 1, 0),
        "!=" => Expr.Make(Op.IfEqual, a, b, 0, 1),
        _ => Expr.Make(Op.Power, a, b),
    };

    private void CheckBinding(string outer, Term inner)
    {
        bool isArithmetic = outer is "+" or "-" or "*" or "/" or "^" or "**";
        string? rule = inner.Operator switch
        {
            "^" or "**" when outer is "^" or "**" => "a chain of powers goes from the left, so 2^3^2 is 64",
            "<" or ">" or "<=" or ">=" or "==" or "!=" when isArithmetic => "a comparison binds as tightly as a power, so 1+2<4 is 1+(2<4)",
            "&" or "|" when isArithmetic => "& binds like * and | like +",
            _ => null,
        };
        if (rule is not null)
        {
            statement.Warn($"As in XPPAUT, {rule}. Add brackets to say what is meant.", inner.Index);
        }
    }

    private Expr Atom()
    {
        if (++statement.Source.Tally.Operations > Limits.Operations)
        {
            throw statement.Error(
                $"With its functions and sums written out, the model has more than the limit of {Limits.Operations} operations.", at);
        }
        if (Sees("("))
        {
            return Bracketed();
        }
        Statement token = Token("a number, a name or '('");
        if (token.Text[0] is '.' or (>= '0' and <= '9') && !scope.Defines(token.Text))
        {
            double value = double.Parse(token.Text, CultureInfo.InvariantCulture);
            return double.IsFinite(value) ? value : throw token.Error($"The number {token} is too large.");
        }
        return token.Text.ToUpperInvariant() switch
        {
            "I" when sumIndex is { } index && Take("'") => index,
            "INT" when Sees("{") || Sees("[") => throw token.Refusal("Integral equations"),
            _ when !Sees("(") => scope.Value(token),
            _ when scope.Functions.TryGetValue(token.Text, out UserFunction? function) =>
                Call(token, function.Arity, values => function.Apply(scope, values)),
            "IF" => Expr.If(Bracketed(), Bracketed("then"), Bracketed("else")),
            "SUM" => Nested(() => Sum(token)),
            "SHIFT" => Nested(Shift),
            _ when BuiltInFunctions.Find(token.Text) is var (arity, apply) => Call(token, arity, apply),
            "DELAY" => Call(token, 2, x => Delay(token, x[0], x[1])),
            "RAN" or "POISSON" => Call(token, 1, x => x[0] * Noise(token)),
            "NORMAL" => Call(token, 2, x => x[0] + x[1] * Noise(token)),
            _ when BuiltInFunctions.Refused(token.Text) is { } what => throw token.Refusal($"{what} ({token.Text})"),
            _ => throw token.Error(scope.Global.ContainsKey(token.Text)
                ? $"{token} is not a function. For a product, write {token.Text}*(...)."
                : Text.Unknown("function", token.Text, BuiltInFunctions.Names.Concat(scope.Functions.Keys))),
        };
    }

    private static Expr Delay(Statement name, Expr value, Expr lag) =>
        Expr.Refusable(Op.Delay, name.Refusal("Delays (delay) that act on a variable").Message, value, lag, Expr.Symbol(Equations.Time));

    private static Expr Noise(Statement name) =>
        Expr.Refusable(Op.Noise, name.Refusal($"Noise terms and random numbers ({name.Text})").Message);

    private Expr Bracketed(string keyword = "")
    {
        Expect(keyword);
        int start = at;
        return Arguments() is [var only]
            ? only
            : throw statement.Error("These brackets take one expression. A decimal needs a point, not a comma.", start);
    }

    private Expr Call(Statement name, int arity, Func<Expr[], Expr> apply)
    {
        Expr[] values = Arguments();
        return values.Length == arity
            ? Nested(() => apply(values))
            : throw name.Error($"{name} takes {arity} argument{(arity == 1 ? "" : "s")}, not {values.Length}.");
    }

    private Expr[] Arguments()
    {
        Expect("(");
        List<Expr> values = [];
        do
        {
            values.Add(Nested(() => Binary(Sums).Value));
        }
        while (Take(","));
        Expect(")");
        return [.. values];
    }

    /// <summary><c>sum(a,b)of(term)</c>, whose term is read again for each value of <c>i'</c>.</summary>
    private Expr Sum(Statement name)
    {
        int start = at;
        (double first, double last) = Arguments() is [var a, var b]
            ? (Math.Truncate(Constant(a, start)), Math.Truncate(Constant(b, start)))
            : throw name.Error("Write a sum as sum(first,last)of(term).");
        if (last - first >= Limits.ArrayLength || last < first)
        {
            throw name.Error($"A sum takes from 1 term to the limit of {Limits.ArrayLength}, not {(last - first + 1).Show()}.");
        }
        Expr total = Expr.Zero;
        double? outer = sumIndex;
        int term = at;
        for (int k = 0; k <= last - first; k++)
        {
            (at, sumIndex) = (term, first + k);
            total += Bracketed("of");
        }
        sumIndex = outer;
        return total;
    }

    private Expr Shift()
    {
        Expect("(");
        Statement name = Token("a name");
        Expect(",");
        int start = at;
        double by = Math.Truncate(Constant(Binary(Sums).Value, start));
        Expect(")");
        return scope.Shifted(name, by);
    }

    private double Constant(Expr value, int index)
    {
        Expr folded = Graph.Substitute([value], scope.Constants.GetValueOrDefault)[0];
        return folded.IsConstant && double.IsFinite(folded.Value)
            ? folded.Value
            : throw statement.Error(
                "This must be a finite constant. Indices that depend on parameters or variables are not supported.", index);
    }

    private T Nested<T>(Func<T> parse)
    {
        if (++statement.Source.Tally.Depth > Limits.Nesting)
        {
            throw statement.Error($"Brackets and functions are nested deeper than the limit of {Limits.Nesting}.", at);
        }
        T result = parse();
        statement.Source.Tally.Depth--;
        return result;
    }

    private Statement Token(string expected)
    {
        Match token = AnyName().Match(text, SkipBlanks());
        if (!token.Success || !scope.Defines(token.Value))
        {
            token = NumberOrPlainName().Match(text, at);
        }
        if (!token.Success)
        {
            throw Unexpected(expected);
        }
        at += token.Length;
        return statement.Part(token);
    }

    private int SkipBlanks() => at = text.Length - text.AsSpan(at).TrimStart().Length;

    private bool Sees(string symbol) => text.AsSpan(SkipBlanks()).StartsWith(symbol, StringComparison.OrdinalIgnoreCase);

    private bool Take(string symbol)
    {
        bool found = Sees(symbol);
        at += found ? symbol.Length : 0;
        return found;
    }

    private void Expect(string symbol)
    {
        if (!Take(symbol))
        {
            throw Unexpected($"'{symbol}'");
        }
    }

    private InputException Unexpected(string expected) => at == text.Length
        ? statement.Error($"The expression ends where {expected} should follow.", at)
        : statement.Error($"Expected {expected}, but found {statement.From(at)}.", at);

    [GeneratedRegex($@"\G{NamePattern}")]
    private static partial Regex AnyName();

    [GeneratedRegex($@"\G(?:{NumberPattern}|[\p{{L}}_]\w*)")]
    private static partial Regex NumberOrPlainName();

    [GeneratedRegex(@"^[nN][oO][tT]\s*\(")]
    private static partial Regex Negation();
}
