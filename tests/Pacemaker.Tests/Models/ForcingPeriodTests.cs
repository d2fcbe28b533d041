using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>The period of an input.</summary>
public class ForcingPeriodTests
{
    [Theory]
    [InlineData("sin(2*t)", Math.PI)]
    [InlineData("sin(t)^2", Math.PI)]
    [InlineData("abs(cos(t))*x", Math.PI)]
    [InlineData("sin(2*t)+cos(3*t+1)", Math.Tau)]
    [InlineData("cos(x-t/k)", 3 * Math.Tau)]
    [InlineData("heav(1e-6-mod(t-1,k))", 3.0)]
    [InlineData("exp(-mod(t,2))*sin(2*pi*t/k)", 6.0)]
    [InlineData("sin(t)+off*t", Math.Tau)]
    [InlineData("sin(t)+sin(sqrt(2)*t)", null)]
    [InlineData("heav(t-1e9)*sin(t)", null)]
    [InlineData("sin(t*t)", null)]
    [InlineData("sin(x*t)", null)]
    [InlineData("flr(t)", null)]
    [InlineData("k", null)]
    public void The_period_is_read_from_the_equations(string input, double? period) =>
        Assert.Equal(period ?? 0, Of($"par k=3, off=0; x'={input}-x").ForcingPeriod() ?? 0, 1e-12);
}
