using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>.NET Interactive as a local tool: a folder's manifest names it, and NuGet's cache holds it.</summary>
internal static class KernelPackage
{
    public const string Id = "microsoft.dotnet-interactive", Version = "1.0.712001";
    public const string ManifestName = "dotnet-tools.json";

    public static string DotnetRoot => Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."));

    public static string Dotnet => Path.Combine(DotnetRoot, OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet");

    public static string Manifest(string folder) => Path.Combine(folder, ".config", ManifestName);

    /// <summary>
    /// Writes the folder's manifest, with these tools and the kernel, and fetches what the cache lacks. A kernel among the tools is kept.
    /// </summary>
    public static void Restore(string folder, JsonObject tools)
    {
        tools[Id] ??= new JsonObject { ["version"] = Version, ["commands"] = new JsonArray("dotnet-interactive"), ["rollForward"] = false };
        WriteJson(Manifest(folder), new JsonObject { ["version"] = 1, ["isRoot"] = true, ["tools"] = tools });
        ProgressLine.Say($"Restoring {Id} {tools[Id]!["version"]}. The first time, this fetches it from NuGet.");
        RunDotnet(folder, "tool", "restore");
    }

    /// <summary>The folder of the kernel's program in the cache, after <see cref="Restore"/>.</summary>
    public static string Cached(string folder)
    {
        string listed = RunDotnet(folder, "nuget", "locals", "global-packages", "--list", "--force-english-output");
        string cache = listed.Split("global-packages:")[^1].Trim();
        return Path.Combine(cache, Id, Version, "tools", "net10.0", "any");
    }

    public static void WriteJson(string path, JsonNode json) =>
        AtomicFile.Write(path, json.ToJsonString(new JsonSerializerOptions { WriteIndented = true }));

    private static string RunDotnet(string folder, params string[] arguments)
    {
        var start = new ProcessStartInfo(Dotnet, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = System.Text.Encoding.UTF8,
        };
        using Process dotnet = Process.Start(start)!;
        using CancellationTokenRegistration stop = Work.Cancellation.Register(() => dotnet.Kill(entireProcessTree: true));
        Task<string> errors = dotnet.StandardError.ReadToEndAsync();
        string output = dotnet.StandardOutput.ReadToEnd();
        dotnet.WaitForExit();
        if (dotnet.ExitCode == 0)
        {
            return output;
        }
        string[] lines = $"{errors.Result}\n{output}".Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        IEnumerable<string> said = lines
            .Where(line => !line.StartsWith("at ", StringComparison.Ordinal) && !line.StartsWith("---", StringComparison.Ordinal));
        string command = $"dotnet {string.Join(' ', arguments)}";
        throw new ComputationException($"'{command}' failed, so the kernel is not ready. {string.Join(' ', said)}");
    }
}
