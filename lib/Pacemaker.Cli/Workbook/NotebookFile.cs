using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Pacemaker.Cli;

/// <summary>One cell of a notebook. Its number counts all cells from 1, as an editor shows them.</summary>
internal sealed record Cell(int Number, bool IsCode, string Source, JsonObject Json);

/// <summary>An <c>.ipynb</c> file. What it holds besides outputs is written back as it was.</summary>
internal sealed partial class NotebookFile
{
    // What the editor adds to a code cell that lacks it.
    private const string EditorMetadata = """
        {
          "language_info": { "name": "polyglot-notebook" },
          "polyglot_notebook": { "kernelName": "csharp" }
        }
        """;

    private static readonly JsonSerializerOptions Format =
        new() { WriteIndented = true, IndentSize = 1, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly JsonNode json;

    private NotebookFile(string path, JsonNode json, Cell[] cells) => (FullPath, this.json, Cells) = (Path.GetFullPath(path), json, cells);

    public string FullPath { get; }

    public string Name => Path.GetFileNameWithoutExtension(FullPath);

    public IReadOnlyList<Cell> Cells { get; }

    /// <summary>The first heading, or else the name.</summary>
    public string Title => Prose.FirstOrDefault(line => line.StartsWith("# ", StringComparison.Ordinal))?[2..].Trim() ?? Name;

    /// <summary>The first line that is a question in bold, if there is one.</summary>
    public string? Question => Prose.FirstOrDefault(line => line is ['*', '*', .., '?', '*', '*'])?.Trim('*');

    /// <summary>The C# blocks folded into <c>details</c> elements, each with its cell.</summary>
    public IEnumerable<(Cell Cell, string Code)> Answers =>
        from cell in Cells
        where !cell.IsCode
        from folded in Details().Matches(cell.Source)
        from code in CodeBlocks(folded.Value)
        select (cell, code);

    private IEnumerable<string> Prose => Cells.Where(cell => !cell.IsCode).SelectMany(cell => cell.Source.Split('\n'));

    public static IEnumerable<string> CodeBlocks(string markdown) => CSharpBlock().Matches(markdown).Select(block => block.Groups[1].Value);

    public static NotebookFile Load(string path)
    {
        try
        {
            JsonNode? json = JsonNode.Parse(File.ReadAllText(path));
            if (json?["cells"] is not JsonArray cells || (int?)json["nbformat"] != 4)
            {
                throw new InputException($"'{path}' is not a notebook in version 4 of Jupyter's format.");
            }
            static Cell Read(JsonNode? cell, int index) =>
                new(index + 1, (string?)cell?["cell_type"] == "code", Joined(cell?["source"]), cell as JsonObject ?? []);
            return new NotebookFile(path, json, [.. cells.Select(Read)]);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot read the notebook '{path}': {error.Message}", error);
        }
    }

    public static JsonArray Lines(string text) => [.. LineStart().Split(text).Where(line => line.Length > 0).Select(line => (JsonNode)line)];

    /// <summary>The file as VS Code saves it, so that saving it there changes nothing.</summary>
    public string ToJson()
    {
        bool isPolyglot = json["metadata"] is JsonObject metadata && metadata.ContainsKey("polyglot_notebook");
        foreach (Cell cell in Cells.Where(cell => isPolyglot && cell.IsCode && cell.Json["metadata"] is JsonObject { Count: 0 }))
        {
            cell.Json["metadata"] = JsonNode.Parse(EditorMetadata);
        }
        return Sorted(json)!.ToJsonString(Format) + "\n";
    }

    private static JsonNode? Sorted(JsonNode? node) => node switch
    {
        JsonObject members => new JsonObject(
            members.OrderBy(member => member.Key, StringComparer.Ordinal).Select(member => KeyValuePair.Create(member.Key, Sorted(member.Value)))),
        JsonArray items => new JsonArray([.. items.Select(Sorted)]),
        _ => node?.DeepClone(),
    };

    public static string Joined(JsonNode? text) =>
        (text is JsonArray lines ? string.Concat(lines.Select(line => (string?)line)) : (string?)text ?? "").ReplaceLineEndings("\n");

    [GeneratedRegex("<details>.*?</details>", RegexOptions.Singleline)]
    private static partial Regex Details();

    [GeneratedRegex(@"^```csharp\r?\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex CSharpBlock();

    [GeneratedRegex(@"(?<=\n)")]
    private static partial Regex LineStart();
}
