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

    // Five genes in a loop of positive feedback. Only a start with g1 and g4 high, and all the others low, leads to the second state.
    [Fact]
    public void A_switch_has_the_state_opposite_to_the_one_that_it_starts_in()
    {
        Model loop = Examples.Of("par a=4; g1'=(0.0985+a/(1+g5^3)-g1)/0.727; g2'=(0.0811+14.74/(1+g1^4)-g2)/1.09; "
            + "g3'=(0.124+5.81*g2^4/(1+g2^4)+1.59*g3^3/(1+g3^3)-g3)/0.857; g4'=(0.015+4.45/(1+g3^2)+1.14*g4^4/(1+g4^4)-g4)/1.07; "
            + "g5'=(0.0923+11.7/(1+g4^2)-g5)/1.52; init g1=3, g2=3, g3=3, g4=3, g5=3").Positive();
        double reached = loop.StartingAt([4, 0, 0, 5, 0]).Simulate(200)["g1"][^1];
        Assert.Contains(loop.Diagram(Vary("a", 1.968, 4.318)).EquilibriaAt(4), rest => rest.IsStable && Math.Abs(rest["g1"] - reached) < 1e-6);
        Assert.InRange(reached, 3, 4);
    }
}
