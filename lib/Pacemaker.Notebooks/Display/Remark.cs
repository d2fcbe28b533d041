namespace Pacemaker.Notebooks;

/// <summary>Words that go with a picture or with running work, as markup and as plain text.</summary>
internal sealed record Remark(string Markup, string Text)
{
    /// <summary>A figure's caption and warnings, if it has any.</summary>
    public static Remark? Under(Figure figure)
    {
        Remark? caption = figure.Id is { } id
            ? new($"<p style=\"max-width:60em\">{Html.Caption(id, figure.Caption!)}</p>", $"{PublishedFigure.Title(id)}. {figure.Caption}")
            : null;
        return Joined(caption, Plain(string.Join('\n', figure.Warnings.Select(warning => $"Warning: {warning}"))));
    }

    public static Remark? Plain(string text) => text is "" ? null : new(Html.Text(text), text);

    public static Remark? Joined(Remark? first, Remark? second) =>
        first is null || second is null ? first ?? second : new(first.Markup + second.Markup, $"{first.Text}\n{second.Text}");

    public override string ToString() => Text;
}
