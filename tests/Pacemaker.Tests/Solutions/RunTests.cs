using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>The monitor of plain runs, on models whose fate is known exactly.</summary>
public class RunTests
{
    [Theory]
    [InlineData("x'=1-x; y'=x-2*y", "Rest"), InlineData("x'=-0.01*x-y+1; y'=x-0.01*y", "Rest")]
    [InlineData("x'=x^2; y'=-y; init x=1", "Escaped"), InlineData("x'=1; y'=-y", "Escaped")]
    [InlineData("x'=10*(y-x); y'=28*x-y-x*z; z'=x*y-8*z/3; init x=1", "Irregular")]
    [InlineData("a'=1+0.1*sin(b); b'=sqrt(2)+0.1*sin(a)", "Irregular")]
    public void A_run_is_given_its_fate(string model, string fate) => Assert.Equal(fate, $"{Finished(Of(model)).Fate}");

    [Fact]
    public void A_periodic_run_has_the_exact_period_and_extremes()
    {
        Run run = Finished(Hopf.With("p", 0.49));
        Assert.Equal(Math.PI, run.Period!.Value, 1e-4);
        Assert.Equal((Behaviour.Periodic, 1), (run.Behaviour, run.SpikeCount));
        Assert.Equal(0.7, Hopf.With("p", 0.49).Scaled().Written(run.Extent.High)["x"], 1e-4);
    }

    // A slow clock (c, s) of period 200 lets a fast one of period 5 through for a known part of each turn.
    [Theory, InlineData(0.0, 20), InlineData(0.7071, 10)]
    public void The_spikes_of_a_burst_are_counted_whichever_variable_comes_first(double level, int spikes)
    {
        Run run = Finished(Of($"w=2*pi/200; q=1-c^2-s^2; f=1-x^2-y^2; c'=0.05*q*c-w*s; s'=0.05*q*s+w*c; x'=0.05*f*x-40*w*y; y'=0.05*f*y+40*w*x; "
            + $"v'=20*((1+y)^4/(1+exp(-400*(c-{level.Show()})))-v); init c=1, x=0.2588, y=-0.9659"));
        Assert.Equal(200, run.Period!.Value, 1e-2);
        double[] inV = [.. run.Peaks(4).Where(peak => peak > 0.3)];
        Assert.InRange(inV.Length / 2.0, spikes - 1, spikes + 1);
    }

    // Each spike is like the last to a thousandth, but the slow variable is not.
    [Fact]
    public void A_long_burst_does_not_pass_for_steady_spiking()
    {
        Model burster = FieldCase.Named("long-bursts").Load();
        Run run = Finished(burster);
        FiringPattern counted = burster.Firing(new Spike("v", -30), new() { Discard = 200_000, Until = 500_000 }).Pattern;
        Assert.Equal((Behaviour.Bursting, counted.Count), (run.Behaviour, run.SpikeCount));
        Assert.Equal(1, run.Period!.Value / counted.Period!.Value, 1e-3);
    }

    private static Run Finished(Model model)
    {
        ScaledField field = model.Scaled(new Budget(1e9));
        var run = new Run(field, [.. field.Scaled(model.InitialState.Span), 0], []);
        while (!run.IsOver && run.TimesPeriodic < 2 && !field.Budget.IsSpent)
        {
            run.Advance(field);
        }
        return run;
    }
}
