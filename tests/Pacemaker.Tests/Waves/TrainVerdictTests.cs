namespace Pacemaker.Tests;

/// <summary>The verdicts come from Hill's method and from disturbed rings.</summary>
public class TrainVerdictTests
{
    private static readonly Tissue Nerve = TissueModels.RingingNerve.Diffusing("u", 1);

    private static readonly Tissue Plants = TissueModels.Klausmeier.Diffusing("n", 1).Diffusing("w", 500);

    [Fact]
    public void Long_trains_of_ringing_pulses_are_stable_and_their_slow_twins_are_not()
    {
        WaveBranch trains = Nerve.Trains(20, 200);
        Assert.Equal([true, false], trains.At(120).Select(train => train.BlochSpectrum().IsStable));
        BlochSpectrum longer = trains.At(150)[0].BlochSpectrum();
        Assert.Equal(longer.IsStable, new[] { 0.5, 1.5, Math.PI }.SelectMany(longer.Eigenvalues).All(value => value.Real < 0));
    }

    [Fact]
    public void A_branch_is_judged_through_its_fold()
    {
        WaveBranch trains = Nerve.Trains(20, 60);
        Assert.InRange(Assert.Single(trains.StabilityChanges).Wavelength!.Value, 40, 50);
        Assert.Equal(WaveVerdict.Unstable, trains.At(40)[0].BlochSpectrum().Verdict);
        Assert.Equal(WaveVerdict.Stable, trains.At(50)[0].BlochSpectrum().Verdict);
        Assert.Equal(WaveVerdict.Unstable, trains.Folds[0].BlochSpectrum().Verdict);
    }

    [Fact]
    public void Turing_stripes_come_first_and_once_with_their_eckhaus_boundary()
    {
        WaveBranch stripes = Plants.Trains(5, 80);
        Assert.True(Assert.Single(stripes.At(16)).BlochSpectrum().IsStable);
        Assert.Contains("more symmetric", stripes.Ends[1]);
        Assert.Equal(13.474, stripes.StabilityChanges[0].Wavelength!.Value, 1e-3);
    }

    [Fact]
    public void A_cardiac_train_with_a_very_slow_gate_gets_its_verdict() =>
        Assert.True(TissueModels.Karma.Diffusing("e", 0.001).Trains(6, 14).At(12)[0].BlochSpectrum().IsStable);

    // The Jacobian leaves out the jump, so no wave of this branch can be judged.
    [Fact]
    public void Waves_with_no_verdict_are_listed_and_lose_no_branch()
    {
        Tissue tissue = Examples.Of("par a=0.25; u'=u*(1-u)*(u-a)+0.002*heav(u-0.5)*(1-u)").Diffusing("u", 1);
        WaveBranch branch = tissue.Front().Follow(Vary("a", 0.24, 0.26));
        Assert.Empty(branch.StabilityChanges);
        Assert.NotEmpty(branch.Undecided);
    }
}
