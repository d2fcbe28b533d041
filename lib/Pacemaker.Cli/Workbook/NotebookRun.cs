using System.Text.Json.Nodes;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>A figure as the gallery lists it.</summary>
internal sealed record GalleryFigure(string Id, string Caption, byte[] Png);

/// <summary>A notebook after running from the top in a kernel of its own, as far as its first failing cell.</summary>
/// <param name="Notebook">The notebook, with its new outputs.</param>
/// <param name="Outputs">The outputs of each cell that ran, by the cell's number.</param>
/// <param name="Failure">The error, with its place.</param>
internal sealed record NotebookRun(NotebookFile Notebook, IReadOnlyDictionary<int, List<CellOutput>> Outputs, ErrorOutput? Failure)
{
    public IEnumerable<GalleryFigure> Figures => Values.Select(value => value.Figure).OfType<GalleryFigure>();

    public IEnumerable<Claim> Claims => Values.SelectMany(value => value.Claims);

    private IEnumerable<ValueOutput> Values => Outputs.OrderBy(cell => cell.Key).SelectMany(cell => cell.Value).OfType<ValueOutput>();

    public static NotebookRun Execute(NotebookFile notebook, bool withAnswers, Action afterCell)
    {
        using var kernel = new NotebookKernel();
        Dictionary<int, List<CellOutput>> outputs = [];
        ErrorOutput? FailureIn(List<CellOutput> given, string place) =>
            given.OfType<ErrorOutput>().FirstOrDefault() is { } error ? error with { Message = $"{notebook.Name}, {place}: {error.Message}" } : null;
        ErrorOutput? failure = null;
        foreach (Cell cell in notebook.Cells.Where(cell => cell.IsCode))
        {
            cell.Json["execution_count"] = null;
            cell.Json["outputs"] = new JsonArray();
            if (failure is null)
            {
                List<CellOutput> given = outputs[cell.Number] = kernel.Run(cell.Source);
                cell.Json["execution_count"] = outputs.Count;
                cell.Json["outputs"] = new JsonArray([.. given.Select(output => output.ToJson(outputs.Count))]);
                failure = FailureIn(given, $"cell {cell.Number}");
            }
            afterCell();
        }
        foreach (var (cell, code) in withAnswers ? notebook.Answers : [])
        {
            failure ??= FailureIn(kernel.Run(code), $"worked answer in cell {cell.Number}");
        }
        return new NotebookRun(notebook, outputs, failure);
    }
}
