namespace Pacemaker.Tests;

public class FiringTests
{
    private static readonly Spike Axon = new("Va", -20);
    private static readonly Model Rossler = Model.Parse("par a=0.2, b=0.2, c=2\nx'=-y-z\ny'=x+a*y\nz'=b+z*(x-c)\ninit x=1\n@ total=300, dt=0.02");

    // A stable focus for mu < 0, and otherwise a circle of radius sqrt(mu), once round in 2 pi / w.
    private static readonly Model Hopf = Model.Parse("par mu=1, w=1\nr=x^2+y^2\nx'=(mu-r)*x-w*y\ny'=(mu-r)*y+w*x\ninit x=1\n@ total=50");

    // From a separate C program: RK4 at steps of 0.01 and 0.005 ms, from three starting states.
    [Theory]
    [InlineData(0.04, 0.385, 305.95)]
    [InlineData(0.04, 0.36, 392.05, 256.60)]
    [InlineData(0.04, 0.349, 430.42, 232.78, 401.77, 264.26)]
    [InlineData(0.0198, 0.45, 1819.95)]
    [InlineData(0.0198, 0.57, 857.78, 275.71)]
    [InlineData(0.02525, 0.585, 762.12, 118.75, 183.33)]
    public void The_neuron_has_the_reference_intervals_adaptively_and_in_lanes(double calcium, double current, params double[] intervals)
    {
        FiringPattern adaptive = PyloricNeuron.Reconstructed.With(("gCa", calcium), ("Iext", current)).Firing(Axon).Pattern;
        FiringPattern inLane = PyloricNeuron.Reconstructed.FiringAt(Axon, ["gCa", "Iext"], [[calcium, current]], new() { Step = 0.1 })[0];
        Assert.Equal(intervals, adaptive.Intervals, (x, y) => Math.Abs(x - y) < 0.05);
        Assert.Equal(intervals, inLane.Intervals, (x, y) => Math.Abs(x - y) < 0.5);
    }

    [SkippableFact]
    public void Spike_times_are_those_of_xppaut()
    {
        Xppaut.Require();
        string path = Path.Combine(AppContext.BaseDirectory, "data", "models", "pyloric-neuron.ode");
        double[][] rows = Xppaut.Run(File.ReadAllText(path), $"total=3000,trans=0,dt=0.01,nout=5");
        double[] theirs = [.. rows.Zip(rows.Skip(1)).Where(pair => pair.First[4] < -20 && pair.Second[4] >= -20)
            .Select(pair => double.Lerp(pair.First[0], pair.Second[0], (-20 - pair.First[4]) / (pair.Second[4] - pair.First[4])))];
        Assert.InRange(theirs.Length, 10, 100);
        Assert.Equal(theirs, Model.Load(path).Firing(Axon, new() { Discard = 0, Until = 3000 }).Times, (x, y) => Math.Abs(x - y) < 0.01);
    }

    [Fact]
    public void The_stored_map_belongs_to_this_model_and_a_sample_of_it_recomputes()
    {
        SpikeMap map = PyloricNeuron.StoredMap;
        Assert.Null(SweepSettings.Of(new SweepJob(PyloricNeuron.Reconstructed, map.Spike, map.Axes, map.Options)).DifferenceFrom(map.Settings));
        var random = new Random(5);
        int[] sample = [.. Enumerable.Range(0, 64).Select(_ => random.Next(500 * 500))];
        var fresh = PyloricNeuron.Reconstructed.FiringAt(map.Spike, ["gCa", "Iext"], sample.Select(point => SweepJob.ValuesAt(map.Axes, point)), map.Options);
        // Another platform's rounding may move a chaotic point into a periodic window, or out of one.
        Assert.InRange(sample.Zip(fresh).Count(pair => map.Counts[pair.First] == pair.Second.Count), 63, 64);
    }

    [Fact]
    public void The_printed_neuron_is_silent() =>
        Assert.All(PyloricNeuron.Printed.Sweep(Axon, Vary("Iext", 0.31, 0.4).Points(8), new() { Step = 0.1 }).Map.Counts, count => Assert.Equal(0, count));

    [Fact]
    public void Interpolated_spike_times_converge_at_fourth_order()
    {
        double Error(double step)
        {
            var stepper = new LaneStepper(Hopf, ["w"], new FiringPlan(1, 0.5, 0, 10, step) { Drivers = [0, 1] }, Kernel.NativeWidth);
            stepper.Start(0, [1]);
            var errors = new List<double>();
            stepper.Advance(1, (long)(100 / step), (_, time) => errors.Add(Math.Abs(time - Math.PI / 6 - 2 * Math.PI * errors.Count)));
            return errors.Max();
        }
        Assert.InRange(Math.Log2(Error(0.04) / Error(0.02)), 3.7, 4.3);
    }

    [Fact]
    public void Rest_oscillation_below_the_threshold_and_tonic_firing_are_told_apart()
    {
        FiringSweep sweep = Hopf.Sweep(new Spike("x", 0.75), Vary("mu", -0.5, 1).Points(3), Vary("w", 1, 2).Points(2));
        Assert.Equal([0, 0, 0, 0, 1, 1], sweep.Map.Counts);
        Assert.Equal(Math.PI, sweep[2, 1].Period!.Value, 1e-4);
        Assert.Equal([0, 0, 1], sweep.Map.Slice("W", 2).Counts);
        Assert.Empty(sweep.Warnings);
    }

    [Fact]
    public void A_long_burst_of_even_spikes_is_not_taken_for_tonic_firing()
    {
        // Exactly 60 turns of the fast phase fall in the half of each slow period in which the voltage can reach the threshold.
        Model burster = Model.Parse("par w=120\nfast'=w\nslow'=1\nv'=2000*(sin(fast)*heav(sin(slow))-v)\n@ dt=0.0005, total=8");
        Assert.Equal([60, 30], burster.FiringAt(new Spike("v", 0.5), ["w"], [[120], [60]]).Select(pattern => pattern.Count));
        Assert.All(burster.Firing(new Spike("v", 0.5), new() { Step = 0.0005 }).Bursts(), burst => Assert.Equal(60, burst.Spikes));
    }

    [Fact]
    public void A_short_window_or_an_unfinished_transient_is_undecided_and_not_chaos()
    {
        var spike = new Spike("x", 0);
        Assert.Equal(FiringClass.Aperiodic, Rossler.With("c", 5.7).Firing(spike).Pattern.Class);
        Assert.Equal(FiringClass.Undecided, Rossler.With("c", 5.7).Firing(spike, new() { Discard = 300, Until = 350 }).Pattern.Class);
        Assert.Equal(FiringClass.Undecided, Rossler.With("c", 4).Firing(spike, new() { Discard = 300, Until = 335 }).Pattern.Class);
        Assert.Equal(FiringClass.Undecided, Hopf.With("w", 0.01).Firing(spike).Pattern.Class);

        Model adapting = Model.Parse("x'=(1-x^2-y^2)*x-w*y\ny'=(1-x^2-y^2)*y+w*x\nw'=(1-w)/300\ninit x=1,w=2");
        Assert.Equal(FiringClass.Undecided, adapting.Firing(spike, new() { Discard = 0, Until = 400 }).Pattern.Class);
        Assert.Equal(FiringClass.Tonic, adapting.Firing(spike, new() { Discard = 0, Until = 4000 }).Pattern.Class);
    }

    [Fact]
    public void A_forced_model_is_not_stopped_while_it_waits_for_its_stimulus()
    {
        Model late = Model.Parse("par a=1\nx'=10*(a*heav(t-40)*sin(t)-x)\n@ dt=0.01");
        Assert.Equal([0, 1], late.Sweep(new Spike("x", 0.5), Vary("a", 0, 1).Points(2), new() { Discard = 10, Until = 200 }).Map.Counts);
    }

    [Fact]
    public void A_point_that_blows_up_is_marked_and_spoils_no_other()
    {
        Model unsafeCell = Model.Parse("par k=0\nx'=(1-x^2-y^2)*x-y\ny'=(1-x^2-y^2)*y+x\nz'=k*z^2\ninit x=1,z=1\n@ total=30");
        FiringSweep sweep = unsafeCell.Sweep(new Spike("x", 0), Vary("k", -1, 1).Points(101));
        Assert.Equal([.. Enumerable.Repeat(1, 51), .. Enumerable.Repeat(FiringPattern.BlownUpCount, 50)], sweep.Map.Counts);
        Assert.Contains("50 of 101 points, the first at k = 0.02, blew up", Assert.Single(sweep.Warnings));
        Assert.Contains("z blows up", Assert.Throws<ComputationException>(() => unsafeCell.With("k", 1).Firing(new Spike("x", 0))).Message);
    }

    [Fact]
    public void A_result_does_not_depend_on_the_lane_the_width_or_the_threads()
    {
        double[][] Run(int width, int threads, int seed)
        {
            int[] order = [.. Enumerable.Range(0, 80)];
            new Random(seed).Shuffle(order);
            var intervals = new double[order.Length][];
            new SweepRunner(Rossler, ["c"], FiringPlan.For(Rossler, new Spike("x", 0), null)) { Width = width, Threads = threads }
                .Run(order, order.Length, point => [2.5 + 0.04 * point], (point, pattern) => intervals[point] = [pattern.Count, .. pattern.Intervals]);
            return intervals;
        }
        double[][] expected = Run(Kernel.NativeWidth, 1, 1);
        Assert.Contains(expected, point => point[0] == FiringPattern.AperiodicCount);
        Assert.Equal(expected, Run(1, 3, 2));
        Assert.Equal(expected, Run(2, 2, 3));
    }

    [Fact]
    public void A_sweep_reports_progress_and_can_be_cancelled()
    {
        using var cancellation = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() =>
            Work.Watch(() => Rossler.Sweep(new Spike("x", 0), Vary("c", 2, 6).Points(1_000_000)), _ => cancellation.Cancel(), cancellation.Token));
    }

    [Fact]
    public void Lyapunov_exponents_are_the_known_ones()
    {
        Model lorenz = Model.Parse("x'=10*(y-x)\ny'=x*(28-z)-y\nz'=x*y-8/3*z\ninit x=1");
        Assert.Equal(0.9056, lorenz.LyapunovExponent(20, 3000).Value, 0.015);
        Assert.Equal(-0.5, Hopf.With("mu", -0.5).LyapunovExponent(30, 60).Value, 1e-6);
        Assert.Equal(0, Hopf.LyapunovExponent(30, 60).Value, 1e-6);
    }

    [Theory]
    [InlineData("0 1 2 1", "Ring 1 2 1")]
    [InlineData("1 2 4 35 6 35 4 2 1", "Ring 1 2 4 35 6 35 4 2 1, Ring 2 4 35 6 35 4 2")]
    [InlineData("2 4 35 3 6 35 4", "PeriodDoubling 2 4 35, PeriodDoubling 3 6 35")]
    [InlineData("35 8 4 2 1", "PeriodDoubling 35 8 4 2 1")]
    [InlineData("0 4 6 8 10 35 2 3 4 5 6", "PeriodAdding 4 6 8 10, PeriodAdding 2 3 4 5 6")]
    [InlineData("1 2 5 6 7 8 35 2 1", "PeriodAdding 5 6 7 8, PeriodDoubling 35 2 1")]
    [InlineData("0 1 2 3 35 1", "")]
    public void Transition_modes_are_named_from_the_sequence(string counts, string expected)
    {
        Plateau[] plateaus = [.. counts.Split(' ').Select((count, i) => new Plateau(int.Parse(count, System.Globalization.CultureInfo.InvariantCulture), i, i))];
        Assert.Equal(expected, string.Join(", ", TransitionModes.Find(plateaus).Select(found => $"{found.Mode} {string.Join(' ', found.Sequence.Select(plateau => plateau.Count))}")));
    }

    [Fact]
    public void A_sweep_finds_the_first_doubling_of_the_rossler_system()
    {
        Transition cascade = Rossler.Sweep(new Spike("x", 0), Vary("c", 2.5, 4.4).Points(96)).Map.Transitions()[0];
        Assert.Equal(TransitionMode.PeriodDoubling, cascade.Mode);
        Assert.Equal(2.8324, cascade.From, 0.02);
    }
}
