namespace Pacemaker.Tests;

/// <summary>Moments that the state decides: a stop, and an input that passes a threshold.</summary>
public class EventTests
{
    private const string Counter = "v'=1; u'=-0.01*u; global 1 v-1 {v=0;u=u+1}; @ dt=0.5";

    [Theory]
    [InlineData(Counter, "u-1.5", 2), InlineData(Counter, "u-v/2-0.9", 1)]
    [InlineData("x'=1", "ln(x-1)", 2), InlineData("x'=1", "sqrt(3-x)-0.01", 2.9999), InlineData("x'=1", "(x-15)^2-0.01", 14.9)]
    [InlineData("x'=1", "sqrt(-1-x)", 20)]
    public void A_run_stops_at_the_first_change_of_sign(string lines, string stop, double time) =>
        Assert.Equal(time, Examples.Of(lines).Simulate(20, new() { StopAt = stop }).Times[^1], 1e-9);

    [Fact]
    public void A_run_that_a_reset_stops_ends_after_that_reset() =>
        Assert.Equal(1 + Math.Exp(-0.01), Examples.Of(Counter).Simulate(20, new() { StopAt = "u-1.5" }).FinalState["u"], 1e-8);

    // The input is above z for 2 acos(z) in each of ten periods. At z = 0.99999 that is a fifth of dt.
    [Theory]
    [InlineData("heav(sin(t)-z)", 0.99), InlineData("heav(sin(t)-z)", 0.99999), InlineData("heav(sin(s)-z)", 0.99)]
    [InlineData("1/(1+exp((z-sin(t))/1e-5))", 0.99)]
    public void No_peak_of_an_input_is_missed_by_a_threshold_in_the_state(string rate, double z)
    {
        Model model = Examples.Of($"x'={rate}; z'=0; s'=1").With("z", z);
        Assert.Equal(1, model.Simulate(20 * Math.PI).FinalState["x"] / (20 * Math.Acos(z)), 1e-5);
    }

    [Theory]
    [InlineData(0.99), InlineData(0.99999)]
    public void Nor_by_a_threshold_that_a_tissue_gives_by_place(double z)
    {
        Tissue tissue = Examples.Of("par z=0; x'=heav(sin(t)-z)").Diffusing("x", 1).Cable(0, 10, 5).With("z", _ => z);
        Assert.Equal(1, tissue.Simulate(Stimulus.Uniform(0), 20 * Math.PI).FinalState.At(5)["x"] / (20 * Math.Acos(z)), 1e-4);
    }
}
