using System.Text.RegularExpressions;

namespace Pacemaker.Cli;

/// <summary>
/// The models, pages and pictures that handouts name by a relative path. They go with the handouts, so that the folder stands alone.
/// </summary>
internal sealed partial class Enclosures(IReadOnlyList<NotebookFile> handedOut)
{
    private readonly Dictionary<string, string> sources = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Each file that was named so far, by its path within the folder.</summary>
    public IEnumerable<(string Path, byte[] Bytes)> Files => sources.Select(file => (file.Key, File.ReadAllBytes(file.Value)));

    /// <summary>A cell's source, with its paths leading into the folder.</summary>
    public string Relocated(NotebookFile notebook, string source, bool isCode)
    {
        if (isCode)
        {
            string withFiles = QuotedPath().Replace(source, path => Enclosed(notebook, path.Value) ?? path.Value);
            return Library().Replace(withFiles, WorkFolder.LibraryFolder + "/");
        }
        return Link().Replace(source, link =>
        {
            string? target = Enclosed(notebook, Uri.UnescapeDataString(link.Groups["path"].Value))?.Replace(" ", "%20");
            string text = link.Groups["text"].Value;
            return target is null ? text : $"{link.Groups["mark"]}[{text}]({target}{link.Groups["place"]})";
        });
    }

    /// <summary>Where a file lies in the folder, or null if it does not go there.</summary>
    private string? Enclosed(NotebookFile notebook, string path)
    {
        string file = Path.GetFullPath(path, Path.GetDirectoryName(notebook.FullPath)!);
        if (path.EndsWith(".ipynb", StringComparison.OrdinalIgnoreCase))
        {
            // Any other notebook still has its answers.
            return handedOut.FirstOrDefault(other => other.FullPath == file) is { } linked ? linked.Name + ".ipynb" : null;
        }
        if (Path.IsPathRooted(path) || path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase) || !File.Exists(file))
        {
            return null;
        }
        string place = string.Join('/', path.Split('/', '\\').Where(part => part is not ("." or "..")));
        return sources.TryAdd(place, file) || sources[place] == file
            ? place
            : throw new InputException($"'{sources[place]}' and '{file}' would both be '{place}' in the handouts. Rename one.");
    }

    [GeneratedRegex("""(?<=")[\w./ -]+\.\w+(?=")""")]
    private static partial Regex QuotedPath();

    [GeneratedRegex($$"""(?<=^#r +")([^"]*[/\\])?(?={{CellSource.LibraryFile}}")""", RegexOptions.Multiline)]
    private static partial Regex Library();

    [GeneratedRegex(@"(?<mark>!?)\[(?<text>[^\[\]]*)\]\((?<path>[\w./%-]+\.[A-Za-z]\w*)(?<place>#[^)\s]*)?\)")]
    private static partial Regex Link();
}
