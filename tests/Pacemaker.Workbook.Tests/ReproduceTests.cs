using Pacemaker.Cli;

namespace Pacemaker.Workbook.Tests;

public sealed class ReproduceTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_failing_cell_is_named_and_the_other_notebooks_still_run()
    {
        string throws = scratch.WriteNotebook("throws.ipynb", "1 + 1", """SmoothMuscle.Dimensionless.With("pis", 1)""", "2 + 2");
        scratch.WriteNotebook("mistyped.ipynb", "<p>prose</p>", "int x = \"one\";");
        scratch.WriteNotebook("answer.ipynb", "<details>\n\n```csharp\nmissing + 1\n```\n</details>");
        string sound = scratch.WriteNotebook("sound.ipynb",
            """Console.WriteLine("printed"); SmoothMuscle.Dimensionless.Simulate(10)""",
            """new Figure("x", "y").Curve(Math.Sin, 0, 1).Captioned("mine", "<script>alert(1)</script>")""",
            """Claims.Check(new Claim("=1+1", "<i>", "-0.50", -0.501))""");
        string before = File.ReadAllText(throws);

        Outcome outcome = scratch.Shell.Pacemaker("reproduce", "throws.ipynb", "mistyped.ipynb", "answer.ipynb", "sound.ipynb", "--update", "--answers");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("throws, cell 3: There is no parameter named 'pis'. Did you mean 'psi'?", outcome.Error);
        Assert.Contains("mistyped, cell 3: (1,9): error CS0029", outcome.Error);
        Assert.Contains("answer, worked answer in cell 2:", outcome.Error);
        Assert.Equal(before, File.ReadAllText(throws));
        Assert.Equal(scratch.Read("out/notebooks/sound.ipynb"), File.ReadAllText(sound));
        string shown = NotebookFile.Load(sound).Cells[1].Json["outputs"]!.ToString();
        Assert.Contains("printed", shown);
        Assert.Contains("image/png", shown);
        Assert.True(File.Exists(scratch["out/figures/mine.png"]));
        Assert.Equal("id,printed,computed,verdict\n'=1+1,-0.50,-0.501,agrees\n", scratch.Read("out/claims.csv"));
        Assert.DoesNotContain("<script>", scratch.Read("out/index.html"));
        Assert.Contains("Failed: throws, cell 3", scratch.Read("out/index.html"));
    }

    [Theory]
    [InlineData("Did you mean '02-reduction'?", "02-redcution")]
    [InlineData("Cannot read the notebook", "broken.ipynb")]
    [InlineData("not a notebook", "other.ipynb")]
    [InlineData("--jobs must be at least 1", "02", "--jobs", "0")]
    [InlineData("Cannot write", "02", "--out", "broken.ipynb")]
    [InlineData("would overwrite", "notebooks/mine.ipynb", "--out", ".")]
    [InlineData("does not change those that ship with the tool", "02", "--update")]
    public void Bad_input_is_refused_before_any_work(string message, params string[] arguments)
    {
        scratch.Write("broken.ipynb", "{ \"cells\": [");
        scratch.Write("other.ipynb", "{}");
        scratch.WriteNotebook("notebooks/mine.ipynb");
        Outcome outcome = scratch.Shell.Pacemaker(["reproduce", .. arguments]);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    [SkippableFact]
    public void An_interrupt_stops_a_cell_and_leaves_the_notebook_as_it_was()
    {
        Skip.If(OperatingSystem.IsWindows(), "A signal is sent with kill.");
        string path = scratch.WriteNotebook("endless.ipynb", """System.IO.File.WriteAllText("started", ""); while (true) { System.Threading.Thread.Sleep(10); }""");
        string before = File.ReadAllText(path);
        using var tool = scratch.Shell.Start("dotnet", Shell.Tool, "reproduce", path, "--update");
        try
        {
            Assert.True(SpinWait.SpinUntil(() => File.Exists(scratch["started"]), TimeSpan.FromMinutes(2)));
            // A process started in the background inherits an ignored SIGINT, so the test sends its twin.
            scratch.Shell.Run("sh", "-c", $"kill -TERM {tool.Id}").Succeeded();
            Assert.True(tool.WaitForExit(TimeSpan.FromMinutes(1)));
            Assert.Equal(130, tool.ExitCode);
            Assert.Equal(before, File.ReadAllText(path));
        }
        finally
        {
            tool.Kill();
        }
    }
}
