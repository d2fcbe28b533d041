using System.CommandLine;

namespace Pacemaker.Cli;

/// <summary><c>pacemaker new</c>: writes a working folder with a notebook, a model and the library that runs them.</summary>
internal static class NewVerb
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder to write. Files of yours that are already in it are kept." };
        return new Command("new", "Write a folder with a notebook and a model to edit, which run without the checkout.") { folder }
            .Does(parsed => Write(parsed.GetRequiredValue(folder)));
    }

    private static void Write(string folder)
    {
        new WorkFolder(folder).Write(EmbeddedFiles.Under("starter/"));
        Console.WriteLine($"Wrote {folder}. Open it in VS Code or Jupyter, or run: pacemaker reproduce \"{folder}\"");
        Console.WriteLine(WorkFolder.KernelAdvice);
    }
}
