using System.Reflection;
using System.Runtime.InteropServices;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>
/// A folder whose notebooks run without the checkout, on Windows, macOS and Linux: it has the library and the editor's settings.
/// </summary>
internal sealed class WorkFolder
{
    public const string LibraryFolder = "build";

    /// <summary>The library within such a folder, as its notebooks name it.</summary>
    public const string LibraryPath = LibraryFolder + "/Pacemaker.Notebooks.dll";

    public const string KernelAdvice =
        "An editor needs a kernel. Once, run 'pacemaker kernel --vscode' for VS Code, or 'pacemaker kernel' for Jupyter.";

    private readonly string folder;

    /// <exception cref="InputException">The name is empty, or a file's.</exception>
    public WorkFolder(string folder)
    {
        bool isUsable = !string.IsNullOrWhiteSpace(folder) && !File.Exists(folder);
        this.folder = isUsable ? folder : throw new InputException($"'{folder}' cannot be a folder.");
    }

    /// <summary>Writes the files with the settings, keeping any that exist, and renews the library.</summary>
    public void Write(IEnumerable<(string Path, byte[] Bytes)> files)
    {
        foreach (var (name, bytes) in files.Concat(EmbeddedFiles.Under("folder/")))
        {
            string path = Path.Combine(folder, name);
            if (!File.Exists(path))
            {
                AtomicFile.Write(path, bytes);
            }
            else if (!File.ReadAllBytes(path).AsSpan().SequenceEqual(bytes))
            {
                ProgressLine.Say($"Keeping {path}, which exists.");
            }
        }
        foreach (string file in ManagedFiles().Concat(NativeFiles()))
        {
            AtomicFile.Write(Path.Combine(folder, LibraryFolder, Path.GetFileName(file)), File.ReadAllBytes(file));
        }
    }

    /// <summary>The library and the tool's copies of all that it refers to, with their documentation.</summary>
    private static IEnumerable<string> ManagedFiles()
    {
        List<Assembly> needed = [typeof(Figure).Assembly];
        for (int i = 0; i < needed.Count; i++)
        {
            IEnumerable<AssemblyName> own = needed[i].GetReferencedAssemblies().Where(name => File.Exists(BesideTool($"{name.Name}.dll")));
            needed.AddRange(own.Select(Assembly.Load).Except(needed).ToArray());
        }
        IEnumerable<string> names = needed.Select(assembly => assembly.GetName().Name!);
        return names.SelectMany(name => new[] { $"{name}.dll", $"{name}.xml" }).Select(BesideTool).Where(File.Exists);
    }

    /// <summary>
    /// A kernel seeks native code in one flat folder. The three systems name theirs differently, so each has room for one processor:
    /// this machine's, or else x64. The files for macOS serve both.
    /// </summary>
    private static IEnumerable<string> NativeFiles()
    {
        string[] systems = [RuntimeInformation.RuntimeIdentifier, "win-x64", "osx", "linux-x64"];
        IEnumerable<string> folders = systems.Select(system => BesideTool($"runtimes/{system}/native")).Where(Directory.Exists);
        return folders.SelectMany(Directory.GetFiles).DistinctBy(Path.GetFileName);
    }

    private static string BesideTool(string file) => Path.Combine(AppContext.BaseDirectory, file);
}
