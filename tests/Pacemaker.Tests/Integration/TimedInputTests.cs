using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Pulses and jumps in t, against their exact areas.</summary>
public class TimedInputTests
{
    // Each has its middle or its start at c, and its area is the given multiple of w.
    public static TheoryData<string, double> Pulses => new()
    {
        { "exp(-((t-c)/w)^2)", Math.Sqrt(Math.PI) },
        { "exp(-(t*t-2*c*t+c*c)/(100*w)^2)/100", Math.Sqrt(Math.PI) },
        { "1/cosh((t-c)/w)^2", 2 },
        { "(0*q+tanh((t-c)/w)+q-q-tanh((t-c-3*w)/w))", 6 },
        { "1/(1+exp((c-t)*20/w))*(1+0*q)/(1+exp((t-c-2*w)*20/w))", 2 },
        { "1/(1+((t-c)/w)^8)", Math.PI / 4 / Math.Sin(Math.PI / 8) },
        { "heav(t-c)*heav(c+w-t)", 1 },
        { "if((t>c)&(t<=(c+w)))then(1)else(0)", 1 },
        { "max(0,1-abs(t-c)/w)", 1 },
        { "heav(w^2-(t-c)^2)", 2 },
        { "heav(t-c)*(t-c)/w*exp(-(t-c)/w)", 1 },
    };

    [Theory]
    [MemberData(nameof(Pulses))]
    public void A_pulse_at_any_time_and_of_any_width_has_its_area(string pulse, double area)
    {
        Model model = Of($"par c=1, w=1; q'={pulse}");
        var random = new Random(5);
        for (int trial = 0; trial < 10; trial++)
        {
            // From the default dt, and from a fiftieth of it in every other trial.
            double width = (trial % 2 == 0 ? 0.05 : 0.001) * Math.Pow(10, random.NextDouble()), centre = 400 + 200 * random.NextDouble();
            var options = new SimulationOptions { Method = trial % 3 == 0 ? IntegrationMethod.Rosenbrock : IntegrationMethod.Automatic };
            Assert.Equal(area, model.With(("c", centre), ("w", width)).Simulate(1000, options).FinalState["q"] / width, 1e-6);
        }
    }

    [Theory]
    [InlineData("q'=heav(0.01-mod(t,7))", 143 * 0.01)]
    [InlineData("q'=heav(sin(t)-cos(0.001))", 159 * 0.002)]
    [InlineData("q'=sin(pi*t/100)^1000", 1000 * 0.0252250181783608)]
    [InlineData("q'=0; global 1 sin(t)-cos(0.001) {q=q+1}", 159)]
    [InlineData("q'=exp(-(t-c)^2); c'=0; init c=600", 1.772453850905516)]
    [InlineData("q'=exp(-(s-600)^2); s'=2; init s=10", 1.772453850905516 / 2)]
    [InlineData("q'=heav(0.01-mod(s,7)); s'=1", 143 * 0.01)]
    [InlineData("q'=(t>0)+heav(t-1000)+heav(-t)", 1000)]
    public void Every_pulse_of_a_train_counts(string text, double expected) => Assert.Equal(1, Of(text).Simulate(1000).FinalState["q"] / expected, 1e-7);

    [Theory]
    [InlineData(IntegrationMethod.Automatic), InlineData(IntegrationMethod.RungeKutta4), InlineData(IntegrationMethod.Rosenbrock)]
    public void Jumps_are_stepped_onto(IntegrationMethod method) =>
        Assert.Equal(0.0123, Of("q'=heav(t-0.3333)*heav(0.3456-t)").Simulate(1, new() { Method = method }).FinalState["q"], 1e-13);

    [Theory]
    [InlineData("x'=heav(t-1e6)-x/(1+x+heav(t-2e6))/1e5")]
    [InlineData("x'=-x/1e5; global 1 t-1e6 {x=x+1}")]
    public void A_timed_dose_does_not_tie_the_steps_to_dt(string text) => Assert.InRange(Of(text).Simulate(4e6).Times.Count, 0, 5000);

    [Fact]
    public void A_brief_stimulus_between_two_frames_fires_a_tissue()
    {
        Model cell = Of("par amp=0, per=0; v'=v*(v-0.3)*(1-v)+5*exp(-((t-61.3)/0.1)^2)+amp*sin(t/per)");
        TissueRun run = cell.Diffusing("v", 1).Cable(0, 10, 21).Simulate(Stimulus.From(cell.InitialState), 100, new() { Frames = 21 });
        Assert.All(run.FinalState["v"], v => Assert.Equal(1, v, 1e-5));
    }

    [Theory]
    [InlineData("exp(-((t-61.3)/0.1)^2)", 0.1772453850905516)]
    [InlineData("heav(t-61.3)*heav(61.31-t)", 0.01)]
    public void A_tissue_receives_a_brief_pulse(string pulse, double area)
    {
        Tissue tissue = Of($"q'={pulse}").Diffusing("q", 1e-3).Cable(0, 1, 11);
        var stepper = new TissueStepper(tissue, new TissueOptions(), 0, new double[11]);
        stepper.Advance(100);
        Assert.All(stepper.Read(), q => Assert.Equal(area, q, 1e-5 * area));
    }
}
