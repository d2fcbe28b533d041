using System.Globalization;
using System.Text.RegularExpressions;

namespace Pacemaker.Benchmarks;

/// <summary>A step that AUTO took. Its type, such as LP, is empty unless AUTO labelled it.</summary>
internal sealed record AutoStep(string Type, int Label, IReadOnlyDictionary<string, double> Columns)
{
    public double this[string column] => Columns.GetValueOrDefault(column);
}

/// <summary>The steps of one run, its seconds on AUTO's own clock, which leaves out the start-up, and the solutions from which another run can start.</summary>
internal sealed record AutoRun(AutoStep[] Steps, double Seconds, string Solutions)
{
    public AutoStep[] Find(string type) => Array.FindAll(Steps, step => step.Type == type);
}

/// <summary>AUTO-07p compiled with one model, and run with an exact Jacobian, no diagnostics and no saved solutions but the labelled ones.</summary>
internal sealed partial class AutoProgram : IDisposable
{
    private const string Library = "/usr/lib/auto-07p/lib";

    private const string Common = """
        NPAR=14, JAC=1, NCOL=4, IAD=3, IADS=1, ITMX=8, ITNW=7, NWTN=3, MXBF=0, IID=0, IPLT=0, NMX=2000, NPR=100000
        EPSL=1e-7, EPSU=1e-7, EPSS=1e-5, DSMIN=1e-7, THL={11:0.0}
        """;

    private const string UnusedRoutines = """

        subroutine bcnd
        end subroutine
        subroutine icnd
        end subroutine
        subroutine fopt
        end subroutine
        subroutine pvls
        end subroutine
        """;

    private readonly Workshop workshop = new();

    /// <param name="fortran">The routines <c>func</c> and <c>stpnt</c>.</param>
    public AutoProgram(string fortran)
    {
        string[] objects = Directory.Exists(Library) ? Directory.GetFiles(Library, "*.o") : throw new ComputationException("Debian's auto-07p is not installed.");
        File.WriteAllText(workshop["model.f90"], fortran + UnusedRoutines);
        workshop.Run("gfortran", [.. Workshop.NativeFlags, "-fopenmp", "-ffree-line-length-none", "model.f90", .. objects, "-o", "model"]);
    }

    /// <summary>Writes the rows of time and state from which <c>dat='orbit'</c> starts.</summary>
    public void WriteOrbit(IEnumerable<IEnumerable<double>> rows) =>
        File.WriteAllLines(workshop["orbit.dat"], rows.Select(row => string.Join(' ', row.Select(value => value.Show(17)))));

    public AutoRun Run(string constants, AutoRun? from = null)
    {
        File.WriteAllText(workshop["fort.2"], $"{Common}\n{constants}\n");
        File.WriteAllText(workshop["fort.3"], from?.Solutions);
        Finished run = workshop.Run(workshop["model"]);
        // Its clock is the wall's, so on a busy machine the processor time of the whole process may be less.
        double seconds = TotalTime().Match(run.Output) is { Success: true } total ? Math.Min(Number(total.Groups[1].Value), run.ProcessorTime) : run.ProcessorTime;
        return new AutoRun([.. Steps(run.Output)], seconds, File.ReadAllText(workshop["fort.8"]));
    }

    public void Dispose() => workshop.Dispose();

    private static double Number(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    [GeneratedRegex(@"Total Time +(\S+)")]
    private static partial Regex TotalTime();

    [GeneratedRegex(@"(?m)^ +\d+ +\d+ +([A-Z][A-Z0-9]+) +(\d+) ")]
    private static partial Regex LabelledLine();

    /// <summary>The screen names the types. The file fort.7 has every step, with eleven digits, after four columns that end with the label.</summary>
    private IEnumerable<AutoStep> Steps(string screen)
    {
        ILookup<string, string> types = LabelledLine().Matches(screen).ToLookup(line => line.Groups[2].Value, line => line.Groups[1].Value);
        string[] heading = [];
        foreach (string line in File.ReadLines(workshop["fort.7"]))
        {
            string[] words = line.Replace("MAX ", "MAX").Split(' ', StringSplitOptions.RemoveEmptyEntries);
            heading = words is ["0", "PT", ..] ? words : heading;
            if (words is [not "0", _, _, string label, ..])
            {
                var columns = heading.Zip(words).Skip(4).ToDictionary(column => column.First, column => Number(column.Second));
                yield return new AutoStep(types[label].FirstOrDefault(""), (int)Number(label), columns);
            }
        }
    }
}
