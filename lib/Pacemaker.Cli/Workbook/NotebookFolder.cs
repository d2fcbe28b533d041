namespace Pacemaker.Cli;

/// <summary>Finds notebooks: those of the checkout around the current folder, or else the copies that ship with the tool.</summary>
internal static class NotebookFolder
{
    public static string Shipped => Path.Combine(AppContext.BaseDirectory, "workbook");

    public static string? Checkout
    {
        get
        {
            var folder = new DirectoryInfo(Environment.CurrentDirectory);
            while (folder is not null && !Directory.Exists(Path.Combine(folder.FullName, "lib", "Pacemaker.Notebooks")))
            {
                folder = folder.Parent;
            }
            return folder?.FullName;
        }
    }

    public static bool IsShipped(NotebookFile notebook) => notebook.FullPath.StartsWith(Shipped, StringComparison.Ordinal);

    /// <summary>
    /// The notebooks named by path, by folder, by name or by the start of a name such as <c>05</c>.
    /// If none is named, the whole workbook, or within a folder from <c>pacemaker new</c> that folder's own.
    /// </summary>
    public static NotebookFile[] Load(IReadOnlyList<string> wanted)
    {
        string folder = Checkout is { } checkout ? Path.Combine(checkout, "notebooks") : Shipped;
        string[] all = In(folder);
        string[] own = File.Exists(WorkFolder.LibraryPath) ? In(Environment.CurrentDirectory) : [];
        string[] byDefault = own.Length > 0 && Checkout != Environment.CurrentDirectory ? own : all;
        // A student's copy has the name of the workbook's, and is the one meant.
        string[] known = [.. byDefault.Concat(all).Concat(own).DistinctBy(Path.GetFileName)];
        IEnumerable<NotebookFile> named = wanted.Count == 0 ? Unowned(byDefault) : wanted.SelectMany(name => Match(name, known));
        NotebookFile[] chosen = [.. named.DistinctBy(notebook => notebook.FullPath)];
        var namesakes = chosen.GroupBy(notebook => notebook.Name, StringComparer.OrdinalIgnoreCase);
        if (namesakes.FirstOrDefault(group => group.Count() > 1) is { } clash)
        {
            throw new InputException($"Two of the notebooks are named '{clash.Key}.ipynb', and one would overwrite the other.");
        }
        return chosen.Length > 0 ? chosen : throw new InputException($"There are no notebooks in '{folder}'.");
    }

    private static string[] In(string folder) =>
        Directory.Exists(folder) ? [.. Directory.GetFiles(folder, "*.ipynb").Order(StringComparer.Ordinal)] : [];

    private static IEnumerable<NotebookFile> Unowned(string[] paths) => paths.Select(NotebookFile.Load);

    /// <summary>The notebooks of a class that has a folder for each student.</summary>
    private static NotebookFile[] HandedIn(string folder) =>
    [
        .. from student in Directory.Exists(folder) ? Directory.GetDirectories(folder).Order(StringComparer.Ordinal).ToArray() : []
           let owner = Path.GetFileName(student)
           where !owner.StartsWith('.')
           from path in In(student)
           select NotebookFile.Load(path, owner),
    ];

    private static IEnumerable<NotebookFile> Match(string name, string[] known)
    {
        if (File.Exists(name))
        {
            return Unowned([name]);
        }
        if (In(name) is { Length: > 0 } inFolder)
        {
            return Unowned(inFolder);
        }
        bool IsStartOf(string path) => name.Length > 0 && Path.GetFileName(path).StartsWith(name, StringComparison.OrdinalIgnoreCase);
        if (Array.FindAll(known, IsStartOf) is { Length: > 0 } found)
        {
            return Unowned(found);
        }
        return HandedIn(name) is { Length: > 0 } handedIn
            ? handedIn
            : throw new InputException(Text.Unknown("notebook", name, known.Select(path => Path.GetFileNameWithoutExtension(path))));
    }
}
