using System.CommandLine;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary><c>pacemaker diagram</c>: a bifurcation diagram in one parameter or two.</summary>
internal sealed class DiagramVerb
{
    private readonly ModelOptions model = new();
    private readonly Option<string[]> vary = new("--vary")
    {
        Description = "A parameter and its range. Give one, or two for a plane. Add :log for a logarithmic scale.",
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
    private readonly Option<int?> doublings = new("--doublings")
    {
        Description = "How many successive doubled branches to follow.",
        HelpName = "N",
    };
    private readonly Option<int?> subharmonics = new("--subharmonics")
    {
        Description = "The longest period to seek, in forcing cycles.",
        HelpName = "N",
    };
    private readonly Option<string> tolerance = new("--tolerance")
    {
        Description = "The relative error that the mesh allows a cycle.",
        HelpName = "TOL",
    };
    private readonly Option<string> budget = new("--budget")
    {
        Description = "The work allowed, as a multiple of the standard amount.",
        HelpName = "TIMES",
    };
    private readonly Option<bool> positive = new("--positive") { Description = "Leave out solutions in which a variable is negative." };
    private readonly Option<bool> physical = new("--physical")
    {
        Description = "Leave out solutions outside the bounds that the model keeps, such as 0 to 1 for a gate.",
    };
    private readonly Option<bool> peaks = new("--peaks") { Description = "Plot the orbit diagram: every peak against the parameter." };
    private readonly Option<string[]> within = new("--within")
    {
        Description = "Bounds on a variable. Either end may be empty. Repeatable.",
        HelpName = "NAME=LO:HI",
    };
    private readonly Option<string[]> start = new("--start")
    {
        Description = "Also start from the state and parameters with these values. Repeatable.",
        HelpName = "NAME=VALUE,...",
    };
    private readonly Option<string[]> slice = new("--slice")
    {
        Description = "In a plane, also look for curves where one parameter has this value. Repeatable.",
        HelpName = "NAME=VALUE",
    };

    public static Command Create()
    {
        var verb = new DiagramVerb();
        var command = new Command("diagram", "Find a model's equilibria, cycles and bifurcations as one or two parameters vary.")
        {
            verb.vary, verb.json, verb.variable, verb.csv, verb.noCycles, verb.noRegions, verb.doublings, verb.tolerance,
            verb.budget, verb.positive, verb.within, verb.start, verb.slice, verb.subharmonics, verb.physical, verb.peaks,
        };
        return verb.plot.AddTo(verb.model.AddTo(command)).Does(verb.Run);
    }

    private static ParameterRange Range(string text) => ModelOptions.Named(text) switch
    {
        (var name, [var low, var high]) => ModelOptions.Range(name, low, high),
        (var name, [var low, var high, "log"]) => ModelOptions.Range(name, low, high).Logarithmic(),
        _ => throw new InputException($"--vary takes NAME=LO:HI or NAME=LO:HI:log, not '{text}'."),
    };

    private static Model Bounded(Model model, string text)
    {
        if (ModelOptions.Named(text) is not (var name, [var low, var high]))
        {
            throw new InputException($"--within takes NAME=LO:HI, of which either end may be empty, not '{text}'.");
        }
        double End(string written, double open) => written is "" ? open : ModelOptions.Number(written, $"--within {name}");
        return model.Within(name, End(low, double.NegativeInfinity), End(high, double.PositiveInfinity));
    }

    private void Run(ParseResult parsed)
    {
        ParameterRange[] ranges = Array.ConvertAll(parsed.GetRequiredValue(vary), Range);
        Model loaded = (parsed.GetValue(within) ?? []).Aggregate(model.Load(parsed), Bounded);
        loaded = parsed.GetValue(positive) ? loaded.Positive() : loaded;
        DiagramOptions options = Options(parsed, loaded);
        string shown = loaded.Variables[loaded.VariableIndex(parsed.GetValue(variable) ?? loaded.Variables[0])];
        try
        {
            Write(parsed, shown, ranges switch
            {
                [var range] => loaded.Diagram(range, options),
                [var horizontal, var vertical] => loaded.Diagram(horizontal, vertical, options),
                _ => throw new InputException($"A diagram varies one or two parameters, not {ranges.Length}."),
            });
        }
        catch (CancelledException cancelled)
        {
            Work.Uncancelled(() => Write(parsed, shown, cancelled.Settled));
            throw;
        }
    }

    private DiagramOptions Options(ParseResult parsed, Model loaded)
    {
        DiagramSeed Seed(string values) => loaded.With(values.Split(',').Select(text => ModelOptions.Assignment(text, start.Name)));
        var defaults = new DiagramOptions();
        return new DiagramOptions
        {
            Cycles = !parsed.GetValue(noCycles),
            Regions = !parsed.GetValue(noRegions),
            PhysicalOnly = parsed.GetValue(physical),
            Doublings = parsed.GetValue(doublings) ?? defaults.Doublings,
            Subharmonics = parsed.GetValue(subharmonics) ?? defaults.Subharmonics,
            Tolerance = ModelOptions.Number(parsed, tolerance) ?? defaults.Tolerance,
            Budget = ModelOptions.Number(parsed, budget) ?? defaults.Budget,
            StartFrom = [.. (parsed.GetValue(start) ?? []).Select(Seed)],
            Slices = [.. (parsed.GetValue(slice) ?? []).Select(text => ModelOptions.Assignment(text, slice.Name))],
        };
    }

    private object Write(ParseResult parsed, string shown, object diagram)
    {
        if (diagram is OneParameterDiagram line)
        {
            Print(parsed, line, line.Warnings, () => DiagramJson.Print(line));
            Save(parsed, () => parsed.GetValue(peaks) ? line.PlotPeaks(shown) : line.Plot(shown), path => line.Table().Save(path));
        }
        else if (diagram is TwoParameterDiagram plane)
        {
            Print(parsed, plane, plane.Warnings, () => DiagramJson.Print(plane));
            Save(parsed, () => plane.Plot(), path => plane.Table().Save(path));
        }
        return diagram;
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
