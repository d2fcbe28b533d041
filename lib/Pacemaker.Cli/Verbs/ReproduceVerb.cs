using System.CommandLine;
using System.Diagnostics;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary><c>pacemaker reproduce</c>: runs notebooks, and writes their figures, their claims and a gallery.</summary>
internal static class ReproduceVerb
{
    // Each kernel holds a compiler's worth of memory, and the analyses use further cores themselves.
    private const int DefaultJobs = 2;

    public static Command Create()
    {
        var notebooks = new Argument<string[]>("NOTEBOOK")
        {
            Description = "A path, a name, or the start of a name such as 05. By default, the whole workbook.",
        };
        var output = new Option<string>("--out") { Description = "The folder to write.", HelpName = "DIR", DefaultValueFactory = _ => "out" };
        var update = new Option<bool>("--update") { Description = "Also refresh the outputs stored in the notebooks themselves." };
        var answers = new Option<bool>("--answers") { Description = "Also run the worked answers to the experiments." };
        var jobs = new Option<int>("--jobs")
        {
            Description = "How many notebooks run at once.",
            HelpName = "N",
            DefaultValueFactory = _ => Math.Min(DefaultJobs, Environment.ProcessorCount),
        };
        return new Command("reproduce", "Run the notebooks and write a gallery of their figures and claims.") { notebooks, output, update, answers, jobs }
            .Does(parsed => Run(
                parsed.GetValue(notebooks) ?? [], parsed.GetValue(output)!, parsed.GetValue(update), parsed.GetValue(answers), parsed.GetValue(jobs)));
    }

    private static void Run(string[] names, string folder, bool update, bool withAnswers, int jobs)
    {
        NotebookFile[] notebooks = [.. NotebookFolder.Select(names).Select(NotebookFile.Load)];
        string Executed(NotebookFile notebook) => Path.GetFullPath(Path.Combine(folder, "notebooks", notebook.Name + ".ipynb"));
        if (jobs < 1 || folder.Length == 0)
        {
            throw new InputException(jobs < 1 ? $"--jobs must be at least 1, not {jobs}." : "--out needs the name of a folder.");
        }
        if (update && notebooks.Any(notebook => notebook.FullPath.StartsWith(NotebookFolder.Shipped, StringComparison.Ordinal)))
        {
            throw new InputException("--update works in a checkout, or on notebooks named by their paths. It does not change those that ship with the tool.");
        }
        if (notebooks.FirstOrDefault(notebook => Executed(notebook) == notebook.FullPath) is { } overwritten)
        {
            throw new InputException(
                $"--out '{folder}' would overwrite '{overwritten.FullPath}'. Choose another folder, and add --update to refresh the notebook.");
        }
        // Written first, so that a folder that cannot be written is found before the work is done.
        AtomicFile.Write(Path.Combine(folder, "index.html"), Html.Page("The Pacemaker workbook", "<p>This run has not finished.</p>"));
        ProgressLine.Say($"Running {notebooks.Length} notebook{(notebooks.Length == 1 ? "" : "s")}.");
        Notebook.Setup();

        int cells = notebooks.Sum(notebook => notebook.Cells.Count(cell => cell.IsCode));
        int cellsDone = 0;
        int finished = 0;
        NotebookRun RunOne(NotebookFile notebook)
        {
            var clock = Stopwatch.StartNew();
            // The analyses inside a cell can be cancelled, but only whole cells are counted as progress.
            void CountCell() => ProgressLine.Show(new WorkProgress("Running cells", (double)Interlocked.Increment(ref cellsDone) / cells));
            NotebookRun run = Work.Watch(() => NotebookRun.Execute(notebook, withAnswers, CountCell), cancellation: Work.Cancellation);
            string json = notebook.ToJson();
            AtomicFile.Write(Executed(notebook), json);
            foreach (GalleryFigure figure in run.Figures)
            {
                AtomicFile.Write(Path.Combine(folder, "figures", figure.Id + ".png"), figure.Png);
            }
            if (update && run.Failure is null)
            {
                AtomicFile.Write(notebook.FullPath, json);
            }
            ProgressLine.Say($"[{Interlocked.Increment(ref finished)}/{notebooks.Length}] {notebook.Name}: "
                + (run.Failure is null ? $"{run.Figures.Count()} figures, {run.Claims.Count()} claims, {clock.Elapsed.TotalSeconds:F1} s" : "failed"));
            return run;
        }
        Report(InTurns(notebooks, jobs, RunOne), folder);
    }

    /// <summary>Runs a few notebooks at a time, on threads of their own so that the pool is left to the analyses.</summary>
    private static NotebookRun[] InTurns(NotebookFile[] notebooks, int jobs, Func<NotebookFile, NotebookRun> run)
    {
        var runs = new NotebookRun[notebooks.Length];
        int next = -1;
        void TakeTurns()
        {
            for (int i = Interlocked.Increment(ref next); i < runs.Length; i = Interlocked.Increment(ref next))
            {
                runs[i] = run(notebooks[i]);
                // The collector does not see a kernel's native memory, and on a large machine would let gigabytes pile up.
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
            }
        }
        int workers = Math.Min(jobs, runs.Length);
        Task.WhenAll(Enumerable.Range(0, workers).Select(_ => Task.Factory.StartNew(TakeTurns, TaskCreationOptions.LongRunning))).GetAwaiter().GetResult();
        return runs;
    }

    private static void Report(NotebookRun[] runs, string folder)
    {
        string index = Path.Combine(folder, "index.html");
        AtomicFile.Write(Path.Combine(folder, "claims.csv"), new ClaimTable([.. runs.SelectMany(run => run.Claims)]).Table().ToCsv());
        AtomicFile.Write(index, Gallery.Of(runs));
        Verb.Warn(runs.SelectMany(run => run.Figures).CountBy(figure => figure.Id).Where(id => id.Value > 1)
            .Select(id => $"{id.Value} figures have the id '{id.Key}', and only one of them is kept."));
        using (StreamWriter output = Verb.OpenOutput())
        {
            output.WriteLine($"{Gallery.Summary(runs)}\nOpen {index}");
        }
        if (runs.Select(run => run.Failure?.Message).OfType<string>().ToArray() is { Length: > 0 } failures)
        {
            throw new ComputationException(string.Join("\nerror: ", failures));
        }
    }
}
