namespace Pacemaker.Tests;

public class HeadwayTests
{
    [Fact]
    public void A_long_run_may_report_only_its_end()
    {
        // Five million steps, which is more than fit in memory.
        var options = new SimulationOptions { Step = 2e-5, Every = 100, KeepsOnlyRows = true };
        Assert.Equal(Math.Sin(100), Model.Parse("x'=y\ny'=-x\nz'=0\ninit y=1").Simulate(100, options).FinalState["x"], 1e-8);
    }

    [Fact]
    public void A_run_that_slides_along_a_jump_is_refused()
    {
        Model sliding = Model.Parse("x'=-sign(x)\ninit x=1");
        var options = new SimulationOptions { Every = 0.1, KeepsOnlyRows = true };
        Assert.Contains("no headway at t = 1", Assert.Throws<ComputationException>(() => sliding.Simulate(10, options)).Message);
    }
}
