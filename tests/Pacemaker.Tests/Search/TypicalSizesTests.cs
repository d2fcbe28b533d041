using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>The sizes by which a model's variables are scaled.</summary>
public class TypicalSizesTests
{
    // From the initial state y always loses, and stays a hundred times below the level at which it silences the others.
    [Fact]
    public void A_gene_that_always_loses_from_the_start_has_its_own_state_too()
    {
        Model genes = Of("par a=1; x'=56*a/(1+(y/0.1)^2+(z/0.33)^3)-2*x; y'=6/(1+(x/0.12)^2+(z/0.13)^3)-0.5*y; z'=24/(1+(x/0.8)^2+(y/0.2)^3)-1.3*z");
        Assert.Contains(genes.Diagram(Vary("a", 0, 1)).EquilibriaAt(0.2), rest => rest.IsStable && Math.Abs(rest["y"] - 12) < 1e-3);
    }

    // At the saddle y is a thousandth of its size, and yet decides who wins. Newton's method does not reach the state in which z does.
    [Fact]
    public void Both_halves_of_a_saddles_manifold_are_followed_whatever_the_sizes()
    {
        Model genes = Of("par a=0.49; x'=890*a*(0.00037+1/(1+(y/0.125)^2+(z/0.373)^3))-0.81*x; "
            + "y'=890*0.9819*(0.000517+1/(1+(x/0.245)^3+(z/0.374)^2))-0.533*y; z'=890*0.689*(5.22e-06+1/(1+(x/0.903)^3+(y/0.405)^3))-0.593*z");
        double reached = genes.StartingAt([0, 0, 1000]).Simulate(200)["z"][^1];
        Assert.InRange(reached, 90, 100);
        Assert.Contains(genes.Positive().Diagram(Vary("a", 0.4455, 0.5395)).EquilibriaAt(0.49), rest => Math.Abs(rest["z"] - reached) < 1e-5);
    }

    // The cycles have the radii 1 and 2, and the second attracts. No run from the start comes near them, and no branch leads there.
    [Theory]
    [InlineData(1e-2), InlineData(1e-5)]
    public void A_start_beside_a_rest_hides_no_cycle_further_out(double start)
    {
        Model nested = Of("par w=1; g=-(x^2+y^2-1)*(x^2+y^2-4)/4; x'=g*x-w*y; y'=g*y+w*x").StartingAt([start, 0]);
        foreach (IReadOnlyList<Cycle> cycles in new[] { nested.Cycles(), nested.Diagram(Vary("w", 1, 2)).CyclesAt(1.5) })
        {
            Assert.Equal([(1, false), (2, true)], cycles.Select(cycle => (Math.Round(cycle.Maximum["x"], 4), cycle.IsStable)));
        }
    }

    // The fold-Hopf form in bent coordinates. Past its fold a run blows up, in steps so short that it grows only slowly with each.
    [Fact]
    public void A_blow_up_that_crawls_sets_no_size()
    {
        Model bent = Of("par p=0; y=v-0.3*u^2; z=w-0.4*u*y-0.5*u^2; g=z^2-z-0.13; fx=g*u-y; fy=u+g*y; init u=0.1; "
            + "u'=fx; v'=fy+0.6*u*fx; w'=p+z^2+u^2+y^2+0.4*(fx*y+u*fy)+u*fx");
        OneParameterDiagram diagram = bent.Diagram(Vary("p", -0.1, 0.05), new() { Cycles = false });
        Assert.Equal(0, diagram["SN"]["p"], 1e-10);
        Assert.Empty(diagram.Warnings);
    }
}
