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
    public static string[] Select(IReadOnlyList<string> wanted)
    {
        string folder = Checkout is { } checkout ? Path.Combine(checkout, "notebooks") : Shipped;
        string[] all = In(folder);
        string[] own = File.Exists(NewVerb.LibraryPath) ? In(Environment.CurrentDirectory) : [];
        string[] byDefault = own.Length > 0 && Checkout != Environment.CurrentDirectory ? own : all;
        string[] chosen = wanted.Count == 0 ? byDefault : [.. wanted.SelectMany(name => Match(name, [.. all, .. own])).Select(Path.GetFullPath).Distinct()];
        if (chosen.GroupBy(Path.GetFileName, StringComparer.OrdinalIgnoreCase).FirstOrDefault(group => group.Count() > 1) is { } clash)
        {
            throw new InputException($"Two of the notebooks are named '{clash.Key}', and one would overwrite the other.");
        }
        return chosen.Length > 0 ? chosen : throw new InputException($"There are no notebooks in '{folder}'.");
    }

    private static string[] In(string folder) => Directory.Exists(folder) ? [.. Directory.GetFiles(folder, "*.ipynb").Order(StringComparer.Ordinal)] : [];

    private static string[] Match(string name, string[] all)
    {
        if (File.Exists(name))
        {
            return [name];
        }
        if (In(name) is { Length: > 0 } inFolder)
        {
            return inFolder;
        }
        string[] found = Array.FindAll(all, path => name.Length > 0 && Path.GetFileName(path).StartsWith(name, StringComparison.OrdinalIgnoreCase));
        return found.Length > 0 ? found : throw new InputException(Text.Unknown("notebook", name, all.Select(path => Path.GetFileNameWithoutExtension(path))));
    }
}
