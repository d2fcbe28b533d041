using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Pacemaker.Cli;

/// <summary>One cell of a notebook. Its number counts all cells from 1, as an editor shows them.</summary>
internal sealed record Cell(int Number, bool IsCode, string Source, JsonObject Json)
{
    public bool HasTag(string tag) => Json["metadata"]?["tags"] is JsonArray tags && tags.Any(given => given?.ToString() == tag);
}

/// <summary>An <c>.ipynb</c> file. What it holds besides outputs is written back as it was.</summary>
internal sealed partial class NotebookFile
{
    private static readonly JsonSerializerOptions Format =
        new() { WriteIndented = true, IndentSize = 1, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly JsonNode json;

    private NotebookFile(string path, JsonNode json)
    {
        static Cell Read(JsonNode? cell, int index) =>
            new(index + 1, (string?)cell?["cell_type"] == "code", Joined(cell?["source"]), cell as JsonObject ?? []);
        (FullPath, this.json, Cells) = (Path.GetFullPath(path), json, [.. json["cells"]!.AsArray().Select(Read)]);
    }

    public string FullPath { get; }

    /// <summary>The student whose folder holds it, if it was handed in that way.</summary>
    public string? Owner { get; private init; }

    /// <summary>The file's name, after its owner's.</summary>
    public string Name => (Owner is null ? "" : $"{Owner}-") + Path.GetFileNameWithoutExtension(FullPath);

    public IReadOnlyList<Cell> Cells { get; }

    /// <summary>The first heading, or else the name.</summary>
    public string Title => Prose.FirstOrDefault(line => line.StartsWith("# ", StringComparison.Ordinal))?[2..].Trim() ?? Name;

    /// <summary>The first line that is a question in bold, if there is one.</summary>
    public string? Question => Prose.FirstOrDefault(line => line is ['*', '*', .., '?', '*', '*'])?.Trim('*');

    /// <summary>The C# blocks folded into <c>details</c> elements, each with its cell.</summary>
    public IEnumerable<WorkedAnswer> Answers =>
        from cell in Cells
        where !cell.IsCode
        from folded in Details().Matches(cell.Source)
        from block in CSharpBlock().Matches(folded.Value)
        select new WorkedAnswer(cell, block.Groups[1].Value, folded.Index + block.Index + block.Length);

    private IEnumerable<string> Prose => Cells.Where(cell => !cell.IsCode).SelectMany(cell => cell.Source.Split('\n'));

    public static IEnumerable<string> CodeBlocks(string markdown) => CSharpBlock().Matches(markdown).Select(block => block.Groups[1].Value);

    public static NotebookFile Load(string path) => Load(path, owner: null);

    public static NotebookFile Load(string path, string? owner)
    {
        try
        {
            JsonNode? json = JsonNode.Parse(File.ReadAllText(path));
            if (json?["cells"] is not JsonArray || (int?)json["nbformat"] != 4)
            {
                throw new InputException($"'{path}' is not a notebook in version 4 of Jupyter's format.");
            }
            return new NotebookFile(path, json) { Owner = owner };
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot read the notebook '{path}': {error.Message}", error);
        }
    }

    public static JsonArray Lines(string text) =>
        [.. LineStart().Split(text).Where(line => line.Length > 0).Select(line => (JsonNode)line)];

    /// <summary>The same notebook with other cells.</summary>
    public NotebookFile WithCells(IEnumerable<JsonObject> cells)
    {
        JsonNode copy = json.DeepClone();
        copy["cells"] = new JsonArray([.. cells]);
        // The first version whose cells have ids.
        copy["nbformat_minor"] = 5;
        return new NotebookFile(FullPath, copy);
    }

    /// <summary>The file as VS Code saves it, so that saving it there changes nothing.</summary>
    public string ToJson()
    {
        bool isPolyglot = json["metadata"] is JsonObject metadata && metadata.ContainsKey("polyglot_notebook");
        IEnumerable<JsonObject> ofCode = Cells.Where(cell => cell.IsCode).Select(cell => cell.Json["metadata"]).OfType<JsonObject>();
        foreach (JsonObject bare in ofCode.Where(known => isPolyglot && known.All(member => member.Key == "tags")))
        {
            bare["language_info"] = new JsonObject { ["name"] = "polyglot-notebook" };
            bare["polyglot_notebook"] = new JsonObject { ["kernelName"] = "csharp" };
        }
        return Sorted(json)!.ToJsonString(Format) + "\n";
    }

    private static JsonNode? Sorted(JsonNode? node) => node switch
    {
        JsonObject members => new JsonObject(members
            .OrderBy(member => member.Key, StringComparer.Ordinal)
            .Select(member => KeyValuePair.Create(member.Key, Sorted(member.Value)))),
        JsonArray items => new JsonArray([.. items.Select(Sorted)]),
        _ => node?.DeepClone(),
    };

    public static string Joined(JsonNode? text) =>
        (text is JsonArray lines ? string.Concat(lines.Select(line => (string?)line)) : (string?)text ?? "").ReplaceLineEndings("\n");

    /// <summary>Matches a folded part of the prose, with any that are folded within it.</summary>
    [GeneratedRegex(
        @"<details\b(?>(?<inner><details\b)|(?<-inner></details>)|(?!</details>).)*(?(inner)(?!))</details>",
        RegexOptions.Singleline | RegexOptions.IgnoreCase)]
    public static partial Regex Details();

    [GeneratedRegex(@"^```csharp\r?\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex CSharpBlock();

    [GeneratedRegex(@"(?<=\n)")]
    private static partial Regex LineStart();
}
