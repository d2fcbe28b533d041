using System.CommandLine;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary><c>pacemaker diagram</c>: a bifurcation diagram in one parameter or two.</summary>
internal sealed class DiagramVerb
{
    private readonly ModelOptions model = new();
    private readonly Option<string[]> vary = new("--vary")
    {
        Description = "A parameter and its range. Give one, or two for a plane.",
        HelpName = "NAME=LO:HI",
        Required = true,
    };
    private readonly Option<bool> json = new("--json") { Description = "Print the points, branches and regions as JSON." };
    private readonly PlotOption plot = new();
    private readonly Option<string> variable = new("--variable")
    {
        Description = "The variable that a plot in one parameter shows. By default the first.",
        HelpName = "NAME",
    };
    private readonly Option<string> csv = new("--csv") { Description = "Also write the branches or curves as a table.", HelpName = "FILE" };
    private readonly Option<bool> noCycles = new("--no-cycles") { Description = "Follow equilibria only." };
    private readonly Option<bool> noRegions = new("--no-regions") { Description = "Do not divide a plane into regions." };
    private readonly Option<int?> doublings = new("--doublings") { Description = "How many successive doubled branches to follow.", HelpName = "N" };
    private readonly Option<string> tolerance = new("--tolerance") { Description = "The relative error that the mesh allows a cycle.", HelpName = "TOL" };

    public static Command Create()
    {
        var verb = new DiagramVerb();
        return verb.plot.AddTo(verb.model.AddTo(new Command("diagram", "Find a model's equilibria, cycles and bifurcations as one or two parameters vary.")
        {
            verb.vary, verb.json, verb.variable, verb.csv, verb.noCycles, verb.noRegions, verb.doublings, verb.tolerance,
        })).Does(verb.Run);
    }

    private static ParameterRange Range(string text) =>
        text.Split('=', StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, var ends] && ends.Split(':') is [var low, var high]
            ? ParameterRange.Vary(name, ModelOptions.Number(low, $"--vary {name}"), ModelOptions.Number(high, $"--vary {name}"))
            : throw new InputException($"--vary takes NAME=LO:HI, not '{text}'.");

    private void Run(ParseResult parsed)
    {
        ParameterRange[] ranges = Array.ConvertAll(parsed.GetRequiredValue(vary), Range);
        var defaults = new DiagramOptions();
        var options = new DiagramOptions
        {
            Cycles = !parsed.GetValue(noCycles),
            Regions = !parsed.GetValue(noRegions),
            Doublings = parsed.GetValue(doublings) ?? defaults.Doublings,
            Tolerance = ModelOptions.Number(parsed, tolerance) ?? defaults.Tolerance,
        };
        Model loaded = model.Load(parsed);
        string shown = loaded.Variables[loaded.VariableIndex(parsed.GetValue(variable) ?? loaded.Variables[0])];
        switch (ranges)
        {
            case [var range]:
                OneParameterDiagram line = loaded.Diagram(range, options);
                Print(parsed, line, line.Warnings, () => DiagramJson.Print(line));
                Save(parsed, () => line.Plot(shown), path => line.Table().Save(path));
                break;
            case [var horizontal, var vertical]:
                TwoParameterDiagram plane = loaded.Diagram(horizontal, vertical, options);
                Print(parsed, plane, plane.Warnings, () => DiagramJson.Print(plane));
                Save(parsed, () => plane.Plot(), path => plane.Table().Save(path));
                break;
            default:
                throw new InputException($"A diagram varies one or two parameters, not {ranges.Length}.");
        }
    }

    private void Print(ParseResult parsed, object diagram, IReadOnlyList<string> warnings, Action printJson)
    {
        Verb.Warn(warnings);
        if (parsed.GetValue(json))
        {
            printJson();
            return;
        }
        using StreamWriter output = Verb.OpenOutput();
        output.WriteLine(diagram.ToString()!.Split("\nWarning: ")[0]);
    }

    // The figure and the table are behind lambdas so that their assemblies load only when asked for.
    private void Save(ParseResult parsed, Func<Figure> draw, Action<string> saveTable)
    {
        plot.Save(parsed, draw);
        if (parsed.GetValue(csv) is { } path)
        {
            saveTable(path);
        }
    }
}
