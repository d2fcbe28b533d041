namespace Pacemaker.Tests;

public class TissueTests
{
    public static readonly Tissue Muscle = SmoothMuscle.Dimensionless.With(("v1", -0.2466), ("psi", 0.1)).Diffusing("V", 1e-4);
    public static readonly Model Nagumo = Model.Parse("par a=0.25\nu'=u*(1-u)*(u-a)");
    private static readonly Model Inert = Model.Parse("u'=0");
    private static readonly Stimulus Bump = Stimulus.Gaussian(0.3, 0.1);
    private static readonly TissueOptions Ends = new() { Frames = 2 }, Tight = Ends with { Tolerance = 1e-9 };

    private static double Distance(TissueState a, TissueState b) => a.All.Zip(b.All, (x, y) => Math.Abs(x - y)).Max();

    private static double NagumoFront(double x, double t) => 1 / (1 + Math.Exp((x - Math.Sqrt(2) * 0.25 * t) / Math.Sqrt(2)));

    // The reference values are from SciPy's RK45 at a tolerance of 1e-8.
    [Fact]
    public void The_pulse_has_the_reference_position_and_peak_with_default_options()
    {
        TissueRun run = Muscle.Simulate(Bump, until: 500);
        Assert.Equal(1.9016576, run.FrontPosition(-0.5, 300), 1e-5);
        Assert.Equal(-0.1281888, run.At(300)["V"].Max(), 1e-5);
        Assert.Equal(0.006089, run.FrontSpeed(-0.5, 150, 350), 5e-6);
        Assert.Empty(run.Warnings);
    }

    [Fact]
    public void The_error_in_time_follows_the_tolerance()
    {
        TissueState exact = Muscle.Simulate(Bump, 300, Ends with { Tolerance = 1e-11 }).FinalState;
        Assert.InRange(Distance(exact, Muscle.Simulate(Bump, 300, Ends).FinalState), 0, 1e-5);
        Assert.InRange(Distance(exact, Muscle.Simulate(Bump, 300, Tight).FinalState), 0, 1e-7);
    }

    [Fact]
    public void The_Nagumo_front_has_its_exact_speed_and_second_order_in_space()
    {
        TissueRun Run(int nodes) => Nagumo.Diffusing("u", 1).Cable(-30, 40, nodes).Simulate(Stimulus.Of(x => NagumoFront(x, 0)), 20, Tight);
        double Error(TissueRun run) => run.Tissue.Positions.Zip(run.FinalState["u"], (x, u) => Math.Abs(u - NagumoFront(x, 20))).Max();
        TissueRun coarse = Run(351), fine = Run(701);
        Assert.Equal(2, Math.Log2(Error(coarse) / Error(fine)), 0.02);
        Assert.Equal(Math.Sqrt(2) * 0.25, fine.FrontSpeed(0.5, 5, 20), 1e-4);
    }

    [Theory, InlineData(false, false), InlineData(false, true), InlineData(true, false), InlineData(true, true)]
    public void Diffusion_conserves_mass_and_damps_a_cosine_at_the_exact_rate(bool isSheet, bool isPeriodic)
    {
        Tissue tissue = isSheet ? Inert.Diffusing("u", 0.01).Sheet(0, 2, 101) : Inert.Diffusing("u", 0.01).Cable(0, 2, 101);
        tissue = isPeriodic ? tissue.Periodic() : tissue;
        TissueRun run = tissue.Simulate(Stimulus.Gaussian(1, 0.3, x: 0.2, y: isSheet ? 1.7 : 0), 10, Ends);
        Assert.Equal(run.Frames[0].Total(), run.FinalState.Total(), 1e-12);

        double rate = (isSheet ? 2 : 1) * 0.01 * Math.Pow(2 * Math.Sin(Math.PI * tissue.Spacing / 2) / tissue.Spacing, 2);
        TissueRun mode = tissue.Simulate(Stimulus.Of((x, y) => Math.Cos(Math.PI * x) * Math.Cos(Math.PI * y)), 5, Tight);
        Assert.Equal(Math.Exp(-5 * rate), mode.FinalState.At(0)["u"], 1e-6);
    }

    [Theory, InlineData(3), InlineData(13), InlineData(64), InlineData(261)]
    public void Every_vector_width_gives_the_scalar_result(int nodes)
    {
        foreach (Tissue tissue in new[] { Muscle.Cable(-0.5, 0.4, nodes), Muscle.Cable(-0.5, 0.4, nodes).Periodic(), Muscle.Sheet(-0.2, 0.3, Math.Min(nodes, 21)) })
        {
            TissueState Run(int width) => tissue.Simulate(Bump, 20, Ends with { Width = width }).FinalState;
            Assert.All([2, 4, 8], width => Assert.InRange(Distance(Run(1), Run(width)), 0, 1e-12));
        }
    }

    [Fact]
    public void A_sheet_that_is_uniform_in_Y_is_a_cable()
    {
        Stimulus stripe = Stimulus.Of(x => 0.3 * Math.Exp(-100 * x * x));
        TissueState cable = Muscle.Cable(0, 0.6, 131).Simulate(stripe, 30, Tight).FinalState, sheet = Muscle.Sheet(0, 0.6, 131).Simulate(stripe, 30, Ends).FinalState;
        Assert.All(sheet["V"].Chunk(131), row => Assert.InRange(row.Zip(cable["V"], (a, b) => Math.Abs(a - b)).Max(), 0, 1e-5));
        Assert.Equal(cable.Crossings(-0.5)[^1], sheet.Crossings(-0.5)[^1], 1e-6);
    }

    [Fact]
    public void A_fine_mesh_or_a_large_coefficient_does_not_force_tiny_steps()
    {
        // An explicit method would need a step under h² / 2D: over half a million steps in each case.
        TissueRun fine = Muscle.Cable(-0.5, 0.5, 10001).Simulate(Bump, 30, Ends), mixed = Muscle.Diffusing("V", 1).Simulate(Stimulus.Gaussian(0.5, 2), 30, Ends);
        Assert.InRange(fine.Steps, 1, 3000);
        Assert.InRange(mixed.Steps, 1, 3000);
        double Front(int nodes) => Muscle.Cable(-0.5, 0.5, nodes).Simulate(Bump, 30, Tight).FrontPosition(-0.5, 30);
        Assert.Equal((4 * Front(1001) - Front(501)) / 3, fine.FrontPosition(-0.5, 30), 1e-5);
    }

    [Fact]
    public void A_uniform_tissue_of_full_cells_beats_like_one_cell()
    {
        Model cell = SmoothMuscle.Full;
        TissueState end = cell.Diffusing("v", 1e-3).Diffusing("Ca", 1e-4).Cable(0, 1, 20).Simulate(Stimulus.From(cell.InitialState), 5, Tight).FinalState;
        NamedValues lone = cell.Simulate(5).FinalState;
        Assert.All(cell.Variables, name => Assert.Equal(1, end.At(0.37)[name] / lone[name], 1e-5));
    }

    [Fact]
    public void Rates_may_depend_on_time_and_parameters_on_place()
    {
        Tissue tissue = Model.Parse("par k=0\nu'=k*cos(t)\nw'=heav(t-50)*heav(50.5-t)").Diffusing("w", 1e-3).Cable(0, 1, 11).With("k", x => x);
        NamedValues end = tissue.Simulate(Stimulus.Uniform(0), 100, Tight).FinalState.At(0.7);
        Assert.Equal(0.7 * Math.Sin(100), end["u"], 1e-6);
        Assert.Equal(0.5, end["w"], 1e-6);
    }

    [Fact]
    public void A_run_carries_on_from_another_and_two_waves_collide_midway()
    {
        TissueRun whole = Muscle.Simulate(Bump, 60, Tight), second = Muscle.Simulate(Stimulus.From(whole.At(25)), 35, Tight);
        Assert.InRange(Distance(whole.FinalState, second.FinalState), 0, 1e-7);
        TissueRun two = Muscle.With("psi", 0.2).Simulate(Stimulus.Gaussian(0.3, 0.1, x: -1) + Stimulus.Gaussian(0.3, 0.1, x: 1), 200);
        Assert.Equal(172.12, two.ArrivalTime(-0.5, x: 0), 0.02);
    }

    [Theory]
    [InlineData("u'=u*(1-u)", 0), InlineData("u'=u*(1-u)\ninit u=0.1", 1), InlineData("u'=u-u^3\ninit u=0.9", -1), InlineData("u'=u^2-1\nw'=w\ninit u=0.9", 1)]
    public void Rest_is_an_initial_equilibrium_or_the_lowest_stable_one_or_the_nearest(string equations, double rest) =>
        Assert.Equal(rest, Model.Parse(equations).Diffusing("u", 1).Rest["u"], 1e-12);

    [Fact]
    public void Steps_allocate_nothing()
    {
        var stepper = new TissueStepper(Muscle, Ends, 0, Bump.On(Muscle));
        stepper.Advance(10);
        long before = GC.GetAllocatedBytesForCurrentThread();
        stepper.Advance(300);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, stepper.Steps);
    }

    [Fact]
    public void The_Lyapunov_exponent_is_exact_for_a_linear_tissue_and_for_synchronised_Lorenz_cells()
    {
        TissueLyapunov linear = Model.Parse("u'=-0.3*u").Diffusing("u", 1).Cable(0, 1, 11).Simulate(Bump, 20).Lyapunov();
        Assert.Equal(-0.3, linear.Exponent, 1e-5);
        Assert.False(linear.IsChaotic);

        Model lorenz = Model.Parse("x'=10*(y-x)\ny'=x*(28-z)-y\nz'=x*y-8*z/3\ninit x=1, y=1, z=20");
        TissueLyapunov chaotic = lorenz.Diffusing("x", 1).Diffusing("y", 1).Diffusing("z", 1).Cable(0, 1, 3).Simulate(Stimulus.From(lorenz.InitialState), 1500).Lyapunov();
        Assert.Equal(0.9056, chaotic.Exponent, 0.025);
        Assert.True(chaotic.IsChaotic);
    }

    [Fact]
    public void A_coarse_mesh_gets_a_warning() => Assert.Contains("too coarse", Assert.Single(Muscle.Cable(-3, 3, 150).Simulate(Bump, 200).Warnings));

    [Fact]
    public void Bad_input_is_refused_by_name()
    {
        static void Refused(string expected, Func<object> action) => Assert.Contains(expected, Assert.Throws<InputException>(action).Message);
        Refused("D of 'V'", () => Muscle.Diffusing("V", -1));
        Refused("Did you mean 'V'", () => SmoothMuscle.Dimensionless.Diffusing("VV", 1));
        Refused("reset", () => Model.Parse("v'=1\nglobal 1 v-1 {v=0}").Diffusing("v", 1));
        Refused("at least 3 nodes", () => Muscle.Cable(0, 1, 2));
        Refused("increasing", () => Muscle.Cable(1, 0));
        Refused("MemoryLimit", () => Muscle.Sheet(0, 1, 100_000).Simulate(Bump, 1));
        Refused("MemoryLimit", () => Muscle.Simulate(Bump, 1, new() { Frames = int.MaxValue }));
        Refused("until", () => Muscle.Simulate(Bump, double.NaN));
        Refused("NaN at X = -3", () => Muscle.Simulate(Stimulus.Of(Math.Sqrt), 1));
        Refused("outside the run", () => Muscle.Simulate(Bump, 1).At(2));
        Refused("varies across", () => Muscle.With("psi", x => 0.1).Turing());
        Refused("not an equilibrium", () => Muscle.Turing(Muscle.Cell.InitialState));
    }

    [Fact]
    public void A_blow_up_is_reported_with_its_time() => Assert.Matches(
        @"u blows up .* at t = (1|0\.9999\d*|1\.0000\d*)\.",
        Assert.Throws<ComputationException>(() => Model.Parse("u'=u^2").Diffusing("u", 1).Cable(0, 1, 5).Simulate(Stimulus.Uniform(1), 2)).Message);

    [Fact]
    public void A_long_run_can_be_cancelled()
    {
        using var source = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() => Work.Watch(() => Muscle.Simulate(Bump, 1e9), _ => source.Cancel(), source.Token));
    }
}
