using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>The equilibria at one set of parameters.</summary>
public class EquilibriumSearchTests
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
    public void The_saddle_between_two_close_nodes_is_found() =>
        Assert.Equal(3, Cell.With(("v3", -0.248), ("v4", 0.196), ("psi", 0.262), ("gCa", 0.449968)).Equilibria().Count);

    [Fact]
    public void Equilibria_far_from_the_initial_state_are_found() =>
        Assert.Equal(5000, Of("par p=0; x'=p+1e4-(x-5000)^2; y'=-y").Diagram(Vary("p", -2e4, 0))["SN"].State["x"], 1e-4);
}
