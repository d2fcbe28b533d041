using System.Text.RegularExpressions;

namespace Pacemaker.Cli;

/// <summary>A cell as plain C#, for a host that has the library already. Its directives are blanked, so lines keep their numbers.</summary>
/// <param name="Code">The C#.</param>
/// <param name="IsTimed">Whether the cell asks for its time with <c>#!time</c>.</param>
internal sealed partial record CellSource(string Code, bool IsTimed)
{
    /// <summary>The pattern of the files that a notebook names to load the library.</summary>
    public const string LibraryFile = @"(Pacemaker(\.Notebooks)?|MathNet\.Numerics)\.dll";

    /// <exception cref="InputException">The cell has a magic command that only an editor's kernel knows.</exception>
    public static CellSource Parse(string source)
    {
        string[] commands = [.. MagicCommand().Matches(source).Select(command => command.Value.Trim())];
        if (commands.FirstOrDefault(command => command is not ("#!csharp" or "#!c#" or "#!C#" or "#!time")) is { } other)
        {
            throw new InputException($"'{other}' works only in an editor. Of the magic commands, the tool knows #!csharp and #!time.");
        }
        return new CellSource(MagicCommand().Replace(LibraryReference().Replace(source, ""), ""), commands.Contains("#!time"));
    }

    [GeneratedRegex(@"^#![A-Za-z].*$", RegexOptions.Multiline)]
    private static partial Regex MagicCommand();

    [GeneratedRegex(
        $$"""^#i +"nuget:.*$|^#r +"(nuget: *Pacemaker(\.Notebooks)? *(,[^"]*)?|([^"]*[/\\])?{{LibraryFile}})" *$""",
        RegexOptions.Multiline)]
    private static partial Regex LibraryReference();
}
