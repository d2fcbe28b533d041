using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

public class ConservedTotalTests
{
    private static readonly Model Sirs = Of("par b=2, g=1, w=0.1; S'=w*R-b*S*I; I'=b*S*I-g*I; R'=g*I-w*R; init S=0.99, I=0.01");

    [Theory]
    [InlineData("S'=-k*S*E+C; E'=(1+2)*C-E*k*S; C'=S*E*k-3*C; P'=2*C; init S=5, E=1", "total1 = S + C + P = 5; total2 = E + C = 1")]
    [InlineData("A'=2*(D-k*A^2); D'=k*A*A-D; init A=3", "total = A + 2*D = 3")]
    [InlineData("c'=(e-c)/(1+c); e'=k*(c-e)/(1+c); init e=8", "total = 4*c + e = 8")]
    [InlineData("v'=o-v; c'=o-if(v>0)then(k*c)else(0); o'=if(v>0)then(k*c-o)else(-o); init c=1", "total = c + o = 1")]
    [InlineData("x'=heav(y-50); y'=-y", "")]
    [InlineData("x'=y-x; y'=x-y*(1+1e-8)", "")]
    public void Totals_are_read_from_the_equations(string rates, string totals) => Assert.Equal(totals, string.Join("; ", Of($"par k=4; {rates}").ConservedTotals()));

    [Fact]
    public void A_closed_epidemic_reports_every_variable()
    {
        OneParameterDiagram diagram = Sirs.Diagram(Vary("b", 0.2, 3));
        Assert.Equal(1, Assert.Single(diagram.Points)["b"], 1e-9);
        Assert.Contains("Conserved: total = S + I + R = 1.", diagram.ToString());
        Equilibrium endemic = diagram.EquilibriaAt(2).Single(rest => rest.IsStable);
        Assert.Equal([0.5, 0.045454545, 0.454545455], endemic.State.Select(pair => Math.Round(pair.Value, 9)));
        Assert.Equal((2, -1.0), (endemic.Eigenvalues.Count, Math.Round(endemic.Jacobian[0][1], 9)));
        Assert.Equal(0, Vectors.Norm(endemic.Model.RatesAt(endemic.State.ToArray()).ToArray()), 1e-10);
        Assert.Equal(2, Sirs.Equilibria().Count);
        Assert.NotEmpty(Sirs.PhasePortrait().Nullclines);
    }

    [Fact]
    public void A_total_can_vary_and_a_removed_variable_keeps_to_its_bounds()
    {
        TwoParameterDiagram diagram = Sirs.Within("S", high: 1.5).Diagram(Vary("b", 0.2, 3), Vary("total", 0.5, 2));
        Assert.All(diagram.Curve("BP").Samples, point => Assert.Equal(1, point["b"] * point["total"], 1e-7));
        Assert.Equal(new Census(1, 0, 0, 0), diagram.RegionAt(2, 1.7)!.Census);
        Assert.Equal(new Census(1, 1, 0, 0), diagram.RegionAt(2, 1.3)!.Census);
        Assert.Equal(1 / 0.8, diagram.Slice("total", 0.8)["BP"]["b"], 1e-9);
    }

    [Fact]
    public void A_total_that_the_varied_parameter_breaks_is_not_removed()
    {
        Model leaky = Of("par leak=0; x'=y-x+leak*(1-x); y'=x-y; init x=3");
        Assert.Single(leaky.ConservedTotals());
        Assert.Equal(1, Assert.Single(leaky.Diagram(Vary("leak", 0.1, 1)).EquilibriaAt(0.5))["y"], 1e-10);
    }

    [Fact]
    public void A_cycle_has_the_extremes_of_a_removed_variable()
    {
        Cycle cycle = Assert.Single(Of("f=(1-x^2-y^2)*x-2*y; g=2*x+(1-x^2-y^2)*y; z'=-3*f-4*g; x'=f; y'=g; init z=10, x=1").Cycles());
        Assert.Equal((8, 18), (Math.Round(cycle.Minimum["z"], 5), Math.Round(cycle.Maximum["z"], 5)));
        Assert.Equal(13, cycle.At(1)["z"] + 3 * cycle.At(1)["x"] + 4 * cycle.At(1)["y"], 1e-10);
    }

    [Fact]
    public void A_channel_under_a_periodic_voltage_has_its_response()
    {
        Model channel = Of("a=exp(sin(t)); c'=o/a-a*c+0.1*i; o'=a*c-o/a-o; i'=o-0.1*i; init c=1");
        Assert.Equal(channel.Simulate(100).FinalState["c"], Assert.Single(channel.Cycles()).At(100)["c"], 1e-5);
    }
}
