using SkiaSharp;

namespace Pacemaker.Workbook.Tests;

/// <summary>What simulations add to a diagram's figures and tables, on models with exact answers.</summary>
public class SimulatedViewTests
{
    /// <summary>A torus whose radius in x is sqrt(p).</summary>
    internal const string Torus = "par p=1\ng=p-x^2-y^2\nh=1-u^2-v^2\nx'=g*x-sqrt(2)*y\ny'=g*y+sqrt(2)*x\nu'=h*u-v\nv'=h*v+u\ninit x=0.3, u=1";

    private static readonly OneParameterDiagram OnTorus = Model.Parse(Torus).Diagram(Vary("p", 0.5, 1));

    private static T[] Layers<T>(Figure figure, string legend) where T : Layer =>
        [.. figure.Frame.Panel!.Layers.OfType<T>().Where(layer => layer.Legend == legend)];

    [Fact]
    public void What_was_simulated_is_drawn_as_marks_at_its_extremes_and_peaks()
    {
        foreach (Figure figure in new[] { OnTorus.Plot(), OnTorus.PlotPeaks() })
        {
            MarkerLayer marks = Assert.Single(Layers<MarkerLayer>(figure, "simulated: irregular"));
            Assert.True(marks.X.Length > 20);
            Assert.All(marks.X.Zip(marks.Y), mark => Assert.Equal(Math.Sqrt(mark.First), Math.Abs(mark.Second), 1e-3));
            Assert.Empty(Layers<LineLayer>(figure, "stable cycles"));
        }
    }

    [Fact]
    public void The_table_ends_with_the_samples()
    {
        var table = OnTorus.Table();
        long last = table.Rows.Count - 1;
        Assert.Equal((null, "irregular"), (table["simulated"][0], table["simulated"][last]));
        Assert.Equal(1, (double)table["max x"][last], 1e-3);
    }

    [Fact]
    public void A_winding_cycle_is_drawn_by_its_mean_frequency()
    {
        Figure figure = Model.Parse("par w=0\nph'=w-sin(ph)").Diagram(Vary("w", 0, 2)).Plot();
        LineLayer line = Assert.Single(Layers<LineLayer>(figure, "stable winding cycles"));
        Assert.All(line.X.Zip(line.Y), at => Assert.Equal(at.First * at.First - 1, at.Second * at.Second, 1e-5));
    }

    [Fact]
    public void A_negative_population_does_not_set_the_axis()
    {
        Figure figure = Model.Parse("par p=0\nx'=x*(p-x)\ninit x=1").Diagram(Vary("p", -5, 2)).Plot();
        Assert.InRange(AxisScale.Of(figure.Frame.Panel!, vertical: true).Low, -0.3, 0);
    }

    [Fact]
    public void Dashed_lines_that_overlap_keep_their_gaps()
    {
        static int Inked(params double[] starts)
        {
            Figure figure = starts.Aggregate(new Figure("x", "y"), (drawn, x) => drawn.Line([x, 1], [0, 0], Ink.Red, Dash.Dashed));
            using var picture = SKBitmap.Decode(figure.Limits((0, 1), (-1, 1)).ToPng());
            return picture.Pixels.Count(pixel => pixel.Red > pixel.Blue + 100);
        }
        Assert.InRange((double)Inked(0, 0.003, 0.007, 0.012) / Inked(0), 0.9, 1.1);
    }
}
