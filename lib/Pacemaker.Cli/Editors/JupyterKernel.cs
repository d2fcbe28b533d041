using System.Text.Json.Nodes;

namespace Pacemaker.Cli;

/// <summary>Registers .NET Interactive with Jupyter.</summary>
internal static class JupyterKernel
{
    private const string KernelName = ".net-csharp";

    public static string Register(string? data, bool force)
    {
        string folder = Path.GetFullPath(Path.Combine(data ?? UserFolders.Jupyter, "kernels", KernelName));
        string specification = Path.Combine(folder, "kernel.json");
        if (!force && File.Exists(specification) && !File.ReadAllText(specification).Contains("\"pacemaker\"", StringComparison.Ordinal))
        {
            throw new InputException(
                $"Another C# kernel is registered in '{specification}'. It may well run the notebooks; --force replaces it.");
        }
        // 'dotnet tool install --tool-path' nests the files so deeply that their paths pass Windows's limit of 259 characters.
        string copy = Path.Combine(folder, KernelPackage.Version);
        if (!Directory.Exists(copy))
        {
            KernelPackage.Restore(folder, []);
            Copy(KernelPackage.Cached(folder), copy);
        }
        string program = Path.Combine(copy, "Microsoft.DotNet.Interactive.App.dll");
        string[] command = [KernelPackage.Dotnet, program, "jupyter", "--default-kernel", "csharp", "--http-local-only"];
        KernelPackage.WriteJson(specification, new JsonObject
        {
            ["argv"] = new JsonArray([.. command, "{connection_file}"]),
            ["display_name"] = ".NET (C#)",
            ["language"] = "C#",
            ["env"] = new JsonObject { ["DOTNET_ROOT"] = KernelPackage.DotnetRoot, ["DOTNET_INTERACTIVE_CLI_TELEMETRY_OPTOUT"] = "1" },
            ["metadata"] = new JsonObject { ["registered_by"] = "pacemaker" },
        });
        return $"Registered the Jupyter kernel '.NET (C#)' in {folder}";
    }

    /// <summary>The copy gets its name only when it is whole.</summary>
    private static void Copy(string source, string target)
    {
        string draft = target + "-draft";
        foreach (string file in Directory.EnumerateFiles(source, "*", SearchOption.AllDirectories))
        {
            Work.ThrowIfCancelled();
            string path = Path.Combine(draft, Path.GetRelativePath(source, file));
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.Copy(file, path, overwrite: true);
        }
        Directory.Move(draft, target);
    }
}
