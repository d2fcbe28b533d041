using System.Text.Json.Nodes;
using Pacemaker.Cli;

namespace Pacemaker.Workbook.Tests;

// VS Code itself is not run. Its kernel is, from the same folder and with the same arguments.
public sealed class EditorTests : IDisposable
{
    private const string Extension = "Code/User/globalStorage/ms-dotnettools.dotnet-interactive-vscode";
    private const string Manifest = Extension + "/.config/dotnet-tools.json";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    private static List<KernelEvent> Succeeded(List<KernelEvent> events)
    {
        Assert.True(events[^1].Type == "CommandSucceeded", $"{events[^1].Body}");
        return events;
    }

    private static string? Result(List<KernelEvent> events) => Succeeded(events).Single(happened => happened.Type == "ReturnValueProduced")["text/plain"];

    private static bool ShowsBar(KernelEvent happened) => happened["text/html"]?.Contains("<progress") == true;

    private static void AssertBarCameAndWent(List<KernelEvent> events)
    {
        string? bar = (string?)events.First(ShowsBar).Body["valueId"];
        Assert.StartsWith("<small>Worked for", events.Last(happened => (string?)happened.Body["valueId"] == bar)["text/html"]);
    }

    private void Prepare() => scratch.Shell.Pacemaker("kernel", "--vscode", "--vscode-data", "Code").Succeeded();

    [Fact]
    public void A_student_runs_a_new_notebook_stops_a_sweep_and_goes_on()
    {
        Prepare();
        scratch.Shell.Pacemaker("new", "mine").Succeeded();
        using var kernel = new StdioKernel(scratch[Extension], scratch["mine"]);

        List<KernelEvent> shown = [.. NotebookFile.Load(scratch["mine/my-model.ipynb"]).Cells.Where(cell => cell.IsCode).SelectMany(cell => Succeeded(kernel.Run(cell.Source)))];
        Assert.Equal(5, shown.Count(happened => happened["image/png"] is not null));
        int caption = shown.FindIndex(happened => happened["text/html"]?.Contains("<b>Figure.</b>") == true);
        Assert.NotNull(shown.Take(caption).Last(happened => happened["text/plain"] is { Length: > 0 } && !ShowsBar(happened))["image/png"]);

        string asked = kernel.Send("RequestHoverText", new { code = "model.Simulate(400)", linePosition = new { line = 0, character = 8 }, targetKernelName = "csharp" });
        KernelEvent hover = kernel.Until(happened => happened.Ends && happened.Token == asked).Single(happened => happened.Type == "HoverTextProduced");
        Assert.Contains("Integrates from the initial state", $"{hover.Body}");

        // Hours of work, of which the second is inside a watch of the student's own.
        const string Sweep = """PyloricNeuron.Reconstructed.Sweep(new Spike("Va", -20), Vary("Iext", 0.1, 0.8).Points(500), Vary("gCa", 0.02, 0.04).Points(500))""";
        foreach (string endless in new[] { Sweep, $"Work.Watch(() => {Sweep})" })
        {
            Succeeded(kernel.Run("var unwound = new System.Threading.ManualResetEventSlim();"));
            string token = kernel.Submit($"try {{ {endless}; }} finally {{ unwound.Set(); }}");
            List<KernelEvent> events = kernel.Until(happened => ShowsBar(happened) || happened.Ends && happened.Token == token);
            kernel.Send("Cancel", new { });
            events.AddRange(kernel.Until(happened => happened.Ends && happened.Token == token));
            Assert.Equal("CommandFailed", events[^1].Type);
            AssertBarCameAndWent(events);
            Assert.Equal("True Iapp", Result(kernel.Run("$\"{unwound.Wait(240_000)} {diagram.Range.Name}\"")));
        }

        // This work lasts until the test has seen its bar, however late the bar's thread runs.
        const string Slow = """
            Work.InParallel([1], _ => System.Threading.SpinWait.SpinUntil(() => System.IO.Directory.Exists("seen"), -1));
            System.IO.Directory.Delete("seen");
            """;
        List<KernelEvent> RunSlow(string code)
        {
            string token = kernel.Submit(code);
            List<KernelEvent> events = [];
            for (int left = code.Split(Slow).Length - 1; left > 0; left--)
            {
                events.AddRange(kernel.Until(ShowsBar));
                Directory.CreateDirectory(scratch["mine/seen"]);
            }
            return [.. events, .. kernel.Until(happened => happened.Ends && happened.Token == token)];
        }
        AssertBarCameAndWent(Succeeded(RunSlow(Slow)));
        List<KernelEvent> failed = RunSlow(Slow + """model.With("Iap", 1)""");
        AssertBarCameAndWent(failed);
        Assert.Equal("There is no parameter named 'Iap'. Did you mean 'Iapp'?", (string?)failed[^1].Body["message"]);

        // An error hides the bar however long it takes to arrive. Only more work brings the bar back.
        const string Caught = """try { model.With("Iap", 1); } catch { } System.Threading.Thread.Sleep(800);""";
        Assert.Equal(1, Succeeded(RunSlow(Slow + Caught)).Count(ShowsBar));
        Assert.Equal(2, Succeeded(RunSlow(Slow + Caught + Slow)).Count(ShowsBar));

        Assert.Contains(Succeeded(kernel.Run("var plot = diagram.Plot().ToScottPlot(); plot.Title(\"Mine\"); plot")), happened => happened["image/png"] is not null);
        Assert.Contains(Succeeded(kernel.Run("diagram.Plot().ToXPlot()")), happened => happened["text/html"]?.Contains("Plotly.newPlot") == true);
        Assert.Contains(Succeeded(kernel.Run("diagram.Table()")), happened => happened["text/plain"]?.StartsWith("branch", StringComparison.Ordinal) == true);
    }

    [Fact]
    public void A_broken_editor_is_mended_and_its_kernel_starts_twice()
    {
        // The state that the extension's first start leaves.
        Directory.CreateDirectory(scratch[Extension]);
        new Shell(scratch[Extension]).Run("dotnet", "new", "tool-manifest").Succeeded();
        scratch.Write("Code/User/settings.json", "{ }");

        Prepare();
        string manifest = scratch.Read(Manifest);
        for (int start = 0; start < 2; start++)
        {
            using var kernel = new StdioKernel(scratch[Extension], scratch.Folder);
            Assert.Equal("2", Result(kernel.Run("$\"{1 + 1}\"")));
            Prepare();
        }

        Assert.Equal(manifest, scratch.Read(Manifest));
        Assert.Equal([scratch[Manifest], scratch["Code/User/settings.json"]], Directory.GetFiles(scratch.Folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal));
        JsonNode settings = JsonNode.Parse(File.ReadAllText(Path.Combine(Shell.Checkout, ".vscode", "settings.json")))!;
        Assert.Equal((string?)settings["dotnet-interactive.requiredInteractiveToolVersion"], (string?)JsonNode.Parse(manifest)!["tools"]![KernelPackage.Id]!["version"]);
    }

    [Fact]
    public void A_damaged_manifest_is_replaced_and_kept()
    {
        scratch.Write(Manifest, "{ \"tools\": ");
        Prepare();
        Assert.Equal("{ \"tools\": ", scratch.Read(Manifest + ".damaged"));
        Assert.Contains(KernelPackage.Version, scratch.Read(Manifest));
    }
}
