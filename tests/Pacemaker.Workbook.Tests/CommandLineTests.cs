using System.Globalization;

namespace Pacemaker.Workbook.Tests;

public sealed class CommandLineTests : IDisposable
{
    private static readonly string Cell = Path.Combine(Shell.Checkout, "data", "models", "smooth-muscle.ode");

    private readonly Scratch scratch = new();

    public CommandLineTests()
    {
        scratch.Write("decay.ode", "par k=1\ny'=1\nx'=-k*x\naux twice=2*x\ninit x=1\n@ total=2, dt=0.5");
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

    [Theory]
    [InlineData(2, "Did you mean 'psi'?", "simulate CELL --set pis=1")]
    [InlineData(2, "--set takes NAME=VALUE", "simulate CELL --set psi")]
    [InlineData(2, "decimal point", "simulate CELL --set psi=0,1")]
    [InlineData(2, "--until: 'NaN'", "simulate CELL --until NaN")]
    [InlineData(2, "missing.ode", "simulate missing.ode")]
    [InlineData(2, "bad.ode", "simulate bad.ode")]
    [InlineData(2, ".png, .pdf or .html", "simulate CELL --plot run.gif")]
    [InlineData(2, "--untill", "simulate CELL --untill 1")]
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
