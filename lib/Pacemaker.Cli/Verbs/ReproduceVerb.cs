using System.CommandLine;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary><c>pacemaker reproduce</c>: runs notebooks, and writes them as a book with their figures and claims.</summary>
internal static class ReproduceVerb
{
    public static Command Create()
    {
        var notebooks = new Argument<string[]>("NOTEBOOK")
        {
            Description = "A path, a folder of notebooks, a name, or the start of a name such as 05. By default, the whole workbook.",
        };
        var output = new Option<string>("--out")
        {
            Description = "The folder to write.",
            HelpName = "DIR",
            DefaultValueFactory = _ => "out",
        };
        var update = new Option<bool>("--update") { Description = "Also refresh the outputs stored in the notebooks themselves." };
        var answers = new Option<bool>("--answers") { Description = "Also run the worked answers, and put their outputs in the book." };
        var jobs = new Option<int>("--jobs")
        {
            Description = "How many notebooks run at once.",
            HelpName = "N",
            DefaultValueFactory = _ => NotebookBatch.DefaultJobs,
        };
        return new Command("reproduce", "Run the notebooks, and write them as a book with a gallery of their figures and claims.")
        {
            notebooks, output, update, answers, jobs,
        }.Does(parsed => Run(
            names: parsed.GetValue(notebooks) ?? [],
            folder: parsed.GetValue(output)!,
            update: parsed.GetValue(update),
            withAnswers: parsed.GetValue(answers),
            jobs: parsed.GetValue(jobs)));
    }

    private static void Run(string[] names, string folder, bool update, bool withAnswers, int jobs)
    {
        NotebookFile[] notebooks = NotebookFolder.Load(names);
        Check(notebooks, folder, update, jobs);
        string root = Path.GetFullPath(folder);
        // Written first, so that a folder that cannot be written is found before the work is done.
        AtomicFile.Write(Path.Combine(folder, "index.html"), Html.Page("Unfinished", "<p>This run has not finished.</p>"));

        // A file that a spreadsheet or a viewer has locked must not cost the others.
        var unwritten = new System.Collections.Concurrent.ConcurrentQueue<string>();
        void Write(string path, byte[] bytes)
        {
            try
            {
                AtomicFile.Write(Path.Combine(root, path), bytes);
            }
            catch (InputException error)
            {
                unwritten.Enqueue(error.Message);
            }
        }
        void Save(NotebookRun run)
        {
            byte[] json = System.Text.Encoding.UTF8.GetBytes(run.Notebook.ToJson());
            Write(Executed(root, run.Notebook), json);
            foreach (GalleryFigure figure in run.Figures)
            {
                Write($"figures/{figure.Id}.png", figure.Png);
            }
            if (update && run.Failure is null)
            {
                Write(run.Notebook.FullPath, json);
            }
        }
        NotebookRun[] runs = new NotebookBatch(notebooks, withAnswers).Run(jobs, Save);
        foreach (var (path, bytes) in new Book(runs).Files())
        {
            Write(path, bytes);
        }
        Write("claims.csv", Csv.FileBytes(new ClaimTable([.. runs.SelectMany(run => run.Claims)]).Table().ToCsv()));
        if (MarkSheet.Of(runs) is { } marks)
        {
            Write("marks.csv", Csv.FileBytes(marks.ToCsv()));
        }
        Report(runs, Path.Combine(folder, "index.html"), unwritten);
    }

    private static string Executed(string folder, NotebookFile notebook) =>
        Path.GetFullPath(Path.Combine(folder, "notebooks", notebook.Name + ".ipynb"));

    private static void Check(NotebookFile[] notebooks, string folder, bool update, int jobs)
    {
        if (jobs < 1)
        {
            throw new InputException($"--jobs must be at least 1, not {jobs}.");
        }
        if (folder.Length == 0)
        {
            throw new InputException("--out needs the name of a folder.");
        }
        if (update && notebooks.Any(NotebookFolder.IsShipped))
        {
            throw new InputException(
                "--update works in a checkout, or on notebooks named by their paths. It does not change those that ship with the tool.");
        }
        if (notebooks.FirstOrDefault(notebook => Executed(folder, notebook) == notebook.FullPath) is { } overwritten)
        {
            const string Advice = "Choose another folder, and add --update to refresh the notebook.";
            throw new InputException($"--out '{folder}' would overwrite '{overwritten.FullPath}'. {Advice}");
        }
    }

    private static void Report(NotebookRun[] runs, string index, IEnumerable<string> unwritten)
    {
        Verb.Warn(runs.SelectMany(run => run.Figures).CountBy(figure => figure.Id).Where(id => id.Value > 1)
            .Select(id => $"{id.Value} figures have the id '{id.Key}', and only one of them is kept."));
        using (StreamWriter output = Verb.OpenOutput())
        {
            output.Write(MarkSheet.Of(runs) is { } marks ? $"{TextTable.Of(marks)}\n" : "");
            output.WriteLine($"{Gallery.Summary(runs)}\nOpen {index}");
        }
        string[] failures = [.. runs.Select(run => run.Failure?.Message).OfType<string>(), .. unwritten];
        if (failures.Length > 0)
        {
            throw new ComputationException(string.Join("\nerror: ", failures));
        }
    }
}
