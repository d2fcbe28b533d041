using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Branches of equilibria, and the points on them.</summary>
public class EquilibriumBranchTests
{
    [Fact]
    public void A_neutral_saddle_is_no_Hopf_point() => Assert.Empty(Of("par p=0; x'=x; y'=(p-1)*y").Diagram(Vary("p", -0.5, 0.5)).Points);

    // Bogdanov and Takens's normal form. The eigenvalues are real on both sides of the step that holds both points.
    [Fact]
    public void A_Hopf_point_in_the_step_that_passes_a_fold_is_found()
    {
        Model model = Of("par p=0; x'=y; y'=p-0.001*x+x^2-100*x*y; init x=-0.5");
        IReadOnlyList<SpecialPoint> points = model.Diagram(Vary("p", -1, 1), new() { Cycles = false }).Points;
        Assert.Equal([(Bifurcation.HB, 0), (Bifurcation.SN, 2.5e-7)], points.Select(point => (point.Kind, Math.Round(point["p"], 12))));
    }

    // A run shows the cycle on both sides of this fold, so it is not born there.
    [Fact]
    public void A_cycle_that_only_passes_close_to_a_fold_makes_no_SNIC()
    {
        Model cell = Of("par i=121.73; v'=i-4.03*(v+75.1)-25.66*(v-60)/(1+exp((-19.4-v)/9.5))-14.7*n*(v+90); "
            + "n'=(1/(1+exp((-31-v)/4.07))-n)/0.452; init v=-35, n=0.5");
        Assert.All([121.67, 121.73], (double i) => Assert.Contains(cell.With("i", i).Cycles(), cycle => cycle.IsStable));
        Assert.Equal("SN", Kinds(cell.Diagram(Vary("i", 91.75, 160), new() { Cycles = false }).Points));
    }

    [Fact]
    public void Branches_that_nearly_cross_are_told_apart()
    {
        SpecialPoint fold = Assert.Single(Of("par p=0; x'=p*x-x^3+1e-7").Diagram(Vary("p", -1, 1)).Points);
        Assert.Equal((Bifurcation.SN, Math.Round(3 * Math.Pow(5e-8, 2.0 / 3), 12)), (fold.Kind, Math.Round(fold["p"], 12)));
    }

    [Fact]
    public void A_line_of_equilibria_at_one_value_has_no_bifurcations_along_it()
    {
        // At p = 0 the lines y = 0 and x = 0.5 are equilibria. Only their crossings with the three other branches are points.
        IReadOnlyList<SpecialPoint> points = Of("par p=0; x'=p*x*(2-x-y); y'=y*(x-0.5); init x=1, y=1").Diagram(Vary("p", -0.7, 1)).Points;
        Assert.All(points, point => Assert.Equal((Bifurcation.BP, 0), (point.Kind, Math.Round(point["p"], 9))));
        Assert.Equal(["0, 0", "0.5, 1.5", "2, 0"], points.Select(point => string.Join(", ", point.State.Select(pair => (Math.Round(pair.Value, 6) + 0.0).Show()))).Order());
    }

    [Theory]
    [InlineData("par p=0; x'=p-x^2", 0, 1, "SN"), InlineData("par p=0; x'=p-x^2", -1, 0, "SN")]
    [InlineData("par p=0; x'=p*x-x^2", 0, 1, "BP"), InlineData("par p=0; x'=p*x-x^3", -1, 0, "BP")]
    [InlineData("par p=0; x'=(p-x^2-y^2)*x-y; y'=x+(p-x^2-y^2)*y", 0, 1, "HB"), InlineData("par p=0; x'=(p-x^2-y^2)*x-y; y'=x+(p-x^2-y^2)*y", -1, 0, "HB")]
    [InlineData("par p=0; r=x^2+y^2; g=p-0.25+r-r^2; x'=g*x-y; y'=x+g*y; init x=1", 0, 0.2, "SNC")]
    public void A_point_on_the_end_of_the_range_is_reported(string model, double low, double high, string kind)
    {
        SpecialPoint point = Assert.Single(Of(model).Diagram(Vary("p", low, high)).Points);
        Assert.Equal(kind, point.Name);
        Assert.Equal(0, point["p"], 1e-8);
    }

    public static TheoryData<string> CellModels => ["dimensionless", "reduced", "full"];

    /// <summary>Each point must stand where a diagram of its own neighbourhood puts it.</summary>
    [Theory, MemberData(nameof(CellModels))]
    public void No_parameter_of_the_cell_gives_a_false_point_from_zero_or_through_it(string name)
    {
        Model cell = name switch { "dimensionless" => Cell, "reduced" => SmoothMuscle.Reduced, _ => SmoothMuscle.Full };
        foreach ((string parameter, double value) in cell.Parameters)
        {
            double size = 2 * Math.Abs(value);
            foreach (ParameterRange range in (ParameterRange[])[value < 0 ? Vary(parameter, -size, 0) : Vary(parameter, 0, size), Vary(parameter, -size, size)])
            {
                IReadOnlyList<SpecialPoint> points = cell.Diagram(range).Points;
                // A steep feedback of calcium adds spike after spike, and of those points a few are enough.
                foreach (SpecialPoint point in points.Where(point => point.Cycle is null).Concat(points.Where(point => point.Cycle is not null).Take(3)))
                {
                    double at = point[parameter];
                    if (point.Kind == Bifurcation.BP)
                    {
                        // The cell has no symmetry. Its branch is crossed only where a factor of a rate vanishes, as psi or the buffer's can.
                        double[] state = point.State.ToArray(), usual = cell.RatesAt(state.Times(1.01)).ToArray();
                        double Rate(int i) => point.Model.RatesAt([.. state.Select((x, k) => k == 0 ? 1.01 * x : x)])[i];
                        Assert.True(Enumerable.Range(1, state.Length - 1).Any(i => Math.Abs(Rate(i)) < 1e-4 * Math.Abs(usual[i])), $"{range}: {point}");
                        continue;
                    }
                    Assert.True(Math.Abs(at) > 1e-4 * size, $"{range}: {point}");
                    var nearby = Vary(parameter, at - 0.3 * Math.Abs(at), at + 0.4 * Math.Abs(at));
                    var options = new DiagramOptions { Cycles = point.Kind is not (Bifurcation.SN or Bifurcation.HB or Bifurcation.SNIC), StartFrom = [point.Model.With(point.State)] };
                    Assert.True(cell.Diagram(nearby, options).Points.Any(again => again.Kind == point.Kind && Math.Abs(again[parameter] / at - 1) < 1e-5), $"{range}: {point}");
                }
            }
        }
    }
}
