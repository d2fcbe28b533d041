namespace Pacemaker.Tests;

public class WaveTests
{
    public static readonly Tissue Muscle = TissueTests.Muscle;
    public static readonly Tissue Nagumo = TissueTests.Nagumo.Diffusing("u", 1);
    public static readonly Tissue FitzHughNagumo = Model.Parse("par a=0.1, eps=0.005, g=2\nu'=u*(1-u)*(u-a)-w\nw'=eps*(u-g*w)").Diffusing("u", 1);

    // The squid axon at 18.5 °C, in cm and ms.
    public static readonly Tissue Axon = Model.Parse("""
        par gna=120, gk=36, gl=0.3, ena=50, ek=-77, el=-54.387, phi=3.8202
        v'=-gna*m^3*h*(v-ena)-gk*n^4*(v-ek)-gl*(v-el)
        m'=phi*(0.1*(v+40)/(1-exp(-(v+40)/10))*(1-m)-4*exp(-(v+65)/18)*m)
        h'=phi*(0.07*exp(-(v+65)/20)*(1-h)-h/(1+exp(-(v+35)/10)))
        n'=phi*(0.01*(v+55)/(1-exp(-(v+55)/10))*(1-n)-0.125*exp(-(v+65)/80)*n)
        init v=-65, m=0.05, h=0.6, n=0.32
        """).Diffusing("v", 1000 * 0.0238 / (2 * 35.4));

    /// <summary>The speed in a simulation that starts from the wave, extrapolated from two meshes.</summary>
    private static double SimulatedSpeed(Wave wave, double from, double to, double time, int nodes)
    {
        double On(int count) => wave.Tissue.Cable(from, to, count).Simulate(Stimulus.From(x => wave.At(x)), time, new() { Frames = 3, Tolerance = 1e-8 })
            .FrontSpeed(wave.At(0)[wave.Tissue.Variable], time / 2, time);
        return (4 * On(2 * nodes - 1) - On(nodes)) / 3;
    }

    // The reference values are from shooting with SciPy's DOP853 at a tolerance of 1e-11.
    [Fact]
    public void The_pulse_and_the_front_have_the_reference_speeds_and_end_states()
    {
        Wave pulse = Muscle.Pulse(), front = Muscle.With("psi", 0.5).Front();
        Assert.Equal(0.00611626, pulse.Speed, 1e-9);
        Assert.Equal(0.004368336, front.Speed, 1e-9);
        Assert.Equal(-0.713989, pulse.Behind!["V"], 1e-6);
        Assert.Equal(-0.713989, front.Ahead!["V"], 1e-6);
        Assert.Equal(-0.289118, front.Behind!["V"], 1e-6);
    }

    [Theory, InlineData(0.1), InlineData(0.5)]
    public void The_simulated_speed_converges_to_the_wave_speed(double psi)
    {
        Wave wave = psi < 0.2 ? Muscle.Pulse() : Muscle.With("psi", psi).Front();
        Assert.Equal(1, SimulatedSpeed(wave, -0.7, 0.8, 80, 751) / wave.Speed, 2e-5);
    }

    [Theory, InlineData(0.05, 1), InlineData(0.25, 1e-6), InlineData(0.49, 1e4), InlineData(0.5, 1), InlineData(0.8, 1)]
    public void The_Nagumo_front_has_its_exact_speed_and_profile(double a, double d)
    {
        Wave front = Nagumo.With("a", a).Diffusing("u", d).Front();
        Assert.Equal(Math.Sqrt(2) * Math.Abs(0.5 - a), front.Speed / Math.Sqrt(d), 1e-8);
        Assert.Equal(a > 0.5 ? 1 : 0, front.Ahead![0], 1e-12);
        Assert.All(Vary("z", -30, 30).Values(61), z => Assert.Equal(1 / (1 + Math.Exp((a > 0.5 ? -z : z) / Math.Sqrt(2))), front.At(z * Math.Sqrt(d))[0], 1e-6));
    }

    [Fact]
    public void The_squid_axon_has_the_known_speed_and_a_slow_pulse()
    {
        Wave[] waves = [.. Axon.Waves().Where(wave => wave.Crests == 1)];
        Assert.Equal([WaveKind.Pulse, WaveKind.Pulse], waves.Select(wave => wave.Kind));
        Assert.Equal([1.8731888, 0.562427], waves.Select(wave => wave.Speed), (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal(1, SimulatedSpeed(waves[0], -6, 8, 3, 701) / waves[0].Speed, 1e-4);
    }

    [Fact]
    public void Several_variables_may_diffuse()
    {
        Wave pulse = FitzHughNagumo.Diffusing("w", 0.5).Pulse();
        Assert.Equal(1, SimulatedSpeed(pulse, -150, 100, 120, 1001) / pulse.Speed, 2e-5);
        Assert.Equal(pulse.Speed, FitzHughNagumo.Cell.Diffusing("w", 0.5).Diffusing("u", 1).Pulse().Speed, 1e-9);
        Wave front = Model.Parse("u'=u*(1-u-1.5*v)\nv'=v*(1-v-2.5*u)").Diffusing("u", 1).Diffusing("v", 2).Front();
        Assert.Equal(1, SimulatedSpeed(front, -30, 50, 60, 401) / front.Speed, 1e-4);
    }

    [Fact]
    public void The_full_cell_has_a_pulse_that_a_simulation_confirms()
    {
        Tissue tissue = SmoothMuscle.Full.With(("v1", -19.7), ("phin", 1.6)).Diffusing("v", 1e-3);
        Wave pulse = tissue.Pulse();
        Assert.Equal(pulse.Speed, tissue.Cable(0, 1.5).Simulate(Stimulus.Gaussian(25, 0.1), 12).Wave().Speed, 1e-9);
        Assert.Equal(1, SimulatedSpeed(pulse, -0.6, 0.7, 6, 651) / pulse.Speed, 1e-4);
    }

    [Fact]
    public void Stiff_pulses_with_long_tails_are_found_whole()
    {
        Tissue oregonator = Model.Parse("par eps=0.01\nu'=(u-u^2-2.5*v*(u-0.002)/(u+0.002))/eps\nv'=u-v\ninit u=0.01").Diffusing("u", 1);
        Wave followed = oregonator.With("eps", 0.05).Pulse().Follow(Vary("eps", 0.01, 0.05)).Waves[0];
        Assert.Equal(followed.Speed, oregonator.Pulse().Speed, 1e-6);

        // As eps tends to 0 the speed tends to that of the Nagumo front, and the width grows like 1 / eps.
        Wave longer = FitzHughNagumo.With("eps", 2e-5).Pulse(), shorter = FitzHughNagumo.With("eps", 2e-4).Pulse();
        Assert.Equal(Math.Sqrt(2) * 0.4, longer.Speed + (longer.Speed - shorter.Speed) / 9, 1e-5);
        Assert.Equal(10, longer.Width / shorter.Width, 0.1);
    }

    [Fact]
    public void A_front_near_a_standstill_is_found() => Assert.Equal(
        Muscle.With("psi", 0.5).Front().Follow(Vary("v1", -0.2466, -0.222)).Waves[^1].Speed, Muscle.With("psi", 0.5).With("v1", -0.222).Front().Speed, 1e-10);

    [Fact]
    public void Shots_miss_on_either_side_and_the_wave_equations_are_an_ordinary_model()
    {
        Wave pulse = Muscle.Pulse();
        Assert.NotEqual(pulse.Shoot(0.999 * pulse.Speed).Outcome, Muscle.Shoot(1.001 * pulse.Speed).Outcome);
        Model equations = Muscle.WaveEquations(pulse.Speed);
        Assert.Equal(["V", "V_z", "N"], equations.Variables);
        Assert.Equal([false, false, true], equations.Equilibria()[0].Eigenvalues.Select(rate => rate.Real < 0));
    }

    [Fact]
    public void A_front_is_followed_through_a_standstill_and_in_its_diffusion_coefficient()
    {
        WaveBranch branch = Nagumo.Front().Follow(Vary("a", 0.05, 0.9));
        Assert.Equal([0.05, 0.9], [branch.Values[0], branch.Values[^1]], (x, y) => Math.Abs(x - y) < 1e-9);
        Assert.All(branch.Waves.Zip(branch.Values), pair => Assert.Equal(Math.Sqrt(2) * (0.5 - pair.Second), pair.First.Speed, 1e-7));
        Assert.Equal(Math.Sqrt(2 * 7) * 0.25, Assert.Single(Nagumo.Front().Follow(Vary("D_u", 0.5, 9)).At(7)).Speed, 1e-7);
        Assert.Empty(branch.Warnings);
    }

    [Fact]
    public void The_fast_pulse_turns_into_the_slow_one_at_a_fold()
    {
        WaveBranch branch = FitzHughNagumo.Pulse().Follow(Vary("eps", 0.004, 0.02));
        double fold = Assert.Single(branch.Folds).Tissue.Cell["eps"];
        Assert.Equal(FitzHughNagumo.With("eps", 0.008).Waves().Select(wave => wave.Speed), branch.At(0.008).Select(wave => wave.Speed), (x, y) => Math.Abs(x - y) < 1e-7);
        Assert.Equal(2, FitzHughNagumo.With("eps", 0.998 * fold).Waves().Count);
        Assert.Empty(FitzHughNagumo.With("eps", 1.002 * fold).Waves());
    }

    [Fact]
    public void The_pulse_ends_on_the_saddle_and_shooting_agrees()
    {
        WaveBranch branch = Muscle.Pulse().Follow(Vary("psi", 0.08, 0.2));
        Assert.Contains($"splits into two that meet at the equilibrium {Muscle.Cell.Equilibria()[1].State}", branch.Ends[1]);
        Assert.Equal(0.1189752040, branch.Values[^1], 2e-8);
        Assert.Contains("A front", Assert.Throws<ComputationException>(Muscle.With("psi", 0.12).Pulse).Message);
    }

    [Theory, InlineData("psi", 0.107), InlineData("psi", 0.1189), InlineData("v1", -0.24), InlineData("v1", -0.231)]
    public void The_single_pulse_is_found_beside_a_front_and_double_pulses_of_nearly_its_speed(string parameter, double value)
    {
        double start = Muscle.Cell[parameter];
        Wave followed = Muscle.Pulse().Follow(Vary(parameter, start, value)).At(value)[0];
        Assert.Equal(followed.Speed, Muscle.With(parameter, value).Pulse().Speed, 1e-10);
    }

    [Fact]
    public void A_branch_says_why_it_ends()
    {
        Assert.Contains("the state ahead vanishes in a fold", Muscle.Pulse().Follow(Vary("v1", -0.3, -0.24)).Ends[0]);
        Assert.Contains("standstill", Muscle.With("psi", 0.5).Front().Follow(Vary("v1", -0.2466, -0.2)).Ends[1]);
        Assert.Contains("oscillations", Muscle.With("psi", 0.5).Front().Follow(Vary("psi", 0.05, 0.5)).Ends[0]);
    }

    [Fact]
    public void Trains_have_the_exact_dispersion_relation_of_a_lambda_omega_system()
    {
        Model cell = Model.Parse("r=u^2+v^2\nu'=(1-r)*u-(2-r)*v\nv'=(2-r)*u+(1-r)*v\ninit u=0.5");
        WaveBranch branch = cell.Diffusing("u", 1).Diffusing("v", 1).Trains(7, 60);
        Assert.Equal([7, 60], [branch.Values[0], branch.Values[^1]], (x, y) => Math.Abs(x - y) < 1e-6);
        Assert.All(branch.Waves, train => Assert.Equal(train.Wavelength!.Value / Math.Tau + Math.Tau / train.Wavelength.Value, train.Speed, 1e-6));
    }

    [Fact]
    public void Long_trains_tend_to_the_pulse_and_a_ring_carries_a_short_one()
    {
        WaveBranch branch = Muscle.Trains(0.05, 2.5);
        Assert.Equal(Muscle.Pulse().Speed, branch.Waves[^1].Speed, 1e-8);
        Assert.Contains("shrinks to nothing", branch.Ends[0]);
        Wave train = Assert.Single(branch.At(0.5));
        TissueState turned = Muscle.Cable(-0.25, 0.25, 500).Periodic().Simulate(Stimulus.From(x => train.At(x)), 0.5 / train.Speed).FinalState;
        Assert.Equal(0, turned.Crossings(train.At(0)["V"])[^1], 2e-4);
    }

    [Fact]
    public void Where_there_is_no_wave_the_result_says_why()
    {
        Assert.Contains("no stable equilibrium", SmoothMuscle.Dimensionless.Diffusing("V", 1e-4).Waves().ToString());
        Assert.Contains("neither excitable nor bistable", Model.Parse("u'=1-u").Diffusing("u", 1).Waves().ToString());
        Assert.Contains("every shot", FitzHughNagumo.With("eps", 0.05).Waves().ToString());
        Assert.Contains("range of speeds", Assert.Throws<ComputationException>(Model.Parse("u'=u*(1-u)").Diffusing("u", 1).Front).Message);
        Assert.Contains("no wave", Assert.Throws<ComputationException>(Muscle.Simulate(Stimulus.Gaussian(0.01, 0.1), 400).Wave).Message);
    }

    [Fact]
    public void Bad_input_is_refused_by_name()
    {
        static void Refused(string expected, Func<object> action) => Assert.Contains(expected, Assert.Throws<InputException>(action).Message);
        Refused("Nothing diffuses", Muscle.Diffusing("V", 0).Pulse);
        Refused("speed cannot be 0", () => Muscle.WaveEquations(0));
        Refused("not negative", () => Muscle.Shoot(-1));
        Refused("only one variable", () => FitzHughNagumo.Diffusing("w", 1).Shoot(1));
        Refused("present value", () => Nagumo.Front().Follow(Vary("a", 0.3, 0.4)));
        Refused("found, not varied", () => Nagumo.Front().Follow(Vary("speed", 0, 1)));
        Refused("must be a positive number", () => Muscle.Trains(0, 1));
        Refused("is a train", () => Muscle.Trains(0.5, 0.6).Waves[0].Spectrum());
    }
}
