using System.Text.Json.Nodes;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>A figure as the gallery lists it.</summary>
internal sealed record GalleryFigure(string Id, string Caption, byte[] Png);

/// <summary>A notebook after running from the top in a kernel of its own, as far as its first failing cell.</summary>
internal sealed record NotebookRun(NotebookFile Notebook, IReadOnlyList<GalleryFigure> Figures, IReadOnlyList<Claim> Claims, string? Failure)
{
    public static NotebookRun Execute(NotebookFile notebook, bool withAnswers, Action afterCell)
    {
        using var kernel = new NotebookKernel();
        List<GalleryFigure> figures = [];
        List<Claim> claims = [];
        string? failure = null;
        int count = 0;
        foreach (Cell cell in notebook.Cells.Where(cell => cell.IsCode))
        {
            CellResult? result = failure is null ? kernel.Run(cell.Source, ++count) : null;
            cell.Json["execution_count"] = result is null ? null : count;
            cell.Json["outputs"] = result?.Outputs ?? new JsonArray();
            if (result?.Error is { } error)
            {
                failure = $"{notebook.Name}, cell {cell.Number}: {error}";
            }
            else if (result is not null)
            {
                IEnumerable<Figure> captioned = result.Shown.Select(Presenter.CaptionedFigure).OfType<Figure>();
                figures.AddRange(captioned.Select(figure => new GalleryFigure(figure.Id!, figure.Caption!, figure.ToPng())));
                claims.AddRange(result.Shown.OfType<ClaimTable>().SelectMany(table => table.Claims));
            }
            afterCell();
        }
        foreach (var (cell, code) in withAnswers ? notebook.Answers : [])
        {
            if (failure is null && kernel.Run(code, ++count).Error is { } error)
            {
                failure = $"{notebook.Name}, worked answer in cell {cell.Number}: {error}";
            }
        }
        return new NotebookRun(notebook, figures, claims, failure);
    }
}
