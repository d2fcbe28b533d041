namespace Pacemaker.Benchmarks;

/// <summary>The tool as a user meets it: a whole process, from a cold start, on the clock.</summary>
internal abstract class ToolComparison : Comparison
{
    public override bool UsesOneCore => false;

    protected static Finished RunTool(Workshop workshop, params string[] arguments) =>
        workshop.Run("dotnet", [Path.Combine(AppContext.BaseDirectory, "../../../../../lib/Pacemaker.Cli/bin/Release/net10.0/Pacemaker.Cli.dll"), .. arguments]);
}

internal sealed class ColdStartComparison : ToolComparison
{
    public override IEnumerable<Row> Run()
    {
        using var workshop = new Workshop();
        double Cold(params string[] options) => Least(() => RunTool(workshop, ["diagram", "smooth-muscle.ode", .. options]).ClockTime, seconds: 4);
        yield return new Row("`pacemaker diagram` in v1, whole process, cold", Cold("--vary", "v1=-0.5:-0.125", "--json")) { Limit = 1 };
        yield return new Row("The same with `--plot`", Cold("--vary", "v1=-0.5:-0.125", "--plot", "diagram.png"));
        yield return new Row("`pacemaker diagram` in v1 and v3, whole process, cold", Cold("--vary", "v1=-0.75:0.1", "--vary", "v3=-0.85:0.6", "--json"));
    }
}

internal sealed class ReproduceComparison : ToolComparison
{
    public override bool IsRepeatedWithoutAvx512 => false;

    public override IEnumerable<Row> Run()
    {
        using var workshop = new Workshop();
        Finished run = RunTool(workshop, "reproduce");
        yield return new Row("`pacemaker reproduce`, time", run.ClockTime) { Limit = 240, Accuracy = run.Output.Split('\n')[0] };
        yield return new Row("`pacemaker reproduce`, processor time", run.ProcessorTime);
        yield return new Row("`pacemaker reproduce`, peak memory", Workshop.PeakMemory / 1e9) { Unit = "GB", Limit = 2 };
    }
}
