namespace Pacemaker.Tests;

public class IntegrationTests
{
    // x = exp(sin t), and y = 1/(1 + t).
    private static readonly Model Known = Model.Parse("x'=x*cos(t)+(y*(1+t)-1)\ny'=-y^2\ninit x=1, y=1");

    private static double ErrorAt(Trajectory run, double t) => Math.Abs(run.At(t)["x"] - Math.Exp(Math.Sin(t))) + Math.Abs(run.At(t)["y"] - 1 / (1 + t));

    [Theory]
    [InlineData(IntegrationMethod.RungeKutta4, 4, 0.01), InlineData(IntegrationMethod.DormandPrince, 5, 0.015)]
    [InlineData(IntegrationMethod.Rosenbrock, 5, 0.01)]
    public void Each_method_and_its_interpolant_show_their_order(IntegrationMethod method, int order, double coarseStep)
    {
        (double End, double Inside) Errors(double step)
        {
            Trajectory run = Known.Simulate(2, new SimulationOptions { Method = method, Step = step, Tolerance = 0.5 });
            return (ErrorAt(run, 2), Enumerable.Range(0, 999).Max(i => ErrorAt(run, i / 500.0)));
        }
        var (coarse, fine) = (Errors(coarseStep), Errors(coarseStep / 2));
        Assert.Equal(order, Math.Log2(coarse.End / fine.End), 0.35);
        Assert.Equal(order, Math.Log2(coarse.Inside / fine.Inside), 0.35);
    }

    [Theory]
    [InlineData(IntegrationMethod.Automatic), InlineData(IntegrationMethod.Rosenbrock)]
    public void The_default_tolerance_is_met(IntegrationMethod method) =>
        Assert.InRange(ErrorAt(Known.Simulate(10, new SimulationOptions { Method = method }), 10), 0, 2e-8);

    [Fact]
    public void A_stiff_model_takes_few_steps_without_being_told()
    {
        Trajectory run = Model.Parse("x'=-1e8*(x-cos(t))-sin(t)\ninit x=1").Simulate(10);
        Assert.Equal(Math.Cos(10), run.FinalState[0], 1e-8);
        Assert.InRange(run.Times.Count, 0, 20_000);
    }

    [Fact]
    public void Robertsons_kinetics_reach_their_known_state()
    {
        Model model = Model.Parse("a'=-0.04*a+1e4*b*c\nb'=0.04*a-1e4*b*c-3e7*b^2\nc'=3e7*b^2\ninit a=1");
        Assert.Equal(0.7158270687, model.Simulate(40).FinalState["a"], 1e-8);
    }

    [Fact]
    public void Events_are_located_between_steps()
    {
        Model circle = Model.Parse("x'=y\ny'=-x\ninit y=1");
        Assert.Equal(Math.PI / 6, circle.Simulate(10, new SimulationOptions { StopAt = "x-0.5" }).Times[^1], 1e-8);
        Assert.Equal([1, 3], circle.Simulate(10).Crossings("x", 0, Crossing.Falling).Select(time => Math.Round(time / Math.PI, 7)));
    }

    [Fact]
    public void A_short_pulse_in_time_is_not_stepped_over() =>
        Assert.Equal(0.1, Model.Parse("x'=heav(t-500)*heav(500.1-t)").Simulate(1000).FinalState[0], 1e-7);

    [Fact]
    public void The_last_reported_time_is_the_end() =>
        Assert.Equal([0, 0.1, 0.2, 0.3, 0.35], Known.Simulate(0.35, new SimulationOptions { Every = 0.1 }).Times);

    [Theory]
    [InlineData(IntegrationMethod.Automatic), InlineData(IntegrationMethod.RungeKutta4), InlineData(IntegrationMethod.Rosenbrock)]
    public void A_blow_up_says_when_and_in_which_variable(IntegrationMethod method)
    {
        Model model = Model.Parse("a'=-a\nb'=b^2\ninit a=1, b=0.5");
        Assert.Matches(@"b (blows up|cannot).* at t = 2[.,]", Assert.Throws<ComputationException>(() => model.Simulate(5, new SimulationOptions { Method = method })).Message);
    }

    [Fact]
    public void The_cells_have_their_reference_periods()
    {
        static double Period(IReadOnlyList<double> times) => times[^1] - times[^2];
        Assert.Equal(2.119280, Period(SmoothMuscle.Full.Simulate(60).Crossings("v", -25)), 1e-5);
        Assert.Equal(28.490991, Period(SmoothMuscle.Dimensionless.Simulate(500).Crossings("V", -0.3)), 1e-5);
    }

    [Fact]
    public void A_run_too_long_to_keep_whole_keeps_its_rows()
    {
        Trajectory run = Model.Parse("x[1..500]'=1").Simulate(30, new SimulationOptions { Method = IntegrationMethod.RungeKutta4, Step = 0.001, Every = 2.5 });
        Assert.Equal(run.Times, run["x7"], (time, x) => Math.Abs(time - x) < 1e-9);
        Assert.Contains("reported times", Assert.Throws<InputException>(() => run.At(11)).Message);
    }

    [Fact]
    public void A_run_can_be_cancelled() => Assert.Throws<OperationCanceledException>(() =>
        Work.Watch(() => SmoothMuscle.Dimensionless.Simulate(1e6), cancellation: new CancellationToken(canceled: true)));
}
