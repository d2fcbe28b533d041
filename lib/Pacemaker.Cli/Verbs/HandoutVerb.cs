using System.CommandLine;
using System.Text;

namespace Pacemaker.Cli;

/// <summary><c>pacemaker handout</c>: writes students' copies of notebooks, in a folder that runs without the checkout.</summary>
internal static class HandoutVerb
{
    public static Command Create()
    {
        var notebooks = new Argument<string[]>("NOTEBOOK")
        {
            Description = "A path, a folder of notebooks, a name, or the start of a name such as 05. By default, the whole workbook.",
        };
        var output = new Option<string>("--out")
        {
            Description = "The folder to write. Files that are already in it are kept.",
            HelpName = "DIR",
            Required = true,
        };
        return new Command("handout", "Write students' copies of notebooks: no answers, a cell for each experiment, and checks.")
        {
            notebooks, output,
        }.Does(parsed => Write(parsed.GetValue(notebooks) ?? [], parsed.GetRequiredValue(output)));
    }

    private static void Write(string[] names, string path)
    {
        var folder = new WorkFolder(path);
        NotebookFile[] notebooks = NotebookFolder.Load(names);
        static string FileName(NotebookFile notebook) => notebook.Name + ".ipynb";
        // Such a file would be kept, and so handed out with its answers.
        string[] existing = [.. notebooks.Select(notebook => Path.Combine(path, FileName(notebook))).Where(File.Exists)];
        if (existing.FirstOrDefault(file => NotebookFile.Load(file).Answers.Any()) is { } answered)
        {
            throw new InputException($"'{answered}' exists, and has worked answers. Choose another folder.");
        }
        NotebookRun[] runs = RunWithAnswers([.. notebooks.Where(Handout.HasChecks)]);
        var enclosures = new Enclosures(notebooks);
        (string, byte[]) Copy(NotebookFile notebook)
        {
            NotebookRun? run = Array.Find(runs, run => run.Notebook == notebook);
            NotebookFile handout = Handout.Of(notebook, run, (source, isCode) => enclosures.Relocated(notebook, source, isCode));
            return (FileName(notebook), Encoding.UTF8.GetBytes(handout.ToJson()));
        }
        (string, byte[])[] copies = [.. notebooks.Select(Copy)];
        folder.Write([.. copies, .. enclosures.Files]);
        Console.WriteLine($"Wrote {path}, with {Wording.Counted(copies.Length, "handout")}. Students open it in VS Code or Jupyter.");
        Console.WriteLine(WorkFolder.KernelAdvice);
    }

    /// <summary>A check recognises the number that the worked answer gives now.</summary>
    private static NotebookRun[] RunWithAnswers(NotebookFile[] notebooks)
    {
        var batch = new NotebookBatch(notebooks, withAnswers: true);
        NotebookRun[] runs = notebooks.Length == 0 ? [] : batch.Run(NotebookBatch.DefaultJobs, save: _ => { });
        string[] failures = [.. runs.Select(run => run.Failure?.Message).OfType<string>()];
        return failures.Length == 0 ? runs : throw new ComputationException(string.Join("\nerror: ", failures));
    }
}
