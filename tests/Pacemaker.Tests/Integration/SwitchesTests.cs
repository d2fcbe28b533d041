namespace Pacemaker.Tests;

public class SwitchesTests
{
    // x = exp(-t) passes the level at t = -ln(level), and y counts the time from then on.
    private static readonly Model Timer = Model.Parse("par level=0.5\nx'=-x\ny'=heav(level-x)\ninit x=1, y=1");

    [Theory]
    [InlineData(IntegrationMethod.DormandPrince), InlineData(IntegrationMethod.Rosenbrock)]
    public void The_tolerance_holds_across_a_jump_that_the_state_decides(IntegrationMethod method)
    {
        var options = new SimulationOptions { Method = method, Tolerance = 1e-7 };
        double Error(double level) => Math.Abs(Timer.With("level", level).Simulate(3, options).FinalState["y"] - (4 + Math.Log(level)));
        Assert.InRange(Enumerable.Range(10, 80).Max(percent => Error(percent / 100.0)), 0, 3e-7);
    }
}
