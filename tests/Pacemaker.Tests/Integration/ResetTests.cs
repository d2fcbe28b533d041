namespace Pacemaker.Tests;

public class ResetTests
{
    private static readonly Model Leaky = Model.Parse("v'=i-v\npar i=1.2, low=-0.5\nglobal 1 v-1 {v=low}\ninit v=-0.5");
    private static readonly double Period = Math.Log(1.7 / 0.2);

    [Theory]
    [InlineData(IntegrationMethod.Automatic, 1e-8)]
    [InlineData(IntegrationMethod.Rosenbrock, 1e-6)]
    [InlineData(IntegrationMethod.RungeKutta4, 1e-5)]
    public void An_integrate_and_fire_cell_has_its_exact_period(IntegrationMethod method, double tolerance)
    {
        Trajectory run = Leaky.Simulate(10, new SimulationOptions { Method = method });
        Assert.Equal([Period, 2 * Period, 3 * Period, 4 * Period], run.Crossings("v", 1), (x, y) => Math.Abs(x - y) < tolerance);
        Assert.Equal(1.2 - 1.7 * Math.Exp(4 * Period - 10), run.FinalState["v"], tolerance);
        Assert.Equal(1, run["v"].Max(), 1e-12);
    }

    [Theory]
    [InlineData(IntegrationMethod.Automatic)]
    [InlineData(IntegrationMethod.RungeKutta4)]
    public void Keeping_only_the_reported_rows_changes_none_of_them(IntegrationMethod method)
    {
        var options = new SimulationOptions { Method = method, Step = 0.001, Every = 0.3 };
        Assert.Equal(Leaky.Simulate(10, options)["v"], Leaky.Simulate(10, options with { KeepsOnlyRows = true })["v"]);
    }

    [Fact]
    public void A_sweep_counts_the_spikes_of_a_model_with_resets()
    {
        FiringSweep sweep = Leaky.Sweep(new Spike("v", 1), Vary("i", 0.4, 2).Points(3));
        Assert.Equal([0, 1, 1], sweep.Map.Counts);
        Assert.Equal(Period, sweep[1].Period!.Value, 1e-7);
    }

    [Fact]
    public void Transformations_carry_resets_along()
    {
        Model changed = Leaky.Rescale("2", new Scale("4", "v")).Rename("v", "u");
        Assert.Equal(Period / 2, changed.Simulate(2).Crossings("u", 0.25)[0], 1e-8);
        Assert.Contains("global resets", Assert.Throws<InputException>(() => Leaky.RequireAutonomous("diagram")).Message);
    }

    [Theory]
    [InlineData("x'=0\ny'=0\ninit x=1,y=2\nglobal 1 t-0.5 {x=y;y=x}", 2)]
    [InlineData("x'=0\ny'=0\nf=2*x\ninit x=1\nglobal 1 t-0.5 {x=3;y=f}", 2)]
    [InlineData("y'=a\npar a=0\nglobal 1 t-0.55 {a=1}", 0.45)]
    [InlineData("y'=0\npar a=4\nglobal 0 t {y=a}", 4)]
    [InlineData("y'=0\nglobal -1 sin(20*t) {y=y+1}", 3)]
    [InlineData("x'=0\ny'=0\nglobal 1 t-0.5 {x=2}\nglobal 1 x-1 {y=5}", 5)]
    [InlineData("y'=t\n@ t0=-1", 0)]
    public void Resets_and_start_times_follow_xppaut(string text, double expected) => Assert.Equal(expected, Model.Parse(text).Simulate(1).FinalState["y"], 1e-9);

    [Fact]
    public void Resets_without_end_are_reported()
    {
        Model crowding = Model.Parse("x'=1\nglobal 1 x-1 {x=1-1e-15}");
        Assert.Contains("without end", Assert.Throws<ComputationException>(() => crowding.Simulate(2)).Message);
    }
}
