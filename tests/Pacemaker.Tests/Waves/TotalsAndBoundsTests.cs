namespace Pacemaker.Tests;

/// <summary>Tissues and waves of cells that have conserved totals or bounds.</summary>
public class TotalsAndBoundsTests
{
    private const string MorrisLecar = "par I=70, leak=0; winf=.5*(1+tanh((v-2)/30)); rate=0.01*cosh((v-2)/60); "
        + "v'=(I-2*(v+60)-8*w*(v+84)-2.2*(1+tanh((v+1.2)/18))*(v-120))/20; init v=-20, w=0.1";

    private static readonly Tissue Gate = Examples.Of($"{MorrisLecar}; w'=rate*(winf-w)").Diffusing("v", 1);

    /// <summary>The same gate as a closed and an open state.</summary>
    private static readonly Tissue TwoStates = Examples.Of(
        $"flux=rate*(winf*c-(1-winf)*w); c'=-flux-leak*c; w'=flux; init c=0.9; {MorrisLecar}").Diffusing("v", 1);

    [Fact]
    public void A_gate_of_two_states_has_the_pulse_of_one()
    {
        Wave pulse = TwoStates.Pulse();
        Assert.Equal(0.62337135, pulse.Speed, 1e-8);
        Assert.True(pulse.Spectrum().IsStable);
        Assert.Equal(["c", "w", "v"], pulse.Tissue.Cell.Variables);
        Assert.All(pulse["c"].Zip(pulse["w"]), gate => Assert.Equal(1, gate.First + gate.Second, 1e-12));
        Assert.Equal(Gate.With("I", 68).Pulse().Speed, pulse.Follow(Vary("I", 65, 72)).At(68)[0].Speed, 1e-7);
        Assert.Contains("depends on 'leak'", Assert.Throws<InputException>(() => pulse.Follow(Vary("leak", 0, 1))).Message);

        TissueRun run = pulse.Tissue.Cable(-400, 150, 1100).Simulate(Stimulus.From(x => pulse.At(x)), 50, new() { Frames = 2 });
        Assert.Equal(pulse.Speed, run.Wave().Speed, 1e-7);
    }

    [Fact]
    public void And_its_uniform_states_and_trains()
    {
        Assert.Contains("stable with diffusion too", $"{TwoStates.Turing()}");
        Assert.Equal(Gate.Dispersion().GrowthRate, TwoStates.Dispersion().GrowthRate, 1e-10);
        Assert.Equal(Gate.Dispersion().Onset(Vary("I", 60, 120)).Value, TwoStates.Dispersion().Onset(Vary("I", 60, 120)).Value, 1e-6);
        Assert.Equal(Gate.Trains(150, 250).At(200)[0].Speed, TwoStates.Trains(150, 250).At(200)[0].Speed, 1e-7);
    }

    // With f_u = 0.5 and f_v = 1 everywhere, long ripples grow once D_v f_u > D_u f_v.
    [Fact]
    public void A_total_that_diffuses_has_a_turing_instability_but_no_computed_waves()
    {
        Tissue tissue = Examples.Of("u'=v+u/2-2; v'=2-v-u/2; init u=1, v=1").Diffusing("u", 1).Diffusing("v", 1.5);
        Assert.True(tissue.Dispersion().IsStable);
        Assert.True(tissue.With("D_v", 3).Turing().HasInstability);
        Assert.Equal(2, tissue.Dispersion().Onset(Vary("D_v", 1, 5)).Value, 1e-4);
        Assert.Contains("of which a part diffuses", Assert.Single(tissue.Waves().Notes));
        Assert.Throws<InputException>(() => tissue.Trains(1, 10));
    }

    [Fact]
    public void No_train_lies_outside_the_bounds()
    {
        static Tissue Of(Model cell) => cell.Diffusing("h", 1).Diffusing("p", 1);
        WaveBranch family = Assert.Single(Of(TissueModels.PredatorAndPrey.Positive()).TrainFamilies(15, 200));
        Assert.All(family.Waves, train => Assert.True(train["h"].Min() > 0 && train["p"].Min() > 0));

        WaveBranch bounded = Of(TissueModels.PredatorAndPrey.Positive().Within("h", high: 0.5)).Trains(15, 200);
        Assert.Equal(0.5, bounded.Waves.Max(train => train["h"].Max()), 1e-3);
        Assert.Contains(bounded.Ends, end => end.Contains("a bound on the states"));
    }

    [Fact]
    public void A_pulse_whose_tail_lies_on_a_bound_is_followed_as_without_it()
    {
        WaveBranch branch = TissueModels.Barkley.Positive().Diffusing("u", 1).Pulse().Follow(Vary("b", 0.04, 0.06));
        Assert.All(branch.Ends, end => Assert.Contains("leaves the range", end));
    }

    [Theory]
    [InlineData(true), InlineData(false)]
    public void There_is_no_pulse_of_negative_calcium(bool isBounded)
    {
        Tissue tissue = (isBounded ? TissueModels.LiRinzel.Positive() : TissueModels.LiRinzel).Diffusing("c", 20);
        Assert.InRange(Assert.Throws<ComputationException>(tissue.Pulse).Message.Length, 1, 200);
    }
}
