using System.Text;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>Fills a sweep's folder with tiles, and merges them into its tables. Only the tiles in hand are in memory.</summary>
internal static class TiledSweep
{
    private const string ShardsFile = "shards.txt";
    private const int MostNamed = 20;

    /// <summary>Computes the shard's tiles, or all tiles, that are missing or damaged.</summary>
    public static void Compute(SweepFolder folder, SweepJob job, Shard? shard)
    {
        if (shard is not null)
        {
            RecordShards(folder, shard.Count);
        }
        int[] wanted = [.. Enumerable.Range(0, folder.TileCount).Where(tile => shard is null || Shard.Owning(tile, shard.Count) == shard)];
        int[] missing = Array.FindAll(wanted, tile => folder.ReadTile(tile) is null);
        Verb.Warn(missing.Select(folder.TilePath).Where(File.Exists).Select(file => $"'{file}' is damaged, and will be computed again."));
        if (missing.Length < wanted.Length)
        {
            ProgressLine.Say($"Resuming: {wanted.Length - missing.Length} of {wanted.Length} tiles are already finished.");
        }
        var unfinished = new Dictionary<int, SortedList<int, FiringPattern>>();
        IEnumerable<int> points = missing.SelectMany(tile => Enumerable.Range(tile * folder.TileSize, folder.PointsIn(tile)));
        job.Run(points, missing.Sum(folder.PointsIn), (point, pattern) =>
        {
            int tile = point / folder.TileSize;
            unfinished.TryAdd(tile, []);
            SortedList<int, FiringPattern> patterns = unfinished[tile];
            patterns.Add(point, pattern);
            if (patterns.Count == folder.PointsIn(tile))
            {
                folder.WriteTile(tile, patterns.Values);
                unfinished.Remove(tile);
            }
        });
    }

    /// <summary>Notes how the tiles are shared out, so that a merge can name the shard that owes one.</summary>
    public static void RecordShards(SweepFolder folder, int count) => WriteText(folder, ShardsFile, writer => writer.Write($"{count}\n"));

    /// <summary>What the folder still lacks, in words, or null if it is complete.</summary>
    public static string? DescribeMissing(SweepFolder folder)
    {
        int[] missing = [.. Enumerable.Range(0, folder.TileCount).Where(tile => folder.ReadTile(tile) is null)];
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
        string[] damaged = [.. missing.Select(folder.TilePath).Where(File.Exists)];
        return damaged.Length > 0 ? $"{text} Damaged: {Listed(damaged)}." : text;
    }

    /// <summary>Writes the tables of a complete folder. <c>sweep.csv</c> comes last, so that it marks the end.</summary>
    public static SpikeMap Merge(SweepFolder folder)
    {
        IReadOnlyList<SweepAxis> axes = folder.Settings.Axes;
        string[] names = [.. axes.Select(axis => axis.Range.Name)];
        IEnumerable<FiringPattern> patterns = Enumerable.Range(0, folder.TileCount).SelectMany(tile =>
        {
            Work.Report("merging", tile / (double)folder.TileCount);
            return folder.ReadTile(tile)
                ?? throw new ComputationException($"{DescribeMissing(folder)} Run the sweep or those shards again; finished tiles are kept.");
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

    private static string Listed(object[] items) =>
        string.Join(", ", items.Take(MostNamed)) + (items.Length > MostNamed ? $" and {items.Length - MostNamed} more" : "");
}
