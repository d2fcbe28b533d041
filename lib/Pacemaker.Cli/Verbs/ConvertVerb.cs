using System.CommandLine;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary><c>pacemaker convert</c>: writes a CellML model as an .ode file.</summary>
internal static class ConvertVerb
{
    public static Command Create()
    {
        var model = new Argument<string>("MODEL.cellml") { Description = "A file in CellML 1.0, 1.1 or 2.0." };
        var output = new Option<string>("--out") { Description = "The file to write, in place of printing.", HelpName = "FILE.ode" };
        var force = new Option<bool>("--force") { Description = "Replace the file if it exists." };
        return new Command("convert", "Write a CellML model in the .ode format, to read and edit.") { model, output, force }
            .Does(parsed => Convert(parsed.GetRequiredValue(model), parsed.GetValue(output), parsed.GetValue(force)));
    }

    private static void Convert(string source, string? path, bool force)
    {
        var file = new CellMLFile(TextFile.Read(source), Path.GetFileName(source), Path.GetDirectoryName(Path.GetFullPath(source)));
        string text = CellMLReader.Translate(file);
        Verb.Warn(Model.Load(source).Warnings);
        if (path is null)
        {
            using StreamWriter printed = Verb.OpenOutput();
            printed.Write(text);
            return;
        }
        // Converting again must not undo the edits that were made since.
        if (!force && new FileInfo(path) is { Exists: true, Length: > 0 } && File.ReadAllText(path) != text)
        {
            throw new InputException($"'{path}' exists. Add --force to replace it.");
        }
        AtomicFile.Write(path, text);
        Console.WriteLine($"Wrote {path}.");
    }
}
