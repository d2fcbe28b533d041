using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Variables that become tiny, and rates at the edge of their domains.</summary>
public class DipTests
{
    private static int Steps(Model model, double until, IntegrationMethod method = IntegrationMethod.Automatic)
    {
        var flow = new Flow(model, model.InitialState.Span, new SimulationOptions { Method = method });
        int steps = 0;
        for (; flow.Time < until && steps < 1_000_000; steps++)
        {
            Assert.True(flow.Step(until));
        }
        return steps;
    }

    [Theory]
    [InlineData(IntegrationMethod.Automatic), InlineData(IntegrationMethod.Rosenbrock)]
    public void A_dip_of_5_to_100_decades_keeps_its_relative_accuracy(IntegrationMethod method)
    {
        // x = x0 exp(a (cos t - 1)), driven through t and through an oscillator. u and v dip together, and neither rate has its variable as a factor.
        Model model = Of("par a=1; x'=-a*sin(t)*x; y'=-a*s*y; s'=c; c'=-s; u'=-a*s*v+(v-u)*a; v'=-a*s*u+(u-v)*2*a; init c=1");
        var random = new Random(3);
        for (int trial = 0; trial < 8; trial++)
        {
            double decades = trial == 0 ? 100 : 5 + 95 * random.NextDouble(), a = decades * Math.Log(10) / 2;
            double start = (trial % 2 == 0 ? 1 : -1) * Math.Pow(10, 40 * random.NextDouble() - 20);
            Trajectory run = model.With(("a", a), ("x", start), ("y", start), ("u", start), ("v", start)).Simulate(Math.Tau, new() { Method = method });
            foreach (double t in new[] { Math.Tau * random.NextDouble(), Math.PI, Math.Tau })
            {
                Assert.All(["x", "y", "u", "v"], name => Assert.Equal(1, run.At(t)[name] / (start * Math.Exp(a * (Math.Cos(t) - 1))), 2e-6));
            }
        }
    }

    [Fact]
    public void A_variable_that_starts_tiny_beside_large_ones_grows_on_time() =>
        Assert.Equal(1, Of("x'=x*y; y'=0; init x=1e-60, y=1").Simulate(100).FinalState["x"] / (1e-60 * Math.Exp(100)), 1e-7);

    [Theory]
    [InlineData("x'=-x; init x=1", 1e6, 1500)]
    [InlineData("x'=-1000*x; y'=cos(t); init x=1", 10, 1800)]
    [InlineData("x'=y; y'=-x; init x=1", 100, 2500)]
    [InlineData("x'=1-exp(x); init x=1", 1e4, 1000)]
    [InlineData("x'=y-1-x; y'=1-y^2; init x=1", 1e4, 1000)]
    [InlineData("x'=sin(t)^2+cos(t)^2-1-x; init x=1", 100, 1000)]
    [InlineData("x'=-x-x^2; init x=1", 1e6, 15_000)]
    public void Crossing_or_decaying_to_zero_does_not_make_the_steps_tiny(string text, double until, int mostSteps) =>
        Assert.InRange(Steps(Of(text), until), 1, mostSteps);

    [Fact]
    public void A_decay_keeps_its_sign_to_the_end() => Assert.All(Of("x'=-x; y'=x^0.3-y; init x=1").Simulate(2000)["x"], x => Assert.True(x >= 0));

    [Theory]
    // A tank that empties at t = 2, and stays empty.
    [InlineData("x'=-sqrt(x); q'=sqrt(x); init x=1", 1)]
    // b = t^6/720 leaves zero so slowly that some stage is negative at any step.
    [InlineData("a'=t^4/24; b'=a; v'=-1; q'=sqrt(720*b)", 81 / 4.0)]
    [InlineData("s'=1; d'=heav(s-1); q'=d^1.5", 2.262741699796952)]
    [InlineData("x'=1-x; q'=sqrt(1-x)", 1.5537396797031404)]
    public void A_trial_stage_outside_a_domain_does_not_end_the_run(string text, double expected) =>
        Assert.All([IntegrationMethod.Automatic, IntegrationMethod.Rosenbrock], method =>
            Assert.Equal(expected, Of(text).Simulate(3, new() { Method = method }).FinalState["q"], 1e-6));

    [Theory]
    [InlineData(IntegrationMethod.Automatic), InlineData(IntegrationMethod.RungeKutta4), InlineData(IntegrationMethod.Rosenbrock)]
    public void A_real_failure_names_the_variable_whose_rate_is_undefined(IntegrationMethod method)
    {
        Model model = Of("a'=q-a; x'=-1; q'=sqrt(x); init x=1");
        Assert.Matches(@"q cannot be continued.* at t = (1|0\.95),", Assert.Throws<ComputationException>(() => model.Simulate(2, new() { Method = method })).Message);
    }

    [Theory]
    [InlineData("(1/(1+exp(-(x-100)/0.1)))^0.01", 4.5399929762484854e-6)]
    [InlineData("x+1/((1+exp(1000-x))*(1+exp(x-2)))", 1)]
    [InlineData("x+exp(x+800)/(1+exp(x+800))", 1)]
    [InlineData("x+1/cosh(x+y+1000)^2", 1)]
    [InlineData("x*(1-sqrt(x^2+y^2))", 1)]
    [InlineData("1/(1+(2/x)^one)", 0.5)]
    [InlineData("1/(1+(2/x)^2.5)", 0)]
    [InlineData("x+max(0,x-1)^0.5", 1)]
    [InlineData("x+zero*log(y-1)", 1)]
    [InlineData("x^2*log(x)", 0)]
    [InlineData("sqrt(x)", double.PositiveInfinity)]
    [InlineData("x*y/(x+y)", double.NaN)]
    [InlineData("x^3/(1-cos(x))", double.NaN)]
    public void A_derivative_is_its_limit_and_is_not_made_up(string rate, double expected)
    {
        Model model = Of($"par one=1, zero=0; x'={rate}; y'=0");
        foreach (int width in new[] { 1, Kernel.NativeWidth })
        {
            var kernel = new Kernel(Graph.Derivative([model.Equations.Rates[0]], "x"), ["x", "y"], model.Parameters.Names, width);
            double[] slopes = new double[width];
            kernel.Evaluate(new double[2 * width], kernel.Bind(model.Parameters.Span), slopes, width, width);
            Assert.All(slopes, slope => Assert.Equal(expected, slope, 1e-12));
        }
    }
}
