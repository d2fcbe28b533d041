using System.Globalization;
using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Each diagram has exactly the points that independent methods found, and no warning.</summary>
public class SmoothMuscleDiagramTests
{
    private static readonly Dictionary<string, (Model Model, ParameterRange Range)> Slices = new()
    {
        ["v1"] = (Cell, Vary("v1", -0.5, -0.125)),
        ["v3"] = (Cell, Vary("v3", -0.5, 0.1)),
        ["vL"] = (Cell, Vary("vL", -1.1, -0.4)),
        ["psi"] = (Cell.With("v1", -0.2466), Vary("psi", 0.05, 0.6)),
        ["gL"] = (Cell, Vary("gL", 0.01, 0.5)),
        ["gK"] = (Cell, Vary("gK", 0.5, 6)),
        ["gCa"] = (Cell, Vary("gCa", 0.3, 0.8)),
        ["l1"] = (Cell.With("v3", 0.45), Vary("v1", -0.7, 0.3)),
        ["l2"] = (Cell.With("v3", 0.25), Vary("v1", -0.7, 0.3)),
        ["l3"] = (Cell.With("v3", -0.047), Vary("v1", -0.7, 0.3)),
        ["l4"] = (Cell.With("v3", -0.088), Vary("v1", -0.7, 0.3)),
        ["l5"] = (Cell.With("v3", -0.26), Vary("v1", -0.7, 0.3)),
        ["l6"] = (Cell.With("v3", -0.32), Vary("v1", -0.7, 0.3)),
        ["no-leak-v1"] = (Cell.With("gL", 0), Vary("v1", -0.5, 0.2)),
        ["no-leak-v3"] = (Cell.With("gL", 0), Vary("v3", -0.8, 0.1)),
        ["full"] = (SmoothMuscle.Full, Vary("v1", -40, -10)),
        ["pitchfork"] = (Of("par p=-1; x'=-x^3-p*x; init x=1"), Vary("p", -1, 1)),
        ["isola"] = (Of("par p=0; x'=1-x^2-p^2; init x=1"), Vary("p", -2, 2)),
        ["reactor"] = (Of("par Da=0.1; heat=Da*(1-x)*exp(y); x'=heat-x; y'=7.06*heat-1.74*y"), Vary("Da", 0.05, 0.2)),
        ["canards"] = (Of("par I=0; x'=x-x^3/3-y+I; y'=0.08*(x-0.8*y); init x=1"), Vary("I", -1, 1)),
        ["doubling"] = (Rossler, Vary("c", 2, 4)),
    };

    private static readonly Dictionary<string, Lazy<TwoParameterDiagram>> Planes = new()
    {
        ["v1-v3"] = new(() => Cell.Diagram(Vary("v1", -0.75, 0.1), Vary("v3", -0.85, 0.6))),
        ["v1-vL"] = new(() => Cell.Diagram(Vary("v1", -0.7, 0), Vary("vL", -2.7, -0.5))),
        ["gCa-gL"] = new(() => Cell.Diagram(Vary("gCa", 0.05, 0.9), Vary("gL", -0.05, 0.4))),
        ["no-leak-v1-v3"] = new(() => Cell.With("gL", 0).Diagram(Vary("v1", -0.8, 0.6), Vary("v3", -1.1, 0.7))),
    };

    public static TheoryData<string> SliceNames => [.. Slices.Keys];

    public static TheoryData<string> PlaneNames => [.. Planes.Keys];

    private static TwoParameterDiagram Main => Planes["v1-v3"].Value;

    [Theory, MemberData(nameof(SliceNames))]
    public void In_one_parameter(string name)
    {
        OneParameterDiagram diagram = Slices[name].Model.Diagram(Slices[name].Range);
        Assert.Empty(diagram.Warnings);
        Assert.Empty(Unlisted(name, diagram.Points));
    }

    [Theory, MemberData(nameof(PlaneNames))]
    public void In_two_parameters(string name)
    {
        TwoParameterDiagram diagram = Planes[name].Value;
        // As the leak vanishes, an equilibrium escapes to an infinite voltage.
        Assert.All(diagram.WarningDetails, warning => Assert.Equal(("gCa-gL", WarningKind.Unbounded), (name, warning.Kind)));
        // The list has no cusp for the cell without leak.
        Assert.Equal(name == "no-leak-v1-v3" ? "CP" : "", Kinds(Unlisted(name, diagram.Points)));
    }

    [Theory, MemberData(nameof(PlaneNames))]
    public void Random_points_have_what_their_region_states(string name)
    {
        TwoParameterDiagram diagram = Planes[name].Value;
        var random = new Random(7);
        foreach (Region region in diagram.Regions)
        {
            Assert.Equal(Examined(region.Model), region.Census);
            Assert.Same(region, diagram.RegionAt(region.Parameters[0], region.Parameters[1]));
        }
        for (int k = 0; k < 25; k++)
        {
            (double x, double y) = (diagram.Horizontal.At(random.NextDouble()), diagram.Vertical.At(random.NextDouble()));
            Assert.Equal(Examined(diagram.Model.With((diagram.Horizontal.Name, x), (diagram.Vertical.Name, y))), diagram.RegionAt(x, y)!.Census);
        }
    }

    [Theory, MemberData(nameof(PlaneNames))]
    public void The_regions_tile_the_window(string name)
    {
        TwoParameterDiagram diagram = Planes[name].Value;
        double area = diagram.Regions.SelectMany(region => region.Polygons).Sum(polygon => polygon.Zip(polygon.Skip(1).Append(polygon[0]), (a, b) => a.X * b.Y - a.Y * b.X).Sum() / 2);
        Assert.Equal(1, area / (diagram.Horizontal.Width * diagram.Vertical.Width), 1e-6);
    }

    [Fact]
    public void The_main_diagram_has_the_eight_kinds_of_region_and_each_curve_once()
    {
        Census[] kinds = [new(1, 0, 0, 0), new(2, 1, 0, 0), new(1, 2, 0, 0), new(0, 1, 1, 0), new(2, 1, 0, 1), new(2, 1, 1, 1), new(1, 0, 1, 1), new(1, 2, 1, 0)];
        Assert.Equal(kinds.ToHashSet(), Main.Regions.Select(region => region.Census).ToHashSet());
        Assert.Equal(10, Main.Regions.Count);
        Assert.Equal(
            ["HB BT1 BT2", "HC BT1 NSH1", "HC BT2 NSH2", "SN CP NSH2", "SN CP the boundary", "SN NSH1 the boundary", "SNC GH RHom", "SNIC NSH1 NSH2"],
            Main.Curves.Select(curve => $"{curve.Kind} {string.Join(' ', new[] { $"{curve.Start}", $"{curve.End}" }.Order(StringComparer.Ordinal))}").Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData(0.45), InlineData(0.25), InlineData(-0.047), InlineData(-0.088), InlineData(-0.26), InlineData(-0.32)]
    public void A_slice_crosses_the_curves_at_its_own_points(double v3)
    {
        SpecialPoint[] crossings = [.. Main.Curves.SelectMany(curve => curve.Where("v3", v3)).OrderBy(point => point["v1"])];
        IReadOnlyList<SpecialPoint> own = Main.Slice("v3", v3).Points;
        Assert.Equal(Kinds(own), Kinds(crossings));
        Assert.All(own.Zip(crossings), pair => Assert.Equal(pair.First["v1"], pair.Second["v1"], 1e-8));
    }

    [Fact]
    public void Type_I_lies_between_the_two_noncentral_points()
    {
        ExcitabilityInterval first = Assert.Single(Main.ExcitabilityIntervals, interval => interval.Excitability == Excitability.TypeI);
        Assert.Equal((Main["NSH2"]["v3"], Main["NSH1"]["v3"]), (first.Low, first.High));
        Assert.Equal(-0.7884554, Assert.Single(Main.ExcitabilityIntervals, interval => interval.Excitability == Excitability.TypeII).Low, 1e-6);
    }

    [Fact]
    public void An_enlargement_keeps_its_labels_and_its_curves_stay_smooth()
    {
        TwoParameterDiagram zoom = Main.Enlarge(Vary("v3", -0.2595, -0.258), Vary("v1", -0.2596, -0.259));
        Assert.Equal("NSH2", Assert.Single(zoom.Points).Name);
        foreach ((double x, double y) in zoom.Curve("HC2").Parts.SelectMany(part => part.Points).Where(point => point.X > -0.2592).Take(6))
        {
            Assert.InRange(Main.Curve("HC2").Where("v1", x).Min(point => Math.Abs(point["v3"] - y)), 0, 1e-4 * zoom.Vertical.Width);
        }
        Assert.All(zoom.Regions, region => Assert.Equal(Examined(region.Model), region.Census));
    }

    /// <summary>Checks that every listed point is there once, and returns the others.</summary>
    internal static List<SpecialPoint> Unlisted(string name, IEnumerable<SpecialPoint> points)
    {
        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        List<SpecialPoint> left = [.. points];
        string[][] rows = [.. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "data", "reference", "bifurcations.csv")).Select(line => line.Split(',')).Where(row => row[0] == name)];
        Assert.NotEmpty(rows);
        foreach (string[] row in rows)
        {
            SpecialPoint found = Assert.Single(left, point => $"{point.Kind}" == row[1] && point.Parameters.Index().All(pair => Math.Abs(pair.Item.Value - Number(row[2 + pair.Index])) <= Number(row[4])));
            Assert.True(row[5] == "" || row[5].Equals($"{found.Criticality}", StringComparison.OrdinalIgnoreCase), $"{found} should be {row[5]}");
            Assert.InRange(found.Residual, 0, 1e-6);
            left.Remove(found);
        }
        return left;
    }
}
