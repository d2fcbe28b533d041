using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Cycles, their meshes and their phase responses, against exact ones.</summary>
public class CycleTests
{
    [Fact]
    public void The_Hopf_form_gives_its_period_radius_and_multiplier()
    {
        OneParameterDiagram diagram = Hopf.Diagram(Vary("p", -1, 2));
        SpecialPoint point = Assert.Single(diagram.Points);
        Assert.Equal(0, point["p"], 1e-12);
        // A unit eigenvector makes r^2 = 2|w|^2.
        Assert.Equal(-1, point.Coefficients["l1"], 1e-12);
        foreach (double p in new[] { 1e-7, 0.3, 2 })
        {
            Cycle cycle = Assert.Single(diagram.CyclesAt(p));
            Assert.Equal(Math.PI, cycle.Period, 1e-9);
            Assert.Equal(1, cycle.Maximum["x"] / Math.Sqrt(p), 1e-5);
            Assert.Equal(-2 * p * Math.PI, Math.Log(Assert.Single(cycle.Multipliers).Real), 1e-7);
        }
    }

    [Fact]
    public void Collocation_has_order_eight_in_the_period_and_five_between_knots()
    {
        ScaledField field = new(Hopf, [1, 1], ScaledField.Unused);
        (double Period, double Between) Errors(int intervals)
        {
            var mesh = TimeMesh.Uniform(2, intervals);
            double[] u = mesh.Sample((time, state) => (state[1], state[0]) = double.SinCosPi(2 * time), [Math.Log(3), 0]);
            var cycle = new Cycle(new CycleSystem(field, mesh, u, 1e-6).Correct(u, Vectors.Axis(u.Length, ^1), 1e-13, 20)!);
            return (Math.Abs(cycle.Period - Math.PI), Enumerable.Range(0, 997).Max(k => Math.Abs(Vectors.Norm(cycle.At(k * cycle.Period / 997).Span) - 1)));
        }
        var (coarse, fine) = (Errors(8), Errors(16));
        Assert.Equal(8, Math.Log2(coarse.Period / fine.Period), 0.3);
        Assert.InRange(Math.Log2(coarse.Between / fine.Between), 4.7, 6.3);
    }

    [Theory]
    [InlineData(2), InlineData(3), InlineData(6)]
    public void A_planar_cycle_that_is_run_several_times_is_brought_to_its_least_period(int turns)
    {
        ScaledField field = new(Hopf, [1, 1], ScaledField.Unused);
        void Circles(double time, Span<double> state) => (state[1], state[0]) = double.SinCosPi(2 * turns * time);
        CurvePoint repeated = CycleSystem.Near(field, TimeMesh.Uniform(2, 16 * turns), Circles, turns * Math.PI, 0)!;
        Assert.Equal(turns * Math.PI, new Cycle(repeated).Period, 1e-7);
        Assert.Equal(Math.PI, new Cycle(CycleSystem.Once(repeated)!).Period, 1e-7);
    }

    [Fact]
    public void A_mesh_loses_its_needlessly_short_intervals()
    {
        var mesh = TimeMesh.Like(2, [0, .. Enumerable.Range(-60, 56).Select(power => Math.Pow(2, power)), .. Enumerable.Range(1, 16).Select(k => k / 16.0)], 72);
        for (int round = 0; round < 3; round++)
        {
            mesh = mesh.Adapted(mesh.Sample((time, state) => (state[1], state[0]) = double.SinCosPi(2 * time + 0.1), []), 1e-6);
        }
        Assert.InRange(Enumerable.Range(0, mesh.Intervals).Min(mesh.Width), 0.01, 1);
    }

    [Fact]
    public void A_quartic_moves_between_meshes_unchanged()
    {
        static void Quartic(double time, Span<double> state) => (state[0], state[1]) = (Math.Pow(time - 0.3, 4), 1 - time * time);
        TimeMesh from = TimeMesh.Like(2, [0, 0.01, 0.5, 1], 16), to = TimeMesh.Like(2, [0, 0.9, 1], 40);
        Assert.Equal(0, Vectors.Distance(to.Sample(Quartic, [7]), to.Resample(from, from.Sample(Quartic, [7]))), 1e-13);
    }

    [Fact]
    public void Multipliers_stay_accurate_where_they_span_hundreds_of_decades()
    {
        Model model = Of("x'=(1-x^2-y^2)*x-0.1*y; y'=0.1*x+(1-x^2-y^2)*y; z'=-5*z+x; w'=(x-0.01)*w/10+z; init x=1");
        double[] logarithms = [.. Assert.Single(model.Cycles()).LogMultipliers.Select(value => value.Real / (20 * Math.PI))];
        Assert.All(logarithms.Zip([-0.001, -2, -5]), pair => Assert.Equal(1, pair.First / pair.Second, 1e-5));
    }

    [Fact]
    public void The_phase_response_of_the_Hopf_form_is_a_sine()
    {
        PhaseResponse response = Assert.Single(Hopf.Cycles()).PhaseResponse();
        Assert.All(response.Times.Zip(response["x"]), sample => Assert.Equal(-Math.Sin(2 * sample.First) / 2, sample.Second, 1e-5));
    }

    [Fact]
    public void The_phase_response_predicts_what_a_small_kick_does()
    {
        Cycle cycle = Assert.Single(Cell.Cycles());
        double kickTime = 0.4 * cycle.Period;
        Model start = Cell.With(cycle.At(cycle.Extreme(0, 1).Time * cycle.Period + kickTime));
        double Spike(double kick) => start.With("V", start.InitialState["V"] + kick).Simulate(150, new() { Tolerance = 1e-12 }).Crossings("V", -0.3)[3];
        Assert.Equal(1, (Spike(-1e-5) - Spike(1e-5)) / 2e-5 / cycle.PhaseResponse().At(kickTime)["V"], 1e-4);
    }
}
