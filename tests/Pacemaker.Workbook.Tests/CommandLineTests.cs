using System.Globalization;
using System.Text.Json.Nodes;

namespace Pacemaker.Workbook.Tests;

public sealed class CommandLineTests : IDisposable
{
    private static readonly string Cell = Path.Combine(Shell.Checkout, "data", "models", "smooth-muscle.ode");

    private readonly Scratch scratch = new();

    public CommandLineTests()
    {
        scratch.Write("decay.ode", "par k=1\ny'=1\nx'=-k*x\naux twice=2*x\ninit x=1\n@ total=2, dt=0.5");
        scratch.Write("ramp.ode", "par a=1\nx'=a*t-x");
        scratch.Write("forced.ode", "par a=1\nx'=a-x^2+sin(t)\ninit x=1");
    }

    public void Dispose() => scratch.Dispose();

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private Outcome Run(string line) => (scratch.Shell with { Settings = new() { ["LC_ALL"] = "de_DE.UTF-8" } }).Pacemaker([.. line.Split(' ').Select(word => word == "CELL" ? Cell : word)]);

    [Fact]
    public void Simulate_prints_time_variables_and_outputs_and_ends_at_T()
    {
        string csv = Run("simulate decay.ode --until 1.25 --every 0.5 --set K=2 --set x=3").Succeeded().Output;
        var rows = WorkbookRun.ReadCsv(csv);
        Assert.StartsWith("t,y,x,twice\n", csv);
        Assert.Equal(["0", "0.5", "1", "1.25"], rows.Select(row => row["t"]));
        Assert.All(rows, row => Assert.Equal(6 * Math.Exp(-2 * Number(row["t"])), Number(row["twice"]), 1e-7));
    }

    [Fact]
    public void Simulate_follows_the_files_options_and_draws()
    {
        Assert.Equal(["0", "0.5", "1", "1.5", "2"], WorkbookRun.ReadCsv(Run("simulate decay.ode --plot run.pdf").Succeeded().Output).Select(row => row["t"]));
        Assert.StartsWith("%PDF", scratch.Read("run.pdf"));
    }

    [Fact]
    public void A_built_in_model_is_drawn_within_the_limits_given()
    {
        Run("diagram smooth-muscle --vary v1=-0.5:-0.125 --plot v1.png --xlim -0.35:-0.2 --ylim -0.8:0").Succeeded();
        Figure expected = SmoothMuscle.Dimensionless.Diagram(Vary("v1", -0.5, -0.125)).Plot().Limits((-0.35, -0.2), (-0.8, 0));
        Assert.Equal(expected.ToPng(), File.ReadAllBytes(scratch["v1.png"]));
        Assert.Contains("Did you mean 'smooth-muscle'?", Run("simulate smooth-mucsle").Error);
        Assert.Contains("--ylim takes LO:HI", Run("simulate decay.ode --plot run.png --ylim 1:0").Error);
    }

    [Fact]
    public void Only_a_table_with_Greek_names_is_marked_as_UTF8()
    {
        scratch.Write("greek.ode", "par ψ=1, a=1\nx'=ψ+a-x");
        Run("diagram greek.ode --vary ψ=0:1 --csv greek.csv").Succeeded();
        Run("diagram greek.ode --vary a=0:1 --csv plain.csv").Succeeded();
        Assert.Equal("\uFEFFbranch,ψ"u8.ToArray(), File.ReadAllBytes(scratch["greek.csv"])[..12]);
        Assert.Equal("branch,a"u8.ToArray(), File.ReadAllBytes(scratch["plain.csv"])[..8]);
    }

    [Fact]
    public void A_job_array_has_no_more_jobs_than_tiles()
    {
        Run("sweep decay.ode --vary k=1:2:4 --spikes x=0.5 --out map --slurm 5000").Succeeded();
        Assert.Contains("--array=1-4\n", scratch.Read("map/sweep.sbatch"));
    }

    [Fact]
    public void A_table_of_parameters_is_read_and_set_overrides_it()
    {
        scratch.Write("mine.csv", "Name;Value\nk;0,5\nx;7\n");
        var rows = WorkbookRun.ReadCsv(Run("simulate decay.ode --set x=1 --params mine.csv").Succeeded().Output);
        Assert.Equal(Math.Exp(-1), Number(rows[^1]["x"]), 1e-7);
    }

    [Fact]
    public void Diagram_prints_its_points_and_branches_as_JSON()
    {
        JsonNode result = JsonNode.Parse(Run("diagram CELL --vary v1=-0.5:-0.125 --json").Succeeded().Output)!;
        Assert.Equal(["HB", "SN", "SNC", "SNIC"], result["points"]!.AsArray().Select(point => (string?)point!["kind"]).Order());
        JsonNode hopf = result["points"]!.AsArray().Single(point => (string?)point!["kind"] == "HB")!;
        Assert.Equal(-0.3018428733, (double)hopf["parameters"]!["v1"]!, 1e-6);
        Assert.Equal("subcritical", (string?)hopf["criticality"]);
        Assert.Equal(["V", "N"], hopf["state"]!.AsObject().Select(variable => variable.Key));
        Assert.NotEmpty(result["branches"]!.AsArray());
        Assert.Empty(result["regions"]!.AsArray().Concat(result["warnings"]!.AsArray()));
    }

    [Fact]
    public void Diagram_prints_a_summary_and_writes_a_table_that_holds_the_exact_cycles()
    {
        scratch.Write("hopf.ode", "par a=0\nx'=a*x-2*y-x*(x^2+y^2)\ny'=2*x+a*y-y*(x^2+y^2)");
        Assert.Contains("(supercritical)", Run("diagram hopf.ode --vary a=-1:1 --csv hopf.csv --plot hopf.png --variable y").Succeeded().Output);
        var cycles = WorkbookRun.ReadCsv(scratch.Read("hopf.csv")).FindAll(row => row["period"] != "");
        Assert.NotEmpty(cycles);
        Assert.All(cycles, row => Assert.Equal(Math.PI, Number(row["period"]), 1e-5));
        Assert.All(cycles, row => Assert.Equal(Number(row["a"]), Math.Pow(Number(row["max y"]), 2), 1e-4));
        Assert.DoesNotContain("of cycles", Run("diagram hopf.ode --vary a=-1:1 --no-cycles").Succeeded().Output);
    }

    [Fact]
    public void Diagram_in_two_parameters_gives_regions_and_a_page()
    {
        scratch.Write("cusp.ode", "par a=0, b=1\nx'=a+b*x-x^3");
        JsonNode result = JsonNode.Parse(Run("diagram cusp.ode --vary a=-1:1 --vary b=-1:1 --json --plot cusp.html").Succeeded().Output)!;
        Assert.Equal("CP", (string?)Assert.Single(result["points"]!.AsArray())!["kind"]);
        Assert.Equal([(1, 0), (2, 1)], result["regions"]!.AsArray().Select(region => ((int)region!["stableEquilibria"]!, (int)region["unstableEquilibria"]!)).Order());
        Assert.Contains(InteractiveFigure.PlotlyUrl, scratch.Read("cusp.html"));
    }

    [Fact]
    public void Diagram_gives_what_it_simulated_as_JSON()
    {
        scratch.Write("torus.ode", SimulatedViewTests.Torus);
        JsonNode result = JsonNode.Parse(Run("diagram torus.ode --vary p=0.5:1 --json --physical --peaks --plot peaks.png").Succeeded().Output)!;
        JsonNode sample = Assert.Single(result["simulated"]!.AsArray())!["samples"]![0]!;
        Assert.Equal(("irregular", null, null), ((string?)sample["behaviour"], sample["period"], sample["spikes"]));
        Assert.Equal(Math.Sqrt((double)sample["parameters"]!["p"]!), (double)sample["maximum"]!["x"]!, 1e-3);
        Assert.Equal("As p rises, the model moves irregularly throughout.", (string?)result["summary"]);
    }

    [Fact]
    public void Holding_time_lets_a_forced_model_be_continued()
    {
        JsonNode result = JsonNode.Parse(Run("diagram forced.ode --vary a=-2:2 --hold t=1 --json").Succeeded().Output)!;
        Assert.Equal(-Math.Sin(1), (double)Assert.Single(result["points"]!.AsArray())!["parameters"]!["a"]!, 1e-8);
    }

    [Theory]
    [InlineData(2, "Did you mean 'psi'?", "simulate CELL --set pis=1")]
    [InlineData(2, "--set takes NAME=VALUE", "simulate CELL --set psi")]
    [InlineData(2, "decimal point", "simulate CELL --set psi=0,1")]
    [InlineData(2, "--until: 'NaN'", "simulate CELL --until NaN")]
    [InlineData(2, "missing.ode", "simulate missing.ode")]
    [InlineData(2, "bad.ode", "simulate bad.ode")]
    [InlineData(2, ".png, .svg, .pdf or .html", "simulate CELL --plot run.gif")]
    [InlineData(2, "--untill", "simulate CELL --untill 1")]
    [InlineData(2, "--vary", "diagram CELL")]
    [InlineData(2, "NAME=LO:HI", "diagram CELL --vary v1=0")]
    [InlineData(2, "reversed", "diagram CELL --vary v1=0:-1")]
    [InlineData(2, "twice", "diagram CELL --vary v1=-1:0 --vary v1=-1:0")]
    [InlineData(2, "one or two", "diagram CELL --vary v1=-1:0 --vary v3=-1:0 --vary vL=-1:0")]
    [InlineData(2, "Did you mean 'V'?", "diagram CELL --vary v1=-1:0 --variable VV")]
    [InlineData(2, "--hold t=0", "diagram ramp.ode --vary a=0:1")]
    [InlineData(1, "t = 1", "simulate explodes.ode")]
    public void A_fault_has_its_exit_code_and_a_message_with_no_stack_trace(int code, string message, string line)
    {
        scratch.Write("bad.ode", "x'=1+*2");
        scratch.Write("explodes.ode", "x'=x^2\ninit x=1");
        Outcome outcome = Run(line);
        Assert.Equal((code, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, outcome.Error);
        Assert.DoesNotContain("   at ", outcome.Error);
    }
}
