namespace Pacemaker.Tests;

/// <summary>When a cell counts as at rest.</summary>
public class RestTests
{
    // The checkpoints lie 10 apart, which is a whole number of periods at three of these points.
    [Fact]
    public void A_period_that_divides_the_time_between_checkpoints_is_no_rest()
    {
        Model model = Examples.Of("par I=1; v'=I; global 1 v-1 {v=0}; init v=0.25");
        FiringSweep sweep = model.Sweep(new Spike("v", 0.5), Vary("I", 1, 2).Points(5), new() { Discard = 100, Until = 2560 });
        Assert.All(sweep.Patterns, (pattern, k) => Assert.Equal(1 / sweep.Axes[0][k], pattern.Period!.Value, 1e-9));
    }

    [Fact]
    public void Nor_is_it_in_lanes()
    {
        Model model = Examples.Of("par w=1; x'=(1-x^2-y^2)*x-2*pi*w*y; y'=(1-x^2-y^2)*y+2*pi*w*x; init x=1");
        FiringSweep sweep = model.Sweep(new Spike("y", 0.5), Vary("w", 1, 2).Points(2), new() { Discard = 20, Until = 256, Step = 1 / 4096.0 });
        Assert.All(sweep.Patterns, pattern => Assert.Equal(FiringClass.Tonic, pattern.Class));
    }

    [Theory]
    [InlineData("v'=-1-v; q'=v", FiringClass.Rest), InlineData("v'=-1-v; q'=v; r'=q; aux s=q*v", FiringClass.Rest)]
    [InlineData("v'=-1-v+1e-4*q; q'=v", FiringClass.Undecided)]
    [InlineData("v'=-1-v; q'=1; global 1 q-1e6 {v=1}", FiringClass.Undecided)]
    public void Only_what_acts_on_the_spiking_variable_must_be_still(string lines, FiringClass expected)
    {
        var window = new FiringOptions { Discard = 50, Until = 200 };
        Assert.Equal(expected, Examples.Of(lines).Firing(new Spike("v", 0), window).Pattern.Class);
        Assert.Equal(expected, Examples.Of(lines).Sweep(new Spike("v", 0), Vary("v", -2, -1).Points(2), window)[0].Class);
    }
}
