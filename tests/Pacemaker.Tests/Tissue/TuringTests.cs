namespace Pacemaker.Tests;

public class TuringTests
{
    private static readonly Tissue Brusselator = Model.Parse("par a=3, b=2\nu'=a-(b+1)*u+u^2*v\nv'=b*u-u^2*v\ninit u=1, v=1").Diffusing("u", 1).Diffusing("v", 8);

    [Fact]
    public void The_Brusselator_has_its_known_threshold_and_wavenumber()
    {
        Onset onset = Brusselator.Dispersion().Onset(Vary("b", 1, 9));
        Assert.Equal(Math.Pow(1 + 3 / Math.Sqrt(8), 2), onset.Value, 1e-8);
        Assert.Equal(Math.Sqrt(3 / Math.Sqrt(8)), onset.Wavenumber, 1e-6);
        Assert.Equal(0, onset.Frequency);
        Assert.False(Brusselator.With("b", onset.Value - 1e-6).Turing().HasInstability);
        Assert.True(Brusselator.With("b", onset.Value + 1e-6).Turing().HasInstability);
    }

    [Fact]
    public void The_three_conditions_agree_with_the_dispersion_relation()
    {
        var random = new Random(1);
        Model linear = Model.Parse("par a=0, b=0, c=0, d=0\nu'=a*u+b*v\nv'=c*u+d*v");
        TuringAnalysis[] cases = [.. Enumerable.Range(0, 200).Select(i =>
        {
            Model cell = linear.With(linear.Parameters.Names.Select(name => (name, 2 * random.NextDouble() - 1.2 + (name == "c" ? 1 : 0))));
            return new TuringAnalysis(new Dispersion(cell.Diffusing("u", i % 3 * 0.01).Diffusing("v", 1), cell.InitialState, 0));
        })];
        Assert.All(cases, analysis => Assert.Equal(analysis.Conditions.All(condition => condition.Holds), analysis.HasInstability));
        Assert.InRange(cases.Count(analysis => analysis.HasInstability), 5, 195);
    }

    [Fact]
    public void A_simulated_ripple_grows_at_the_predicted_rate()
    {
        Tissue tissue = Brusselator.With("b", 5);
        Dispersion dispersion = tissue.Dispersion();
        double k = dispersion.FastestWavenumber;
        TissueRun run = tissue.Cable(0, Math.PI / k, 101).Simulate(Stimulus.Of(x => 1e-6 * Math.Cos(k * x)), 8, new() { Tolerance = 1e-12, Frames = 3 });
        double Height(int frame) => run.Frames[frame]["u"][0] - run.Frames[frame]["u"][^1];
        Assert.Equal(dispersion.GrowthRate, Math.Log(Height(2) / Height(1)) / 4, 1e-4);
    }

    [Theory, InlineData(-0.45), InlineData(-0.325), InlineData(-0.265), InlineData(-0.2466), InlineData(-0.225), InlineData(-0.15)]
    public void The_smooth_muscle_tissue_has_no_Turing_instability(double v1)
    {
        TuringAnalysis analysis = SmoothMuscle.Dimensionless.With("v1", v1).Diffusing("V", 1e-4).Turing();
        Assert.False(analysis.HasInstability);
        Assert.False(analysis.Conditions[2].Holds);
    }

    [Fact]
    public void The_upper_state_loses_stability_in_a_uniform_oscillation()
    {
        Tissue tissue = TissueTests.Muscle.With("psi", 0.5);
        Onset onset = tissue.Dispersion(tissue.Cell.Equilibria()[^1].State).Onset(Vary("psi", 0.1, 1));
        Assert.Equal(0.3562023, onset.Value, 1e-7);
        Assert.Equal(0, onset.Wavenumber);
        Assert.True(onset.Frequency > 0);
        Assert.Contains("stays stable", Assert.Throws<ComputationException>(() => tissue.Dispersion().Onset(Vary("psi", 0.1, 1))).Message);
    }
}
