using System.Diagnostics;

namespace Pacemaker.Workbook.Tests;

public sealed record Outcome(int ExitCode, string Output, string Error)
{
    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}\n{Error}\n{Output}");
        return this;
    }
}

/// <summary>Runs programs as a user would, from a folder and with settings of the test's choice.</summary>
public sealed record Shell(string Folder)
{
    /// <summary>Only a hang should take this long, however slow or busy the machine is.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(20);

    public static string Checkout { get; } = FindCheckout();

    public static string Tool { get; } = Path.Combine(
        Checkout, "lib", "Pacemaker.Cli", Path.GetRelativePath(Path.Combine(Checkout, "tests", "Pacemaker.Workbook.Tests"), AppContext.BaseDirectory), "Pacemaker.Cli.dll");

    public Dictionary<string, string> Settings { get; init; } = [];

    public bool TakesInput { get; init; }

    /// <summary>The path of an outside program. Without it the test is skipped, except in CI.</summary>
    public static string Require(params string[] names)
    {
        string? found = (from name in names
                         from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
                         select Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name)).FirstOrDefault(File.Exists);
        Require(found is not null, $"{names[0]} is not on the PATH.");
        return found!;
    }

    public static void Require(bool condition, string otherwise)
    {
        Skip.If(!condition && Environment.GetEnvironmentVariable("CI") != "true", otherwise);
        Assert.True(condition, otherwise);
    }

    public Outcome Pacemaker(params string[] arguments) => Run("dotnet", [Tool, .. arguments]);

    public Outcome Run(string program, params string[] arguments)
    {
        using Process process = Start(program, arguments);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Patience))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{program} {string.Join(' ', arguments)} did not end.");
        }
        return new Outcome(process.ExitCode, output.Result, error.Result);
    }

    public Process Start(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = Folder, RedirectStandardOutput = true, RedirectStandardError = true, RedirectStandardInput = TakesInput, StandardOutputEncoding = System.Text.Encoding.UTF8 };
        start.StandardErrorEncoding = System.Text.Encoding.UTF8;
        // The test runner's own build settings must not reach a build that a test starts.
        foreach (string inherited in start.Environment.Keys.Where(name => name.StartsWith("MSBUILD", StringComparison.OrdinalIgnoreCase)).ToArray())
        {
            start.Environment.Remove(inherited);
        }
        // A build server that outlived its build would hold the output pipes open.
        (start.Environment["MSBUILDDISABLENODEREUSE"], start.Environment["DOTNET_CLI_TELEMETRY_OPTOUT"]) = ("1", "1");
        foreach (var (name, value) in Settings)
        {
            start.Environment[name] = value;
        }
        return Process.Start(start)!;
    }

    private static string FindCheckout()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Reproduction.sln")))
        {
            folder = folder.Parent!;
        }
        return folder.FullName;
    }
}
