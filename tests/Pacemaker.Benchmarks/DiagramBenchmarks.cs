namespace Pacemaker.Benchmarks;

/// <summary>The bifurcation diagrams of the paper's Figs 4c and 7.</summary>
public class DiagramBenchmarks
{
    internal static readonly ParameterRange SliceRange = Vary("v1", -0.5, -0.125);

    private readonly Model cell = SmoothMuscle.Dimensionless;

    [Benchmark]
    public OneParameterDiagram InV1() => cell.Diagram(SliceRange);
}

/// <summary>Diagrams beside AUTO-07p, which is told where each branch starts and ends, and searches for no others.</summary>
internal abstract class AutoComparison : Comparison
{
    protected const int MeshIntervals = 50;

    /// <summary>A mesh's error falls as the fifth power of its spacing.</summary>
    protected static DiagramOptions TenTimesTheMesh(DiagramOptions options) => options with { Tolerance = options.Tolerance / 1e5 };

    /// <summary>The cheapest of several series of runs.</summary>
    protected static AutoResult Best(Func<AutoResult> run)
    {
        List<AutoResult> results = [];
        double processorTime = Least(() =>
        {
            results.Add(run());
            return results[^1].ProcessorTime;
        });
        return results[0] with { ProcessorTime = processorTime, OwnTime = results.Min(result => result.OwnTime) };
    }

    protected static string Agreement(double within, params (string Name, double Ours, double Theirs)[] points)
    {
        var worst = points.MaxBy(point => Math.Abs(point.Ours - point.Theirs));
        double gap = Math.Abs(worst.Ours - worst.Theirs);
        Require(gap < within, $"AUTO puts {worst.Name} at {worst.Theirs}, and we at {worst.Ours}.");
        return $"{string.Join(", ", points.Select(point => point.Name).Distinct())} agree to {gap.Show(1)}";
    }
}

internal sealed class SliceComparison : AutoComparison
{
    public override IEnumerable<Row> Run()
    {
        using var auto = new AutoRuns();
        foreach (bool fine in (bool[])[false, true])
        {
            DiagramOptions options = fine ? TenTimesTheMesh(new()) : new();
            OneParameterDiagram Ours() => SmoothMuscle.Dimensionless.Diagram(DiagramBenchmarks.SliceRange, options);
            AutoResult theirs = Best(() => auto.Run(AutoRuns.Slice, fine ? 10 * MeshIntervals : MeshIntervals));
            OneParameterDiagram ours = Ours();
            string accuracy = Agreement(1e-6,
                ("HB", ours["HB"]["v1"], theirs.Find("equilibria", "HB")[0].V1), ("SN", ours["SN"]["v1"], theirs.Find("equilibria", "LP")[0].V1),
                ("SNIC", ours["SNIC"]["v1"], theirs.Find("equilibria", "LP")[1].V1), ("SNC", ours["SNC"]["v1"], theirs.Find("cycles", "LP")[0].V1));
            var row = new Row("Diagram in v1", Warm(Ours)) { Peer = ("AUTO", theirs.ProcessorTime), Accuracy = accuracy };
            yield return fine ? row with { Work = "Diagram in v1, ten times the mesh" } : row with { LeastRatio = 1, Limit = 0.1 };
            if (!fine)
            {
                yield return row with { Work = "The same, without AUTO's start-up", Peer = ("AUTO", theirs.OwnTime) };
                yield return new Row("The same, with every solution that a plot needs", Warm(() => Ours().CycleBranches.SelectMany(branch => branch.Solutions).Sum(cycle => cycle.Maximum[0])));
            }
        }
    }
}
