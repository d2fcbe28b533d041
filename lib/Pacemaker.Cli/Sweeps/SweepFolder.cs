using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>
/// A sweep's folder: its settings, and its finished points in tiles. Each file appears whole or not at all, and a tile's
/// bytes depend on the settings alone, so any number of processes may work in the folder and be killed at any moment.
/// </summary>
internal sealed class SweepFolder
{
    /// <summary>Tiles of version 1 have the same layout, but were classed by rules with faults.</summary>
    public const int TileVersion = 2, FirstTileVersion = 1;

    private const string SettingsFile = "sweep.json";

    // Many tiles share out evenly among shards, and small ones lose little to a kill. Stored folders depend on both numbers.
    private const int FewestTiles = 256, LargestTile = 1024;

    private readonly byte[] identity;

    private SweepFolder(string path, SweepSettings settings)
    {
        (Path, Settings) = (path, settings);
        identity = SHA256.HashData(Encoding.UTF8.GetBytes(settings.Identity));
        TileSize = Math.Clamp(settings.Count / FewestTiles, 1, LargestTile);
    }

    public string Path { get; }

    public SweepSettings Settings { get; }

    public int TileSize { get; }

    public int TileCount => (Settings.Count - 1) / TileSize + 1;

    private bool HasTile => Directory.Exists(Locate("tiles")) && (HasTileOf(TileVersion) || HasTileOf(FirstTileVersion));

    /// <summary>Opens a folder that a sweep has begun.</summary>
    public static SweepFolder Open(string path)
    {
        string file = System.IO.Path.Combine(path, SettingsFile);
        try
        {
            return File.Exists(file)
                ? new SweepFolder(path, new SweepSettings(JsonNode.Parse(File.ReadAllBytes(file)), file))
                : throw new InputException($"'{path}' is not the folder of a sweep: it has no {SettingsFile}.");
        }
        catch (JsonException error)
        {
            throw new InputException(
                $"'{file}' is damaged. Delete that file and run the sweep again; the finished tiles will be kept.", error);
        }
    }

    /// <summary>
    /// Begins a folder, or opens one that was begun with the same settings. One that the first release began keeps its rounding.
    /// </summary>
    public static SweepFolder OpenOrCreate(string path, SweepSettings settings)
    {
        var older = new SweepFolder(path, settings.AsFirstRelease());
        bool isOlder = File.Exists(older.Locate(SettingsFile)) ? Open(path).Settings.Options.RoundsAsFirstRelease : older.HasTile;
        SweepFolder folder = isOlder ? older : new SweepFolder(path, settings);
        if (!File.Exists(folder.Locate(SettingsFile)))
        {
            folder.Create();
        }
        SweepFolder stored = Open(path);
        if (folder.Settings.DifferenceFrom(stored.Settings) is not { } difference)
        {
            return folder;
        }
        string misreading = stored.Settings.Fingerprint != settings.Fingerprint && stored.HasTileOf(FirstTileVersion)
            ? " If the model has not changed, release 0.1.0 dropped a switch from one of its quotients, and none of those results holds."
            : "";
        throw new InputException($"'{path}' holds another sweep: {difference}.{misreading} Choose another folder, or delete that one.");
    }

    public bool HasTileOf(int version) => Enumerable.Range(0, TileCount).Any(tile => ReadTile(tile, version) is not null);

    public string Locate(string name) => System.IO.Path.Combine(Path, name);

    public string TilePath(int tile) => Locate(System.IO.Path.Combine("tiles", $"{tile:D6}.tile"));

    public int PointsIn(int tile) => Math.Min(TileSize, Settings.Count - tile * TileSize);

    /// <summary>The tile's header; for each point a class, a count and that many intervals; then the SHA-256 of all that.</summary>
    public void WriteTile(int tile, IEnumerable<FiringPattern> patterns)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Header(tile, TileVersion));
        foreach (FiringPattern pattern in patterns)
        {
            writer.Write((byte)pattern.Class);
            writer.Write7BitEncodedInt(pattern.Intervals.Count);
            pattern.Intervals.ToList().ForEach(writer.Write);
        }
        writer.Write(SHA256.HashData(bytes.ToArray()));
        Write(TilePath(tile), bytes.WriteTo);
    }

    /// <summary>Null if the tile is missing, is damaged, has another version or belongs to another sweep.</summary>
    public FiringPattern[]? ReadTile(int tile, int version = TileVersion)
    {
        byte[] bytes = File.Exists(TilePath(tile)) ? File.ReadAllBytes(TilePath(tile)) : [];
        byte[] header = Header(tile, version);
        if (!IsSealed(bytes) || !bytes.AsSpan().StartsWith(header))
        {
            return null;
        }
        using var reader = new BinaryReader(new MemoryStream(bytes[header.Length..]));
        double[] ReadIntervals() => [.. Enumerable.Range(0, reader.Read7BitEncodedInt()).Select(_ => reader.ReadDouble())];
        return [.. Enumerable.Range(0, PointsIn(tile)).Select(_ =>
            new FiringPattern((FiringClass)reader.ReadByte(), ReadIntervals()))];
    }

    /// <summary>Writes a file whole. Drafts have a folder of their own, since a killed process leaves its draft behind.</summary>
    public void Write(string file, Action<Stream> content, bool overwrite = true)
    {
        try
        {
            AtomicFile.Write(file, content, Locate("drafts"), overwrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // A file that is not to be overwritten may just have been written by another shard.
            if (overwrite || !File.Exists(file))
            {
                throw new ComputationException(
                    $"Cannot write '{file}': {error.Message.TrimEnd('.')}. "
                    + "Finished tiles are kept: make room, and run the same command again.",
                    error);
            }
        }
    }

    private static bool IsSealed(ReadOnlySpan<byte> tile) =>
        tile.Length > SHA256.HashSizeInBytes && tile.EndsWith(SHA256.HashData(tile[..^SHA256.HashSizeInBytes]));

    private byte[] Header(int tile, int version) =>
        [.. Encoding.ASCII.GetBytes($"pacemaker sweep tile, version {version}, number {tile}\n"), .. identity];

    private void Create()
    {
        try
        {
            Directory.CreateDirectory(Path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot make the folder '{Path}': {error.Message}", error);
        }
        // Without its settings file, a folder's contents can be vouched for only by its tiles.
        bool hasResults = File.Exists(Locate("sweep.csv")) || Directory.Exists(Locate("tiles"));
        if (hasResults && !HasTile && !File.Exists(Locate(SettingsFile)))
        {
            throw new InputException($"'{Path}' holds results that are not from this sweep. Choose another folder, or delete that one.");
        }
        var indented = new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" };
        byte[] json = Encoding.UTF8.GetBytes(Settings.Json.ToJsonString(indented) + "\n");
        Write(Locate(SettingsFile), stream => stream.Write(json), overwrite: false);
    }
}
