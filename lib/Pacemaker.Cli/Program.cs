using System.CommandLine;
using Pacemaker.Cli;

// What fails outside a verb, or on a thread that a cell started, is reported like any other error.
AppDomain.CurrentDomain.UnhandledException += (_, unhandled) => Environment.Exit(Verb.Report((Exception)unhandled.ExceptionObject));

// A console on Windows starts with a code page that has no Greek.
using var encoding = new Utf8Console();

var root = new RootCommand("Reproduces the Pacemaker workbook, and analyses models in XPPAUT's .ode format or in CellML.")
{
    ReproduceVerb.Create(),
    SimulateVerb.Create(),
    SweepVerb.Create(),
    SweepVerb.CreateMerge(),
    DiagramVerb.Create(),
    ConvertVerb.Create(),
    NewVerb.Create(),
    HandoutVerb.Create(),
    KernelVerb.Create(),
    ExportVerb.Create(),
};

// No argument names a response file: one that starts with @ is taken as it stands.
ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
{
    foreach (var error in parsed.Errors)
    {
        Console.Error.WriteLine($"error: {error.Message}");
    }
    string verb = parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ";
    Console.Error.WriteLine($"See 'pacemaker {verb}--help'.");
    return Verb.BadInput;
}
return parsed.Invoke();
