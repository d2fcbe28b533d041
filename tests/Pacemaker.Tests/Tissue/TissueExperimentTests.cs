namespace Pacemaker.Tests;

/// <summary>Timed stimuli, probes, and the measurements made from a run.</summary>
public class TissueExperimentTests
{
    private static readonly Tissue Muscle = TissueTests.Muscle, Axon = WaveTests.Axon.Cable(0, 10, 401);
    private static readonly Stimulus Electrode = Stimulus.Box(400, (0, 0.5));

    [Theory, InlineData(21), InlineData(501)]
    public void Timed_stimuli_deliver_their_exact_charge_on_any_mesh(int nodes)
    {
        Tissue tissue = Model.Parse("u'=0").Diffusing("u", 1).Cable(0, 1, nodes);
        Stimulus site = Stimulus.Box(3, (0.213, 0.613));
        double Charge(Stimulus stimulus) => tissue.Simulate(stimulus, 1000, new() { Frames = 2 }).FinalState.Total() / (3 * 0.4);
        Assert.Equal(1e-3, Charge(site.During(700, 1e-3)), 1e-12);
        Assert.Equal(7 * 0.1 + 0.3, Charge(site.Train(0, 0.1, period: 100.1, count: 7) + site.During(900, 0.3)), 1e-9);
        Assert.Equal(40 * 0.1, Charge(site.Train(0.1, 0.1, period: 0.1, count: 40)), 1e-9);
        Assert.Equal(0.5 * Math.Sqrt(Math.PI), Charge(site.Timed(t => Math.Exp(-4 * (t - 613) * (t - 613)), timescale: 0.5)), 1e-5);
        Assert.Equal(1e-3 * Math.Sqrt(Math.PI), Charge(site.Timed("exp(-((t-613)/0.001)^2)")), 1e-8);
        Assert.Equal(0.01, Charge(site.Timed("heav(t-77)*heav(77.01-t)")), 1e-10);
        Assert.Equal(0.7, Charge(site.Timed(t => t is > 50.2 and < 50.9 ? 1 : 0, timescale: 0.7)), 1e-4);
    }

    [Fact]
    public void A_brief_Gaussian_in_the_models_own_time_fires_a_tissue_of_few_frames()
    {
        Tissue tissue = Examples.Of("u'=u*(1-u)*(u-0.25)+5*exp(-((t-333)/0.1)^2)").Diffusing("u", 1).Cable(0, 10, 21);
        Assert.Equal(1, tissue.Simulate(Stimulus.Uniform(0), 1000, new() { Frames = 21 }).FinalState.At(5)["u"], 1e-4);
    }

    // The meshes call on each of the three methods.
    [Theory, InlineData(11, 1), InlineData(2001, 1), InlineData(11, 1e5)]
    public void A_probe_has_the_exact_times_of_a_forced_cell(int nodes, double rate)
    {
        // u follows sin t with a lag, once its start has been set on that course.
        double gain = 1 / double.Hypot(1, 1 / rate), lag = Math.Atan(1 / rate), rise = lag + Math.Asin(0.5 / gain);
        Tissue tissue = Model.Parse("par k=1\nu'=-k*u").With("k", rate).Diffusing("u", 0.1).Cable(0, 1, nodes);
        Stimulus drive = Stimulus.Uniform(-gain * Math.Sin(lag)) + Stimulus.Uniform(rate).Timed(Math.Sin, timescale: 1);
        Probe probe = tissue.Simulate(drive, 40, new() { Frames = 2, Probes = [0.37] }).Probes[0];
        Assert.Equal(Enumerable.Range(0, 7).Select(k => rise + k * Math.Tau), probe.Crossings(0.5), (a, b) => Math.Abs(a - b) < 5e-5);
        Assert.Equal(Math.Tau, probe.Period(0.5), 5e-5);
        Beat second = probe.Beats(0.5)[1];
        Assert.Equal(Math.PI - 2 * (rise - lag), second.Duration!.Value, 1e-4);
        Assert.Equal(Math.Tau, second.Duration.Value + second.Recovery!.Value, 1e-4);
    }

    [Fact]
    public void No_measurement_depends_on_the_frames_even_in_chaos()
    {
        Tissue chaotic = Muscle.With("psi", 0.2).Cable(-0.7, 0.7, 200);
        TissueRun Run(int frames, params Site[] probes) => chaotic.Simulate(Stimulus.Gaussian(0.3, 0.1, x: 0.1), 2500, new() { Frames = frames, Probes = probes });
        TissueRun few = Run(3, 0.4), many = Run(500, 0.4), unprobed = Run(2);
        Assert.InRange(few.Probes[0].Crossings(-0.4).Count, 10, 100);
        Assert.Equal(many.Probes[0].Crossings(-0.4), few.Probes[0].Crossings(-0.4));
        Assert.Equal(many.Probes[0].Crossings(-0.4), unprobed.Probe(0.4).Crossings(-0.4));
        Assert.Equal(many.Frames[487].All, few.At(many.Frames[487].Time).All);
        Assert.Equal(many.Warnings, unprobed.Warnings);
        Assert.Equal(many.Probes[0].Crossings(-0.4)[0], few.ArrivalTime(-0.4, 0.4), 1e-9);
    }

    [Fact]
    public void A_spiral_has_its_first_arrival_and_one_period_everywhere()
    {
        Stimulus cross = Stimulus.Of((_, y) => y > 20 ? 1 : 0) + Stimulus.Of((x, _) => x < 20 ? 0.4 : 0, "v");
        TissueRun run = TissueModels.Barkley.Diffusing("u", 1).Sheet(0, 40, 101).Simulate(cross, 80, new() { Tolerance = 1e-4, Probes = [(8, 8), (33, 30)] });
        Assert.Equal(5.39, run.ArrivalTime(0.5, 8, 8), 0.005);
        Assert.Equal(run.Probes[0].Period(0.5), run.Probes[1].Period(0.5), 0.02);
    }

    [Fact]
    public void A_front_is_followed_round_a_ring_and_not_past_its_end()
    {
        Wave pulse = Muscle.Pulse();
        TissueRun ring = Muscle.Periodic().Simulate(Stimulus.From(x => pulse.At(x)), 1500, new() { Frames = 2 });
        Assert.Equal(0.00609, ring.FrontSpeed(-0.5, 100, 700), 5e-6);
        Assert.Equal(0.00609, ring.FrontSpeed(-0.5, 500, 1500), 5e-6);
        TissueRun cable = Muscle.Simulate(Stimulus.Gaussian(0.3, 0.1, x: 1), 400, new() { Frames = 2 });
        Assert.Contains("leaves the tissue", Assert.Throws<ComputationException>(() => cable.FrontSpeed(-0.5, 100, 400)).Message);
    }

    [Fact]
    public void A_premature_beat_is_slower_and_an_earlier_one_is_blocked()
    {
        TissueRun Run(double interval) => Axon.Simulate(Electrode.Train(1, 0.2, 30, 2) + Electrode.During(31 + interval, 0.2), 50, new() { Frames = 2, Probes = [3] });
        TissueRun run = Run(3.8);
        IReadOnlyList<ConductedBeat> beats = run.Conduction(-20, 3, 8);
        Assert.Equal(1.8732, beats[1].Speed!.Value, 0.01);
        Assert.InRange(beats[2].Speed!.Value, 1, 0.97 * beats[1].Speed!.Value);
        Beat[] near = [.. run.Probes[0].Beats(-20)];
        Assert.Equal(30, near[0].Duration!.Value + near[1].Recovery!.Value, 0.01);
        Assert.Equal(-beats[0].Speed!.Value, run.Conduction(-20, 8, 3)[0].Speed!.Value, 1e-9);
        Assert.Equal(2, Run(1).Probes[0].Beats(-20).Count);
    }

    [Fact]
    public void Beats_are_not_confused_when_several_are_under_way_or_collide()
    {
        Tissue axon = Axon.Cable(0, 40, 801);
        IReadOnlyList<ConductedBeat> beats = axon.Simulate(Electrode.Train(0, 0.2, 8, 5), 38, new() { Frames = 2 }).Conduction(-20, 2, 38);
        Assert.Equal([true, true, true, false, false], beats.Select(beat => beat.Arrival is not null));
        Assert.All(beats.Take(3), beat => Assert.Equal(1.87, beat.Speed!.Value, 0.1));
        TissueRun collision = Axon.Simulate(Electrode.During(0, 0.2) + Stimulus.Box(400, (9.5, 10)).During(1, 0.2), 10);
        Assert.Null(Assert.Single(collision.Conduction(-20, 2, 8)).Speed);
    }

    [Fact]
    public void The_work_at_a_node_levels_off_as_a_cable_is_refined_and_the_answer_converges()
    {
        TissueRun[] runs = [.. new[] { 501, 1001, 2001, 10001 }.Select(nodes => Axon.Cable(0, 10, nodes).Simulate(Stimulus.Gaussian(40, 0.5), 3, new() { Frames = 2 }))];
        Assert.InRange(runs[1].Evaluations, 0, 1.05 * runs[2].Evaluations);
        Assert.InRange(runs[3].Evaluations, 0, 1.2 * runs[1].Evaluations);
        double[] fronts = [.. runs.Select(run => run.FrontPosition(-20, 3))];
        Assert.Equal((4 * fronts[2] - fronts[1]) / 3, fronts[3], 5e-5);
    }

    [Fact]
    public void The_implicit_method_has_order_four_in_time()
    {
        Tissue tissue = Examples.Of("u'=u*(1-u)-w+cos(t); w'=u-w").Diffusing("u", 0.1).Cable(0, 1, 30).Periodic();
        double[] start = Stimulus.Of(x => Math.Sin(Math.Tau * x)).On(tissue);
        double After(int steps)
        {
            var lattice = new Lattice(tissue);
            var reaction = new Reaction(tissue, lattice, [], 1);
            var method = new ImexMethod(tissue, lattice, reaction, reaction.SetTime);
            lattice.Write(0, 0, start.AsSpan(0, 30));
            for (int k = 0; k < steps; k++)
            {
                method.Step(k % 2, 1 - k % 2, (double)k / steps, 1.0 / steps);
            }
            return lattice.Value(0, 0, 7);
        }
        Assert.Equal(4, Math.Log2((After(128) - After(256)) / (After(256) - After(512))), 0.15);
    }

    [Fact]
    public void Bad_input_is_refused_by_name()
    {
        static void Refused(string expected, Func<object> action) => Assert.Contains(expected, Assert.Throws<InputException>(action).Message);
        Refused("duration", () => Electrode.During(1, 0));
        Refused("period", () => Electrode.Train(0, 2, 1, 3));
        Refused("at least one pulse", () => Electrode.Train(0, 1, 2, 0));
        Refused("only one", () => Electrode.During(0, 1).During(1, 1));
        Refused("cannot use 'v'", () => Axon.Simulate(Electrode.Timed("v*t"), 1));
        Refused("timescale", () => Electrode.Timed(Math.Sin, 0));
        Refused("NaN at t = 0", () => Axon.Simulate(Electrode.Timed(t => Math.Sqrt(t - 1), 1), 1));
        Refused("outside the tissue", () => Axon.Simulate(Electrode, 1, new() { Probes = [11] }));
        TissueRun run = Axon.Simulate(Electrode.Train(0, 0.2, 8, 3), 60, new() { Frames = 2, Probes = [5] });
        Refused("two places", () => run.Conduction(0, 1, 1));
        Assert.Contains("a period needs 3", Assert.Throws<ComputationException>(() => run.Probes[0].Period(-20)).Message);
        Assert.Contains("died out", Assert.Throws<ComputationException>(() => run.Probes[0].Period(-20, after: 0)).Message);
    }
}
