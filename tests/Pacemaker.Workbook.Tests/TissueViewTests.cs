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
    public void A_sheet_is_drawn_with_X_across_and_Y_upwards()
    {
        TissueState state = Cable.Sheet(0, 2, 3).Simulate(Stimulus.Of((x, y) => x + 10 * y), 1e-9).Frames[0];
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
}
