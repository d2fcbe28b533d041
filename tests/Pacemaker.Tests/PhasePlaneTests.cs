using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

public class PhasePlaneTests
{
    [Fact]
    public void Equilibria_have_their_exact_Jacobians_and_types()
    {
        IReadOnlyList<Equilibrium> found = Of("x'=y; y'=x-x^3-0.5*y").Equilibria();
        Assert.Equal([EquilibriumType.StableFocus, EquilibriumType.Saddle, EquilibriumType.StableFocus], found.Select(equilibrium => equilibrium.Type));
        Assert.Equal([0, 1, -2, -0.5], found[2].Jacobian.SelectMany(row => row).Select(entry => Math.Round(entry, 12)));
        Assert.Equal(Math.Sqrt(2 - 1.0 / 16), found[2].Eigenvalues[0].Imaginary, 1e-12);
    }

    [Fact]
    public void A_model_that_starts_at_rest_still_shows_its_other_equilibria()
    {
        PhasePortrait portrait = MorrisLecar.With("I", -1).PhasePortrait();
        Assert.Equal(3, portrait.Equilibria.Count(equilibrium => portrait.Vertical.Contains(equilibrium["w"])));
    }

    [Fact]
    public void A_rate_that_only_rounds_to_zero_makes_no_equilibrium() => Assert.Single(Cell.With("gL", 0).Equilibria());

    [Fact]
    public void An_equilibrium_on_an_axis_beside_a_pole_is_found() =>
        Assert.Contains(Of("x'=x-x*y/(1+0.66*x)-0.01*x^2; y'=x*y/(1+0.66*x)-y-0.2*y^2; init x=2, y=1").Equilibria(), equilibrium => Math.Abs(equilibrium["y"] + 5) < 1e-9);

    [Fact]
    public void Nested_cycles_are_found_whether_stable_or_not()
    {
        IReadOnlyList<Cycle> cycles = Of("r=sqrt(x^2+y^2+1e-30); g=(1-r)*(r-1.2)*(r-2); x'=g*x-y; y'=x+g*y; init x=0.1").Cycles();
        Assert.Equal([(1, true), (1.2, false), (2, true)], cycles.Select(cycle => (Math.Round(cycle.Maximum["x"], 5), cycle.IsStable)));
    }

    [Fact]
    public void The_saddle_between_two_close_nodes_is_found() =>
        Assert.Equal(3, Cell.With(("v3", -0.248), ("v4", 0.196), ("psi", 0.262), ("gCa", 0.449968)).Equilibria().Count);

    [Fact]
    public void Cycles_that_barely_attract_or_repel_are_found()
    {
        IReadOnlyList<Cycle> cycles = Of("r=x^2+y^2; g=1e-4*(1-r)*(r-0.25); x'=g*x-y; y'=x+g*y; init x=1").Cycles();
        Assert.Equal([(0.5, false), (1, true)], cycles.Select(cycle => (Math.Round(cycle.Maximum["x"], 4), cycle.IsStable)));
    }

    [Fact]
    public void A_stable_cycle_squeezed_between_a_saddle_and_an_unstable_cycle_is_found() =>
        Assert.Equal(new Census(2, 1, 1, 1), Examined(Cell.With(("vL", -0.945), ("v3", 0.014), ("gL", 0.225), ("v1", -0.210266))));

    [Fact]
    public void A_cycle_about_to_double_is_not_taken_twice() => Assert.InRange(Assert.Single(Rossler.With("c", 2.8).Cycles()).Period, 5, 7);

    [Fact]
    public void Nullclines_and_manifolds_lie_on_their_exact_curves()
    {
        // The unstable manifold is y = x^2/3, and the stable one is x = 0.
        PhasePortrait portrait = Of("x'=x; y'=x^2-y").PhasePortrait(Vary("x", -1, 1.1), Vary("y", -1, 1));
        Assert.All(Assert.Single(portrait.Nullclines, curve => curve.Variable == "y").Points, point => Assert.Equal(point.X * point.X, point.Y, 1e-9));
        Assert.Equal(4, portrait.Manifolds.Count);
        Assert.All(portrait.Manifolds, manifold => Assert.All(manifold.Points, point => Assert.Equal(0, manifold.IsStable ? point.X : (point.X * point.X / 3 - point.Y) / (1 + point.Y), 1e-6)));
    }

    [Fact]
    public void A_pole_is_no_nullcline() => Assert.Single(Of("x'=1/x; y'=-y; init x=1").PhasePortrait(Vary("x", -1, 1.1), Vary("y", -1, 1.1)).Nullclines);

    [Fact]
    public void At_a_SNIC_the_orbit_that_leaves_comes_back()
    {
        SpecialPoint onset = Cell.Diagram(Vary("v1", -0.5, -0.125))["SNIC"];
        Manifold loop = Assert.Single(onset.Model.PhasePortrait().Manifolds, manifold => !manifold.IsStable);
        Assert.Equal(onset.State["V"], loop.Points[^1].X, 0.005);
        Assert.InRange(loop.Points.Max(point => point.X), -0.1, 0);
    }

    [Fact]
    public void The_phase_response_of_the_Hopf_form_is_a_sine()
    {
        PhaseResponse response = Assert.Single(Hopf.Cycles()).PhaseResponse();
        Assert.All(response.Times.Zip(response["x"]), sample => Assert.Equal(-Math.Sin(2 * sample.First) / 2, sample.Second, 1e-5));
    }

    [Fact]
    public void The_phase_response_predicts_what_a_small_kick_does()
    {
        Cycle cycle = Assert.Single(Cell.Cycles());
        double kickTime = 0.4 * cycle.Period;
        Model start = Cell.With(cycle.At(cycle.Extreme(0, 1).Time * cycle.Period + kickTime));
        double Spike(double kick) => start.With("V", start.InitialState["V"] + kick).Simulate(150, new() { Tolerance = 1e-12 }).Crossings("V", -0.3)[3];
        Assert.Equal(1, (Spike(-1e-5) - Spike(1e-5)) / 2e-5 / cycle.PhaseResponse().At(kickTime)["V"], 1e-4);
    }

    [Fact]
    public void The_frequency_falls_to_zero_only_at_a_Type_I_onset()
    {
        var (first, second) = (Cell.Diagram(Vary("v1", -0.5, -0.125)), Cell.Diagram(Vary("v3", -0.5, 0.1)));
        Assert.Equal((Excitability.TypeI, Excitability.TypeII), (first.Excitability, second.Excitability));
        Assert.Contains((first.Onset!["v1"], 0), Assert.Single(first.FrequencyCurve().Parts));
        Assert.All(Assert.Single(second.FrequencyCurve().Parts), point => Assert.InRange(point.Frequency, 0.01, 1));
    }
}
