using System.Diagnostics;
using Pacemaker.Notebooks;
using static Pacemaker.Cli.Wording;

namespace Pacemaker.Cli;

/// <summary>Runs notebooks a few at a time, each in its own folder, as an editor would.</summary>
internal sealed class NotebookBatch(NotebookFile[] notebooks, bool withAnswers)
{
    // Each kernel holds a compiler's worth of memory, and the analyses use further cores themselves.
    public static readonly int DefaultJobs = Math.Min(2, Environment.ProcessorCount);

    private readonly string startFolder = Environment.CurrentDirectory;
    private readonly NotebookRun[] runs = new NotebookRun[notebooks.Length];
    private readonly int cells = notebooks.Sum(notebook => notebook.Cells.Count(cell => cell.IsCode));
    private int cellsDone, finished;

    /// <summary>Gives the runs in the notebooks' order. Each is passed to <paramref name="save"/> as soon as it has ended.</summary>
    public NotebookRun[] Run(int jobs, Action<NotebookRun> save)
    {
        ProgressLine.Say($"Running {Counted(notebooks.Length, "notebook")}.");
        Notebook.Setup();
        int[] all = [.. Enumerable.Range(0, notebooks.Length)];
        // A process has one current folder, so only the notebooks of one folder run together.
        foreach (var neighbours in all.GroupBy(i => (Folder: FolderOf(notebooks[i]), IsShipped: NotebookFolder.IsShipped(notebooks[i]))))
        {
            Environment.CurrentDirectory = neighbours.Key.Folder;
            // The tool's own notebooks write to the user's folder, and read the models that ship beside them.
            InputPath.SecondFolder = neighbours.Key.IsShipped ? NotebookFolder.Shipped : startFolder;
            InTurns([.. neighbours], jobs, save);
        }
        // The library seeks a file in both folders, but a cell may also read one by itself.
        Environment.CurrentDirectory = startFolder;
        foreach (int i in all.Where(i => runs[i].Failure is { IsMissingFile: true } && FolderOf(notebooks[i]) != startFolder))
        {
            ProgressLine.Say($"{notebooks[i].Name} needs a file that is not beside it. Running it again in the current folder.");
            finished--;
            InTurns([i], jobs, save);
        }
        return runs;
    }

    private string FolderOf(NotebookFile notebook) =>
        NotebookFolder.IsShipped(notebook) ? startFolder : Path.GetDirectoryName(notebook.FullPath)!;

    /// <summary>Each job has a thread of its own, so that the pool is left to the analyses.</summary>
    private void InTurns(int[] chosen, int jobs, Action<NotebookRun> save)
    {
        int workers = Math.Min(jobs, chosen.Length);
        // A course's later notebooks are its longer ones. Begun last, one of them would leave the other cores idle at the end.
        int[] queue = workers > 1 ? [.. Enumerable.Reverse(chosen)] : chosen;
        int next = -1;
        void TakeTurns()
        {
            for (int turn = Interlocked.Increment(ref next); turn < queue.Length; turn = Interlocked.Increment(ref next))
            {
                runs[queue[turn]] = RunOne(notebooks[queue[turn]], save);
                ProcessMemory.Release();
            }
        }
        Task Start(int worker) => Task.Factory.StartNew(TakeTurns, TaskCreationOptions.LongRunning);
        Task.WhenAll(Enumerable.Range(0, workers).Select(Start)).GetAwaiter().GetResult();
    }

    private NotebookRun RunOne(NotebookFile notebook, Action<NotebookRun> save)
    {
        var clock = Stopwatch.StartNew();
        // The analyses inside a cell can be cancelled, but only whole cells are counted as progress.
        void CountCell()
        {
            double done = (double)Interlocked.Increment(ref cellsDone) / cells;
            ProgressLine.Show(new WorkProgress("Running cells", Math.Min(1, done)));
        }
        NotebookRun run = Work.Watch(() => NotebookRun.Execute(notebook, withAnswers, CountCell), cancellation: Work.Cancellation);
        save(run);
        string made = $"{Counted(run.Figures.Count(), "figure")}, {Counted(run.Claims.Count(), "claim")}";
        string outcome = run.Failure is null ? $"{made}, {clock.Elapsed.TotalSeconds:F1} s" : "failed";
        ProgressLine.Say($"[{Interlocked.Increment(ref finished)}/{notebooks.Length}] {notebook.Name}: {outcome}");
        return run;
    }
}
