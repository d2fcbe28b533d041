using System.CommandLine;
using System.Reflection;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary><c>pacemaker new</c>: writes a working folder with a notebook, a model and the library that runs them.</summary>
internal static class NewVerb
{
    private const string LibraryFolder = "build";

    /// <summary>The library within such a folder, as its notebook names it.</summary>
    public const string LibraryPath = LibraryFolder + "/Pacemaker.Notebooks.dll";

    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder to write. Files of yours that are already in it are kept." };
        return new Command("new", "Write a folder with a notebook and a model to edit, which run without the checkout.") { folder }
            .Does(parsed => Write(parsed.GetRequiredValue(folder)));
    }

    private static void Write(string folder)
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new InputException($"'{folder}' cannot be a folder.");
        }
        foreach (var (name, bytes) in EmbeddedFiles.Under("starter/"))
        {
            string path = Path.Combine(folder, name);
            if (File.Exists(path))
            {
                ProgressLine.Say($"Keeping {path}, which exists.");
            }
            else
            {
                AtomicFile.Write(path, bytes);
            }
        }
        foreach (string file in LibraryFiles())
        {
            AtomicFile.Write(Path.Combine(folder, LibraryFolder, Path.GetFileName(file)), File.ReadAllBytes(file));
        }
        Console.WriteLine($"Wrote {folder}. Open it in VS Code or Jupyter, or run: pacemaker reproduce \"{folder}\"");
    }

    /// <summary>The library, the tool's copies of all that it refers to, and their native code and documentation.</summary>
    private static IEnumerable<string> LibraryFiles()
    {
        List<Assembly> needed = [typeof(Figure).Assembly];
        for (int i = 0; i < needed.Count; i++)
        {
            IEnumerable<AssemblyName> own = needed[i].GetReferencedAssemblies().Where(name => File.Exists(BesideTool($"{name.Name}.dll")));
            needed.AddRange(own.Select(Assembly.Load).Except(needed).ToArray());
        }
        return needed.Select(assembly => assembly.GetName().Name!)
            .SelectMany(name => new[] { $"{name}.dll", $"{name}.xml", $"lib{name}.dll", $"lib{name}.so", $"lib{name}.dylib" })
            .Select(BesideTool)
            .Where(File.Exists);
    }

    private static string BesideTool(string file) => Path.Combine(AppContext.BaseDirectory, file);
}
