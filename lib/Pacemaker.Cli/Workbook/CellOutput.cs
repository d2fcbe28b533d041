using System.Text.Json.Nodes;

namespace Pacemaker.Cli;

/// <summary>One output of a cell.</summary>
internal abstract record CellOutput
{
    /// <summary>The output in Jupyter's format.</summary>
    public abstract JsonObject ToJson(int executionCount);
}

/// <summary>Text written to <c>stdout</c> or <c>stderr</c>.</summary>
internal sealed record PrintedOutput(string Stream, string Text) : CellOutput
{
    public override JsonObject ToJson(int executionCount) =>
        new() { ["name"] = Stream, ["output_type"] = "stream", ["text"] = NotebookFile.Lines(Text.ReplaceLineEndings("\n")) };
}

/// <summary>Why the cell failed.</summary>
internal sealed record ErrorOutput(string Message, bool IsMissingFile = false) : CellOutput
{
    public override JsonObject ToJson(int executionCount) =>
        new() { ["ename"] = "Error", ["evalue"] = Message, ["output_type"] = "error", ["traceback"] = new JsonArray(Message) };
}

/// <summary>A value that was displayed, or that ended the cell, in each of its MIME types.</summary>
internal sealed record ValueOutput(IReadOnlyDictionary<string, string> Data, bool EndsCell) : CellOutput
{
    public const string PngType = "image/png";

    /// <summary>The width of the picture on a page, if the library drew it.</summary>
    public int? Width { get; init; }

    /// <summary>The name and the caption of the figure, if it has them.</summary>
    public GalleryFigure? Figure { get; init; }

    public IReadOnlyList<Notebooks.Claim> Claims { get; init; } = [];

    public Notebooks.NumericAnswer? Answer { get; init; }

    public override JsonObject ToJson(int executionCount)
    {
        static JsonNode? Stored(string type, string text) => type == PngType ? text : NotebookFile.Lines(text);
        var data = Data.Select(form => KeyValuePair.Create(form.Key, Stored(form.Key, form.Value)));
        var output = new JsonObject
        {
            ["data"] = new JsonObject(data),
            ["metadata"] = Width is { } width ? new JsonObject { [PngType] = new JsonObject { ["width"] = width } } : new JsonObject(),
            ["output_type"] = EndsCell ? "execute_result" : "display_data",
        };
        if (EndsCell)
        {
            output["execution_count"] = executionCount;
        }
        return output;
    }
}
