using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Pacemaker.Workbook.Tests;

/// <summary>One message from the kernel.</summary>
public sealed record KernelEvent(string Type, JsonNode Body, string? Token)
{
    public bool Ends => Type is "CommandSucceeded" or "CommandFailed";

    public string? this[string mimeType] =>
        (string?)Body["formattedValues"]?.AsArray().FirstOrDefault(value => (string?)value!["mimeType"] == mimeType)?["value"];
}

/// <summary>The real kernel, started and spoken to as VS Code does it.</summary>
public sealed class StdioKernel : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Process process;
    private readonly BlockingCollection<string> lines = [];
    private int sent;

    public StdioKernel(string extensionFolder, string notebookFolder)
    {
        var shell = new Shell(extensionFolder) { Settings = new() { ["DOTNET_INTERACTIVE_CLI_TELEMETRY_OPTOUT"] = "1" }, TakesInput = true };
        process = shell.Start("dotnet", "tool", "run", "dotnet-interactive", "--", "[vscode]", "stdio", "--working-dir", notebookFolder);
        process.OutputDataReceived += (_, line) => lines.Add(line.Data ?? "ended");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        Until(happened => happened.Type == "KernelReady");
    }

    /// <summary>Sends a command, and returns the token by which its events are known.</summary>
    public string Send(string commandType, object command)
    {
        string token = $"command-{++sent}";
        process.StandardInput.WriteLine(JsonSerializer.Serialize(new { token, commandType, command }));
        process.StandardInput.Flush();
        return token;
    }

    public string Submit(string code) => Send("SubmitCode", new { code, targetKernelName = "csharp" });

    /// <summary>Runs a cell to its end.</summary>
    public List<KernelEvent> Run(string code)
    {
        string token = Submit(code);
        return Until(happened => happened.Ends && happened.Token == token);
    }

    /// <summary>The events up to and with the first that meets the condition.</summary>
    public List<KernelEvent> Until(Func<KernelEvent, bool> condition)
    {
        List<KernelEvent> events = [];
        while (events.Count == 0 || !condition(events[^1]))
        {
            Assert.True(lines.TryTake(out string? line, Patience) && line != "ended", $"The kernel fell silent after {events.LastOrDefault()}.");
            if (line.StartsWith('{') && JsonNode.Parse(line) is { } message && message["event"] is { } body)
            {
                events.Add(new KernelEvent((string)message["eventType"]!, body, (string?)message["command"]?["token"]));
            }
        }
        return events;
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
        lines.Dispose();
    }
}
