using static Pacemaker.Tests.TissueModels;

namespace Pacemaker.Tests;

/// <summary>Waves in models from the literature. The speeds are from independent shooting.</summary>
public class WaveSearchTests
{
    public static readonly Tissue Spots = GrayScott.Diffusing("v", 1e-5).Diffusing("u", 2e-5);

    [Fact]
    public void A_spike_with_a_dome_is_one_crest_and_the_pulse_of_the_tissue()
    {
        Wave pulse = BeelerReuter.Diffusing("v", 0.001).Pulse();
        Assert.Equal(0.048037416, pulse.Speed, 2e-9);
        Assert.Equal(1, pulse.Crests);
        Assert.Empty(pulse.Warnings);
    }

    [Fact]
    public void A_pulse_that_no_simulation_would_show_says_so() =>
        Assert.Contains("unstable", Assert.Single(WaveTests.Nagumo.Pulse().Warnings));

    [Fact]
    public void A_repeated_spatial_eigenvalue_does_not_hang_the_spectrum()
    {
        Tissue symmetric = Competition.With("b", 2).Diffusing("u", 1).Diffusing("v", 1);
        Wave front = Assert.Single(symmetric.Waves(), wave => wave.Kind == WaveKind.Front);
        WaveSpectrum spectrum = front.Spectrum();
        Assert.True(spectrum.IsStable);
        Assert.Equal([0, -0.579], spectrum.Eigenvalues, (a, b) => (a - b).Magnitude < 1e-4);
        Assert.Equal(spectrum.Eigenvalues, front.DiscreteEigenvalues(80).Take(2), (a, b) => (a - b).Magnitude < 1e-4);
    }

    [Fact]
    public void A_pulse_is_not_listed_with_its_mirror_image() =>
        Assert.InRange(Assert.Single(Spots.With("f", 0.025).With("k", 0.0545).Waves()).Speed, 1e-4, 1e-3);

    [Fact]
    public void A_branch_of_standing_pulses_does_not_close_on_another_pulse()
    {
        WaveBranch branch = Spots.With("f", 0.04).With("k", 0.062).Pulse().Follow(Vary("k", 0.055, 0.07));
        Assert.All(branch.Ends, end => Assert.Contains("k = 0.055, where it leaves the range", end));
        Assert.All([0.326, 0.223], height => Assert.Contains(branch.At(0.062), wave => Math.Abs(wave.Height - height) < 1e-3));
    }

    [Fact]
    public void The_noise_of_an_upright_branch_makes_no_folds()
    {
        TissueRun run = Baer.With("eps", 0.07).Diffusing("u", 1).Cable(0, 100, 1000).Simulate(Stimulus.Box(1, (0, 5)), 30, new() { Frames = 2 });
        WaveBranch branch = run.Wave().Follow(Vary("eps", 0.07, 0.2));
        Assert.Empty(branch.Folds);
        Assert.Contains("splits", branch.Ends[1]);
    }

    [Fact]
    public void A_front_into_an_unstable_state_is_given_no_speed_of_its_own()
    {
        TissueRun run = Fisher.Diffusing("u", 1).Cable(0, 400, 4000).Simulate(Stimulus.Box(1, (0, 10)), 20, new() { Frames = 2 });
        Assert.Contains("range of speeds", Assert.Throws<ComputationException>(run.Wave).Message);
    }

    [Fact]
    public void The_wave_of_a_run_does_not_depend_on_its_frames()
    {
        double Speed(int frames) => WaveTests.Muscle.Simulate(Stimulus.Gaussian(0.3, 0.1), 300, new() { Frames = frames }).Wave().Speed;
        Assert.Equal(Speed(2), Speed(50));
    }
}
