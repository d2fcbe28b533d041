namespace Pacemaker.Benchmarks;

/// <summary>What a series of AUTO runs found, by the names of the runs, and their seconds on AUTO's own clock.</summary>
internal sealed record CellResult(ILookup<string, AutoRun> Runs, double Seconds)
{
    /// <summary>The points of one type.</summary>
    public (double V1, double V3)[] Find(string run, string type) => [.. Runs[run].SelectMany(one => one.Find(type)).Select(step => (step["PAR(1)"], step["PAR(2)"]))];
}

/// <summary>AUTO-07p on the smooth muscle cell, with derivatives written by hand, and each branch followed once and stopped where it ends.</summary>
internal sealed class CellRuns : IDisposable
{
    private const string InWindow = "IPS=1, ICP=[1,2], ILP=0, ISP=2, ISW=2, UZSTOP={1:[-0.75,0.1],2:[-0.85,0.6]}";
    private const string FoldOfCycles = "IPS=2, ICP=[1,2,11], ILP=0, ISP=0, ISW=2";

    // An orbit of period 1000 stands in for the homoclinic one, and on its way traces the SNIC too.
    private const string LongOrbit = "IPS=2, IRS='UZ1', ICP=[1,2], ILP=0, ISP=0, ISW=1";

    private readonly AutoProgram auto = new(File.ReadAllText(Workshop.Original("cell.f90")));

    /// <summary>The runs for the diagram in v1, each with the run from which it restarts.</summary>
    public static (string Name, string? From, string Constants)[] Slice =>
    [
        ("equilibria", null, "IPS=1, IRS=0, ICP=[1], ILP=1, ISP=2, ISW=1, DS=0.01, UZSTOP={1:-0.125}"),
        ("cycles", "equilibria", "IPS=2, IRS='HB1', ICP=[1,11], ILP=1, ISP=2, ISW=1, DS=0.01, UZSTOP={11:1000}"),
    ];

    /// <summary>The runs for the curves in v1 and v3. The SNC is stopped short of RHom, since AUTO fails to converge soon after.</summary>
    public static (string Name, string? From, string Constants)[] Plane =>
    [
        .. Slice,
        ("SN", "equilibria", InWindow + ", IRS='LP1', DS=0.01"),
        ("SN", "equilibria", InWindow + ", IRS='LP1', DS=-0.01"),
        ("HB", "equilibria", InWindow + ", IRS='HB1', DS=0.01, STOP=['BT1']"),
        ("HB", "equilibria", InWindow + ", IRS='HB1', DS=-0.01, STOP=['BT1']"),
        ("SNC-start", "cycles", FoldOfCycles + ", IRS='LP1', DS=0.01"),
        ("SNC", "SNC-start", FoldOfCycles + ", IRS='EP1', DS=0.01, DSMAX=0.05, UZR={2:-0.047}, UZSTOP={2:0.095}"),
        ("SNC", "SNC-start", FoldOfCycles + ", IRS='EP1', DS=-0.01, DSMAX=0.05, UZSTOP={2:-0.2707}"),
        ("HC", "cycles", LongOrbit + ", DS=0.01, UZR={2:0.25}, UZSTOP={2:0.378}"),
        ("HC", "cycles", LongOrbit + ", DS=-0.01, UZR={1:-0.252}, STOP=['UZ2']"),
    ];

    public CellResult Run(IEnumerable<(string Name, string? From, string Constants)> runs, int meshIntervals)
    {
        List<(string Name, AutoRun Run)> done = [];
        foreach (var (name, from, constants) in runs)
        {
            AutoRun run = auto.Run($"NDIM=2, DSMAX=0.02, NTST={meshIntervals}\n{constants}", done.FindLast(earlier => earlier.Name == from).Run);
            done.Add(run.Find("MX").Length == 0 ? (name, run) : throw new ComputationException($"AUTO did not converge on the branch '{name}'."));
        }
        return new CellResult(done.ToLookup(one => one.Name, one => one.Run), done.Sum(one => one.Run.Seconds));
    }

    public void Dispose() => auto.Dispose();
}
