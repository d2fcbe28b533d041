using static Pacemaker.Tests.WaveTests;

namespace Pacemaker.Tests;

public class WaveLimitTests
{
    private static readonly Lazy<WaveLimits> OfPulse = new(() => Muscle.Pulse().Limits(Vary("v1", -0.25, -0.22), Vary("psi", 0.07, 0.14)));

    private static Tissue At(double v1, double psi) => Muscle.With("v1", v1).With("psi", psi);

    // The reference is from independent shooting.
    [Fact]
    public void The_pulse_ends_on_the_saddle_at_the_reference_value() =>
        Assert.Equal(0.1189752040, Assert.Single(OfPulse.Value[WaveLimitKind.Splitting].At("v1", -0.2466)), 2e-9);

    [Theory, InlineData(-0.248), InlineData(-0.247), InlineData(-0.245), InlineData(-0.244), InlineData(-0.243)]
    public void A_simulated_pulse_lasts_just_below_that_curve_and_sheds_others_just_above(double v1)
    {
        const double Margin = 0.001;
        double limit = Assert.Single(OfPulse.Value[WaveLimitKind.Splitting].At("v1", v1));
        Wave pulse = At(v1, limit - Margin).Pulse();
        int Crossings(double psi) => At(v1, psi).Cable(-3, 0.5, 900).Periodic()
            .Simulate(Stimulus.From(x => pulse.At(x)), 900, new() { Frames = 31, Tolerance = 1e-4 }).Frames.Max(frame => frame.Crossings(-0.4).Count);
        Assert.Equal(2, Crossings(limit - Margin));
        Assert.InRange(Crossings(limit + Margin), 3, 100);
    }

    [Fact]
    public void The_fold_and_the_Hopf_curve_agree_with_a_branch_and_a_spectrum_elsewhere()
    {
        WaveBranch BranchAt(double psi) => At(-0.2466, psi).Pulse().Follow(Vary("v1", -0.2466, -0.222));
        Assert.Equal(BranchAt(0.097).Folds[0].Tissue["v1"], Assert.Single(OfPulse.Value[WaveLimitKind.Fold].At("psi", 0.097)), 1e-7);
        Wave neutral = BranchAt(0.08).At(Assert.Single(OfPulse.Value[WaveLimitKind.Hopf].At("psi", 0.08)))[0];
        Assert.Equal(0, neutral.Spectrum().Leading!.Value.Real, 1e-6);
        Assert.Equal(0, neutral.DiscreteEigenvalues(100).First(value => value.Imaginary > 0).Real, 2e-5);
    }

    [Fact]
    public void A_front_loses_its_stability_with_the_state_behind_it()
    {
        WaveLimits limits = At(-0.2466, 0.5).Front().Limits(Vary("v1", -0.25, -0.23), Vary("psi", 0.3, 0.55));
        WaveLimit curve = Assert.Single(limits.Curves);
        Assert.Equal(WaveLimitKind.EssentialInstability, curve.Kind);
        Assert.Contains(curve.Ends, end => end.Contains("the state ahead vanishes in a fold"));
        Assert.All(curve.Waves, front => Assert.Equal(0, front.Tissue.Cell.Equilibria()[^1].Eigenvalues[0].Real, 1e-8));
    }

    [Fact]
    public void A_FitzHugh_Nagumo_pulse_splits_into_two_fronts_where_the_cell_is_symmetric()
    {
        WaveLimit curve = FitzHughNagumo.With("eps", 0.002).With("g", 4).Pulse().Limits(Vary("a", 0.05, 0.2), Vary("g", 3, 12))[WaveLimitKind.Splitting];
        Assert.All([0.05, 0.13, 0.2], a => Assert.Equal(9 / ((2 - a) * (1 - 2 * a)), Assert.Single(curve.At("a", a)), 1e-6));
    }

    [Fact]
    public void A_front_ends_where_its_end_state_is_crossed_by_another()
    {
        WaveBranch branch = TissueModels.Competition.Diffusing("u", 1).Diffusing("v", 1).Front().Follow(Vary("a", 0.5, 4));
        Assert.Contains("meets another equilibrium", branch.Ends[0]);
        Assert.Equal(1, branch.Values[0], 1e-4);
    }

    [Fact]
    public void A_diffusion_coefficient_only_rescales_a_fold_and_bad_planes_are_refused()
    {
        Wave pulse = FitzHughNagumo.Pulse();
        WaveLimit fold = pulse.Limits(Vary("D_u", 0.5, 3), Vary("eps", 0.004, 0.02))[WaveLimitKind.Fold];
        Assert.Equal(fold.At("D_u", 0.5)[0], fold.At("D_u", 3)[0], 1e-8);
        Assert.Contains("both are", Assert.Throws<InputException>(() => pulse.Limits(Vary("a", 0, 1), Vary("A", 0, 1))).Message);
        Assert.Contains("present value", Assert.Throws<InputException>(() => pulse.Limits(Vary("a", 0.09, 0.11), Vary("g", 3, 4))).Message);
    }
}
