namespace Pacemaker.Benchmarks;

/// <summary>The bifurcation diagrams of the paper's Figs 4c and 7.</summary>
public class DiagramBenchmarks
{
    internal static readonly ParameterRange SliceRange = Vary("v1", -0.5, -0.125), Across = Vary("v1", -0.75, 0.1), Upwards = Vary("v3", -0.85, 0.6);

    private readonly Model cell = SmoothMuscle.Dimensionless;

    [Benchmark]
    public OneParameterDiagram InV1() => cell.Diagram(SliceRange);

    [Benchmark]
    public TwoParameterDiagram CurvesAndPoints() => cell.Diagram(Across, Upwards, new() { Regions = false });

    [Benchmark]
    public TwoParameterDiagram WithRegions() => cell.Diagram(Across, Upwards);
}

/// <summary>Diagrams beside AUTO-07p, which is told where each branch starts and ends, and searches for no others.</summary>
internal abstract class AutoComparison : Comparison
{
    protected const int MeshIntervals = 50;

    /// <summary>A mesh's error falls as the fifth power of its spacing.</summary>
    protected static DiagramOptions TenTimesTheMesh(DiagramOptions options) => options with { Tolerance = options.Tolerance / 1e5 };

    /// <summary>The cheapest of several series of runs.</summary>
    protected static CellResult Best(Func<CellResult> run)
    {
        CellResult? result = null;
        double seconds = Least(() => (result = run()).Seconds, seconds: 1);
        return result! with { Seconds = seconds };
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
        using var auto = new CellRuns();
        foreach (bool fine in (bool[])[false, true])
        {
            DiagramOptions options = fine ? TenTimesTheMesh(new()) : new();
            OneParameterDiagram Ours() => SmoothMuscle.Dimensionless.Diagram(DiagramBenchmarks.SliceRange, options);
            CellResult theirs = Best(() => auto.Run(CellRuns.Slice, fine ? 10 * MeshIntervals : MeshIntervals));
            OneParameterDiagram ours = Ours();
            string accuracy = Agreement(1e-6,
                ("HB", ours["HB"]["v1"], theirs.Find("equilibria", "HB")[0].V1), ("SN", ours["SN"]["v1"], theirs.Find("equilibria", "LP")[0].V1),
                ("SNIC", ours["SNIC"]["v1"], theirs.Find("equilibria", "LP")[1].V1), ("SNC", ours["SNC"]["v1"], theirs.Find("cycles", "LP")[0].V1));
            var row = new Row("Diagram in v1", Warm(Ours)) { Peer = ("AUTO", theirs.Seconds), Accuracy = accuracy };
            yield return fine ? row with { Work = "Diagram in v1, ten times the mesh" } : row with { LeastRatio = 2.5, Limit = 0.1 };
            if (!fine)
            {
                yield return new Row("The same, with every solution that a plot needs", Warm(() => Ours().CycleBranches.SelectMany(branch => branch.Solutions).Sum(cycle => cycle.Maximum[0])));
            }
        }
    }
}

internal sealed class PlaneComparison : AutoComparison
{
    public override IEnumerable<Row> Run()
    {
        using var auto = new CellRuns();
        foreach (bool fine in (bool[])[false, true])
        {
            DiagramOptions options = fine ? TenTimesTheMesh(new() { Regions = false }) : new() { Regions = false };
            static TwoParameterDiagram Ours(DiagramOptions options) => SmoothMuscle.Dimensionless.Diagram(DiagramBenchmarks.Across, DiagramBenchmarks.Upwards, options);
            CellResult theirs = Best(() => auto.Run(CellRuns.Plane, fine ? 10 * MeshIntervals : MeshIntervals));
            var row = new Row("Curves and points of Fig 7", Warm(() => Ours(options))) { Peer = ("AUTO", theirs.Seconds), Accuracy = Agreement(Ours(options), theirs) };
            yield return fine ? row with { Work = "Curves and points of Fig 7, ten times the mesh" } : row with { LeastRatio = 4, Limit = 2 };
            if (!fine)
            {
                yield return new Row("The same, with regions", Warm(() => Ours(new()))) { Limit = 5 };
            }
        }
    }

    // AUTO finds no RHom or NSH, so the curves of cycles are compared where it reports on them.
    private static string Agreement(TwoParameterDiagram ours, CellResult theirs)
    {
        (string, double, double) Crossing(string curve, (double V1, double V3) point) => (curve, ours.Curve(curve).Where("v3", point.V3).Single()["v1"], point.V1);
        return Agreement(2e-5,
            ("BT", ours["BT1"]["v3"], theirs.Find("HB", "BT")[0].V3), ("BT", ours["BT2"]["v3"], theirs.Find("HB", "BT")[1].V3),
            ("CP", ours["CP"]["v3"], theirs.Find("SN", "CP")[0].V3), ("GH", ours["GH"]["v3"], theirs.Find("HB", "GH")[0].V3),
            Crossing("SNC", theirs.Find("SNC", "UZ")[0]), Crossing("HC1", theirs.Find("HC", "UZ")[0]));
    }
}
