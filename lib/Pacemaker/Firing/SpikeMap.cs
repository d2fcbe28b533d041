using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Pacemaker;

/// <summary>The <see cref="FiringPattern.Count"/> at each point of a sweep, with the settings that gave it.</summary>
public sealed class SpikeMap
{
    // The points whose period has as many spikes as stand for no period. A stored map lists them only if it has any.
    private const string LongBurstsKey = "periods of 35";

    private readonly int[] counts;
    private readonly SortedSet<int> longBursts = [];

    internal SpikeMap(SweepSettings settings, IEnumerable<FiringPattern> patterns)
    {
        (Settings, counts) = (settings, new int[settings.Count]);
        foreach ((int point, FiringPattern pattern) in patterns.Index())
        {
            counts[point] = pattern.Count;
            if (pattern is { Count: FiringPattern.AperiodicCount, Class: FiringClass.Bursting })
            {
                longBursts.Add(point);
            }
        }
    }

    private SpikeMap(SweepSettings settings, int[] counts, IEnumerable<int> longBursts) =>
        (Settings, this.counts, this.longBursts) = (settings, counts, [.. longBursts]);

    /// <summary>The one or two axes.</summary>
    public IReadOnlyList<SweepAxis> Axes => Settings.Axes;

    /// <summary>What counted as a spike.</summary>
    public Spike Spike => Settings.Spike;

    /// <summary>The window and the step that were used.</summary>
    public FiringOptions Options => Settings.Options;

    /// <summary>Every point's count, with the last axis running fastest.</summary>
    public IReadOnlyList<int> Counts => counts;

    /// <summary>How many points blew up or could not be decided, and what to do about it.</summary>
    public IReadOnlyList<string> Warnings
    {
        get
        {
            IEnumerable<string> Tell(int count, string what) => Array.IndexOf(counts, count) is >= 0 and int first
                ? [$"{counts.AsSpan().Count(count)} of {counts.Length} points, the first at {Place(first)}, {what}"]
                : [];
            return
            [
                .. Tell(FiringPattern.BlownUpCount, $"blew up. A step below {Options.Step?.Show()} may help."),
                .. Tell(FiringPattern.UndecidedCount,
                $"are undecided: the window from {Options.Discard?.Show()} to {Options.Until?.Show()} is too short for them."),
            ];
        }
    }

    internal SweepSettings Settings { get; }

    /// <summary>The count at a position along each axis.</summary>
    public int this[params ReadOnlySpan<int> position] => counts[SweepAxis.Flatten(Axes, position)];

    /// <summary>
    /// Whether the point at this index of <see cref="Counts"/> has no period. Its count cannot tell that from a period of 35 spikes.
    /// </summary>
    public bool IsAperiodic(int point) => counts[point] == FiringPattern.AperiodicCount && !longBursts.Contains(point);

    /// <summary>Reads the <c>map.json.gz</c> that <c>pacemaker sweep</c> leaves in its folder.</summary>
    /// <exception cref="InputException">The file cannot be read, is damaged, or has another version.</exception>
    public static SpikeMap Load(string path) => Read(() => File.OpenRead(InputPath.Find(path)), path);

    /// <summary>The line of a two-parameter map on which <paramref name="name"/> is nearest to <paramref name="value"/>.</summary>
    public SpikeMap Slice(string name, double value)
    {
        if (Axes.Count != 2)
        {
            throw new InputException("Only a map with two axes has slices.");
        }
        int held = Axes.Select(axis => axis.Range.Name).ToArray().Require(name, "axis");
        int index = Axes[held].IndexOf(value);
        int Point(int i) => SweepAxis.Flatten(Axes, held == 0 ? [index, i] : [i, index]);
        int[] points = [.. Enumerable.Range(0, Axes[1 - held].Count).Select(Point)];
        IEnumerable<int> bursts = Enumerable.Range(0, points.Length).Where(i => longBursts.Contains(points[i]));
        return new SpikeMap(Settings.Holding(held, index), Array.ConvertAll(points, point => counts[point]), bursts);
    }

    /// <inheritdoc/>
    public override string ToString() => $"{Settings.ModelName}: {string.Join(", ", Axes)}";

    internal static SpikeMap Read(Func<Stream> open, string name)
    {
        try
        {
            using var stream = new GZipStream(open(), CompressionMode.Decompress);
            using JsonDocument document = JsonDocument.Parse(stream);
            var settings = new SweepSettings(JsonNode.Parse(document.RootElement.GetProperty("settings").GetRawText()), name);
            int[] counts = [.. document.RootElement.GetProperty("spikes").EnumerateArray().Select(count => count.GetInt32())];
            bool listsBursts = document.RootElement.TryGetProperty(LongBurstsKey, out JsonElement bursts);
            return counts.Length == settings.Count
                ? new SpikeMap(settings, counts, listsBursts ? bursts.EnumerateArray().Select(point => point.GetInt32()) : [])
                : throw new InvalidDataException($"It has {counts.Length} counts for {settings.Count} points.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException
            or InvalidDataException or JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException($"Cannot read the map '{name}': {error.Message}", error);
        }
    }

    internal void Write(Stream destination)
    {
        using var stream = new GZipStream(destination, CompressionLevel.SmallestSize, leaveOpen: true);
        using var writer = new Utf8JsonWriter(stream);
        writer.WriteStartObject();
        writer.WritePropertyName("settings");
        Settings.Json.WriteTo(writer);
        writer.WriteStartArray("spikes");
        Array.ForEach(counts, writer.WriteNumberValue);
        writer.WriteEndArray();
        if (longBursts.Count > 0)
        {
            writer.WriteStartArray(LongBurstsKey);
            longBursts.ToList().ForEach(writer.WriteNumberValue);
            writer.WriteEndArray();
        }
        writer.WriteEndObject();
    }

    private string Place(int point) =>
        new NamedValues([.. Axes.Select(axis => axis.Range.Name)], SweepJob.ValuesAt(Axes, point)).ToString();
}
