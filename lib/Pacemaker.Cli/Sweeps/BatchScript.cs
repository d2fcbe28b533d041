namespace Pacemaker.Cli;

/// <summary>The Slurm script that runs a sweep as an array of shards.</summary>
internal static class BatchScript
{
    // Slurm's default MaxArraySize is 1001.
    private const int UsualHighestIndex = 1000;

    /// <summary>Writes the script for this tool with these arguments, and returns its path.</summary>
    public static string Write(SweepFolder folder, int shards, IEnumerable<string> arguments)
    {
        if (shards > folder.TileCount)
        {
            ProgressLine.Say($"The sweep has {folder.TileCount} tiles, so the array has that many jobs, not {shards}.");
            shards = folder.TileCount;
        }
        if (shards > UsualHighestIndex)
        {
            Verb.Warn([
                $"Most clusters refuse an array of more than {UsualHighestIndex} jobs. See MaxArraySize in 'scontrol show config'."]);
        }
        string host = Environment.ProcessPath!;
        string[] tool = Path.GetFileNameWithoutExtension(host) == "dotnet" ? [host, typeof(BatchScript).Assembly.Location] : [host];
        string script = $"""
            #!/bin/sh
            # Submit with sbatch. Its options override these, as in: sbatch --cpus-per-task=16 --time=2:00:00 sweep.sbatch
            # Submitting again resumes. The last shard to finish writes sweep.csv.
            #SBATCH --job-name=pacemaker-sweep
            #SBATCH --array=1-{shards}
            #SBATCH --ntasks=1
            #SBATCH --requeue
            cd {Quoted(Environment.CurrentDirectory)} || exit
            export DOTNET_PROCESSOR_COUNT="$SLURM_CPUS_ON_NODE"
            exec {string.Join(' ', tool.Concat(arguments).Select(Quoted))} --shard "$SLURM_ARRAY_TASK_ID/{shards}"

            """;
        TiledSweep.RecordShards(folder, shards);
        TiledSweep.WriteText(folder, "sweep.sbatch", writer => writer.Write(script.ReplaceLineEndings("\n")));
        return folder.Locate("sweep.sbatch");
    }

    private static string Quoted(string word) => $"'{word.Replace("'", @"'\''")}'";
}
