using System.Numerics;

namespace Pacemaker.Tests;

public class WaveTrainTests
{
    /// <summary>A' = (1 + 2i) A - (1 + iβ) |A|² A + A'', whose trains are plane waves with |A|² = 1 - k².</summary>
    private static readonly Tissue LambdaOmega =
        Examples.Of("par beta=1; r=u^2+v^2; u'=(1-r)*u-(2-beta*r)*v; v'=(2-beta*r)*u+(1-r)*v; init u=0.5").Diffusing("u", 1).Diffusing("v", 1);

    private static readonly WaveBranch PlaneWaves = LambdaOmega.Trains(8, 24);

    /// <summary>The growth rate, for β = 1, of a sideband q on the plane wave k.</summary>
    private static double SidebandGrowth(double k, double q)
    {
        double power = 1 - k * k;
        return (-power - q * q + Complex.Sqrt(new Complex(power * power + 4 * k * k * q * q, 4 * k * q * power))).Real;
    }

    [Fact]
    public void Plane_waves_lose_their_stability_on_the_exact_Eckhaus_boundary()
    {
        // It lies at k² = 1 / (3 + 2β²).
        Assert.Equal(Math.Tau * Math.Sqrt(5), Assert.Single(PlaneWaves.StabilityChanges).Wavelength!.Value, 2e-5);
        WaveBranch inBeta = PlaneWaves.At(Math.Tau * 2)[0].Follow(Vary("beta", 0.2, 1));
        Assert.All(inBeta.Waves, train => Assert.Equal(Math.Tau * 2, train.Wavelength!.Value, 1e-9));
        Assert.Equal(Math.Sqrt(0.5), Assert.Single(inBeta.StabilityChanges).Tissue["beta"], 1e-5);
    }

    [Theory, InlineData(10, false), InlineData(14, false), InlineData(14.1, true), InlineData(20, true)]
    public void A_plane_wave_has_its_exact_spectrum(double wavelength, bool isStable)
    {
        BlochSpectrum spectrum = PlaneWaves.At(wavelength)[0].BlochSpectrum();
        double k = Math.Tau / wavelength;
        Assert.Equal(isStable, spectrum.IsStable);
        Assert.Equal(1 - 4 * k * k / (1 - k * k), spectrum.PhaseDiffusion, 1e-5);
        Assert.Equal(2 * k, spectrum.GroupVelocity, 1e-5);
        Assert.Equal(Enumerable.Range(-3, 7).Max(n => SidebandGrowth(k, (1 + n * Math.Tau) / wavelength)), spectrum.Eigenvalues(1)[0].Real, 1e-6);
        Assert.Contains(isStable ? "is stable" : "Eckhaus", spectrum.ToString());
    }

    [Fact]
    public void On_a_ring_a_sideband_grows_at_the_spectrums_rate_to_second_order_in_space()
    {
        const double Wavelength = 12, K = Math.Tau / Wavelength;
        double predicted = PlaneWaves.At(Wavelength)[0].BlochSpectrum().Eigenvalues(Math.Tau / 3)[0].Real;
        double Error(int nodes)
        {
            Tissue ring = LambdaOmega.Cable(0, 3 * Wavelength, nodes).Periodic();
            Complex Start(double x) => Complex.FromPolarCoordinates(Math.Sqrt(1 - K * K), K * x + 1e-4 * Math.Cos(2 * K * x / 3));
            TissueRun run = ring.Simulate(
                Stimulus.From(LambdaOmega.Cell.With("u", 0).InitialState) + Stimulus.Of(x => Start(x).Real) + Stimulus.Of(x => Start(x).Imaginary, "v"),
                60, new() { Frames = 3, Tolerance = 1e-11 });
            double Sideband(TissueState state) => ring.Positions.Zip(state["u"], state["v"])
                .Aggregate(Complex.Zero, (sum, at) => sum + Complex.FromPolarCoordinates(double.Hypot(at.Second, at.Third), 2 * K * at.First / 3)).Magnitude;
            return Math.Log(Sideband(run.Frames[2]) / Sideband(run.Frames[1])) / 30 - predicted;
        }
        Assert.InRange(predicted, 0.01, 0.1);
        Assert.Equal(2, Math.Log2(Error(60) / Error(120)), 0.05);
    }

    [Fact]
    public void Turing_stripes_grow_from_the_neutral_ripples_and_are_stable_in_the_middle_third()
    {
        Tissue tissue = TissueModels.Schnakenberg.Diffusing("u", 1).Diffusing("v", 8.6);
        WaveBranch stripes = tissue.Trains(3, 40);
        double[] neutral = [Math.Tau / stripes.Values[0], Math.Tau / stripes.Values[^1]];
        Assert.All(neutral, k => Assert.Equal(0, tissue.Dispersion().At(k)[0].Real, 1e-5));
        Assert.All(stripes.Waves, train => Assert.Equal(0, train.Speed));
        // Near onset, Eckhaus's band is 1/√3 of the band that exists.
        double[] stable = [.. stripes.StabilityChanges.Select(train => Math.Tau / train.Wavelength!.Value)];
        Assert.Equal(1 / Math.Sqrt(3), (stable[0] - stable[1]) / (neutral[0] - neutral[1]), 0.01);
    }

    [Fact]
    public void A_ring_gives_its_train_whichever_way_it_turns()
    {
        WaveBranch branch = WaveTests.Muscle.Trains(0.3, 0.6);
        Wave train = branch.At(0.4)[0];
        Assert.All([1, -1], sense =>
        {
            TissueRun run = WaveTests.Muscle.Cable(0, 0.8, 200).Periodic().Simulate(Stimulus.From(x => train.At(sense * x)), 100, new() { Frames = 2 });
            Assert.Equal(train.Speed, run.Train().Speed, 1e-9);
        });
        Assert.Equal(branch.At(0.6)[0].Speed, train.Follow(Vary("wavelength", 0.3, 0.6)).Waves[^1].Speed, 1e-9);
        // The group velocity is dω/dk along the family.
        double Frequency(double wavelength) => branch.At(wavelength)[0].Speed / wavelength;
        Assert.Equal((Frequency(0.401) - Frequency(0.399)) / (1 / 0.401 - 1 / 0.399), train.BlochSpectrum().GroupVelocity, 1e-7);
        Assert.True(train.BlochSpectrum().IsStable);
    }

    [Fact]
    public void Long_trains_with_many_eigenvalues_beside_the_axis_are_counted_rightly()
    {
        WaveBranch trains = Examples.Of("u'=1-4*u+u^2*v; v'=3*u-u^2*v; init u=1, v=1").Diffusing("u", 1).Diffusing("v", 0.5).Trains(50, 60);
        Assert.All([57, 58, 59], wavelength => Assert.True(trains.At(wavelength)[0].BlochSpectrum().IsStable));
    }

    [Fact]
    public void Where_there_is_no_train_the_error_says_what_was_tried()
    {
        Tissue leaky = Model.Parse("u'=-u").Diffusing("u", 1);
        Assert.Empty(leaky.TrainFamilies(1, 2));
        Assert.Contains("ripples", Assert.Throws<ComputationException>(() => leaky.Trains(1, 2)).Message);
        Assert.Contains("not near", Assert.Throws<ComputationException>(leaky.Periodic().Simulate(Stimulus.Gaussian(1, 1), 1).Train).Message);
        Assert.Contains("Periodic", Assert.Throws<InputException>(leaky.Simulate(Stimulus.Uniform(1), 1).Train).Message);
    }

    [Fact]
    public void A_plane_wave_has_one_crest_wherever_its_period_starts()
    {
        Tissue ring = LambdaOmega.Cable(0, 20, 100).Periodic();
        Assert.All(Enumerable.Range(0, 16), start =>
        {
            double Phase(double x) => Math.Tau * (x / 20 + start / 16.0);
            TissueRun run = ring.Simulate(Stimulus.Of(x => Math.Cos(Phase(x)), "u") + Stimulus.Of(x => -Math.Sin(Phase(x)), "v"), until: 5);
            Assert.Equal(1, run.Train().Crests);
        });
    }
}
