using System.Globalization;
using SkiaSharp;

namespace Pacemaker.Workbook.Tests;

public class FigureTests
{
    private static readonly Figure Blank = new("x", "y");

    private static SKColor Colour(Ink ink) => new(0xFF000000 | (uint)ink.Rgb);

    private static SKPointI[] Find(Figure figure, Ink ink)
    {
        using var picture = SKBitmap.Decode(figure.ToPng());
        return [.. picture.Pixels.Index().Where(pixel => pixel.Item == Colour(ink)).Select(pixel => new SKPointI(pixel.Index % picture.Width, pixel.Index / picture.Width))];
    }

    [Fact]
    public void A_map_has_its_first_row_at_the_bottom_and_its_first_column_at_the_left()
    {
        Figure map = Blank.ClassMap(new[,] { { 0, 1 }, { 2, 9 } }, (0, 1), (0, 1), "class", [("a", Ink.Red), ("b", Ink.Green), ("c", Ink.Blue)]);
        Assert.True(Find(map, Ink.Red).Average(p => p.X) + 200 < Find(map, Ink.Green).Average(p => p.X));
        Assert.True(Find(map, Ink.Blue).Average(p => p.Y) + 150 < Find(map, Ink.Red).Average(p => p.Y));
    }

    [Fact]
    public void A_maps_cells_are_centred_on_their_positions()
    {
        Figure map = Blank.ClassMap(new[,] { { 0, 0, 0 }, { 0, 1, 0 }, { 0, 0, 0 } }, (0, 2), (0, 2), "class", [("a", Ink.Red), ("b", Ink.Green)]).Point(1, 1, ink: Ink.Blue);
        SKPointI[] dot = Find(map, Ink.Blue), red = Find(map, Ink.Red);
        // The colour bar, to the right of the map, has both colours too.
        int right = (int)(2 * dot.Average(p => p.X)) - red.Min(p => p.X);
        SKPointI[] middle = Array.FindAll(Find(map, Ink.Green), p => p.X < right);
        Assert.Equal(dot.Average(p => p.X), middle.Average(p => p.X), 2.0);
        Assert.Equal(dot.Average(p => p.Y), middle.Average(p => p.Y), 2.0);
    }

    [Fact]
    public void A_label_keeps_off_every_side_of_a_marker()
    {
        for (int turn = 0; turn < 12; turn++)
        {
            (double sin, double cos) = Math.SinCos(turn * Math.Tau / 12);
            Figure marked = Blank.Limits((-1, 1), (-1, 1)).Markers([0.08 + 0.08 * cos], [0.06 + 0.08 * sin], Ink.Red, Marker.Square, size: 14);
            Assert.InRange(Find(marked.Label(0, 0, "label"), Ink.Red).Length, 0.97 * Find(marked, Ink.Red).Length, int.MaxValue);
        }
    }

    [Fact]
    public void Labels_at_one_spot_do_not_overlap()
    {
        Ink[] inks = [.. Enumerable.Range(0, 6).Select(Ink.Series)];
        Figure crowded = inks.Aggregate(Blank.Limits((0, 1), (0, 1)), (figure, ink) => figure.Label(0.99, 0.5, "████", ink));
        SKRectI[] boxes = [.. inks.Select(ink => Find(crowded, ink)).Select(p => new SKRectI(p.Min(q => q.X), p.Min(q => q.Y), p.Max(q => q.X), p.Max(q => q.Y)))];
        Assert.All(boxes, box => Assert.Single(boxes, other => other.IntersectsWith(box)));
        Assert.All(boxes, box => Assert.InRange(box.Width, boxes.Max(other => other.Width) - 2, int.MaxValue));
    }

    [Fact]
    public void A_line_stays_visible_at_a_deep_zoom() =>
        Assert.NotEmpty(Find(Blank.Line([-1e3, 1e3], [-1e3, 1e3], Ink.Red, Dash.Dashed, width: 3).Limits((0.5, 0.5 + 1e-8), (0.5, 0.5 + 1e-8)), Ink.Red));

    [Fact]
    public void Empty_flat_and_undefined_data_still_draw()
    {
        Figure[] awkward = [Blank, Blank.Line([], []), Blank.Line([0, 1], [2, 2]), Blank.Markers([double.NaN], [double.PositiveInfinity]), Blank.Line([0, 1], [-1, 0]).LogY(), new Figure("x", "y", "z")];
        Assert.NotEmpty(Find(Figure.Grid(2, awkward), Ink.Black));
    }

    [Fact]
    public void A_figure_is_the_same_in_every_locale_and_is_never_changed()
    {
        Figure Draw() => Blank.Curve(Math.Sin, -1.5, 1.5, legend: "v̄₁ ψ τ");
        Figure first = Draw();
        first.Point(0, 0, "added").Titled("added");
        byte[] expected = first.ToPng();
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "~" } };
        try
        {
            Assert.Equal(expected, Draw().ToPng());
        }
        finally
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        }
    }

    [Fact]
    public void Ticks_are_round_distinct_and_inside_any_range()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            double size = Math.Pow(10, random.Next(-15, 15)), low = size * (2 * random.NextDouble() - 1), width = size * Math.Pow(10, -7 * random.NextDouble());
            var ticks = new AxisScale(low, low + width).Ticks(6);
            Assert.InRange(ticks.Length, 2, 7);
            Assert.Distinct(ticks.Select(tick => tick.Text));
            Assert.All(ticks, tick => Assert.InRange(tick.Position, low - 1e-5 * width, low + 1.00001 * width));
        }
    }

    [Fact]
    public void What_a_panel_cannot_hold_is_warned_of()
    {
        var (solid, map) = (new Figure("x", "y", "z"), Blank.Heatmap(new double[,] { { 1, 2 }, { 3, 4 } }, (1, 10), (1, 10), "value"));
        Assert.Empty(solid.Warnings.Concat(map.Warnings));
        Assert.Contains("three axes", Assert.Single(solid.Label(0, 0, "here").Warnings));
        Assert.Contains("logarithmic", Assert.Single(map.LogX().Warnings));
    }

    [Fact]
    public void A_missing_glyph_is_named_and_every_circled_number_is_drawn()
    {
        Assert.Contains("'速' (U+901F)", Assert.Single(Blank.Line([0], [0], legend: "速 ψ").Warnings));
        Assert.All(Enumerable.Range(1, 120), number =>
        {
            Assert.Equal(number, CircledNumbers.Leading($"{CircledNumbers.Of(number)} a region"));
            Assert.Empty(Blank.Titled(CircledNumbers.Of(number)).Warnings);
            Assert.Equal(Lettering.Width("①", 12), Lettering.Width(CircledNumbers.Of(number), 12));
        });
    }

    [Fact]
    public void An_SVG_scales_and_needs_no_font()
    {
        var svg = System.Xml.Linq.XElement.Parse(Blank.Line([0, 1], [0, 1], Ink.Red).Titled("<b> & ψ").ToSvg());
        Assert.Equal("0 0 620 420", (string?)svg.Attribute("viewBox"));
        Assert.DoesNotContain(svg.Descendants(), element => element.Name.LocalName == "text");
        Assert.Contains(svg.Descendants(), element => string.Equals((string?)element.Attribute("stroke"), $"{Ink.Red}", StringComparison.OrdinalIgnoreCase));
    }

    [Fact]
    public void A_figure_is_handed_over_with_all_its_data()
    {
        Figure figure = Blank.Line([0, 1, 50], [3, 4, 5], legend: "mine").Limits(x: (0, 2));
        using ScottPlot.Plot plot = figure.ToScottPlot();
        var line = Assert.Single(plot.GetPlottables<ScottPlot.Plottables.Scatter>());
        Assert.Equal(("mine", 50, "x", 2), (line.LegendText, line.Data.GetScatterPoints()[^1].X, plot.Axes.Bottom.Label.Text, plot.Axes.GetLimits().Right));
        Assert.Contains("\"y\":[3.0,4.0,5.0]", figure.ToXPlot().GetInlineJS());
        Assert.Contains("Panels[0]", Assert.Throws<InputException>(Figure.Row(figure, Blank).ToScottPlot).Message);
        Assert.Equal(figure.ToPng(), Figure.Row(figure, Blank).Panels[0].ToPng());
    }

    [Fact]
    public void Mistakes_are_refused_by_name()
    {
        Assert.Contains("2 and 1", Assert.Throws<InputException>(() => Blank.Line([1, 2], [1])).Message);
        Assert.Contains("'y'", Assert.Throws<InputException>(() => Blank.Limits(y: (1, 1))).Message);
        Assert.Contains("'../x'", Assert.Throws<InputException>(() => Blank.Captioned("../x", "")).Message);
        Assert.Contains("x.gif", Assert.Throws<InputException>(() => Blank.Save("x.gif")).Message);
    }

    [Fact]
    public void A_chart_of_a_map_shows_small_ripples_on_a_large_value() =>
        Assert.Contains("-65.001,-65.002", Blank.Heatmap(new[,] { { -65.001, -65.002 }, { -65.003, -65.004 } }, (0, 1), (0, 1), "v").Interactive().ToHtml());

    [Fact]
    public void A_map_with_no_value_is_refused() =>
        Assert.Contains("no value", Assert.Throws<InputException>(() => Blank.ClassMap(new[,] { { 9, 9 }, { 9, 9 } }, (0, 1), (0, 1), "class", [("a", Ink.Red)])).Message);
}
