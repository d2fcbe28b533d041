using System.Text;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>Fills a sweep's folder with tiles, and merges them into its tables. Only the tiles in hand are in memory.</summary>
internal static class TiledSweep
{
    private const string ShardsFile = "shards.txt";
    private const int MostNamed = 20;

    /// <summary>Computes the shard's tiles, or all tiles, that are missing or damaged, and the doubtful points of older tiles.</summary>
    public static void Compute(SweepFolder folder, SweepJob job, Shard? shard)
    {
        if (shard is not null)
        {
            RecordShards(folder, shard.Count);
        }
        int[] wanted = [.. Enumerable.Range(0, folder.TileCount).Where(tile => shard is null || Shard.Owning(tile, shard.Count) == shard)];
        int[] missing = Array.FindAll(wanted, tile => folder.ReadTile(tile) is null);
        Verb.Warn(Damaged(folder, missing).Select(file => $"'{file}' is damaged, and will be computed again."));
        int older = missing.Count(tile => Older(folder, tile) is not null), finished = wanted.Length - missing.Length + older;
        if (finished > 0)
        {
            string review = older > 0 ? $" {older} are from release 0.1.0, and their points that it may have misjudged are run again." : "";
            ProgressLine.Say($"Resuming: {finished} of {wanted.Length} tiles are already finished.{review}");
        }

        FiringPattern?[] Trusted(int tile) => Older(folder, tile) is { } patterns
            ? Array.ConvertAll(patterns, pattern => job.Runner.Doubts(pattern) ? null : pattern)
            : new FiringPattern?[folder.PointsIn(tile)];
        var unfinished = new Dictionary<int, FiringPattern?[]>();
        void WriteIfWhole(int tile)
        {
            if (!unfinished[tile].Contains(null) && unfinished.Remove(tile, out FiringPattern?[]? patterns))
            {
                folder.WriteTile(tile, patterns!);
            }
        }
        int[] Begin(int tile)
        {
            FiringPattern?[] patterns = unfinished[tile] = Trusted(tile);
            WriteIfWhole(tile);
            return [.. Enumerable.Range(0, patterns.Length).Where(i => patterns[i] is null).Select(i => tile * folder.TileSize + i)];
        }
        job.Run(missing.SelectMany(Begin), missing.Sum(tile => Trusted(tile).Count(pattern => pattern is null)), (point, pattern) =>
        {
            unfinished[point / folder.TileSize][point % folder.TileSize] = pattern;
            WriteIfWhole(point / folder.TileSize);
        });
    }

    /// <summary>Notes how the tiles are shared out, so that a merge can name the shard that owes one.</summary>
    public static void RecordShards(SweepFolder folder, int count) => WriteText(folder, ShardsFile, writer => writer.Write($"{count}\n"));

    /// <summary>What the folder still lacks, in words, or null if it is complete.</summary>
    public static string? DescribeMissing(SweepFolder folder, int version = SweepFolder.TileVersion)
    {
        int[] missing = [.. Enumerable.Range(0, folder.TileCount).Where(tile => folder.ReadTile(tile, version) is null)];
        if (missing.Length == 0)
        {
            return null;
        }
        string text = $"'{folder.Path}' lacks {missing.Length} of its {folder.TileCount} tiles.";
        if (File.Exists(folder.Locate(ShardsFile)) && Shard.Whole(File.ReadAllText(folder.Locate(ShardsFile)).Trim()) is > 0 and int count)
        {
            IEnumerable<Shard> owners = missing.Select(tile => Shard.Owning(tile, count)).Distinct();
            text += $" Shards missing or unfinished: {Listed([.. owners.OrderBy(shard => shard.Number)])}.";
        }
        string[] damaged = [.. Damaged(folder, missing)];
        return damaged.Length > 0 ? $"{text} Damaged: {Listed(damaged)}." : text;
    }

    /// <summary>Writes the tables of a complete folder. <c>sweep.csv</c> comes last, so that it marks the end.</summary>
    public static SpikeMap Merge(SweepFolder folder)
    {
        IReadOnlyList<SweepAxis> axes = folder.Settings.Axes;
        string[] names = [.. axes.Select(axis => axis.Range.Name)];
        // One table never mixes two rules, so older tiles serve only if all are.
        int version = folder.HasTileOf(SweepFolder.TileVersion) ? SweepFolder.TileVersion : SweepFolder.FirstTileVersion;
        if (version == SweepFolder.FirstTileVersion && folder.HasTileOf(version))
        {
            Verb.Warn(["These tiles are from release 0.1.0, which could take firing for rest. Run the sweep again to check those points."]);
        }
        IEnumerable<FiringPattern> patterns = Enumerable.Range(0, folder.TileCount).SelectMany(tile =>
        {
            Work.Report("merging", tile / (double)folder.TileCount);
            return folder.ReadTile(tile, version) ?? throw new ComputationException(
                $"{DescribeMissing(folder, version)} Run the sweep or those shards again; finished tiles are kept.");
        });
        void WriteTable(string file, string[] header, Func<FiringPattern, IEnumerable<object?[]>> rows) => WriteText(folder, file, writer =>
        {
            Csv.WriteHeader(writer, [.. names, .. header]);
            foreach ((int point, FiringPattern pattern) in patterns.Index())
            {
                foreach (object?[] row in rows(pattern))
                {
                    Csv.WriteRow(writer, [.. SweepJob.ValuesAt(axes, point).Cast<object>(), .. row]);
                }
            }
        });

        var map = new SpikeMap(folder.Settings, patterns);
        folder.Write(folder.Locate("map.json.gz"), map.Write);
        WriteTable("periods.csv", ["class", "period"], pattern => [[pattern.ClassWord, pattern.Period]]);
        if (axes.Count == 1)
        {
            WriteTable("intervals.csv", ["interval"], pattern => pattern.Intervals.Select(interval => new object?[] { interval }));
        }
        WriteTable("sweep.csv", ["spikes"], pattern => [[pattern.Count]]);
        return map;
    }

    public static void WriteText(SweepFolder folder, string name, Action<TextWriter> content) => folder.Write(folder.Locate(name), stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
        content(writer);
    });

    private static FiringPattern[]? Older(SweepFolder folder, int tile) => folder.ReadTile(tile, SweepFolder.FirstTileVersion);

    private static IEnumerable<string> Damaged(SweepFolder folder, int[] missing) =>
        missing.Where(tile => Older(folder, tile) is null).Select(folder.TilePath).Where(File.Exists);

    private static string Listed(object[] items) =>
        string.Join(", ", items.Take(MostNamed)) + (items.Length > MostNamed ? $" and {items.Length - MostNamed} more" : "");
}
