namespace Pacemaker.Workbook.Tests;

public class ConvertVerbTests
{
    private static readonly string Cell = Path.Combine(Shell.Checkout, "data", "models", "smooth-muscle-full.cellml");

    [Fact]
    public void The_converted_file_runs_as_the_original_does_and_its_edits_are_kept()
    {
        using var scratch = new Scratch();
        string Run(string model) => scratch.Shell.Pacemaker("simulate", model, "--until", "3", "--set", "v1=-25").Succeeded().Output;
        scratch.Shell.Pacemaker("convert", Cell, "--out", "cell.ode").Succeeded();
        Assert.Equal(Run(Cell), Run("cell.ode"));

        scratch.Write("cell.ode", "# edited");
        Assert.Contains("--force", scratch.Shell.Pacemaker("convert", Cell, "--out", "cell.ode").Error);
        Assert.Equal("# edited", scratch.Read("cell.ode"));
    }
}
