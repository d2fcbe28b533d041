using System.Globalization;
using System.Text.RegularExpressions;

namespace Pacemaker.Benchmarks;

/// <summary>A point that AUTO labelled, with the numbers on its line: v1, the norm, two of the state, then any further parameters.</summary>
internal sealed record AutoPoint(string Run, string Type, double[] Columns)
{
    public double V1 => Columns[0];

    public double V3 => Columns[4];
}

/// <summary>What a series of AUTO runs found, and their cost: that of the processes, and that on AUTO's own clock, which leaves out their start-up.</summary>
internal sealed record AutoResult(AutoPoint[] Points, double ProcessorTime, double OwnTime)
{
    public AutoPoint[] Find(string run, string type) => Array.FindAll(Points, point => point.Run == run && point.Type == type);
}

/// <summary>
/// AUTO-07p's compiled program on the smooth muscle cell, steered as well as we could: an exact Jacobian, no diagnostics,
/// no saved solutions but the labelled ones, and each branch followed once and stopped where it ends.
/// </summary>
internal sealed partial class AutoRuns : IDisposable
{
    private const string Library = "/usr/lib/auto-07p/lib";

    private const string Common = """
        NDIM=2, NPAR=11, JAC=1, NCOL=4, IAD=3, IADS=1, ITMX=8, ITNW=7, NWTN=3, MXBF=0, IID=0, IPLT=0, NMX=2000, NPR=2000
        EPSL=1e-7, EPSU=1e-7, EPSS=1e-5, DSMIN=1e-7, DSMAX=0.02, THL={11:0.0}
        """;

    private const string InWindow = "IPS=1, ICP=[1,2], ILP=0, ISP=2, ISW=2, UZSTOP={1:[-0.75,0.1],2:[-0.85,0.6]}";
    private const string FoldOfCycles = "IPS=2, ICP=[1,2,11], ILP=0, ISP=0, ISW=2";

    // An orbit of period 1000 stands in for the homoclinic one, and on its way traces the SNIC too.
    private const string LongOrbit = "IPS=2, IRS='UZ1', ICP=[1,2], ILP=0, ISP=0, ISW=1";

    private readonly Workshop workshop = new();

    public AutoRuns()
    {
        string[] objects = Directory.Exists(Library) ? Directory.GetFiles(Library, "*.o") : throw new ComputationException("Debian's auto-07p is not installed.");
        workshop.Run("gfortran", [.. Workshop.NativeFlags, "-fopenmp", "cell.f90", .. objects, "-o", "cell"]);
    }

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

    public AutoResult Run(IEnumerable<(string Name, string? From, string Constants)> runs, int meshIntervals)
    {
        List<AutoPoint> points = [];
        double processorTime = 0, ownTime = 0;
        foreach (var (name, from, constants) in runs)
        {
            File.WriteAllText(workshop["fort.2"], $"{Common}, NTST={meshIntervals}\n{constants}\n");
            if (from is not null)
            {
                File.Copy(workshop[from], workshop["fort.3"], overwrite: true);
            }
            Finished run = workshop.Run(workshop["cell"]);
            File.Move(workshop["fort.8"], workshop[name], overwrite: true);
            processorTime += run.ProcessorTime;
            ownTime += Number(TotalTime().Match(run.Output).Groups[1].Value);
            points.AddRange(LabelledLine().Matches(run.Output).Select(line => new AutoPoint(name, line.Groups[1].Value, [.. line.Groups[2].Captures.Select(column => Number(column.Value))])));
        }
        return points.Find(point => point.Type == "MX") is { } failure
            ? throw new ComputationException($"AUTO did not converge on the branch '{failure.Run}'.")
            : new AutoResult([.. points], processorTime, ownTime);
    }

    public void Dispose() => workshop.Dispose();

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"Total Time +(\S+)")]
    private static partial Regex TotalTime();

    [GeneratedRegex(@"(?m)^ +\d+ +\d+ +([A-Z]{2}) +\d+(?: +(\S+))+")]
    private static partial Regex LabelledLine();
}
