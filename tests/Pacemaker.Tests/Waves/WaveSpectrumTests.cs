using System.Numerics;
using static Pacemaker.Tests.WaveTests;

namespace Pacemaker.Tests;

public class WaveSpectrumTests
{
    private static void AssertNear(IEnumerable<Complex> expected, IEnumerable<Complex> actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => (a - b).Magnitude < tolerance);

    [Fact]
    public void The_standing_pulse_has_its_exact_eigenvalues_and_Evans_function()
    {
        Wave pulse = Model.Parse("u'=-u+u^2").Diffusing("u", 1).Pulse();
        WaveSpectrum spectrum = pulse.Spectrum();
        Assert.Equal(0, pulse.Speed);
        AssertNear([1.25, 0, -0.75], spectrum.Eigenvalues, 1e-6);
        AssertNear([1.25, 0, -0.75], pulse.DiscreteEigenvalues().Take(3), 1e-5);
        Assert.Equal((3, false), (spectrum.Winding, spectrum.IsStable));

        // The potential is reflectionless, so E is the product of (μ - j/2) / (μ + j/2), with μ² = 1 + λ.
        Complex lambda = new(0.4, 2), mu = Complex.Sqrt(1 + lambda), exact = Enumerable.Range(1, 3).Aggregate(Complex.One, (product, j) => product * (mu - j / 2.0) / (mu + j / 2.0));
        AssertNear([exact], [spectrum.Evans(lambda)], 1e-3);
    }

    [Theory, InlineData(0.1), InlineData(0.5)]
    public void The_smooth_muscle_waves_are_stable_with_the_shift_at_zero(double psi)
    {
        WaveSpectrum spectrum = (psi < 0.2 ? Muscle.Pulse() : Muscle.With("psi", psi).Front()).Spectrum();
        Assert.True(spectrum.IsStable);
        AssertNear([0], spectrum.Eigenvalues, 1e-7);
        Assert.Equal((2, 2), spectrum.MorseIndices(1));
        Assert.Empty(spectrum.Warnings);
    }

    [Fact]
    public void A_front_is_unstable_where_the_state_behind_it_is()
    {
        WaveSpectrum spectrum = Muscle.With("psi", 0.3).Front().Spectrum();
        Assert.False(spectrum.IsStable);
        Assert.Contains("the state behind is unstable", spectrum.Reason);
        (int ahead, int behind) = spectrum.MorseIndices(spectrum.Behind.At(0)[0] - 0.005);
        Assert.Equal((2, 1), (ahead, behind));
        Assert.Equal(0.3562023, spectrum.Behind.Onset(Vary("psi", 0.2, 0.5)).Value, 1e-7);
    }

    [Theory, InlineData("one diffuses"), InlineData("both diffuse"), InlineData("axon")]
    public void Fast_pulses_are_stable_and_slow_ones_are_not_and_finite_differences_agree(string name)
    {
        Wave[] waves = [.. (name == "axon" ? Axon : FitzHughNagumo.Diffusing("w", name == "both diffuse" ? 0.5 : 0)).Waves().Where(wave => wave.Crests == 1)];
        Assert.Equal([true, false], waves.Select(wave => wave.Spectrum().IsStable));
        WaveSpectrum slow = waves[1].Spectrum();
        Assert.Equal([false, true], waves.Select(WaveSpectrum.HasGrowth));
        Assert.Equal(0, slow.Translation!.Value, 1e-6);
        AssertNear(slow.Eigenvalues, waves[1].DiscreteEigenvalues(name == "axon" ? 80 : 120).Take(slow.Winding), name == "axon" ? 2e-3 : 1e-5);
    }

    [Fact]
    public void A_breathing_spot_has_a_complex_pair()
    {
        Wave spot = Model.Parse("v'=u*v^2-0.064*v\nu'=-u*v^2+0.014*(1-u)\ninit u=1").Diffusing("v", 1e-5).Diffusing("u", 2e-5).Pulse();
        WaveSpectrum spectrum = spot.Spectrum();
        Assert.True(spectrum.Leading is { Real: > 0, Imaginary: > 0 });
        AssertNear(spectrum.Eigenvalues, spot.DiscreteEigenvalues(120).Take(spectrum.Winding), 1e-6);
    }

    [Theory, InlineData(0.3), InlineData(0.5)]
    public void A_branch_locates_its_change_of_verdict_on_either_side_of_its_start(double psi)
    {
        WaveBranch branch = Muscle.With("psi", psi).Front().Follow(Vary("psi", 0.25, 0.55));
        Assert.Equal(0.3562023, Assert.Single(branch.StabilityChanges).Tissue["psi"], 1e-7);
    }

    [Fact]
    public void A_second_eigenvalue_passes_through_zero_at_a_fold()
    {
        WaveSpectrum spectrum = FitzHughNagumo.Pulse().Follow(Vary("eps", 0.004, 0.02)).Folds[0].Spectrum();
        AssertNear([0, 0], spectrum.Eigenvalues, 1e-4);
        Assert.Contains("marginal", Assert.Single(spectrum.Warnings));
    }

    [Fact]
    public void A_rate_that_jumps_gets_no_verdict()
    {
        Wave pulse = Model.Parse("v'=h*v^2*(1-v)/0.3-v/6\nh'=if(v<0.13)then((1-h)/120)else(-h/150)\ninit h=1").Diffusing("v", 1e-3).Pulse();
        Assert.Contains("a rate that jumps", Assert.Throws<ComputationException>(pulse.Spectrum).Message);
    }

    [Fact]
    public void Essential_spectrum_on_the_axis_gets_a_warning()
    {
        WaveSpectrum[] spectra = [.. FitzHughNagumo.With("g", 0).Waves().Select(wave => wave.Spectrum())];
        Assert.Equal([true, false], spectra.Select(spectrum => spectrum.IsStable));
        Assert.All(spectra, spectrum => Assert.Contains("touches the imaginary axis", Assert.Single(spectrum.Warnings)));
    }
}
