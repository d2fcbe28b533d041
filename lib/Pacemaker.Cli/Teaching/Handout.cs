using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>A students' copy of a notebook. It has no outputs, and each folded answer becomes a cell to work in, with its checks.</summary>
internal sealed class Handout
{
    /// <summary>The tag of the cells that are the student's.</summary>
    public const string Tag = "experiment";

    private readonly List<JsonObject> cells = [];
    private readonly NotebookFile notebook;
    private readonly NotebookRun? run;
    private readonly Func<string, bool, string> relocated;
    private int experiments;

    private Handout(NotebookFile notebook, NotebookRun? run, Func<string, bool, string> relocated) =>
        (this.notebook, this.run, this.relocated) = (notebook, run, relocated);

    /// <summary>Whether the notebook must be run, to learn the numbers that its checks are to recognise.</summary>
    public static bool HasChecks(NotebookFile notebook) =>
        notebook.Answers.Any(answer => answer.Code.Contains("Claims.Answer", StringComparison.Ordinal));

    /// <param name="notebook">The lecturer's notebook.</param>
    /// <param name="run">Its run with the worked answers, if it has checks.</param>
    /// <param name="relocated">Given a source and whether it is code, mends the paths in it.</param>
    /// <exception cref="InputException">An answer has no end, and so would be left in the copy.</exception>
    public static NotebookFile Of(NotebookFile notebook, NotebookRun? run, Func<string, bool, string> relocated)
    {
        var handout = new Handout(notebook, run, relocated);
        foreach (Cell cell in notebook.Cells)
        {
            if (cell.IsCode)
            {
                handout.Add(cell, cell.Source);
            }
            else
            {
                handout.AddProse(cell);
            }
        }
        return notebook.WithCells(handout.cells);
    }

    private void AddProse(Cell cell)
    {
        int start = 0;
        foreach (Match folded in NotebookFile.Details().Matches(cell.Source))
        {
            Add(cell, cell.Source[start..folded.Index]);
            start = folded.Index + folded.Length;
            AddExperiment(
                from worked in run?.Answers ?? []
                where worked.Answer.Cell.Number == cell.Number && worked.Answer.End > folded.Index && worked.Answer.End < start
                from output in worked.Outputs.OfType<ValueOutput>()
                where output.Answer is not null
                select output.Answer);
        }
        Add(cell, cell.Source[start..]);
    }

    private void AddExperiment(IEnumerable<NumericAnswer> answers)
    {
        AddWork($"// Your work on experiment {++experiments}.\n");
        string chapter = notebook.Name.Split('-')[0] is { Length: > 0 } first && first.All(char.IsAsciiDigit) ? first : notebook.Name;
        NumericAnswer[] numbers = [.. answers];
        foreach (var (i, answer) in numbers.Index())
        {
            string id = $"{chapter}.{experiments}" + (numbers.Length > 1 ? $".{i + 1}" : "");
            AddWork($"""
                // Give {answer.Quantity.ReplaceLineEndings(" ")}, to within {(100 * answer.Within).Show()}%.
                // Put your number, or an expression for it, in place of double.NaN.
                Claims.Mark({JsonSerializer.Serialize(id)}, double.NaN, key: "{AnswerKey.For(id, answer)}")
                """);
        }
    }

    private void AddWork(string source) =>
        Add(new JsonObject { ["cell_type"] = "code", ["metadata"] = new JsonObject { ["tags"] = new JsonArray(Tag) } }, source);

    /// <summary>Adds a part of one of the notebook's own cells.</summary>
    private void Add(Cell cell, string source)
    {
        if (!cell.IsCode && source.Contains("<details", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"{notebook.Name}, cell {cell.Number}: a <details> has no </details>, so its answer would show.");
        }
        if (!string.IsNullOrWhiteSpace(source))
        {
            JsonObject copy = cell.Json.DeepClone().AsObject();
            // A pasted picture may belong to an answer.
            var pictures = copy["attachments"] as JsonObject ?? [];
            foreach (string unused in pictures.Select(picture => picture.Key).Where(name => !source.Contains(name)).ToArray())
            {
                pictures.Remove(unused);
            }
            Add(copy, relocated(source.Trim('\n'), cell.IsCode));
        }
    }

    private void Add(JsonObject cell, string source)
    {
        cell["id"] = $"cell-{cells.Count + 1}";
        cell["source"] = NotebookFile.Lines(source);
        if ((string?)cell["cell_type"] == "code")
        {
            cell["execution_count"] = null;
            cell["outputs"] = new JsonArray();
        }
        cells.Add(cell);
    }
}
