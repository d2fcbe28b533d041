using System.CommandLine;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary><c>pacemaker export</c>: writes a notebook as a C# program that needs no kernel.</summary>
internal static class ExportVerb
{
    public static Command Create()
    {
        var notebook = new Argument<string>("NOTEBOOK") { Description = "A path, a name, or the start of a name such as 05." };
        var output = new Option<string>("--out")
        {
            Description = "The program to write. By default, the notebook's name with .cs, in the current folder.",
            HelpName = "FILE.cs",
        };
        var force = new Option<bool>("--force") { Description = "Replace the file if it exists." };
        return new Command("export", "Write a notebook as a file-based C# app that saves the same figures.") { notebook, output, force }
            .Does(parsed => Export(parsed.GetRequiredValue(notebook), parsed.GetValue(output), parsed.GetValue(force)));
    }

    private static void Export(string name, string? path, bool force)
    {
        NotebookFile[] matches = NotebookFolder.Load([name]);
        if (matches.Length != 1)
        {
            throw new InputException($"'{name}' starts the names of {matches.Length} notebooks. Name one.");
        }
        NotebookFile notebook = matches[0];
        path ??= notebook.Name + ".cs";
        if (!path.EndsWith(".cs", StringComparison.Ordinal))
        {
            throw new InputException($"--out '{path}' must end with .cs.");
        }
        if (File.Exists(path) && !force)
        {
            throw new InputException($"'{path}' exists. Add --force to replace it.");
        }
        string appFolder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        string FromApp(string target) => Path.GetRelativePath(appFolder, target).Replace('\\', '/');
        string library = NotebookFolder.Checkout is { } checkout
            ? "#:project " + FromApp(Path.Combine(checkout, "lib", "Pacemaker.Notebooks", "Pacemaker.Notebooks.csproj"))
            : $"#:package Pacemaker.Notebooks@{typeof(Figure).Assembly.GetName().Version!.ToString(3)}";
        AtomicFile.Write(path, $"{library}\n{NotebookApp.Write(notebook)}");
        Console.WriteLine($"Wrote {path}. Run it with: dotnet run -c Release --file \"{path}\"");
    }
}
