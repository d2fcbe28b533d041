using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>The cell at seeded random parameters, where two independent routes must agree.</summary>
public class CensusTests
{
    private static readonly ParameterRange[] Ranges =
    [
        Vary("v1", -0.75, 0.1), Vary("v3", -0.85, 0.6), Vary("psi", 0.08, 0.8), Vary("vL", -1.5, -0.4), Vary("gL", 0.01, 0.5),
        Vary("gK", 0.3, 4), Vary("gCa", 0.1, 1), Vary("v2", 0.15, 0.5), Vary("v4", 0.08, 0.4),
    ];

    [Fact]
    public void Between_its_points_a_diagram_has_what_direct_search_finds()
    {
        foreach ((Model model, ParameterRange range, _) in Cases(30))
        {
            OneParameterDiagram diagram = model.Diagram(range);
            Assert.Empty(diagram.Warnings);
            Assert.All(Middles(diagram), value => Assert.Equal(Examined(model.With(range.Name, value)), diagram.CensusAt(range.FractionAt(value))));
        }
    }

    [Fact]
    public void Regions_agree_with_slices_that_played_no_part_in_them()
    {
        foreach ((Model model, ParameterRange across, ParameterRange upwards) in Cases(8))
        {
            AssertSlicesAgree(model.Diagram(across, upwards));
        }
    }

    [Fact]
    public void Curves_that_touch_at_a_Bogdanov_Takens_point_keep_their_regions_apart() =>
        AssertSlicesAgree(Cell.With("psi", 0.3).Diagram(Ranges[0], Ranges[1]));

    [Fact]
    public void A_homoclinic_curve_that_no_Hopf_point_leads_to_is_found_from_its_SNIC() =>
        Assert.Equal(2, Cell.With(("psi", 0.128), ("gL", 0.304), ("v1", -0.327)).Diagram(Vary("v2", 0.277, 0.353), Vary("v4", 0.08, 0.4)).Curves.Count(curve => curve.Kind == Bifurcation.HC));

    [Fact]
    public void A_homoclinic_curve_through_a_canard_explosion_is_reported_once()
    {
        TwoParameterDiagram diagram = Cell.With(("gK", 0.503), ("v2", 0.285), ("vL", -0.772)).Diagram(Vary("gL", 0.01, 0.5), Vary("psi", 0.01, 0.8));
        Assert.Equal("NSH NSH RHom BT", Kinds(diagram.Points));
    }

    [Fact]
    public void Branches_of_cycles_that_nearly_cross_make_no_branch_point()
    {
        Model model = Cell.With(("v3", -0.293), ("gK", 0.867), ("v1", -0.312), ("gCa", 0.913494));
        Assert.DoesNotContain(model.Diagram(Vary("v2", 0.271, 0.361)).Points, point => point.Kind == Bifurcation.BP);
    }

    private static IEnumerable<(Model, ParameterRange, ParameterRange)> Cases(int count)
    {
        var random = new Random(3);
        for (int k = 0; k < count; k++)
        {
            ParameterRange[] order = [.. Ranges];
            random.Shuffle(order);
            yield return (Cell.With(order[2..5].Select(range => (range.Name, Cell[range.Name] + 0.2 * (random.NextDouble() - 0.5) * range.Width))), order[0], order[1]);
        }
    }

    private static IEnumerable<double> Middles(OneParameterDiagram diagram)
    {
        double[] cuts = [diagram.Range.Low, .. diagram.Points.Select(point => point.Parameters[0]), diagram.Range.High];
        return cuts.Zip(cuts.Skip(1)).Where(pair => pair.Second - pair.First > 1e-4 * diagram.Range.Width).Select(pair => (pair.First + pair.Second) / 2);
    }

    private static void AssertSlicesAgree(TwoParameterDiagram plane)
    {
        foreach (double level in plane.Vertical.Values(7)[1..^1])
        {
            OneParameterDiagram slice = plane.Slice(plane.Vertical.Name, level);
            Assert.All(Middles(slice), value => Assert.Equal(slice.CensusAt(slice.Range.FractionAt(value)), plane.RegionAt(value, level)!.Census));
        }
    }
}
