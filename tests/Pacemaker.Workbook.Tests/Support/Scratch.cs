using System.Text.Json;

namespace Pacemaker.Workbook.Tests;

/// <summary>A folder outside the checkout, with a space in its name, that is removed afterwards.</summary>
public sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("pacemaker test ").FullName;

    public Shell Shell => new(Folder);

    public string this[string name] => Path.GetFullPath(Path.Combine(Folder, name));

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public string Read(string name) => File.ReadAllText(this[name]);

    /// <summary>Writes a notebook of these cells, after the standard first one. A cell that starts with <c>&lt;</c> is prose.</summary>
    public string WriteNotebook(string name, params string[] cells) => Write(name, JsonSerializer.Serialize(new
    {
        cells = cells.Prepend(WorkbookRun.FirstCell).Select(source => new { cell_type = source.StartsWith('<') ? "markdown" : "code", metadata = new { }, source }),
        metadata = new { },
        nbformat = 4,
        nbformat_minor = 4,
    }));

    public void Dispose()
    {
        // Git's object files are read-only, which stops their removal on Windows.
        foreach (FileInfo file in new DirectoryInfo(Folder).EnumerateFiles("*", SearchOption.AllDirectories).Where(file => OperatingSystem.IsWindows() && file.IsReadOnly))
        {
            file.IsReadOnly = false;
        }
        Directory.Delete(Folder, recursive: true);
    }
}
