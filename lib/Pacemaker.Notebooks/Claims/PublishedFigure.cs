namespace Pacemaker.Notebooks;

/// <summary>A computed figure of the three works, from <c>data/figures.csv</c>.</summary>
internal sealed record PublishedFigure(string Id, string Notebook, string SameAs)
{
    public static IReadOnlyList<PublishedFigure> All { get; } =
        [.. Csv.ReadBuiltIn("figures.csv", row => new PublishedFigure(row["id"]!, row["notebook"]!, row["same_as"]!))];

    /// <summary>How a caption names a figure: by its place in the works, if it has one.</summary>
    public static string Title(string id) => All.FirstOrDefault(figure => figure.Id == id) switch
    {
        null => "Figure",
        { SameAs: "" } => Cite(id),
        var figure => $"{Cite(id)} ({Cite(figure.SameAs)})",
    };

    /// <summary>The ids of a figure in every work that has it.</summary>
    public static IEnumerable<string> Aliases(string id) =>
        All.Where(figure => figure.Id == id).SelectMany(figure => new[] { id, figure.SameAs }).Where(alias => alias is not "");

    public static string Cite(string id) =>
        id.Replace("paper-", "Paper Fig ").Replace("thesis-", "Thesis Fig ").Replace("neuron-", "Ye et al. Fig ");
}
