namespace Pacemaker.Tests;

/// <summary>Rare spellings that XPPAUT 6.11 accepts. Each model is x' = -x from 1.</summary>
public class FileFormTests
{
    [Theory]
    [InlineData("2; v x=1,y=0; p k=1; odex -k*x; oy k*x; d"), InlineData("1; v x=1; o1 -x; d")]
    [InlineData("x(0)=1; x'=-x; o run.opt"), InlineData("1; x(0)=1; x'=-x; opts=2; only x")]
    [InlineData(@"x(0)=1; x'=-x/2 \\; -x/2"), InlineData(@"x(0)=1; x'=-x/3\\\; -x/3\; -x/3")]
    public void It_is_read(string lines) => Assert.Equal(Math.Exp(-1), Examples.Of(lines).Simulate(1).FinalState["x"], 1e-8);

    [Theory]
    [InlineData("1[0,2]", "10"), InlineData("1.5[3,4]", "1.53")]
    public void A_range_after_a_value_is_refused_with_the_number_that_xppaut_takes(string value, string reading) =>
        Assert.Contains($"takes {reading}:", Assert.Throws<InputException>(() => Examples.Of($"par k={value}; x'=k")).Message);
}
