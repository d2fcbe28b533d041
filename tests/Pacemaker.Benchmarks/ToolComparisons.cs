namespace Pacemaker.Benchmarks;

/// <summary>The tool as a user meets it: a whole process, from a cold start, on the clock.</summary>
internal abstract class ToolComparison : Comparison
{
    public override bool UsesOneCore => false;

    /// <summary>The folder of a built tool to compare with, such as the last release's. Without it those rows are left out.</summary>
    protected static string? Released => Environment.GetEnvironmentVariable("PACEMAKER_RELEASED");

    protected static Finished RunTool(Workshop workshop, string[] arguments, string? folder = null)
    {
        folder ??= Path.Combine(AppContext.BaseDirectory, "../../../../../lib/Pacemaker.Cli/bin/Release/net10.0");
        return workshop.Run("dotnet", [Path.GetFullPath(Path.Combine(folder, "Pacemaker.Cli.dll")), .. arguments]);
    }
}

internal sealed class ColdStartComparison : ToolComparison
{
    public override IEnumerable<Row> Run()
    {
        using var workshop = new Workshop();
        double Cold(params string[] options) => Least(() => RunTool(workshop, ["diagram", "smooth-muscle.ode", .. options]).ClockTime, seconds: 2);
        yield return new Row("`pacemaker diagram` in v1, whole process, cold", Cold("--vary", "v1=-0.5:-0.125", "--json")) { Limit = 1 };
        yield return new Row("The same with `--plot`", Cold("--vary", "v1=-0.5:-0.125", "--plot", "diagram.png"));
        yield return new Row("`pacemaker diagram` in v1 and v3, whole process, cold", Cold("--vary", "v1=-0.75:0.1", "--vary", "v3=-0.85:0.6", "--json"));
    }
}

/// <summary>The field models on which the first release was slowest.</summary>
internal sealed class ReleaseComparison : ToolComparison
{
    private static readonly string[] Cases = ["sigma", "chain-cycles", "plp", "mtn-plane", "hindmarsh", "brusselator-line"];

    public override IEnumerable<Row> Run()
    {
        if (Released is null)
        {
            yield break;
        }
        using var workshop = new Workshop();
        List<Row> rows = [];
        foreach (FieldCase problem in FieldCase.All.Where(problem => Cases.Contains(problem.Name)))
        {
            string[] arguments = ["diagram", problem.File, "--json", .. problem.Ranges.Select(range => $"--vary={range.Name}={range.Low.Show()}:{range.High.Show()}")];
            double Cold(string? folder) => Least(() => RunTool(workshop, arguments, folder).ClockTime);
            rows.Add(new Row($"`{problem.Name}`, whole process", Cold(null)) { Peer = ("the release", Cold(Released)) });
            yield return rows[^1];
        }
        yield return Row.GeometricMean("Geometric mean of the whole processes", rows) with { LeastRatio = 4 };
    }
}

internal sealed class ReproduceComparison : ToolComparison
{
    public override IEnumerable<Row> Run()
    {
        using var workshop = new Workshop();
        Finished run = RunTool(workshop, ["reproduce"]);
        yield return new Row("`pacemaker reproduce`, peak memory", Workshop.PeakMemory / 1e9) { Unit = "GB", Limit = 2 };
        using var other = new Workshop();
        Finished? released = Released is null ? null : RunTool(other, ["reproduce"], Released);
        Row Beside(string work, Func<Finished, double> cost) => new($"`pacemaker reproduce`, {work}", cost(run)) { Peer = released is null ? null : ("the release", cost(released)) };
        yield return Beside("time", one => one.ClockTime) with { Limit = 240, LeastRatio = released is null ? null : 1 / 0.7, Accuracy = run.Output.Split('\n')[0] };
        yield return Beside("processor time", one => one.ProcessorTime);
    }
}
