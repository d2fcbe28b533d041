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
            """Claims.Check(new Claim("=1+1", "<i>", "-0.50", -0.501))""",
            """var doubtful = Model.Parse("x'=2^3^2");""");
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
        Assert.Contains("Warning: model, line 1, column 5: As in XPPAUT", File.ReadAllText(sound));
        Assert.True(File.Exists(scratch["out/figures/mine.png"]));
        Assert.Equal("id,printed,computed,verdict\n'=1+1,-0.50,-0.501,agrees\n", scratch.Read("out/claims.csv"));
        Assert.DoesNotContain("<script>", scratch.Read("out/index.html"));
        Assert.Contains("Failed: throws, cell 3", scratch.Read("out/index.html"));
    }

    [Fact]
    public void A_relative_path_is_sought_beside_the_notebook_and_then_in_the_current_folder()
    {
        scratch.Write("course/both.ode", "par a=1\nx'=a");
        scratch.Write("both.ode", "par a=2\nx'=a");
        scratch.Write("here.ode", "par a=3\nx'=a");
        scratch.WriteNotebook("course/beside.ipynb",
            """System.IO.File.WriteAllText("found.txt", $"{Model.Load("both.ode")["a"]} {Model.Load("here.ode")["a"]}");""");
        scratch.WriteNotebook("course/by-itself.ipynb", """System.IO.File.Copy("here.ode", "copied.ode");""");

        scratch.Shell.Pacemaker("reproduce", "course").Succeeded();

        Assert.Equal("1 3", scratch.Read("course/found.txt"));
        Assert.Equal(scratch.Read("here.ode"), scratch.Read("copied.ode"));
    }

    [Fact]
    public void The_editors_commands_work_or_are_refused_by_cell_and_a_locked_file_costs_no_other()
    {
        scratch.WriteNotebook("mine.ipynb",
            "#!csharp\n#!time\n1 + 1",
            """display(new Figure("x", "速").Captioned("mine", "Its caption.")); display("after")""",
            "#!fsharp\n1");
        Directory.CreateDirectory(scratch["out/claims.csv"]);

        Outcome outcome = scratch.Shell.Pacemaker("reproduce", "mine.ipynb");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("mine, cell 4: '#!fsharp' works only in an editor", outcome.Error);
        Assert.Matches("Cannot write '.*claims.csv'", outcome.Error);
        Assert.Matches(@"(?s)Wall time: \d+ ms.*figures/mine.png.*Its caption.</p>.*U\+901F.*>after</pre>", scratch.Read("out/notebooks/mine.html"));
        Assert.Equal(3, NotebookFile.Load(scratch["out/notebooks/mine.ipynb"]).Cells[2].Json["outputs"]!.AsArray().Count);
        Assert.Contains("id=\"mine\"", scratch.Read("out/index.html"));
    }

    [Fact]
    public void A_new_folder_keeps_the_users_files_and_is_what_runs_from_inside_it()
    {
        Assert.Contains("pacemaker kernel --vscode", scratch.Shell.Pacemaker("new", "mine").Succeeded().Output);
        Assert.Contains("/build/", scratch.Read("mine/.gitignore"));
        Assert.All(["dll", "dylib", "so"], system => Assert.True(File.Exists(scratch[$"mine/build/libSkiaSharp.{system}"]), system));
        string edited = scratch.WriteNotebook("mine/my-model.ipynb", "Model.Load(\"my-model.ode\")");
        string before = File.ReadAllText(edited);
        scratch.Shell.Pacemaker("new", "mine").Succeeded();
        Assert.Equal(before, File.ReadAllText(edited));
        Assert.Contains("1 of 1 notebook ran", new Shell(scratch["mine"]).Pacemaker("reproduce").Succeeded().Output);
    }

    [Fact]
    public void A_stale_output_is_told_from_rounding()
    {
        NotebookFile Showing(string text, double slope)
        {
            NotebookFile notebook = NotebookFile.Load(scratch.WriteNotebook("mine.ipynb"));
            byte[] png = new Figure("x", "y").Line([0, 1], [0, slope]).Limits(y: (0, 2)).ToPng();
            var output = new ValueOutput(new Dictionary<string, string> { ["text/plain"] = text, ["image/png"] = Convert.ToBase64String(png) }, EndsCell: true);
            notebook.Cells[0].Json["outputs"] = new System.Text.Json.Nodes.JsonArray(output.ToJson(1));
            return notebook;
        }
        NotebookFile stored = Showing("HB at 0.3018, residual 2E-12", 1);
        Assert.Empty(OutputComparison.Differences(stored, Showing("HB at 0.3019, residual -7E-11", 1 + 1e-9)));
        Assert.Single(OutputComparison.Differences(stored, Showing("HB at 0.3118, residual 2E-12", 1)));
        Assert.Single(OutputComparison.Differences(stored, Showing("SN at 0.3018, residual 2E-12", 1)));
        Assert.Single(OutputComparison.Differences(stored, Showing("HB at 0.3018, residual 2E-12", 1.02)));
    }

    [Theory]
    [InlineData("$|a_1| < b_2$, *so*", "<span class=\"math\">|a_1| &lt; b_2</span>, <em>so</em>")]
    [InlineData("$$a\\\\\nb$$", "<span class=\"math display\">a\\\\\nb</span>")]
    [InlineData("`$x$` costs $5 or $6", "<code>$x$</code> costs $5 or $6")]
    public void Markdown_leaves_a_formula_whole(string markdown, string html) => Assert.Equal($"<p>{html}</p>\n", Prose.ToHtml(markdown));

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
            Assert.True(SpinWait.SpinUntil(() => File.Exists(scratch["started"]) || tool.HasExited, Shell.Patience));
            // A process started in the background inherits an ignored SIGINT, so the test sends its twin.
            scratch.Shell.Run("sh", "-c", $"kill -TERM {tool.Id}").Succeeded();
            Assert.True(tool.WaitForExit(Shell.Patience));
            Assert.Equal(130, tool.ExitCode);
            Assert.Equal(before, File.ReadAllText(path));
        }
        finally
        {
            tool.Kill();
        }
    }
}
