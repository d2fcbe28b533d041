using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

public class PhysicalStatesTests
{
    [Fact]
    public void A_gate_a_concentration_and_a_voltage_are_told_apart()
    {
        Model burster = FieldCase.Named("long-bursts").Load();
        Assert.Equal("-Infinity:Infinity 0:1 0:Infinity", Bounds(burster, Vary("gc", 3, 5)));
    }

    // The first stays below 1 only by chance, and the second is pushed through zero by the first.
    [Theory]
    [InlineData("par p=0; x'=p*x*(x-2)*(3-x); y'=1-y-4*x; init x=0.5, y=0.5", "0:Infinity -Infinity:Infinity")]
    [InlineData("par p=0; a'=p*b-a; b'=a-p*b; init a=1", "0:Infinity 0:Infinity")]
    [InlineData("par p=0; x'=cos(t)-p*x; y'=x^2*(1-y)-y", "-Infinity:Infinity 0:1")]
    [InlineData("par p=0; x'=p*x-x^3; init x=1", "-Infinity:Infinity")]
    public void Only_bounds_that_hold_are_found(string model, string bounds) => Assert.Equal(bounds, Bounds(Of(model), Vary("p", 0.5, 2)));

    [Fact]
    public void One_option_leaves_out_a_negative_concentration_and_keeps_a_negative_voltage()
    {
        Model cell = Of("par p=0; v'=-60-v+c; c'=c*(p-c); init v=-60, c=1");
        var range = Vary("p", -1, 2);
        Assert.Equal(2, cell.Diagram(range).EquilibriaAt(-0.5).Count);
        Assert.Contains("keeps c positive", $"{cell.Diagram(range)}");
        OneParameterDiagram physical = cell.Diagram(range, new() { PhysicalOnly = true });
        Assert.Equal([-60, 0], Assert.Single(physical.EquilibriaAt(-0.5)).State.ToArray().Select(value => Math.Round(value, 9)));
        Assert.DoesNotContain("--physical", $"{physical}");
    }

    private static string Bounds(Model model, ParameterRange range)
    {
        ScaledField field = model.Standardised("test", [range]).Scaled(range);
        return string.Join(' ', field.WrittenOrder.Select(i => field.Physical.Value[i]).Select(ends => $"{ends.Low.Show()}:{ends.High.Show()}"));
    }
}
