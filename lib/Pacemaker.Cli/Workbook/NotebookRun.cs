using System.Text.Json.Nodes;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>A figure as the gallery lists it.</summary>
internal sealed record GalleryFigure(string Id, string Caption, byte[] Png);

/// <summary>A notebook after running from the top in a kernel of its own, as far as its first failing cell.</summary>
/// <param name="Notebook">The notebook, with its new outputs.</param>
/// <param name="Outputs">The outputs of each cell that ran, by the cell's number.</param>
/// <param name="Answers">The outputs of each worked answer that ran.</param>
/// <param name="Failure">The first error, with its place.</param>
internal sealed record NotebookRun(
    NotebookFile Notebook,
    IReadOnlyDictionary<int, List<CellOutput>> Outputs,
    IReadOnlyList<(WorkedAnswer Answer, List<CellOutput> Outputs)> Answers,
    ErrorOutput? Failure)
{
    public IEnumerable<GalleryFigure> Figures => Values.Select(value => value.Figure).OfType<GalleryFigure>();

    public IEnumerable<Claim> Claims => Values.SelectMany(value => value.Claims);

    private IEnumerable<ValueOutput> Values => Outputs.OrderBy(cell => cell.Key).SelectMany(cell => cell.Value).OfType<ValueOutput>();

    public static NotebookRun Execute(NotebookFile notebook, bool withAnswers, Action afterCell)
    {
        using var kernel = new NotebookKernel();
        ErrorOutput? failure = null;
        List<CellOutput> Run(string code, string place)
        {
            List<CellOutput> given = kernel.Run(code);
            if (failure is null && given.OfType<ErrorOutput>().FirstOrDefault() is { } error)
            {
                failure = error with { Message = $"{notebook.Name}, {place}: {error.Message}" };
            }
            return given;
        }
        // One mistake must not cost a student the later questions.
        bool goesOn = notebook.Cells.Any(cell => cell.HasTag(Handout.Tag));
        Dictionary<int, List<CellOutput>> outputs = [];
        foreach (Cell cell in notebook.Cells.Where(cell => cell.IsCode))
        {
            cell.Json["execution_count"] = null;
            cell.Json["outputs"] = new JsonArray();
            if (failure is null || goesOn)
            {
                List<CellOutput> given = outputs[cell.Number] = Run(cell.Source, $"cell {cell.Number}");
                cell.Json["execution_count"] = outputs.Count;
                cell.Json["outputs"] = new JsonArray([.. given.Select(output => output.ToJson(outputs.Count))]);
            }
            afterCell();
        }
        List<(WorkedAnswer, List<CellOutput>)> answers = [];
        foreach (WorkedAnswer answer in notebook.Answers.TakeWhile(_ => withAnswers && failure is null))
        {
            answers.Add((answer, Run(answer.Code, $"worked answer in cell {answer.Cell.Number}")));
        }
        return new NotebookRun(notebook, outputs, answers, failure);
    }
}
