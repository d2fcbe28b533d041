namespace Pacemaker.Workbook.Tests;

// The figures of results, checked by what they hold against models with exact answers.
public class ViewTests
{
    private static readonly Model Hopf = Model.Parse("par a=0.25\nx'=a*x-2*y-x*(x^2+y^2)\ny'=2*x+a*y-y*(x^2+y^2)\ninit x=0.1");

    private static T[] Layers<T>(Figure figure, string? legend = null) where T : Layer =>
        [.. figure.Frame.Panel!.Layers.OfType<T>().Where(layer => legend is null || layer.Legend == legend)];

    [Fact]
    public void Cycles_start_at_their_Hopf_point_and_what_is_unstable_is_dashed()
    {
        Figure figure = Hopf.Diagram(Vary("a", -1, 1)).Plot("y");
        LineLayer[] cycles = Layers<LineLayer>(figure, "stable cycles");
        Assert.Equal([1, -1], cycles.Select(line => Math.Round(line.Y[^1], 4)));
        Assert.All(cycles, line => Assert.Equal(0, double.Hypot(line.X[0], line.Y[0]), 1e-7));
        LineLayer unstable = Assert.Single(Layers<LineLayer>(figure, "unstable equilibria"));
        Assert.Equal((Dash.Dashed, 0), (unstable.Dash, Math.Round(unstable.X.Min(), 7)));
        Assert.Equal("HB", Assert.Single(Layers<LabelLayer>(figure)).Text);
    }

    [Fact]
    public void Period_and_frequency_are_exact_down_to_the_Hopf_point()
    {
        OneParameterDiagram diagram = Hopf.Diagram(Vary("a", -1, 1));
        Assert.All(Assert.Single(Layers<LineLayer>(diagram.PlotPeriod())).Y, period => Assert.Equal(Math.PI, period, 1e-5));
        Assert.All(Assert.Single(Layers<LineLayer>(diagram.FrequencyCurve().Plot())).Y, frequency => Assert.Equal(1 / Math.PI, frequency, 1e-6));
    }

    [Fact]
    public void A_branch_that_runs_to_infinity_does_not_flatten_the_picture()
    {
        AxisScale scale = AxisScale.Of(Model.Parse("par a=1\nx'=1-a*x\ninit x=-1").Diagram(Vary("a", -1, 1)).Plot().Frame.Panel!, vertical: true);
        Assert.InRange(scale.High, 2, 50);
        Assert.InRange(scale.Low, -50, -2);
    }

    [Fact]
    public void A_branch_that_is_huge_only_at_the_ranges_end_does_not_flatten_it_either()
    {
        AxisScale Scale(string rate) => AxisScale.Of(Model.Parse($"par a=1\nx'={rate}").Diagram(Vary("a", 0.001, 1)).Plot().Frame.Panel!, vertical: true);
        Assert.InRange(Scale("1-a*x").High, 2, 50);
        Assert.InRange(Scale("1000*a^4-x").High, 1000, 1100);
    }

    [Fact]
    public void Names_that_pile_up_are_counted_until_a_zoom_parts_them()
    {
        LabelLayer[] names = [.. Enumerable.Range(1, 5).Select(i => new LabelLayer([0.5 + 0.001 * i], [0.5], $"PD{i}", Pinned: false) { Kind = "PD" }), new([0.5], [0.5], "HB", Pinned: false) { Kind = "HB" }];
        string[] Written(double low, double high) =>
            [.. LabelThinning.Thin(names, new Viewport(new AxisScale(low, high), new AxisScale(0, 1), SkiaSharp.SKRect.Create(500, 400))).Select(label => label.Text)];
        Assert.Equal(["PD ×5", "HB"], Written(0, 1));
        Assert.Equal(names.Select(name => name.Text), Written(0.499, 0.506));
    }

    [Fact]
    public void A_diagram_is_explored_with_one_variable_with_three_and_through_a_blow_up()
    {
        Assert.Equal("3 pictures, from a = -1 to a = 1", $"{Model.Parse("par a=1\nx'=a+x^2").Diagram(Vary("a", -1, 1)).Explore(count: 3)}");
        OneParameterDiagram spatial = Model.Parse("par a=0.25\nx'=a*x-2*y-x*(x^2+y^2)\ny'=2*x+a*y-y*(x^2+y^2)\nz'=x-z\ninit x=0.1").Diagram(Vary("a", -1, 1));
        Assert.Equal("2 pictures, from a = 0.5 to a = 1", $"{spatial.Explore(over: (0.5, 1), count: 2, variable: "z")}");
        Assert.Contains("within the diagram's", Assert.Throws<InputException>(() => spatial.Explore(over: (0, 2))).Message);
    }

    [Fact]
    public void A_diagram_is_explored_on_a_logarithmic_scale_from_a_late_start_under_forcing_and_in_a_total()
    {
        static string Explored(string equations, ParameterRange range) => Model.Parse(equations).Diagram(range).Explore(count: 3).ToHtml();
        Assert.Contains("a = 0.1&quot;", Explored("par a=1\nx'=a-x\n@ t0=1000", Vary("a", 0.01, 1).Logarithmic()));
        Assert.Contains("w = 1&quot;", Explored("par w=0.7\nq'=p\np'=cos(w*t)-p-q", Vary("w", 0.5, 1.5)));
        Assert.Contains("total = 2&quot;", Explored("a'=b-a\nb'=a-b\ninit a=1", Vary("total", 1, 3)));
        Assert.Equal(3, DiagramExplorer.ModelAt(Model.Parse("a'=b-a\nb'=a-b\ninit a=1").Diagram(Vary("total", 1, 3)), 3).Evaluate("a+b"), 1e-12);
    }

    [Fact]
    public void A_pendulums_portrait_shows_every_turn_in_its_window()
    {
        Figure figure = Model.Parse("x'=y\ny'=-sin(x)-0.2*y").PhasePortrait(Vary("x", 5, 20), Vary("y", -3, 3)).Plot();
        IEnumerable<double> HalfTurns(string legend) => Layers<MarkerLayer>(figure, legend)[0].X.Where(x => x is > 5 and < 20).Select(x => Math.Round(x / Math.PI, 6));
        Assert.Equal([2, 4, 6], HalfTurns("stable equilibrium"));
        Assert.Equal([3, 5], HalfTurns("saddle"));
        Assert.Equal(4, Layers<LineLayer>(figure, "unstable manifold").Count(line => line.X[0] is > 5 and < 20));
    }

    [Fact]
    public void A_logarithmic_sweep_keeps_its_values_in_its_map_and_its_figures()
    {
        FiringSweep sweep = Model.Parse("par w=1, r=1\nx'=-w*y\ny'=w*x*r\ninit x=1\n@ total=200, dt=0.01")
            .Sweep(new Spike("x", 0), Vary("w", 0.1, 10).Logarithmic().Points(3), Vary("r", 1, 2).Points(2));
        Assert.Equal(1, sweep.Map.Axes[0][1], 1e-12);
        Assert.Equal([-1, 1], Layers<MapLayer>(sweep.Plot())[0].X);
        Figure line = sweep.Map.Slice("r", 1).Plot();
        Assert.True(line.Frame.Panel!.X.IsLog);
        Assert.Equal([0.1, 1, 10], Layers<MarkerLayer>(line).SelectMany(dots => dots.X).Order());
    }

    [Fact]
    public void A_portraits_arrows_follow_the_flow_also_on_a_stable_manifold()
    {
        Model saddle = Model.Parse("x'=x\ny'=-y");
        ArrowLayer[] heads = Array.FindAll(Layers<ArrowLayer>(saddle.PhasePortrait(Vary("x", -1, 1), Vary("y", -1, 1)).Plot()), arrows => arrows.HeadsOnly);
        Assert.True(heads.Length >= 4);
        Assert.All(heads, head => Assert.True(head.Dx[0] * head.X[0] - head.Dy[0] * head.Y[0] > 0));
    }

    [Fact]
    public void A_kind_of_region_keeps_its_number_and_colour_in_an_enlargement()
    {
        TwoParameterDiagram cusp = Model.Parse("par a=0, b=1\nx'=a+b*x-x^3").Diagram(Vary("a", -1, 1), Vary("b", -1, 1));
        FillLayer inside = Assert.Single(Layers<FillLayer>(cusp.Enlarge(Vary("a", -0.01, 0.01), Vary("b", 0.5, 0.6)).Plot()));
        Assert.Equal(inside.Ink, Assert.Single(Layers<FillLayer>(cusp.Plot(), inside.Legend)).Ink);
        Assert.All(WorkbookRun.ReadCsv(cusp.Table().ToCsv()), row => Assert.Equal(4 * Math.Pow(Number(row["b"]), 3), 27 * Math.Pow(Number(row["a"]), 2), 1e-3));
    }

    [Fact]
    public void A_diagram_with_nothing_in_it_still_draws_and_tabulates()
    {
        OneParameterDiagram empty = Model.Parse("par a=1\nx'=a+x^2").Diagram(Vary("a", 1, 2));
        Assert.NotEmpty(Figure.Row(empty.Plot(), empty.PlotPeriod(), empty.FrequencyCurve().Plot()).ToPng());
        Assert.Equal(0, empty.Table().Rows.Count + empty.Points.Table().Rows.Count);
    }

    [Fact]
    public void Eigenvalues_and_lists_of_results_read_as_text()
    {
        Assert.Matches(@"0\.25 [+-] 2i, 0\.25 [+-] 2i", Presenter.Markup(Hopf.Equilibria()[0].Eigenvalues));
        Assert.Contains("unstable focus", Presenter.Markup(Hopf.Equilibria()));
        Assert.Contains("Branch of cycles from HB", Presenter.Markup(Hopf.Diagram(Vary("a", -1, 1)).CycleBranches));
    }

    [Theory]
    [InlineData("g_Ca = 1", "g<sub>Ca</sub> = 1")]
    [InlineData("v̄_L and E_K,Kdr (mV)", "v̄<sub>L</sub> and E<sub>K,Kdr</sub> (mV)")]
    [InlineData("my_rate, x_longname, a_b_c", "my_rate, x_longname, a_b_c")]
    public void Only_a_symbol_has_a_subscript(string label, string markup) => Assert.Equal(markup, Subscripts.Mark(label));

    private static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
}
