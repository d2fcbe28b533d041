namespace Pacemaker.Tests;

/// <summary>Rates with a root, in a tissue that empties.</summary>
public class RootGuardTests
{
    private static TissueRun FromOne(string rate) =>
        Examples.Of($"x'={rate}").Diffusing("x", 1).Cable(0, 1, 11).Simulate(Stimulus.From(Examples.Of("x'=0; init x=1").InitialState), 5);

    [Fact]
    public void A_tissue_empties_as_a_cell_does()
    {
        TissueRun run = FromOne("-sqrt(x)");
        Assert.Equal(0.25, run.At(1).At(0.5)["x"], 1e-6);
        Assert.All(run.FinalState["x"], value => Assert.Equal(0, value));
        Assert.Equal(0, Examples.Of("x'=-sqrt(x); init x=1").Diffusing("x", 1).Cable(0, 1, 11).Simulate(Stimulus.Uniform(0), 1).FinalState.Total());
    }

    // The steady state is (1 - X/√12)^4 up to X = √12, and nothing gets further.
    [Fact]
    public void A_dead_core_forms_beyond_a_source()
    {
        Tissue cable = Examples.Of("par n=0.5; x'=-x^n").Diffusing("x", 1).Cable(0, 5, 101).WithFixedEnd(TissueEdge.Left, 1);
        TissueState steady = cable.Simulate(Stimulus.Uniform(0), 20).FinalState;
        Assert.Equal(Math.Pow(1 - 1 / Math.Sqrt(12), 4), steady.At(1)["x"], 1e-4);
        Assert.InRange(steady.At(4.5)["x"], 0, 1e-6);
    }

    [Fact]
    public void A_solution_that_really_leaves_the_domain_fails() =>
        Assert.Contains("t = 0.613", Assert.Throws<ComputationException>(() => FromOne("-1-sqrt(x)")).Message);
}
