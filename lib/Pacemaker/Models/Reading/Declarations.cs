using System.Globalization;
using System.Text.RegularExpressions;

namespace Pacemaker.Models;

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

    /// <summary>The initial values written as x(0)=..., which XPPAUT also takes for the time before the start.</summary>
    public HashSet<Declaration> Histories { get; } = [];

    public List<Declaration> Options { get; } = [];

    public List<(Statement Name, UserFunction Function)> Functions { get; } = [];

    public List<(Statement Name, List<Declaration> Values)> Sets { get; } = [];

    public List<(int Direction, Statement Condition, List<Declaration> Assignments)> Resets { get; } = [];

    /// <summary>The names of the <c>wiener</c> lines, each with its keyword.</summary>
    public List<Declaration> Noises { get; } = [];

    public void Read(List<Statement> statements)
    {
        if (OldFormat.Holds(statements))
        {
            OldFormat.Read(statements, this);
            return;
        }
        // As in XPPAUT, whatever starts with a word in d and is no equation ends the model.
        if (statements.SkipLast(1).FirstOrDefault(statement => EarlyEnd().IsMatch(statement.Text)) is { } end)
        {
            throw end.Error(
                $"XPPAUT takes {end} for 'done', and ignores the lines after it. For that, write 'done'. To read on, "
                + "start the line with #.");
        }
        statements.ForEach(Add);
    }

    public void Add(Statement statement)
    {
        Match keyword = Keyword().Match(statement.Text);
        if (statement.Text[0] == '@')
        {
            Options.AddRange(ValueList.Pairs(statement.From(1)).Select(CheckedOption));
        }
        else if (Equation().Match(statement.Text) is { Success: true } head)
        {
            AddEquation(statement, head);
        }
        else if (keyword.Success && (statement.Text.Contains('=') || IsSpeltAsKeyword(keyword.Groups[1].Value)))
        {
            AddDirective(statement.Part(keyword.Groups[1]), statement.From(keyword.Length));
        }
        else if (!statement.Text.Contains('='))
        {
            statement.Warn($"As in XPPAUT, {statement} is passed over, since it has no '=' and no keyword.");
        }
        else
        {
            bool isAlgebraic = statement.Text.Replace(" ", "").StartsWith("0=", StringComparison.Ordinal);
            throw isAlgebraic ? statement.Refusal("Algebraic equations (0=)") : Unreadable(statement);
        }
        CheckCounts(statement);
    }

    public static bool IsRate(string line) => Equation().Match(line).Groups["rate"].Success;

    public void CheckCounts(Statement last)
    {
        int names = Parameters.Count + Numbers.Count + Quantities.Count + Outputs.Count + Functions.Count + Noises.Count;
        if (Rates.Count > Limits.Variables || names > Limits.Names)
        {
            throw last.Error($"The model has more than the limit of {Limits.Variables} variables, or of {Limits.Names} other names.");
        }
    }

    /// <summary>On a line without '=', a first letter is too little to tell a keyword from prose.</summary>
    private static bool IsSpeltAsKeyword(string word)
    {
        string[] keywords =
        [
            "parameters", "params", "pars", "numbers", "nums", "initial", "inits", "auxiliary", "global", "set",
            "bdry", "bndry", "boundary", "only",
            "wiener", "weiner", "markov", "table", "tabular", "special", "volterra", "solve", "export", "options", "mksol",
        ];
        return word is not ("a" or "A" or "I" or "in" or "In" or "on" or "On" or "so" or "So" or "we" or "We")
            && Array.Exists(keywords, keyword => keyword.StartsWith(word, StringComparison.OrdinalIgnoreCase));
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
            if (SecondValue().IsMatch(declaration.Value.Text))
            {
                throw declaration.Value.Error(
                    "XPPAUT takes only the first value on this line. For that, delete the rest. For all of them, give each a line.");
            }
            InitialValues.Add(declaration);
            Histories.Add(declaration);
        }
        else if (arguments.All(argument => WholeName().IsMatch(argument))
            && arguments.Distinct(Text.NameComparer).Count() == arguments.Length)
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
            case ['p', ..]: Parameters.AddRange(ValueList.Numbers(rest, ValueKind.Parameter)); break;
            case ['n', ..]: Numbers.AddRange(ValueList.Numbers(rest, ValueKind.Parameter)); break;
            case ['i', ..]: InitialValues.AddRange(ValueList.Numbers(rest, ValueKind.InitialValue)); break;
            case "a" or ['a', 'u', ..]: Outputs.Add(Assignment(rest)); break;
            case ['g', ..]: AddReset(rest); break;
            case ['s', 'e', ..]: AddSet(rest); break;
            // Boundary conditions and the choice of columns have no bearing on an initial value problem.
            case ['b', ..] or ['o', 'n', ..]: break;
            case ['w', ..]:
                Noises.AddRange(ValueList.Numbers(rest, ValueKind.Parameter, warnsOfBareNames: false)
                    .Select(pair => pair with { Value = keyword }));
                break;
            case "m" or ['m', 'a', ..]: throw keyword.Refusal("Noise terms (markov)");
            case ['t', ..]: Functions.Add(FunctionTable.Read(rest)); break;
            case ['s', 'p', ..]: throw keyword.Refusal("Sums over tables (special)");
            case ['v', ..]: throw keyword.Refusal("Integral equations (volterra)");
            case ['s', 'o', ..]: throw keyword.Refusal("Algebraic equations (solve)");
            case ['e', 'x', ..]: throw keyword.Refusal("Compiled libraries (export)");
            case ['o', ..]: keyword.Warn("A file of options is not read. Give total, t0, dt and trans on an @ line."); break;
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
        // These ask XPPAUT for an extra row of output, or for less care in placing the reset.
        assignments.RemoveAll(assignment => assignment.Name.Text.ToLowerInvariant() is "out_put" or "no_interp");
        int direction = int.Parse(parts.Groups["sign"].ValueSpan, CultureInfo.InvariantCulture);
        Resets.Add((direction, text.Part(parts.Groups["condition"]).Trim(), assignments));
    }

    private void AddSet(Statement text) => Sets.Add(SetParts().Match(text.Text) is { Success: true } parts
        ? (text.Part(parts.Groups[1]), [.. ValueList.Pairs(text.Part(parts.Groups[2])).Select(CheckedOption)])
        : throw text.Error("Write a set as 'set NAME {name=value,...}'."));

    private static Declaration Assignment(Statement text) => text.Text.IndexOf('=') is > 0 and int sign
        ? new Declaration(text.Slice(0, sign).Trim(), text.From(sign + 1).Trim())
        : throw text.Error($"Expected name=formula, but found {text}.");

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
        text.Error($"Cannot read {text}. Expected an equation such as x'=..., a definition name=..., or a keyword such as par, "
            + "init or aux.");

    [GeneratedRegex($@"^(?:[dD](?<name>{Name})\s*(?<rate>/)\s*[dD]\w+|!\s*(?<name>{Name})|"
        + $@"(?<name>{Name})\s*(?:(?<rate>')|\((?<arguments>[^()]*)\))?)\s*=")]
    private static partial Regex Equation();

    [GeneratedRegex(@"^([a-zA-Z]+)\s+")]
    public static partial Regex Keyword();

    [GeneratedRegex($"^{Name}$")]
    public static partial Regex WholeName();

    [GeneratedRegex(@"\(0\)\s*=")]
    private static partial Regex SecondValue();

    [GeneratedRegex(@"^[dD][a-zA-Z]*\s[^=]*$")]
    private static partial Regex EarlyEnd();

    [GeneratedRegex(@"^(?<sign>[-+]?[01])(?>\s+|(?=[{(]))(?:\{(?<condition>[^{}]*)\}\s*|(?<condition>[^{}]+))\{(?<body>[^{}]*)\}[\s;,]*$")]
    private static partial Regex ResetParts();

    [GeneratedRegex(@"[^;\s][^;]*")]
    private static partial Regex ResetAction();

    [GeneratedRegex(@"^([^{}]*[^\s{}])\s*\{([^{}]*)\}?[\s;,]*$")]
    private static partial Regex SetParts();
}
