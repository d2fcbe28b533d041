using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

public class SimulatedStretchTests
{
    // A torus of radii sqrt(p) and 1 is born from a cycle at p = 0.
    private static readonly Model Torus = Of(
        "par p=0; g=p-x^2-y^2; h=1-u^2-v^2; x'=g*x-sqrt(2)*y; y'=g*y+sqrt(2)*x; u'=h*u-v; v'=h*v+u; init x=0.3, u=1");

    [Fact]
    public void A_torus_is_drawn_as_simulated_from_its_birth_with_its_exact_size()
    {
        OneParameterDiagram diagram = Torus.Diagram(Vary("p", -1, 1));
        IReadOnlyList<SimulatedSample> samples = Assert.Single(diagram.Simulated).Samples;
        Assert.InRange(samples[0].Value, 0, 0.01);
        Assert.Equal(1, samples[^1].Value, 1e-4);
        Assert.Equal(samples.Select(sample => sample.Value).Order(), samples.Select(sample => sample.Value));
        Assert.All(samples, sample => Assert.Equal(sample.Value, Math.Pow(sample.Maximum["x"], 2), 1e-3));
        Assert.All(samples, sample => Assert.Equal((Behaviour.Irregular, null), (sample.Behaviour, sample.Period)));
        Assert.Matches(@"^As p rises, the model oscillates below [-0-9.E]+, then moves irregularly\.$", diagram.Summary);
        Assert.Contains("drawn as simulated", $"{diagram.Audit}");
    }

    [Fact]
    public void A_sample_starts_its_model_on_the_attractor()
    {
        SimulatedSample sample = Torus.Diagram(Vary("p", 0.5, 1)).Simulated[0].Samples[3];
        Assert.Equal(sample.Value, sample.Model.Evaluate("x^2+y^2"), 1e-4);
    }

    [Fact]
    public void A_periodic_window_that_is_not_followed_is_warned_of()
    {
        OneParameterDiagram diagram = Rossler.Diagram(Vary("c", 4.25, 5.1));
        AnalysisWarning warning = Assert.Single(diagram.WarningDetails, one => one.Message.StartsWith("Amid irregular", StringComparison.Ordinal));
        SimulatedSample window = diagram.Samples.Single(sample => sample.Value == warning.Places[0]["c"]);
        Assert.Equal(window.Model.InitialState["x"], window.Model.Simulate(window.Period!.Value).FinalState["x"], 0.05);
    }

    // Lorenz's chaos attracts from r = 24.06, and the equilibria until 24.74.
    [Fact]
    public void Chaos_beside_stable_rest_is_one_stretch()
    {
        IReadOnlyList<SimulatedSample> samples = Assert.Single(Lorenz.Diagram(Vary("r", 24.2, 24.6)).Simulated).Samples;
        Assert.Equal([24.2, 24.6], [Math.Round(samples[0].Value, 3), Math.Round(samples[^1].Value, 3)]);
    }

    // May and Leonard's three rivals. The loop through their lone states attracts wherever a + b > 2.
    [Fact]
    public void A_loop_of_saddles_that_attracts_is_drawn_and_has_no_period()
    {
        Model rivals = Of("par a=2; x'=x*(1-x-a*y-0.6*z); y'=y*(1-y-a*z-0.6*x); z'=z*(1-z-a*x-0.6*y); init x=0.5, y=0.3, z=0.2");
        OneParameterDiagram diagram = rivals.Positive().Diagram(Vary("a", 1.6, 2.4));
        Assert.All([1.7, 2, 2.3], (double a) => Assert.True(LedgerTests.Shows(diagram, a, "x", 0, 1, 0.02), $"{diagram}"));
        Assert.All(diagram.Samples, sample => Assert.Null(sample.Period));
    }

    // The loop attracts for a < 1, since each saddle then contracts more than it expands. Cycles from a < 0 come to it and underflow.
    [Fact]
    public void A_loop_of_saddles_is_one_stretch_and_no_branch_of_cycles()
    {
        Model rivals = Of("par a=0.7; x'=1.08*x*(1-x-a*y-1.52*z); y'=0.742*y*(1-y-2.403*x-0.323*z); z'=0.577*z*(1-z-0.8*x-1.85*y); "
            + "init x=2.4e-4, y=7e-5, z=5e-3");
        OneParameterDiagram diagram = rivals.Positive().Diagram(Vary("a", 0.2, 2.5));
        Assert.Empty(diagram.CycleBranches);
        Assert.Empty(diagram.Warnings);
        Assert.Equal(1, Assert.Single(diagram.Simulated).Samples[^1].Value, 0.005 * 2.3);
    }

    [Fact]
    public void Closed_orbits_round_a_centre_are_warned_of_and_not_drawn()
    {
        OneParameterDiagram diagram = Of("par p=1; x'=y; y'=-p*x-x^3; init x=1").Diagram(Vary("p", 1, 2));
        Assert.Empty(diagram.Simulated);
        Assert.Contains(diagram.WarningDetails, warning => warning.Kind == WarningKind.Degenerate);
    }

    [Fact]
    public void The_neuron_bursts_along_line_C_with_the_spikes_of_the_stored_map()
    {
        SpikeMap line = PyloricNeuron.StoredMap.Slice("Iext", 0.2);
        SweepAxis axis = line.Axes[0];
        Model neuron = PyloricNeuron.Reconstructed.With("Iext", PyloricNeuron.StoredMap.Axes[1][PyloricNeuron.StoredMap.Axes[1].IndexOf(0.2)]);
        OneParameterDiagram diagram = neuron.Diagram(Vary("gCa", 0.03, 0.045));
        SimulatedSample[] samples = [.. diagram.Simulated.SelectMany(stretch => stretch.Samples).Where(sample => sample.Spikes > 0)];
        Assert.True(samples.Length > 5, $"{diagram}");
        // Beside a border, two counts coexist.
        int[] Near(double value) => [.. Enumerable.Range(-2, 5).Select(k => line.Counts[Math.Clamp(axis.IndexOf(value) + k, 0, axis.Count - 1)])];
        Assert.All(samples, sample => Assert.Contains(sample.Spikes!.Value, Near(sample.Value)));
        Assert.Contains("bursts with", diagram.Summary);
    }
}
