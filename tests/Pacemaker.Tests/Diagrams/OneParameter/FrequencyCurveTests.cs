using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>The frequency of firing against a parameter.</summary>
public class FrequencyCurveTests
{
    [Fact]
    public void The_frequency_falls_to_zero_only_at_a_Type_I_onset()
    {
        var (first, second) = (Cell.Diagram(Vary("v1", -0.5, -0.125)), Cell.Diagram(Vary("v3", -0.5, 0.1)));
        Assert.Equal((Excitability.TypeI, Excitability.TypeII), (first.Excitability, second.Excitability));
        Assert.Contains((first.Onset!["v1"], 0), Assert.Single(first.FrequencyCurve().Parts));
        Assert.All(Assert.Single(second.FrequencyCurve().Parts), point => Assert.InRange(point.Frequency, 0.01, 1));
    }
}
