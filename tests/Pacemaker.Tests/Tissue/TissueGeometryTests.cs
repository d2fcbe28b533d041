namespace Pacemaker.Tests;

/// <summary>Ends, rectangles, uneven coupling and chains, each against an exact solution.</summary>
public class TissueGeometryTests
{
    private static readonly Model Inert = Model.Parse("u'=0"), Leaky = Model.Parse("u'=-u");
    private static readonly TissueOptions Tight = new() { Frames = 2, Tolerance = 1e-10 };

    private static double Error(TissueState state, Func<double, double, double> exact) =>
        state["u"].Select((u, node) => Math.Abs(u - exact(state.Tissue.Mesh.Place(node).X, state.Tissue.Mesh.Place(node).Y))).Max();

    /// <summary>The error against an exact solution must fall fourfold as the spacing halves.</summary>
    private static void AssertSecondOrder(Func<int, Tissue> tissueOf, Func<double, double, double, double> exact, double until, int intervals = 20)
    {
        double ErrorOn(int count) =>
            Error(tissueOf(count + 1).Simulate(Stimulus.Of((x, y) => exact(x, y, 0)), until, Tight).FinalState, (x, y) => exact(x, y, until));
        double coarse = ErrorOn(intervals), fine = ErrorOn(2 * intervals);
        Assert.InRange(fine, 0, 1e-3);
        Assert.Equal(2, Math.Log2(coarse / fine), 0.06);
    }

    // 20 intervals are stepped explicitly, and 200 implicitly.
    [Theory, InlineData(20), InlineData(200)]
    public void Fixed_ends_give_the_exact_solution_to_second_order(int intervals) => AssertSecondOrder(
        nodes => Leaky.Diffusing("u", 1).Cable(0, 1, nodes).WithFixedEnd(TissueEdge.Left, 1).WithFixedEnd(TissueEdge.Right, Math.E),
        (x, _, t) => Math.Exp(x) + Math.Sin(Math.PI * x) * Math.Exp(-(1 + Math.PI * Math.PI) * t), until: 0.1, intervals);

    [Theory, InlineData(20), InlineData(200)]
    public void Fluxes_give_the_exact_solution_to_second_order(int intervals) => AssertSecondOrder(
        nodes => Leaky.Diffusing("u", 4).Cable(0, 1, nodes).WithInflux(TissueEdge.Left, -2).WithInflux(TissueEdge.Right, 2 * Math.Exp(0.5)),
        (x, _, t) => Math.Exp(x / 2) + Math.Cos(Math.PI * x) * Math.Exp(-(1 + 4 * Math.PI * Math.PI) * t), until: 0.02, intervals);

    [Fact]
    public void A_rectangle_with_fibres_and_mixed_edges_gives_the_exact_solution_to_second_order() => AssertSecondOrder(
        nodes => Inert.Diffusing("u", alongX: 3, alongY: 0.5).Rectangle((0, 2), (0, 1), nodes, nodes)
            .WithFixedEnd(TissueEdge.Bottom, 1).WithInflux(TissueEdge.Top, 0.5 * 2),
        (x, y, t) => 1 + 2 * y + Math.Cos(Math.PI * x / 2) * Math.Sin(Math.PI * y / 2) * Math.Exp(-3.5 * Math.PI * Math.PI * t / 4), until: 0.1);

    // With D = x², the modes are x^(-1/2) sin(ω ln x), and they decay at the rate 1/4 + ω².
    private static double EulerMode(double x, double t) => Math.Sin(Math.PI * Math.Log(x)) / Math.Sqrt(x) * Math.Exp(-(0.25 + Math.PI * Math.PI) * t);

    [Theory, InlineData(30), InlineData(200)]
    public void Coupling_that_varies_along_a_cable_gives_the_exact_solution_to_second_order(int intervals) => AssertSecondOrder(
        nodes => Inert.Diffusing("u", x => x * x).Cable(1, Math.E, nodes).WithFixedEnd(TissueEdge.Left, 0).WithInflux(TissueEdge.Right, 0).WithFixedEnd(TissueEdge.Right, 0),
        (x, _, t) => EulerMode(x, t), until: 0.1, intervals);

    [Fact]
    public void Coupling_that_varies_by_place_and_direction_gives_the_exact_solution_to_second_order() => AssertSecondOrder(
        nodes => Inert.Diffusing("u", (_, _) => 2, alongY: (_, y) => y * y).Rectangle((0, 1), (1, Math.E), nodes, nodes)
            .WithFixedEnd(TissueEdge.Bottom, 0).WithFixedEnd(TissueEdge.Top, 0),
        (x, y, t) => EulerMode(y, t) * Math.Cos(Math.PI * x) * Math.Exp(-2 * Math.PI * Math.PI * t), until: 0.03);

    [Theory, InlineData(false, false), InlineData(false, true), InlineData(true, false), InlineData(true, true)]
    public void Uneven_coupling_conserves_what_diffuses(bool isSheet, bool isPeriodic)
    {
        Tissue tissue = Inert.Diffusing("u", (x, y) => 1 + x + Math.Sin(3 * y)).Cable(0, 1, 403);
        tissue = isSheet ? tissue.Rectangle((0, 1), (0, 0.6), 19) : tissue;
        TissueRun run = (isPeriodic ? tissue.Periodic() : tissue).Simulate(Stimulus.Gaussian(1, 0.2, x: 0.1), 3, new() { Frames = 2 });
        Assert.Equal(run.Frames[0].Total(), run.FinalState.Total(), 1e-10);
        Assert.Equal(run.FinalState.Total() / (isSheet ? 0.6 : 1), run.FinalState.At(0.9, 0.5)["u"], 1e-5);
    }

    [Fact]
    public void A_front_is_faster_along_the_fibres_by_the_root_of_the_ratio()
    {
        TissueRun run = TissueTests.Nagumo.Diffusing("u", 4, 1).Rectangle((0, 40), (0, 20), 81, 81).Simulate(Stimulus.Of((x, y) => x * x / 4 + y * y < 49 ? 1 : 0), 50);
        double alongX = run.Conduction(0.5, (20, 0), (28, 0))[0].Speed!.Value, alongY = run.Conduction(0.5, (0, 10), (0, 14))[0].Speed!.Value;
        Assert.Equal(2, alongX / alongY, 1e-6);
    }

    [Theory, InlineData(2, 0.3), InlineData(3, 0.3), InlineData(9, 0.3), InlineData(2, 1e4), InlineData(4, 1e4)]
    public void A_chain_is_its_cells_written_out_with_their_junctions(int cells, double g)
    {
        foreach (bool isRing in new[] { false, true })
        {
            string Junction(int i, int j) => isRing || (j >= 0 && j < cells) ? $"+g*(v{(j + cells) % cells}-v{i})" : "";
            Model written = Model.Parse("par g=0\ninit v0=1\n" + string.Concat(Enumerable.Range(0, cells).Select(i =>
                $"v{i}'=v{i}*(1-v{i})*(v{i}-0.1)-w{i}{Junction(i, i - 1)}{Junction(i, i + 1)}\nw{i}'=0.01*(v{i}-w{i})\n"))).With("g", g);
            Tissue chain = Model.Parse("v'=v*(1-v)*(v-0.1)-w\nw'=0.01*(v-w)").Diffusing("v", g).Chain(cells);
            TissueRun run = (isRing ? chain.Periodic() : chain).Simulate(Stimulus.Box(1, (0, 0)), 20, Tight);
            NamedValues expected = written.Simulate(20).FinalState;
            Assert.All(Enumerable.Range(0, cells), i => Assert.Equal(expected[$"v{i}"], run.FinalState["v"][i], 1e-6));
        }
    }

    [Fact]
    public void Weak_junctions_pin_a_front_and_get_no_warning_about_a_mesh()
    {
        // A front in the discrete Nagumo equation is pinned for D < a² / 4 (Keener 1987).
        TissueRun Run(double g) => TissueTests.Nagumo.Diffusing("u", g).Chain(12).Simulate(Stimulus.Box(1, (0, 3)), 400);
        Assert.Equal(0, Run(0.015).FrontSpeed(0.5, 300, 400), 1e-5);
        Assert.Empty(Run(0.015).Warnings);
        Assert.Equal(1, Run(0.06).FinalState["u"][^1], 1e-3);
    }

    [Fact]
    public void A_diffusion_coefficient_is_a_parameter()
    {
        Tissue tissue = TissueModels.Schnakenberg.Diffusing("u", 1);
        // At the threshold (0.8 D - 1)² = 4 D.
        double exact = (5.6 + Math.Sqrt(5.6 * 5.6 - 4 * 0.64)) / 1.28;
        Assert.All([0, 5, 30], (double d) => Assert.Equal(exact, tissue.With("D_v", d).Dispersion().Onset(Vary("D_v", 2, 40)).Value, 1e-8));
        Assert.Equal(40 / exact, tissue.With("d_V", 40).Dispersion().Onset(Vary("D_u", 0, 10)).Value, 1e-8);
        Assert.Equal(3, Model.Parse("par D_u=1\nu'=-D_u*u").Diffusing("u", 2).With("D_u", 3).Cell["D_u"]);
    }

    [Fact]
    public void A_fixed_end_holds_the_disturbance_of_a_Lyapunov_exponent_too()
    {
        TissueRun run = Inert.Diffusing("u", 1).Cable(0, Math.PI / 2, 101).WithFixedEnd(TissueEdge.Left, 2).Simulate(Stimulus.Uniform(1), 20);
        Assert.Equal(-1, run.Lyapunov().Exponent, 1e-3);
    }

    [Fact]
    public void Bad_input_is_refused_by_name()
    {
        static void Refused(string expected, Func<object> action) => Assert.Contains(expected, Assert.Throws<InputException>(action).Message);
        Tissue cable = Leaky.Diffusing("u", 1).Cable(0, 1, 11);
        Refused("at least 2 cells", () => cable.Chain(1));
        Refused("no continuum", () => cable.Chain(5).Dispersion());
        Refused("has no ends", () => cable.WithFixedEnd(TissueEdge.Left, 1).Periodic());
        Refused("has no ends", () => cable.Periodic().WithInflux(TissueEdge.Left, 1));
        Refused("on the top", () => cable.WithFixedEnd(TissueEdge.Top, 1).Simulate(Stimulus.Uniform(0), 1));
        Refused("finite number", () => cable.WithInflux(TissueEdge.Left, double.NaN));
        Refused("-0.45 at X = 0.05", () => cable.Diffusing("u", x => x - 0.5).Simulate(Stimulus.Uniform(0), 1));
        Refused("by place or direction", () => cable.Sheet(0, 1).Diffusing("u", 1, 2).Turing());
        Refused("increasing", () => cable.Rectangle((0, 1), (1, 0)));
    }
}
