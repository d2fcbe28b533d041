using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Variables that are angles, and cycles that wind round them.</summary>
public class AnglesTests
{
    [Fact]
    public void An_angle_has_its_equilibria_once()
    {
        OneParameterDiagram diagram = Of("par I=0; x'=1-cos(x)+(1+cos(x))*I").Diagram(Vary("I", -1, 1));
        Assert.Equal(0, Assert.Single(diagram.Points, point => point.Kind == Bifurcation.SNIC)["I"], 1e-10);
        Assert.Equal(2, diagram.EquilibriaAt(-0.5).Count);
        Assert.Empty(diagram.Warnings);
    }

    [Fact]
    public void The_theta_neuron_fires_at_its_exact_rate()
    {
        OneParameterDiagram diagram = Of("par I=0; x'=1-cos(x)+(1+cos(x))*I").Diagram(Vary("I", -1, 2));
        Assert.Equal(Excitability.TypeI, diagram.Excitability);
        Assert.All(diagram.CycleBranches.Single().Solutions, cycle => Assert.Equal(1, cycle.Period * Math.Sqrt(cycle.Model["I"]) / Math.PI, 1e-6));
        Cycle firing = Assert.Single(diagram.CyclesAt(0.25));
        Assert.Equal((1.0, 0), (firing.Turns["x"], firing.Multipliers.Count));
        Assert.Equal(Math.Tau, firing.At(firing.Period + 1)["x"] - firing.At(1)["x"], 1e-9);
    }

    [Fact]
    public void The_pendulum_starts_to_whirl_where_Melnikov_says()
    {
        const double Damping = 0.02;
        OneParameterDiagram diagram = Of("par I=0, g=0; x'=y; y'=I-g*y-sin(x)").With("g", Damping).Diagram(Vary("I", -0.06, 0.06));
        Assert.Equal([-1, 1], diagram.PointsOf(Bifurcation.HC).Select(point => Math.Round(point["I"] * Math.PI / (4 * Damping), 3)));
        Assert.Equal(-1, Assert.Single(diagram.CyclesAt(-0.05)).Turns["x"]);
    }
}
