namespace Pacemaker.Workbook.Tests;

public class TissueViewTests
{
    private static readonly Tissue Cable = Model.Parse("par a=0.25\nu'=u*(1-u)*(u-a)").Diffusing("u", 1).Cable(0, 40, 101);
    private static readonly Stimulus Bump = Stimulus.Gaussian(1, 6);

    [Fact]
    public void Every_result_draws_itself()
    {
        TissueRun run = Cable.Simulate(Bump, 20), sheet = Cable.Sheet(0, 20, 30).Simulate(Bump, 5), flat = Cable.Simulate(Stimulus.Uniform(0), 1);
        Wave front = Cable.Front();
        object[] results =
        [
            run, run.FinalState, run.Lyapunov(), sheet, sheet.Animate(count: 3), flat, flat.Animate(count: 2), Cable.Turing(), Cable.Dispersion(speed: 1),
            front, front.Shoot(0.3), front.Spectrum(), front.Follow(ParameterRange.Vary("a", 0.1, 0.4)), Cable.Pulse().Spectrum(),
        ];
        Assert.All(results, result => Assert.Contains("<img", Presenter.Markup(result)));
        Assert.Contains(">Pulse<", Presenter.Markup(Cable.Waves()));
        Assert.Contains("No pulse or front was found", Presenter.Markup(Model.Parse("u'=-u").Diffusing("u", 1).Waves()));
    }

    [Fact]
    public void Experiments_trains_and_limits_draw_themselves()
    {
        Tissue nerve = Model.Parse("par a=0.1, eps=0.005\nu'=u*(1-u)*(u-a)-w\nw'=eps*(u-2*w)").Diffusing("u", 1);
        TissueRun run = nerve.Chain(20).Simulate(Stimulus.Box(0.5, (0, 3)).Train(0, 2, 500, 2), 1000, new() { Frames = 50 });
        WaveBranch trains = nerve.Trains(150, 160);
        WaveLimits limits = nerve.Pulse().Limits(ParameterRange.Vary("a", 0.08, 0.12), ParameterRange.Vary("eps", 0.004, 0.02));
        object[] figures = [run, run.FinalState, run.Probe(10), run.Probe(10).Beats(0.5).PlotRestitution(), trains, trains.Waves[0].BlochSpectrum(), limits];
        Assert.All(figures, result => Assert.Contains("<img", Presenter.Markup(result)));
        Assert.All([run.Probe(10).Beats(0.5), run.Conduction(0.5, 8, 15)], (object beats) => Assert.Contains("<table", Presenter.Markup(beats)));
        Assert.Equal(run.FinalState["u"][3], run.Plot().Frame.Panel!.Map!.Values[49, 301]);
        Assert.Equal(limits.Curves.Sum(curve => curve.Waves.Count), limits.Table().Rows.Count);
    }

    [Fact]
    public void Standing_waves_are_drawn_by_their_height_or_width()
    {
        // The pulse of u'' = k u - u² is 1.5 k high.
        WaveBranch branch = Model.Parse("par k=1\nu'=-k*u+u^2").Diffusing("u", 1).Pulse().Follow(ParameterRange.Vary("k", 0.5, 2));
        Assert.All(branch.Waves, wave => Assert.Equal(1.5 * wave.Tissue["k"], wave.Height, 1e-5));
        Assert.Equal(["height in u against k", "width against k"], [branch.Plot().ToString(), branch.PlotWidth().ToString()]);
    }

    [Fact]
    public void A_sheet_is_drawn_with_X_across_and_Y_upwards()
    {
        TissueState state = Cable.Rectangle((0, 2), (0, 3), 3).Simulate(Stimulus.Of((x, y) => x + 10 * y), 1e-9).Frames[0];
        Assert.Equal(2 + 10 * 1, state.Plot().Frame.Panel!.Map!.Values[1, 2]);
        Assert.Equal("2,1,12", state.Table().ToCsv().Split('\n')[6].Trim());
    }

    [Fact]
    public void Tables_have_a_row_for_each_frame_node_or_wave()
    {
        TissueRun run = Cable.Simulate(Bump, 2, new() { Frames = 7 });
        WaveBranch branch = Cable.Front().Follow(ParameterRange.Vary("a", 0.1, 0.4));
        Assert.Equal([7, 101, branch.Waves.Count, 3], [run.Table().Rows.Count, run.FinalState.Table().Rows.Count, branch.Table().Rows.Count, Cable.Pulse().Spectrum().Table().Rows.Count]);
    }

    [Fact]
    public void A_branch_of_trains_is_drawn_through_its_fold()
    {
        Model nerve = Model.Parse("u'=u*(u-0.02)*(1-u)-w\nw'=0.01*(u-0.5*w)");
        WaveBranch trains = nerve.Diffusing("u", 1).Trains(20, 60);
        Assert.NotEqual(trains.Plot(withStability: false).ToPng(), trains.Plot().ToPng());
        Assert.Empty(trains.Undecided);
    }
}
