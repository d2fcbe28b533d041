using System.Globalization;

namespace Pacemaker.Cli;

/// <summary>
/// One of <paramref name="Count"/> shares of a sweep's tiles, numbered from 1. Tiles are dealt out in turn, which evens out their costs.
/// </summary>
internal sealed record Shard(int Number, int Count)
{
    public const int MostShards = 100_000;

    /// <summary>Shard 0 is shard N, so that an array of jobs may count from 0 or from 1.</summary>
    public static Shard Parse(string text) =>
        text.Split('/') is [var first, var second] && Whole(first) is { } number
            && Whole(second) is >= 1 and <= MostShards and int count && number <= count
            ? new Shard(number == 0 ? count : number, count)
            : throw new InputException($"--shard takes I/N, with I from 1 to N and N at most {MostShards}, not '{text}'.");

    public static Shard Owning(int tile, int count) => new(tile % count + 1, count);

    public static int? Whole(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;

    public override string ToString() => $"{Number}/{Count}";
}
