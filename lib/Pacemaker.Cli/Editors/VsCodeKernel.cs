using System.Text.Json;
using System.Text.Json.Nodes;

namespace Pacemaker.Cli;

/// <summary>
/// Prepares the folder from which Polyglot Notebooks starts its kernel. The extension seeks its tool manifest in <c>.config</c>, and makes
/// one if it finds none. SDKs from 10.0.102 put that one level up, so from the second start on the attempt fails and there is no kernel.
/// </summary>
internal static class VsCodeKernel
{
    private const string Extension = "ms-dotnettools.dotnet-interactive-vscode";

    public static string Prepare(string? data)
    {
        string folder = Path.GetFullPath(Path.Combine(data ?? UserFolders.VsCode, "User", "globalStorage", Extension));
        string misplaced = Path.Combine(folder, KernelPackage.ManifestName);
        // The extension wants exactly the version in its settings, so a kernel that it has installed is kept.
        var tools = ToolsIn(KernelPackage.Manifest(folder)).Concat(ToolsIn(misplaced)).DistinctBy(tool => tool.Key);
        KernelPackage.Restore(folder, new JsonObject(tools));
        File.Delete(misplaced);
        return $"Prepared the kernel of Polyglot Notebooks in {folder}. Restart VS Code if it is open.";
    }

    private static KeyValuePair<string, JsonNode?>[] ToolsIn(string manifest)
    {
        if (!File.Exists(manifest))
        {
            return [];
        }
        try
        {
            JsonObject tools = JsonNode.Parse(File.ReadAllText(manifest))?["tools"]?.AsObject() ?? [];
            return [.. tools.Where(tool => tool.Value?["version"] is not null && tool.Value["commands"] is JsonArray)
                .Select(tool => KeyValuePair.Create(tool.Key.ToLowerInvariant(), tool.Value?.DeepClone()))];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            File.Copy(manifest, manifest + ".damaged", overwrite: true);
            Verb.Warn([$"'{manifest}' was damaged. A copy is kept beside it."]);
            return [];
        }
    }
}
