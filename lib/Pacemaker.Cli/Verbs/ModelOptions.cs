using System.CommandLine;

namespace Pacemaker.Cli;

/// <summary>The arguments that name a model and change it, shared by every verb that takes one.</summary>
internal sealed class ModelOptions
{
    private readonly Argument<string> file = new("MODEL")
    {
        Description = $"An .ode or CellML file, or a built-in model: {string.Join(", ", BuiltInNames)}.",
    };
    private readonly Option<string[]> set = new("--set")
    {
        Description = "Change a parameter or an initial value. Repeatable; applied last.",
        HelpName = "NAME=VALUE",
    };
    private readonly Option<string> table = new("--params")
    {
        Description = "Read parameters and initial values from a table of names and values.",
        HelpName = "FILE",
    };
    private readonly Option<string[]> useSet = new("--use-set")
    {
        Description = "Apply one of the file's named sets. Repeatable; applied first.",
        HelpName = "NAME",
    };
    private readonly Option<string[]> hold = new("--hold")
    {
        Description = "Make the time t, a variable or a quantity a parameter with this value. Repeatable.",
        HelpName = "NAME=VALUE",
    };
    private readonly Option<string> period = new("--period")
    {
        Description = "Repeat the model's input in t with this period: a number, or an expression in the parameters.",
        HelpName = "LENGTH",
    };

    private static IEnumerable<string> BuiltInNames => BuiltInModels.Files.Select(file => Path.GetFileNameWithoutExtension(file));

    /// <summary>A finite number, with a decimal point in every locale.</summary>
    public static double? FiniteNumber(string text) => text.Replace('−', '-').AsNumber();

    public static double Number(string text, string what)
    {
        string advice = text.Contains(',') ? " Write a decimal point, not a comma." : "";
        return FiniteNumber(text) ?? throw new InputException($"{what}: '{text}' is not a finite number.{advice}");
    }

    public static double? Number(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Number(text, option.Name) : null;

    /// <summary>The name and the fields of <c>NAME=A:B:C</c>. Text of another form has no fields.</summary>
    public static (string Name, string[] Fields) Named(string text) =>
        text.Split('=', StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, var fields]
            ? (name, fields.Split(':', StringSplitOptions.TrimEntries))
            : ("", []);

    public static (string Name, double Value) Assignment(string text, string option, string form = "NAME=VALUE") =>
        Named(text) is (var name, [var value])
            ? (name, Number(value, $"{option} {name}"))
            : throw new InputException($"{option} takes {form}, not '{text}'.");

    public static ParameterRange Range(string name, string low, string high) =>
        ParameterRange.Vary(name, Number(low, $"--vary {name}"), Number(high, $"--vary {name}"));

    public Command AddTo(Command command)
    {
        command.Add(file);
        command.Add(set);
        command.Add(table);
        command.Add(useSet);
        command.Add(hold);
        command.Add(period);
        return command;
    }

    public Model Load(ParseResult parsed)
    {
        Model model = Open(parsed.GetRequiredValue(file));
        Verb.Warn(model.Warnings);
        model = (parsed.GetValue(useSet) ?? []).Aggregate(model, (changed, name) => changed.WithSet(name));
        foreach (var (name, value) in Assignments(parsed, hold))
        {
            model = model.Hold(name, value);
        }
        model = parsed.GetValue(table) is { } path ? model.WithTable(path) : model;
        model = model.With(Assignments(parsed, set));
        return parsed.GetValue(period) is { } length ? model.Repeating(length) : model;
    }

    /// <summary>A file, or else a built-in model by its name or by its path in a checkout.</summary>
    private static Model Open(string name)
    {
        if (File.Exists(name))
        {
            return Model.Load(name);
        }
        string wanted = name.Replace('\\', '/');
        bool IsWanted(string file) => file == wanted || file == $"{wanted}.ode" || wanted == $"data/models/{file}";
        if (BuiltInModels.Files.FirstOrDefault(IsWanted) is { } builtIn)
        {
            return BuiltInModels.Read(builtIn);
        }
        bool isBareName = !Path.Exists(name) && !wanted.Contains('/') && !Path.HasExtension(name);
        return isBareName
            ? throw new InputException(Text.Unknown("file or built-in model", name, BuiltInNames))
            : Model.Load(name);
    }

    private static IEnumerable<(string Name, double Value)> Assignments(ParseResult parsed, Option<string[]> option) =>
        (parsed.GetValue(option) ?? []).Select(text => Assignment(text, option.Name));
}
