using System.Globalization;

namespace Pacemaker.Benchmarks;

/// <summary>The pyloric neuron: bare Runge-Kutta steps, whole sweeps and a single run.</summary>
public class FiringBenchmarks
{
    internal const int StepCount = 20_000;
    internal const double Step = 0.1;

    private static readonly Spike Axon = new("Va", -20);

    private readonly Model neuron = PyloricNeuron.Reconstructed;

    /// <summary>The steps of a sweep, with its watch for spikes, at the currents that the C program takes.</summary>
    [Benchmark]
    public (int Points, double Voltage) Steps()
    {
        var stepper = new LaneStepper(neuron, ["Iext"], FiringPlan.For(neuron, Axon, new() { Step = Step }), Kernel.NativeWidth);
        for (int lane = 0; lane < LaneStepper.Capacity; lane++)
        {
            stepper.Start(lane, [0.385 + 0.001 * lane]);
        }
        stepper.Advance(LaneStepper.Capacity, StepCount, (_, _) => { });
        double[] state = new double[neuron.Dimension];
        stepper.CopyState(0, state);
        return (LaneStepper.Capacity, state[neuron.VariableIndex(Axon.Variable)]);
    }

    [Benchmark]
    public FiringSweep Grid() => neuron.Sweep(Axon, Vary("gCa", 0.015, 0.043).Points(24), Vary("Iext", 0.1, 0.8).Points(24), new() { Discard = 4000, Until = 16_000, Step = 0.2 });

    [Benchmark]
    public IReadOnlyList<double> SingleRun() => neuron.Simulate(5000).Crossings(Axon.Variable, Axon.Threshold);

    /// <summary>Sweeps a grid of this many columns and keeps no result. Returns the most memory that was in use.</summary>
    internal long Sweep(int columns, int threads, bool weigh = false)
    {
        var job = new SweepJob(neuron, Axon, [Vary("gCa", 0.015, 0.043).Points(columns), Vary("Iext", 0.1, 0.8).Points(32)], new() { Discard = 4000, Until = 16_000, Step = 0.2 });
        long most = 0;
        new SweepRunner(neuron, ["gCa", "Iext"], job.Plan) { Threads = threads }.Run(
            Enumerable.Range(0, job.Count),
            job.Count,
            point => SweepJob.ValuesAt(job.Axes, point),
            (point, _) => most = weigh && point % (job.Count / 20) == 0 ? Math.Max(most, GC.GetTotalMemory(forceFullCollection: true)) : most);
        return most;
    }
}

/// <summary>A step of the sweep beside the same step in C, and the sweep's growth with its grid.</summary>
internal sealed class SweepComparison : Comparison
{
    public override bool IsRepeatedWithNarrowerVectors => true;

    public override IEnumerable<Row> Run()
    {
        using var workshop = new Workshop();
        var work = new FiringBenchmarks();
        (int points, double voltage) = work.Steps();
        double ours = 1e9 * Warm(work.Steps) / points / FiringBenchmarks.StepCount;

        Row Beside(string peer, double? target, params string[] flags)
        {
            workshop.Run("gcc", [.. flags, "neuron.c", "-o", "neuron", "-lm"]);
            double[] Run() => [.. workshop.Run(workshop["neuron"], $"{FiringBenchmarks.StepCount}", FiringBenchmarks.Step.Show()).Output.Split(' ')
                .Select(number => double.Parse(number, CultureInfo.InvariantCulture))];
            double gap = Math.Abs(Run()[1] - voltage);
            Require(gap < 1e-7, $"The voltage differs from that of {peer} by {gap.Show(2)} mV.");
            double theirs = Least(() => Run()[0] * FiringBenchmarks.StepCount, seconds: 0.05) / FiringBenchmarks.StepCount;
            return new Row("Neuron sweep, one step of one point", ours)
            {
                Unit = "ns",
                Peer = (peer, 1e9 * theirs),
                LeastRatio = Report.HasTargets ? target : null,
                Accuracy = $"voltages {gap.Show(1)} mV apart after {FiringBenchmarks.StepCount} steps",
            };
        }
        yield return Beside("scalar C (-O2)", Kernel.NativeWidth == 8 ? 6 : null, "-O2", "-DLANES=1");
        yield return Beside("auto-vectorised C (-O3 -march=native -ffast-math)", 1.3, [.. Workshop.NativeFlags, "-ffast-math", "-DLANES=64"]);
        if (Report.IsNarrowed)
        {
            yield break;
        }
        yield return new Row("Neuron sweep on ten times the grid", Warm(() => work.Sweep(100, 1)) / Warm(() => work.Sweep(10, 1))) { Unit = "times the cost", Limit = 11 };
        yield return new Row("Its memory beyond the results", work.Sweep(100, 1, weigh: true) / (double)work.Sweep(10, 1, weigh: true)) { Unit = "times as much", Limit = 1.2 };
    }
}

/// <summary>A sweep on two cores beside the same on one.</summary>
internal sealed class SweepCoresComparison : Comparison
{
    public override bool UsesOneCore => false;

    public override IEnumerable<Row> Run()
    {
        var work = new FiringBenchmarks();
        yield return new Row("Neuron sweep of 1600 points on two cores", Warm(() => work.Sweep(50, 2))) { Peer = ("one core", Warm(() => work.Sweep(50, 1))), LeastRatio = 1.8 };
    }
}

/// <summary>One run of the neuron beside XPPAUT, with the same method on both sides.</summary>
internal sealed class XppautComparison : Comparison
{
    private const double Until = 5000;

    public override IEnumerable<Row> Run()
    {
        using var workshop = new Workshop();
        string text = File.ReadAllText(workshop["pyloric-neuron.ode"]);
        Model neuron = PyloricNeuron.Reconstructed;
        double Final(SimulationOptions options) => neuron.Simulate(Until, options).FinalState["Va"];

        // XPPAUT writes only a row a millisecond, so that its time goes on the integration.
        Row Beside(string work, string method, SimulationOptions options)
        {
            File.WriteAllText(workshop["run.ode"], text.Replace("\ndone", $"\n@ total={Until.Show()},trans=0,{method}\ndone"));
            double theirs = Least(() => workshop.Run("xppaut", "run.ode", "-silent").ProcessorTime);
            double[] last = [.. File.ReadLines(workshop["output.dat"]).Select(line => line.Split(' ')).First(row => Math.Abs(Number(row[0]) - Until) < 1e-3)[..5].Select(Number)];
            double gap = Math.Abs(last[4] - Final(options));
            Require(gap < 1e-3, $"The voltage differs from XPPAUT's by {gap.Show(2)} mV.");
            return new Row(work, Warm(() => Final(options))) { Peer = ("XPPAUT", theirs), LeastRatio = 1, Accuracy = $"final voltages {gap.Show(1)} mV apart" };
        }
        yield return Beside("Neuron for 5 s, RK4 at 0.01 ms", "meth=rungekutta,dt=0.01,nout=100", new() { Method = IntegrationMethod.RungeKutta4 });
        yield return Beside("Neuron for 5 s, Dormand-Prince at 1e-9", "meth=5dp,dt=1,nout=1,toler=1e-9,atoler=1e-9", new());
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
