using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

public class FastSlowTests
{
    [Fact]
    public void Hindmarsh_and_Roses_burster_has_its_exact_folds_and_nullcline()
    {
        Model burster = Of("x'=y-x^3+3*x^2+2-z; y'=1-5*x^2-y; z'=0.001*(4*(x+1.6)-z); init x=-1.5, y=-10, z=2; @ total=4000");
        FastSlowDiagram analysis = burster.FastSlow("z");
        Assert.Equal(3 - 32.0 / 27, analysis.Fast["SN"]["z"], 1e-9);
        Assert.InRange(analysis.Trajectory["z"].Max() - analysis.Fast["HC"]["z"], 0, 0.05);
        Assert.All(Assert.Single(analysis.Nullclines).Points, point => Assert.Equal(4 * (point.Y + 1.6), point.X, 1e-8));
    }

    // The fast variable folds where a + b = ±2/3, and the slow ones go round the unit circle.
    [Fact]
    public void Two_slow_variables_give_the_exact_fold_lines_under_their_loop()
    {
        Model model = Of("x'=a+b+x-x^3/3; a'=-0.01*b; b'=0.01*a; init a=1, x=2; @ total=1400");
        FastSlowPlane analysis = model.FastSlow(("a", "b"));
        Assert.Equal(1.8, analysis.Fast.Vertical.High, 1e-3);
        Assert.Equal(2, analysis.Fast.Curves.Count);
        Assert.All(analysis.Fast.Curves.SelectMany(curve => curve.Samples), fold => Assert.Equal(2 / 3.0, Math.Abs(fold["a"] + fold["b"]), 1e-8));
        Assert.Throws<InputException>(() => model.FastSlow(("a", "A")));
    }

    [Fact]
    public void A_slow_variable_may_be_in_tiny_units()
    {
        Model burster = Of("x'=y-x^3+3*x^2+2-1e10*z; y'=1-5*x^2-y; z'=0.001*(4e-10*(x+1.6)-z); init x=-1.5, y=-10, z=2e-10; @ total=4000");
        Assert.Equal(3 - 32.0 / 27, 1e10 * burster.FastSlow("z", options: new() { Cycles = false }).Fast["SN"]["z"], 1e-8);
        Assert.Contains("give its range", Assert.Throws<InputException>(() => Of("x'=z-x; z'=-z; init z=1; @ total=100").FastSlow("z")).Message);
    }

    [Fact]
    public void A_slow_variable_at_rest_needs_a_range()
    {
        Model resting = Of("x'=z-x; z'=1-z; @ total=100");
        Assert.Contains("give its range", Assert.Throws<InputException>(() => resting.FastSlow("z")).Message);
        Assert.Equal(0.5, Assert.Single(resting.FastSlow("z", range: (0, 2)).Fast.EquilibriaAt(0.5))["x"], 1e-10);
    }

    [Fact]
    public void The_original_neuron_bursts_as_its_authors_program_does()
    {
        FiringPattern pattern = PyloricNeuron.Original.Firing(new Spike("Va", -20)).Pattern;
        Assert.Equal((8, 1464.9), (pattern.Count, Math.Round(pattern.Period!.Value, 1)));
    }

    [Fact]
    public void The_lower_edge_of_the_ring_is_a_doubling_curve_within_two_pixels_of_the_map()
    {
        var quick = new DiagramOptions { Doublings = 0, CyclePoints = false };
        Cycle tonic = PyloricNeuron.Reconstructed.With(("gCa", 0.0198), ("Iext", 0.47)).Cycles()[^1];
        BifurcationCurve curve = tonic.Follow(Vary("Iext", 0.46, 0.5), quick).Points.FollowCurves(Vary("gCa", 0.015, 0.021), Vary("Iext", 0.46, 0.56), quick).Curve("PD");
        SpikeMap map = PyloricNeuron.StoredMap;
        Assert.All([5, 30, 55, 80, 95], column =>
        {
            double row = (Assert.Single(curve.Where("gCa", map.Axes[0][column]))["Iext"] - 0.1) / 0.7 * 499;
            Assert.Contains(map[column, (int)Math.Ceiling(row - 2)], new[] { 1, FiringPattern.UndecidedCount });
            Assert.Contains(map[column, (int)Math.Floor(row + 2)], new[] { 2, FiringPattern.UndecidedCount });
            Assert.Equal((1, 2), (map[column, (int)row - 5], map[column, (int)row + 6]));
        });
    }

    [Fact]
    public void One_cycle_and_then_its_doubling_can_be_followed_alone()
    {
        SpecialPoint doubling = Rossler.Cycles().Single().Follow(Vary("c", 1.5, 3), new() { Doublings = 0 })["PD"];
        SpecialPoint elsewhere = Rossler.With("a", 0.22).Diagram(Vary("c", 1.5, 3), new() { Doublings = 0 }).PointsOf(Bifurcation.PD)[0];
        BifurcationCurve curve = Assert.Single(new[] { doubling, elsewhere }.FollowCurves(Vary("a", 0.18, 0.25), Vary("c", 1, 5)).Curves);
        Assert.Equal(2.8324, doubling["c"], 1e-3);
        Assert.Equal(elsewhere["c"], Assert.Single(curve.Where("a", 0.22))["c"], 1e-6);
    }
}
