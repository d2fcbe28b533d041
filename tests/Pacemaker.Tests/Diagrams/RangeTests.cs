using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Ranges, units and bounds on the states.</summary>
public class RangeTests
{
    [Fact]
    public void Units_do_not_matter()
    {
        Model inSI = Of("par I=0; v'=(I-2e-9*(v+0.06)-8e-9*w*(v+0.084)-2e-9*(1+tanh((v+0.0012)/0.018))*(v-0.12))/2e-11; "
            + "w'=67*(0.5*(1+tanh((v-0.012)/0.0174))-w)*cosh((v-0.012)/0.0348); init v=-0.06");
        var (expected, found) = (MorrisLecar.Diagram(Vary("I", -20, 150)).Points, inSI.Diagram(Vary("I", -2e-11, 1.5e-10)).Points);
        Assert.Equal("SN SNIC HB SNC", Kinds(found));
        Assert.All(expected.Zip(found), pair => Assert.Equal(pair.First["I"], 1e12 * pair.Second["I"], 1e-6));
    }

    [Theory]
    [InlineData(-1000, 3000), InlineData(39.9, 40)]
    public void The_width_of_the_range_does_not_matter(double low, double high)
    {
        OneParameterDiagram diagram = MorrisLecar.Diagram(Vary("I", low, high));
        Assert.Equal(MorrisLecar.Diagram(Vary("I", 0, 100))["SNIC"]["I"], diagram.Onset!["I"], 1e-8);
        Assert.Empty(diagram.Warnings);
    }

    // The spring's cycles are forty times as large as any run from its start. The neuron's are born at an unstable doubling near i = -3.
    [Theory]
    [InlineData("par p=0; x'=y; y'=0.07181-0.863*x-0.22*x^2-x^3+2.75*(p+0.772*x+2.78*x^2-0.594*x^4)*y", -2.5, 1, -1.675, -0.9693, "SNC")]
    [InlineData("par p=0; v'=p-5.05*(v+71.3)-29.3*(v-60)/(1+exp((-29.7-v)/7.5))-(20.7*n+3.76*w)*(v+90); "
        + "n'=(1/(1+exp((-35.9-v)/5.14))-n)/0.312; w'=(1/(1+exp((-27.3-v)/6.91))-w)/5.14; init v=-35, n=0.5, w=0.25", -40, 160, -40, -26, "HC")]
    public void A_part_of_the_range_has_the_points_of_cycles_that_are_born_outside_it(
        string model, double low, double high, double partLow, double partHigh, string label) =>
        Assert.Equal(Of(model).Diagram(Vary("p", low, high))[label]["p"], Of(model).Diagram(Vary("p", partLow, partHigh))[label]["p"], 1e-5 * (high - low));

    [Fact]
    public void Bad_ranges_are_refused_by_name()
    {
        Assert.Contains("'v1', 1 to 1, is empty", Assert.Throws<InputException>(() => Vary("v1", 1, 1)).Message);
        Assert.Contains("'v1', 2 to 1, is reversed", Assert.Throws<InputException>(() => Vary("v1", 2, 1)).Message);
        Assert.Contains("'v1' is given twice", Assert.Throws<InputException>(() => Cell.Diagram(Vary("v1", 0, 1), Vary("V1", 0, 2))).Message);
        Assert.Contains("Did you mean 'psi'", Assert.Throws<InputException>(() => Cell.Diagram(Vary("pis", 0, 1))).Message);
    }

    [Fact]
    public void A_logarithmic_range_finds_points_in_every_decade()
    {
        OneParameterDiagram diagram = Of("par k=1; g=sin(ln(k)); x'=(g-x^2-y^2)*x-y; y'=x+(g-x^2-y^2)*y").Diagram(Vary("k", 1e-6, 1e6).Logarithmic());
        Assert.Equal(Enumerable.Range(-4, 9).Select(k => (double)k), diagram.PointsOf(Bifurcation.HB).Select(point => Math.Round(Math.Log(point["k"]) / Math.PI, 8)));
        Assert.Equal(Math.Sqrt(Math.Sin(Math.Log(1e-5))), Assert.Single(diagram.CyclesAt(1e-5)).Maximum["x"], 1e-6);
    }

    [Fact]
    public void Branches_end_on_a_bound_and_regions_count_what_is_inside()
    {
        Model fold = Of("par a=0, b=0; x'=a-(x-b)^2").Within("x", high: 0.5);
        Branch<Equilibrium> branch = Assert.Single(fold.Diagram(Vary("a", -1, 1)).EquilibriumBranches);
        Assert.Contains(EndKind.StateBound, (EndKind[])[branch.Start.Kind, branch.End.Kind]);
        Assert.Equal(0.5, branch.Solutions.Max(state => state["x"]), 1e-9);
        Assert.Single(fold.With("a", 1).Equilibria());
        TwoParameterDiagram plane = fold.Diagram(Vary("a", -0.2, 1), Vary("b", -0.4, 0.4));
        Assert.Equal((new Census(1, 1, 0, 0), new Census(0, 1, 0, 0)), (plane.RegionAt(0.24, 0)!.Census, plane.RegionAt(0.26, 0)!.Census));
        Assert.Empty(plane.Warnings);
        Assert.Equal(0.5, Hopf.Within("x", high: 0.5).Diagram(Vary("p", -1, 1)).CycleBranches[0].Solutions[^1].Maximum["x"], 1e-3);
        Assert.Contains("no room", Assert.Throws<InputException>(() => fold.Within("x", low: 1)).Message);
    }

    [Fact]
    public void The_summary_points_to_the_bounds_only_where_the_model_keeps_to_them()
    {
        Model logistic = Of("par p=0; x'=x*(p-x); init x=1");
        Assert.Contains("--positive", $"{logistic.Diagram(Vary("p", -1, 1))}");
        Assert.DoesNotContain("--positive", $"{logistic.Positive().Diagram(Vary("p", -1, 1))}");
        Assert.DoesNotContain("--positive", $"{Cell.Diagram(Vary("v1", -0.5, -0.125))}");
    }
}
