namespace Pacemaker.Tests;

public class BeatTests
{
    [Theory]
    [InlineData(1e-6), InlineData(1e-4)]
    public void Chatter_at_a_switch_is_no_beat(double tolerance)
    {
        Tissue cable = TissueModels.FentonKarma.Diffusing("u", 0.001).Cable(0, 2, 201);
        TissueRun run = cable.Simulate(Stimulus.Box(0.5, (0, 0.2)).Train(0, 2, 500, 2), 950, new() { Probes = [1], Tolerance = tolerance });
        IReadOnlyList<Beat> beats = run.Probes[0].Beats(0.13);
        Assert.Equal(run.Probes[0].Crossings(0.5), beats.Select(beat => beat.Start), (a, b) => Math.Abs(a - b) < 1);
        Assert.Equal(2, beats.Count);
        Assert.Equal([true, true], run.Conduction(0.13, 1, 1.5).Select(beat => beat.Speed > 0));
    }

    // After each kick u falls from 1 to its rest of -1 as exp(-t/5).
    [Theory]
    [InlineData(0.9), InlineData(0.3)]
    public void A_beat_lasts_until_it_has_repolarised_by_the_stated_share(double share)
    {
        Tissue cable = Examples.Of("u'=-(u+1)/5; init u=-1").Diffusing("u", 1).Cable(0, 10, 5);
        Probe probe = cable.Simulate(Stimulus.Uniform(2e4).Train(10, 1e-4, 100, 3), 211, new() { Probes = [5] }).Probes[0];
        IReadOnlyList<Beat> beats = probe.Beats(level: 0, repolarisation: share);
        double duration = -5 * Math.Log(1 - share);
        Assert.Equal(3, beats.Count);
        Assert.All(beats.Take(2), beat => Assert.Equal(duration, beat.Duration!.Value, 1e-3));
        Assert.Equal(100 - duration, beats[1].Recovery!.Value, 1e-3);
        Assert.Null(beats[2].Duration);
        Assert.Throws<InputException>(() => probe.Beats(0, repolarisation: 90));
    }
}
