using System.CommandLine;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary><c>pacemaker sweep</c>: counts spikes over a grid, resumably; and <c>pacemaker merge</c>, which gathers its shards.</summary>
internal static class SweepVerb
{
    public static Command Create()
    {
        var model = new ModelOptions();
        var vary = new Option<string[]>("--vary")
        {
            Description = "A parameter or an initial value, and its grid. Give one or two.",
            HelpName = "NAME=LO:HI:COUNT",
            Required = true,
        };
        var spikes = new Option<string>("--spikes")
        {
            Description = "A spike is this variable rising through this level.",
            HelpName = "VARIABLE=THRESHOLD",
            Required = true,
        };
        var discard = new Option<string>("--discard")
        {
            Description = "The transient to ignore. By default the file's trans, or else its total.",
            HelpName = "T",
        };
        var until = new Option<string>("--until") { Description = "The end time of a point that does not settle sooner.", HelpName = "T" };
        var step = new Option<string>("--dt") { Description = "The Runge-Kutta step. By default the file's dt.", HelpName = "DT" };
        var shard = new Option<string>("--shard")
        {
            Description = "Compute only share I of N, into a folder that all shards use.",
            HelpName = "I/N",
        };
        var slurm = new Option<string>("--slurm")
        {
            Description = "Compute nothing, but write DIR/sweep.sbatch, a Slurm array of N shards.",
            HelpName = "N",
        };
        var output = new Option<string>("--out")
        {
            Description = "The folder for the results. A sweep that was stopped resumes there.",
            HelpName = "DIR",
            Required = true,
        };
        var plot = new PlotOption();
        var command = new Command("sweep", "Count spikes per period over one or two parameters, and write DIR/sweep.csv.")
        {
            vary, spikes, discard, until, step, shard, slurm, output,
        };
        return plot.AddTo(model.AddTo(command)).Does(parsed =>
        {
            var options = new FiringOptions
            {
                Discard = ModelOptions.Number(parsed, discard),
                Until = ModelOptions.Number(parsed, until),
                Step = ModelOptions.Number(parsed, step),
            };
            (string variable, double threshold) = ModelOptions.Assignment(parsed.GetRequiredValue(spikes), spikes.Name, spikes.HelpName);
            SweepAxis[] axes = [.. parsed.GetRequiredValue(vary).Select(ParseAxis)];
            var job = new SweepJob(model.Load(parsed), new Spike(variable, threshold), axes, options);
            Shard? share = parsed.GetValue(shard) is { } text ? Shard.Parse(text) : null;
            int? arraySize = parsed.GetValue(slurm) is { } size ? ParseArraySize(size, share) : null;
            var folder = SweepFolder.OpenOrCreate(parsed.GetRequiredValue(output), SweepSettings.Of(job));
            if (arraySize is { } shards)
            {
                // Each job gets the same arguments, less --slurm and its value.
                int own = parsed.Tokens.ToList().IndexOf(parsed.GetResult(slurm)!.IdentifierToken!);
                IEnumerable<string> arguments = parsed.Tokens.Where((_, i) => i != own && i != own + 1).Select(token => token.Value);
                Console.WriteLine(BatchScript.Write(folder, shards, arguments));
                return;
            }
            TiledSweep.Compute(folder, new SweepJob(job.Model, folder.Settings.Spike, job.Axes, folder.Settings.Options), share);
            if (share is not null && TiledSweep.DescribeMissing(folder) is { } missing)
            {
                ProgressLine.Say($"Shard {share} is finished. {missing}");
                return;
            }
            Finish(folder, plot, parsed);
        });
    }

    public static Command CreateMerge()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder of a sweep." };
        var plot = new PlotOption();
        const string Purpose = "Write a sweep's tables from its finished tiles, or name the shards that are missing.";
        var command = new Command("merge", Purpose) { folder };
        return plot.AddTo(command)
            .Does(parsed => Finish(SweepFolder.Open(parsed.GetRequiredValue(folder)), plot, parsed));
    }

    private static void Finish(SweepFolder folder, PlotOption plot, ParseResult parsed)
    {
        SpikeMap map = TiledSweep.Merge(folder);
        Verb.Warn(map.Warnings);
        plot.Save(parsed, map.Plot);
        ProgressLine.Clear();
        Console.WriteLine(folder.Locate("sweep.csv"));
    }

    private static SweepAxis ParseAxis(string text) =>
        ModelOptions.Named(text) is (var name, [var low, var high, var points]) && Shard.Whole(points) is { } count
            ? ModelOptions.Range(name, low, high).Points(count)
            : throw new InputException($"--vary takes NAME=LO:HI:COUNT, with a whole number of points, not '{text}'.");

    private static int ParseArraySize(string text, Shard? shard)
    {
        if (shard is not null)
        {
            throw new InputException("Give --slurm or --shard, not both: the batch script chooses each job's shard.");
        }
        return Shard.Whole(text) is >= 1 and <= Shard.MostShards and int count
            ? count
            : throw new InputException($"--slurm takes a number of shards from 1 to {Shard.MostShards}, not '{text}'.");
    }
}
