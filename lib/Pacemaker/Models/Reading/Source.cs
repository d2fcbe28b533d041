namespace Pacemaker.Models;

/// <summary>
/// The text of a model, or of a file that it names. <paramref name="folder"/> holds those files, and is null for text that came from none.
/// </summary>
internal sealed class Source(string name, string text, string? folder = null, Source? parent = null)
{
    public string Name => name;

    public string Text => text;

    public Tally Tally { get; } = parent?.Tally ?? new Tally();

    /// <summary>Its place in the order of reading.</summary>
    public int Number { get; } = parent is null ? 0 : ++parent.Tally.Files;

    private int Nesting => parent is null ? 0 : parent.Nesting + 1;

    public int LineOf(int offset) => 1 + text.AsSpan(0, offset).Count('\n');

    public string Place(int offset) => $"{name}, line {LineOf(offset)}, column {offset - text.AsSpan(0, offset).LastIndexOf('\n')}";

    /// <summary>
    /// Reads a table or an included file. It must lie in the model's folder or below, so that someone else's model reads nothing of yours.
    /// </summary>
    public Source Open(Statement file)
    {
        string relative = file.Text.Trim('"').Replace('\\', '/');
        if (folder is null)
        {
            throw file.Error($"{file} is sought beside the model's file, and this model has none. Save it, and read it with Model.Load.");
        }
        if (Path.IsPathRooted(relative) || relative.Contains(':') || relative.Split('/').Contains(".."))
        {
            throw file.Error($"{file} is outside the model's folder. Copy it there, and give its name alone.");
        }
        if (Nesting >= Limits.IncludeNesting || Tally.Files >= Limits.Files)
        {
            throw file.Error(
                $"{file} passes the limit of {Limits.Files} files, nested {Limits.IncludeNesting} deep. Does a file include itself?");
        }
        string content;
        try
        {
            content = TextFile.Plain(TextFile.Read(Path.Combine(folder, relative)));
        }
        catch (InputException error)
        {
            throw file.Error(error.Message);
        }
        Tally.Characters += content.Length;
        return Tally.Characters <= Limits.TextLength
            ? new Source(relative, content, folder, this)
            : throw file.Error($"With {file}, the model is longer than the limit of {Limits.TextLength} characters.");
    }
}
