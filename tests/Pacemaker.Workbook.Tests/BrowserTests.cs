namespace Pacemaker.Workbook.Tests;

public sealed class BrowserTests : IDisposable
{
    private const string Awkward = "<b>\"it's\"</b></script>&amp;";
    private const string Chart = "document.querySelector('iframe').contentDocument.querySelector('.js-plotly-plot')";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    private string Saved(Figure figure)
    {
        figure.Save(scratch["chart.html"]);
        return scratch["chart.html"];
    }

    /// <summary>
    /// Points at fractions of the chart's sides, and gives that place on the page.
    /// A chart that is laid out late drops its label, so the pointer moves until one shows.
    /// </summary>
    private static async Task<decimal[]> AssertNames(Browser browser, double across, double up, string name)
    {
        await browser.Until($"{Chart}?.querySelector('.nsewdrag')");
        decimal[] at = [];
        string label = "";
        for (int attempt = 0; attempt < 500 && !label.Contains(name); attempt++)
        {
            at = await browser.Evaluate<decimal[]>(FormattableString.Invariant(
                $"(() => {{ const r = {Chart}.querySelector('.nsewdrag').getBoundingClientRect(), f = document.querySelector('iframe').getBoundingClientRect(); return [f.x + r.x + r.width * {across}, f.y + r.y + r.height * {1 - up}] }})()"));
            await browser.Page.Mouse.MoveAsync(at[0] + 1, at[1]);
            await browser.Page.Mouse.MoveAsync(at[0], at[1]);
            await Task.Delay(200);
            label = await browser.Evaluate<string>($"{Chart}.querySelector('.hovertext')?.textContent ?? ''");
        }
        Assert.Contains(name, label);
        return at;
    }

    [SkippableFact]
    public async Task The_slider_scrubs_and_plays_with_no_network()
    {
        Figure Draw(double a) => new Figure("x", "y").Curve(x => Math.Sin(a * x), 0, 6).Sized(300, 200);
        Slider.Over(Vary(Awkward, 1, 3), Draw, count: 3).Save(scratch["slider.html"]);
        await using Browser browser = await Browser.Open(scratch["slider.html"]);
        async Task AssertShows(int a)
        {
            Assert.Equal($"{Awkward} = {a}", await browser.Evaluate<string>("document.querySelector('output').textContent"));
            Assert.Equal(Html.DataUrl(FigurePainter.Png(Draw(a).Frame, 1)), await browser.Evaluate<string>("document.querySelector('img').src"));
        }

        await AssertShows(1);
        await browser.Page.FocusAsync("input");
        await browser.Page.Keyboard.PressAsync("End");
        await AssertShows(3);
        await browser.Page.Keyboard.PressAsync("Home");
        await AssertShows(1);
        await browser.Page.ClickAsync("button");
        await browser.Until("document.querySelector('input').value == 2");
        Assert.Empty(browser.Blocked.Concat(browser.Errors));
    }

    [SkippableFact]
    public async Task A_chart_names_what_is_under_the_pointer_and_zooms()
    {
        Figure figure = new Figure("x", "y").Line([-1, 0, 1, double.NaN, 2], [-1, 0, 1, 0, 0], legend: Awkward).Limits((-1, 1), (-1, 1));
        await using Browser browser = await Browser.Open(Saved(figure), servePlotly: true);
        decimal[] middle = await AssertNames(browser, 0.5, 0.5, Awkward);
        Assert.Equal("none", await browser.Evaluate<string>("document.querySelector('img').style.display"));

        await browser.Page.Mouse.DownAsync();
        await browser.Page.Mouse.MoveAsync(middle[0] + 100, middle[1] - 100, new PuppeteerSharp.Input.MoveOptions { Steps = 5 });
        await browser.Page.Mouse.UpAsync();
        await browser.Until($"{Chart}.layout.xaxis.range[0] > -0.1");
        Assert.InRange(await browser.Evaluate<double>($"{Chart}.layout.xaxis.range[1]"), 0.1, 0.6);
        Assert.Empty(browser.Blocked.Concat(browser.Errors));
    }

    [SkippableFact]
    public async Task A_plane_names_the_region_and_the_curve_under_the_pointer()
    {
        Figure cusp = Model.Parse("par a=0, b=1\nx'=a+b*x-x^3").Diagram(Vary("a", -1, 1), Vary("b", -1, 1)).Plot();
        await using Browser browser = await Browser.Open(Saved(cusp), servePlotly: true);
        Task AssertNamesAt(double a, double b, string name) => AssertNames(browser, (1 + a) / 2, (1 + b) / 2, name);

        await AssertNamesAt(0.1, 0.9, "2 stable and 1 unstable equilibria");
        await AssertNamesAt(0.25, 0.75, "SN");
        await AssertNamesAt(0.5, -0.6, "1 stable equilibrium");
        await AssertNamesAt(0, 0, "CP");
        Assert.Empty(browser.Blocked.Concat(browser.Errors));
    }

    [SkippableFact]
    public async Task Orbits_in_space_and_maps_become_charts()
    {
        Figure figure = Figure.Row(SmoothMuscle.Full.Simulate(5).PlotOrbit("v", "n", "Ca"), new Figure("x", "y").Heatmap(new[,] { { 0, 1 }, { double.NaN, 3 } }, (0, 1), (0, 1), "z"));
        await using Browser browser = await Browser.Open(Saved(figure), servePlotly: true);
        await browser.Until($"{Chart}?.nextElementSibling.querySelector('.heatmaplayer image')");
        Assert.Equal("scatter3d", await browser.Evaluate<string>($"{Chart}._fullData[0].type"));
        Assert.Empty(browser.Blocked.Concat(browser.Errors));
    }

    [SkippableFact]
    public async Task Offline_a_chart_is_its_static_picture()
    {
        await using Browser browser = await Browser.Open(Saved(new Figure("x", "y").Curve(Math.Sin, 0, 1)));
        Assert.Equal([InteractiveFigure.PlotlyUrl], browser.Blocked);
        Assert.True(await browser.Evaluate<bool>("document.querySelector('img').offsetWidth > 0 && document.querySelector('iframe').offsetWidth == 0"));
        Assert.Empty(browser.Errors);
    }
}
