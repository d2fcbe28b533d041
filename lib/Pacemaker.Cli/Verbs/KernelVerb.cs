using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary><c>pacemaker kernel</c>: installs .NET Interactive and registers it with Jupyter.</summary>
internal static class KernelVerb
{
    public const string KernelName = ".net-csharp";

    private const string Package = "Microsoft.dotnet-interactive", Version = "1.0.712001";

    public static Command Create()
    {
        var data = new Option<string>("--jupyter-data")
        {
            Description = "Jupyter's data folder. By default JUPYTER_DATA_DIR, or the user's own.",
            HelpName = "DIR",
        };
        var force = new Option<bool>("--force") { Description = "Replace a C# kernel that was registered in another way." };
        return new Command("kernel", "Install the .NET Interactive C# kernel and register it with Jupyter.") { data, force }
            .Does(parsed => Register(Path.GetFullPath(Path.Combine(parsed.GetValue(data) ?? JupyterData(), "kernels", KernelName)), parsed.GetValue(force)));
    }

    private static void Register(string folder, bool force)
    {
        string specification = Path.Combine(folder, "kernel.json");
        string tools = Path.Combine(folder, "tool-" + Version);
        string program = Path.Combine(tools, OperatingSystem.IsWindows() ? "dotnet-interactive.exe" : "dotnet-interactive");
        if (!force && File.Exists(specification) && !File.ReadAllText(specification).Contains("\"pacemaker\"", StringComparison.Ordinal))
        {
            throw new InputException($"Another C# kernel is registered in '{specification}'. It may well run the notebooks; --force replaces it.");
        }
        string dotnetRoot = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."));
        if (!File.Exists(program))
        {
            ProgressLine.Say($"Installing {Package} {Version}.");
            Install(Path.Combine(dotnetRoot, "dotnet"), tools);
        }
        var kernel = new JsonObject
        {
            ["argv"] = new JsonArray(program, "jupyter", "--default-kernel", "csharp", "--http-local-only", "{connection_file}"),
            ["display_name"] = ".NET (C#)",
            ["language"] = "C#",
            ["env"] = new JsonObject { ["DOTNET_ROOT"] = dotnetRoot, ["DOTNET_INTERACTIVE_CLI_TELEMETRY_OPTOUT"] = "1" },
            ["metadata"] = new JsonObject { ["registered_by"] = "pacemaker" },
        };
        AtomicFile.Write(specification, kernel.ToJsonString(new JsonSerializerOptions { WriteIndented = true }));
        Console.WriteLine($"Registered the Jupyter kernel '.NET (C#)' in {folder}");
    }

    private static void Install(string dotnet, string tools)
    {
        string[] arguments = ["tool", "install", Package, "--version", Version, "--tool-path", tools];
        using Process install = Process.Start(new ProcessStartInfo(dotnet, arguments) { RedirectStandardOutput = true })!;
        using CancellationTokenRegistration stop = Work.Cancellation.Register(() => install.Kill(entireProcessTree: true));
        string log = install.StandardOutput.ReadToEnd();
        install.WaitForExit();
        if (install.ExitCode != 0)
        {
            throw new ComputationException($"'dotnet tool install {Package}' failed, so no kernel was registered. {log}".TrimEnd());
        }
    }

    private static string JupyterData()
    {
        static string? Setting(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        return Setting("JUPYTER_DATA_DIR")
            ?? (OperatingSystem.IsWindows() ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData), "jupyter")
            : OperatingSystem.IsMacOS() ? Path.Combine(home, "Library", "Jupyter")
            : Path.Combine(Setting("XDG_DATA_HOME") ?? Path.Combine(home, ".local", "share"), "jupyter"));
    }
}
