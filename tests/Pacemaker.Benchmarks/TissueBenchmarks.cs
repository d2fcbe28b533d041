using System.Globalization;

namespace Pacemaker.Benchmarks;

/// <summary>The tissue of the thesis at psi = 0.1: simulations, and its pulse.</summary>
public class TissueBenchmarks
{
    private readonly Tissue tissue = Fresh();
    private readonly Wave pulse = Fresh().Pulse();

    [Benchmark]
    public TissueRun Cable() => ToTime300(tissue);

    [Benchmark]
    public TissueRun CableAtLooseTolerance() => tissue.Simulate(Stimulus.Gaussian(0.3, 0.1), 300, new() { Frames = 2, Tolerance = 1e-4 });

    [Benchmark]
    public TissueRun CableTenTimesAsLong() => ToTime300(tissue.Cable(-30, 30, 9991));

    [Benchmark]
    public TissueRun CableTenTimesAsFine() => ToTime300(tissue.Cable(-3, 3, 9991));

    [Benchmark]
    public TissueRun Sheet() => tissue.Sheet(-0.6, 0.6, 200).Simulate(Stimulus.Gaussian(0.3, 0.1), 100);

    // A new tissue has not yet found its equilibria.
    [Benchmark]
    public Wave SpeedAndProfile() => tissue.With("psi", 0.1).Pulse();

    [Benchmark]
    public WaveSpectrum Verdict() => pulse.Spectrum();

    private static Tissue Fresh() => SmoothMuscle.Dimensionless.With(("v1", -0.2466), ("psi", 0.1)).Diffusing("V", 1e-4);

    private static TissueRun ToTime300(Tissue cable) =>
        cable.Simulate(Stimulus.Gaussian(0.3, 0.1), 300, new() { Frames = 2 });
}

/// <summary>The 1000-node pulse beside CVODE, which gets the loosest tolerance that meets the error. Ours is timed at its default, and at 1e-4.</summary>
internal sealed class TissueComparison : Comparison
{
    private const double LargestError = 1e-5;

    public override bool IsRepeatedWithNarrowerVectors => true;

    public override IEnumerable<Row> Run()
    {
        using var workshop = new Workshop();
        workshop.Run("gcc", [.. Workshop.NativeFlags, "pulse.c", "-o", "pulse", "-lsundials_cvode", "-lsundials_nvecserial", "-lm"]);
        double[] Cvode(double tolerance) =>
            [.. workshop.Run(workshop["pulse"], tolerance.Show()).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => double.Parse(line, CultureInfo.InvariantCulture))];

        // The reference is the peer's own, so it owes nothing to this library.
        double[] reference = Cvode(1e-13)[1..];
        double Error(IEnumerable<double> values) => values.Zip(reference, (a, b) => Math.Abs(a - b)).Max();
        double loosest = Enumerable.Range(0, 40).Select(k => 1e-6 / Math.Pow(10, k / 8.0)).First(tolerance => Error(Cvode(tolerance)[1..]) < LargestError);

        var work = new TissueBenchmarks();
        double error = Error(work.Cable().FinalState["V"]), ours = Warm(work.Cable);
        Require(error < LargestError, $"The error in V is {error.Show(2)}.");
        (string, double) peer = ("CVODE", Least(() => Cvode(loosest)[0]));
        yield return new Row("1000-node pulse to time 300", ours)
        {
            Peer = peer,
            LeastRatio = Report.HasTargets ? 15 : null,
            Accuracy = $"largest error in V {error.Show(2)}; CVODE {Error(Cvode(loosest)[1..]).Show(2)} at a tolerance of {loosest.Show(2)}",
        };
        if (Report.IsNarrowed)
        {
            yield break;
        }
        yield return new Row("The same on ten times the nodes and the length", Warm(work.CableTenTimesAsLong) / ours) { Unit = "times the cost", Limit = 12 };
        yield return new Row("The same on ten times the nodes and the same length", Warm(work.CableTenTimesAsFine) / ours) { Unit = "times the cost", Limit = 50 };
        double looseError = Error(work.CableAtLooseTolerance().FinalState["V"]);
        yield return new Row("1000-node pulse at a tolerance of 1e-4", Warm(work.CableAtLooseTolerance)) { Accuracy = $"largest error in V {looseError.Show(2)}" };
        yield return new Row("200 by 200 sheet to time 100, one core", Warm(work.Sheet));
    }
}

/// <summary>The pulse's speed and its verdict, which have no peer.</summary>
internal sealed class WaveComparison : Comparison
{
    public override IEnumerable<Row> Run()
    {
        var work = new TissueBenchmarks();
        yield return new Row("Speed and profile of the pulse", Warm(work.SpeedAndProfile)) { Limit = 0.5, Accuracy = $"speed {work.SpeedAndProfile().Speed.Show(9)}" };
        yield return new Row("Its spectrum and verdict", Warm(work.Verdict)) { Limit = 3, Accuracy = $"translation eigenvalue {work.Verdict().Translation!.Value.Show(2)}" };
    }
}
