using System.Globalization;
using System.Text.RegularExpressions;

namespace Pacemaker;

/// <summary>A name and the text of its value.</summary>
internal sealed record Declaration(Statement Name, Statement Value)
{
    public bool IsNumber => double.TryParse(Value.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value);

    public double Number => IsNumber
        ? double.Parse(Value.Text, CultureInfo.InvariantCulture)
        : throw Value.Error($"The value of {Name} must be a plain number, not {Value}. For a formula, write a line '!name=formula'.");
}

/// <summary>A model's statements sorted by kind, with their expressions still unread.</summary>
internal sealed partial class Declarations
{
    private const string Name = ExpressionParser.NamePattern;

    public List<Declaration> Rates { get; } = [];

    public List<Declaration> Parameters { get; } = [];

    public List<Declaration> Numbers { get; } = [];

    public List<Declaration> Quantities { get; } = [];

    public List<Declaration> Outputs { get; } = [];

    public List<Declaration> InitialValues { get; } = [];

    public List<Declaration> Options { get; } = [];

    public List<(Statement Name, UserFunction Function)> Functions { get; } = [];

    public List<(Statement Name, List<Declaration> Values)> Sets { get; } = [];

    public List<(int Direction, Statement Condition, List<Declaration> Assignments)> Resets { get; } = [];

    public void Add(Statement statement)
    {
        if (statement.Text[0] == '@')
        {
            Options.AddRange(Pairs(statement.From(1)).Select(CheckedOption));
        }
        else if (Equation().Match(statement.Text) is { Success: true } head)
        {
            AddEquation(statement, head);
        }
        else if (Keyword().Match(statement.Text) is { Success: true } keyword)
        {
            AddDirective(statement.Part(keyword.Groups[1]), statement.From(keyword.Length));
        }
        else
        {
            bool isAlgebraic = statement.Text.Replace(" ", "").StartsWith("0=", StringComparison.Ordinal);
            throw isAlgebraic ? statement.Refusal("Algebraic equations (0=)") : Unreadable(statement);
        }
        if (Rates.Count > Limits.Variables || Parameters.Count + Numbers.Count + Quantities.Count + Outputs.Count + Functions.Count > Limits.Names)
        {
            throw statement.Error($"The model has more than the limit of {Limits.Variables} variables, or of {Limits.Names} other names.");
        }
    }

    private void AddEquation(Statement statement, Match head)
    {
        var declaration = new Declaration(statement.Part(head.Groups["name"]), statement.From(head.Length).Trim());
        if (!head.Groups["arguments"].Success)
        {
            (head.Groups["rate"].Success ? Rates : Quantities).Add(declaration);
            return;
        }
        string[] arguments = head.Groups["arguments"].Value.Split(',', StringSplitOptions.TrimEntries);
        if (arguments is ["0"])
        {
            InitialValues.Add(declaration);
        }
        else if (arguments.All(argument => WholeName().IsMatch(argument)) && arguments.Distinct(Text.NameComparer).Count() == arguments.Length)
        {
            Functions.Add((declaration.Name, new UserFunction(declaration.Name, arguments, declaration.Value)));
        }
        else
        {
            throw arguments[0].Replace(" ", "") is "t+1" or "T+1"
                ? statement.Refusal("Maps (difference equations)")
                : statement.Error("A function's arguments must be different names.", head.Groups["arguments"].Index);
        }
    }

    /// <summary>As in XPPAUT, a keyword is known by its first letter or two.</summary>
    private void AddDirective(Statement keyword, Statement rest)
    {
        switch (keyword.Text.ToLowerInvariant())
        {
            case ['p', ..]: Parameters.AddRange(NumericPairs(rest)); break;
            case ['n', ..]: Numbers.AddRange(NumericPairs(rest)); break;
            case ['i', ..]: InitialValues.AddRange(NumericPairs(rest)); break;
            case "a" or ['a', 'u', ..]: Outputs.Add(Assignment(rest)); break;
            case ['g', ..]: AddReset(rest); break;
            case ['s', 'e', ..]: AddSet(rest); break;
            // Boundary conditions and the choice of columns have no bearing on an initial value problem.
            case ['b', ..] or "only": break;
            case ['w', ..]: throw keyword.Refusal("Noise terms (wiener)");
            case "m" or ['m', 'a', ..]: throw keyword.Refusal("Noise terms (markov)");
            case ['t', ..]: throw keyword.Refusal("Tables (table)");
            case ['s', 'p', ..]: throw keyword.Refusal("Sums over tables (special)");
            case ['v', ..]: throw keyword.Refusal("Integral equations (volterra)");
            case ['s', 'o', ..]: throw keyword.Refusal("Algebraic equations (solve)");
            case ['e', 'x', ..]: throw keyword.Refusal("Compiled libraries (export)");
            case ['o', 'p', ..]: throw keyword.Refusal("Included files (options)");
            case "mksol": throw keyword.Refusal("Chemical solutions (mksol)");
            default: throw Unreadable(keyword);
        }
    }

    private void AddReset(Statement text)
    {
        Match parts = ResetParts().Match(text.Text);
        if (!parts.Success)
        {
            throw text.Error("Write a reset as 'global SIGN CONDITION {name=value;...}', with a sign of 1, -1 or 0.");
        }
        Statement body = text.Part(parts.Groups["body"]);
        List<Declaration> assignments = [.. ResetAction().Matches(body.Text).Select(action => Assignment(body.Part(action)))];
        Resets.Add((int.Parse(parts.Groups["sign"].ValueSpan, CultureInfo.InvariantCulture), text.Part(parts.Groups["condition"]).Trim(), assignments));
    }

    private void AddSet(Statement text) => Sets.Add(SetParts().Match(text.Text) is { Success: true } parts
        ? (text.Part(parts.Groups[1]), [.. Pairs(text.Part(parts.Groups[2])).Select(CheckedOption)])
        : throw text.Error("Write a set as 'set NAME {name=value,...}'."));

    private static Declaration Assignment(Statement text) => text.Text.IndexOf('=') is > 0 and int sign
        ? new Declaration(text.Slice(0, sign).Trim(), text.From(sign + 1).Trim())
        : throw text.Error($"Expected name=formula, but found {text}.");

    /// <summary>A list of name=value, parted by commas or blanks. A bare name has an empty value.</summary>
    private static IEnumerable<Declaration> Pairs(Statement list) => Pair().Matches(list.Text).Select(pair => new Declaration(
        list.Part(pair.Groups["name"]),
        pair.Groups["value"].Success ? list.Part(pair.Groups["value"]) : list.Slice(pair.Index + pair.Length, 0)));

    private static IEnumerable<Declaration> NumericPairs(Statement list) => Pairs(list).Select(pair =>
    {
        if (!WholeName().IsMatch(pair.Name.Text))
        {
            throw pair.Name.Error($"Expected name=number, but found {pair.Name}. A value is one plain number, with a decimal point.");
        }
        if (pair.Value.Text == "")
        {
            pair.Name.Warn($"{pair.Name} is given no value, so it is 0.");
            return pair with { Value = pair.Value.ReplacedBy("0") };
        }
        _ = pair.Number;
        return pair;
    });

    private static Declaration CheckedOption(Declaration option)
    {
        string name = option.Name.Text.ToLowerInvariant();
        if (name.StartsWith("meth", StringComparison.Ordinal) && option.Value.Text is ['d' or 'D' or '0', ..])
        {
            throw option.Name.Refusal("Maps (meth=discrete)");
        }
        return OptionNamed(name) is { } known ? option with { Name = option.Name.ReplacedBy(known) } : option;
    }

    /// <summary>The usual name of an option that matters here. XPPAUT knows an option by the start of its name.</summary>
    public static string? OptionNamed(string spelling) => spelling.ToLowerInvariant() switch
    {
        "dt" => "dt",
        "t0" => "t0",
        "njmp" => "nout",
        _ => Array.Find(["total", "trans", "nout"], start => spelling.StartsWith(start, StringComparison.OrdinalIgnoreCase)),
    };

    private static InputException Unreadable(Statement text) =>
        text.Error($"Cannot read {text}. Expected an equation such as x'=..., a definition name=..., or a keyword such as par, init or aux.");

    [GeneratedRegex($@"^(?:[dD](?<name>{Name})\s*(?<rate>/)\s*[dD][tT]|!\s*(?<name>{Name})|(?<name>{Name})\s*(?:(?<rate>')|\((?<arguments>[^()]*)\))?)\s*=")]
    private static partial Regex Equation();

    [GeneratedRegex(@"^([a-zA-Z]+)\s+")]
    private static partial Regex Keyword();

    [GeneratedRegex($"^{Name}$")]
    private static partial Regex WholeName();

    [GeneratedRegex(@"(?<name>=|[^\s,;=]+)(?:\s*=\s*(?<value>[^\s,;]+))?")]
    private static partial Regex Pair();

    [GeneratedRegex(@"^(?<sign>[-+]?[01])(?>\s+)(?:\{(?<condition>[^{}]*)\}\s*|(?<condition>[^{}]+))\{(?<body>[^{}]*)\}$")]
    private static partial Regex ResetParts();

    [GeneratedRegex(@"[^;\s][^;]*")]
    private static partial Regex ResetAction();

    [GeneratedRegex(@"^([^\s{}]+)\s*\{([^{}]*)\}$")]
    private static partial Regex SetParts();
}
