using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Spike trains, sweeps and Lyapunov exponents of models with inputs in t, jumps or a late start.</summary>
public class ForcedFiringTests
{
    [Fact]
    public void Firing_and_sweeps_start_at_t0()
    {
        // x = sin t - sin 1000 only if the run starts at 1000. From 0 it would never fall to -1.5.
        Model model = Of("par a=1; x'=a*cos(t); @ t0=1000, total=50, dt=0.01");
        var spike = new Spike("x", -1.5);
        IReadOnlyList<double> times = model.Firing(spike).Times;
        Assert.InRange(times[0], 1050, 1050 + Math.Tau);
        Assert.All(times, time => Assert.Equal(-1.5, Math.Sin(time) - Math.Sin(1000), 1e-6));
        FiringSweep sweep = model.Sweep(spike, Vary("a", 0.5, 1).Points(2));
        Assert.Equal([0, 1], sweep.Map.Counts);
        Assert.Equal(1000, (double)sweep.Map.Settings.Json["t0"]!);
    }

    [Theory]
    [InlineData("heav(0.004-mod(t-0.013,10))/0.004")]
    [InlineData("exp(-((mod(t,10)-5.012)/0.002)^2)/0.002/sqrt(pi)")]
    public void A_sweep_sees_pulses_narrower_than_its_step(string kick)
    {
        // Each kick has the area 1, and all but 0.4% of it arrives.
        FiringSweep sweep = Of($"par a=1; x'=a*{kick}-x").Sweep(new Spike("x", 1), Vary("a", 0.98, 1.02).Points(2), new() { Discard = 20, Until = 200 });
        Assert.Equal(1, sweep.Map.Counts[1]);
        Assert.Equal(10, sweep[1].Period!.Value, 1e-5);
        Assert.Empty(sweep[0].Intervals);
    }

    [Fact]
    public void A_harmless_overflow_is_no_blow_up_in_a_sweep() =>
        Assert.Equal([1, 1], Of("par w=1; x'=w*y*exp(800+x)/(1+exp(800+x)); y'=-w*x; init y=1").Sweep(new Spike("x", 0), Vary("w", 1, 2).Points(2), new() { Until = 80 }).Map.Counts);

    [Fact]
    public void A_burst_of_35_spikes_is_not_chaos()
    {
        // A clock with a gap of five ticks after every n.
        Model model = Of("par n=35; x'=2*pi*cos(2*pi*t)*heav(n-mod(t,n+5))");
        FiringSweep sweep = model.Sweep(new Spike("x", 0.5), Vary("n", 33, 36).Points(4), new() { Discard = 50, Until = 500 });
        using var stored = new MemoryStream();
        sweep.Map.Write(stored);
        foreach (SpikeMap map in new[] { sweep.Map, SpikeMap.Read(() => new MemoryStream(stored.ToArray()), "stored") })
        {
            Assert.Equal("33 34 35 36", string.Join(' ', map.Sequence()));
            Assert.Equal(TransitionMode.PeriodAdding, Assert.Single(map.Transitions()).Mode);
            Assert.False(map.IsAperiodic(2));
        }
    }

    [Theory]
    // A limit cycle that a relay keeps going.
    [InlineData("x'=-x+heav(0.5-z); y'=x-y; z'=y-z", 0)]
    // The jumps are in time alone, so the mean of the coefficient is the exponent.
    [InlineData("x'=(1-3*heav(mod(t,2)-1))*x+1", -0.5)]
    // A phase that moves at two speeds returns with the same shift.
    [InlineData("x'=1+3*heav(sin(x)); y'=-y", 0)]
    // Two corners, and no jump.
    [InlineData("x'=max(0,x-1)-abs(x-5)+5-3*x", -2)]
    public void A_Lyapunov_exponent_is_right_across_jumps(string text, double expected) =>
        Assert.Equal(expected, Of(text).LyapunovExponent(100, 2100).Value, 2e-3);

    [Fact]
    public void A_jump_gives_the_exponent_of_the_steep_sigmoid_that_it_stands_for()
    {
        double Exponent(string step) => Of($"x'=-x+2*cos(t)-0.8*{step}").LyapunovExponent(10 * Math.Tau, 30 * Math.Tau).Value;
        Assert.Equal(Exponent("1/(1+exp(-x*1e5))"), Exponent("heav(x)"), 1e-4);
        Assert.InRange(Exponent("heav(x)"), -2, -1.05);
    }

    [Fact]
    public void What_has_no_exponent_is_refused_by_name()
    {
        Assert.Contains("slides along a jump in the rate of x", Assert.Throws<ComputationException>(() => Of("x'=0.5-heav(x-1)").LyapunovExponent(1, 10)).Message);
        Assert.Contains("resets", Assert.Throws<InputException>(() => Of("x'=1; global 1 x-1 {x=0}").LyapunovExponent(1, 10)).Message);
        TissueRun Run(string rate) => Of($"x'={rate}").Diffusing("x", 1).Cable(0, 1, 11).Simulate(Stimulus.From(Of("x'=0").InitialState), 10);
        Assert.Contains("the rate of x jumps", Assert.Throws<InputException>(() => Run("1-x+heav(x-0.5)").Lyapunov()).Message);
        Assert.Equal(-2, Run("1-x-max(0,x-0.5)").Lyapunov(discard: 5).Exponent, 1e-3);
    }
}
