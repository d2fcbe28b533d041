using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>The cycles at one set of parameters.</summary>
public class CycleSearchTests
{
    [Fact]
    public void Nested_cycles_are_found_whether_stable_or_not()
    {
        IReadOnlyList<Cycle> cycles = Of("r=sqrt(x^2+y^2+1e-30); g=(1-r)*(r-1.2)*(r-2); x'=g*x-y; y'=x+g*y; init x=0.1").Cycles();
        Assert.Equal([(1, true), (1.2, false), (2, true)], cycles.Select(cycle => (Math.Round(cycle.Maximum["x"], 5), cycle.IsStable)));
    }

    [Fact]
    public void Cycles_that_barely_attract_or_repel_are_found()
    {
        IReadOnlyList<Cycle> cycles = Of("r=x^2+y^2; g=1e-4*(1-r)*(r-0.25); x'=g*x-y; y'=x+g*y; init x=1").Cycles();
        Assert.Equal([(0.5, false), (1, true)], cycles.Select(cycle => (Math.Round(cycle.Maximum["x"], 4), cycle.IsStable)));
    }

    [Fact]
    public void A_stable_cycle_squeezed_between_a_saddle_and_an_unstable_cycle_is_found() =>
        Assert.Equal(new Census(2, 1, 1, 1), Examined(Cell.With(("vL", -0.945), ("v3", 0.014), ("gL", 0.225), ("v1", -0.210266))));

    // The slow variable drifts to 1 from above 0, and to -1 from below. The oscillation is the same everywhere.
    [Fact]
    public void A_run_shares_the_fate_of_one_that_it_trails_and_of_no_other()
    {
        ScaledField field = Of("g=1-x^2-y^2; x'=g*x-y; y'=g*y+x; z'=0.002*z*(1-z^2); init x=1, z=1").Scaled(new Budget(Budget.Standard));
        var search = new CycleSearch(field, 0, OrbitSystem.DefaultTolerance, [], []);
        Array.ForEach([0.05, 0.3, -0.05], z => search.Forwards(field.Scaled([1, 0, z])));
        Assert.Same(search.Runs[0], search.Runs[1]);
        Assert.Equal([1, 1, -1], search.Runs.Select(run => Math.Round(run.Cycle!.Maximum["z"], 6)));
    }

    [Fact]
    public void A_cycle_about_to_double_is_not_taken_twice() => Assert.InRange(Assert.Single(Rossler.With("c", 2.8).Cycles()).Period, 5, 7);

    [Fact]
    public void A_search_says_when_it_was_cut_short()
    {
        Assert.Empty(Cell.Equilibria().Warnings());
        Assert.Empty(Cell.Cycles().Warnings());
        Assert.Equal(WarningKind.Truncated, Assert.Single(Of("x'=sin(x)+0.001*x").Equilibria().Warnings()).Kind);
        Assert.Contains("chaos", Assert.Single(Lorenz.With("r", 28).Cycles().Warnings()).Message);
    }
}
