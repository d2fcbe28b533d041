using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Seeded random models. Whatever a long run with a fixed step reaches must be on the diagram.</summary>
public class LedgerTests
{
    [Theory]
    [InlineData("switch", 1), InlineData("switch", 2), InlineData("rivals", 1), InlineData("rivals", 2), InlineData("spring", 1)]
    [InlineData("spring", 2), InlineData("network", 1), InlineData("network", 2), InlineData("burster", 1)]
    public void What_a_run_reaches_is_drawn(string family, int seed)
    {
        var random = new Random(seed);
        (Model model, ParameterRange range, (double Low, double High)[] box, double until) = Draw(family, random);
        OneParameterDiagram diagram = model.Diagram(range);
        for (int k = 0; k < 12; k++)
        {
            double value = range.At((k + random.NextDouble()) / 12);
            if (diagram.Points.All(point => Math.Abs(point.Parameters[0] - value) > 0.02 * range.Width))
            {
                Model start = model.With(range.Name, value).StartingAt([.. box.Select(ends => double.Lerp(ends.Low, ends.High, random.NextDouble()))]);
                Trajectory run = start.Simulate(until, new() { Method = IntegrationMethod.RungeKutta4, Step = 0.04 }).After(0.7 * until);
                IReadOnlyList<double> course = run[model.Variables[0]];
                double slack = 0.05 * (course.Max() - course.Min()) + 1e-3 * (box[0].High - box[0].Low);
                Assert.True(Shows(diagram, value, model.Variables[0], course.Min(), course.Max(), slack), $"{range.Name} = {value}: {diagram}");
            }
        }
    }

    [Fact]
    public void The_audit_counts_every_run_once()
    {
        Audit audit = Of("par p=0; x'=p-x^2; y'=-y").Diagram(Vary("p", -1, 1)).Audit;
        int[] counts = [.. System.Text.RegularExpressions.Regex.Match($"{audit}", @"(\d+) runs: (\d+) on drawn solutions, (\d+) escaped")
            .Groups.Values.Skip(1).Select(group => int.Parse(group.Value, provider: null))];
        Assert.Equal([audit.Runs, audit.Runs], [counts[0], counts[1] + counts[2]]);
    }

    [Fact]
    public void The_summary_says_what_the_model_does() =>
        Assert.Equal("As p rises, the model runs away below 0.5, then rests.", Of("par p=0; x'=p-0.5-x^2; y'=-y").Diagram(Vary("p", 0, 1)).Summary);

    // Three rivals, each of which displaces the last, come ever nearer to each saddle. No state exceeds its capacity.
    [Fact]
    public void A_run_that_lingers_within_rounding_of_a_saddle_has_not_escaped()
    {
        Model rivals = Of("par a=1.5; n'=0.643*n*(1-n/239000-a*u/239000-0.786*z/32.3); u'=0.848*u*(1-u/239000-0.6094*n/239000-1.09*z/32.3); "
            + "z'=1.24*z*(1-z/32.3-1.1*n/239000-0.962*u/239000); init n=1, u=1, z=1");
        OneParameterDiagram diagram = rivals.Positive().Diagram(Vary("a", 1.4, 1.6));
        Assert.Equal("As a rises, the model moves irregularly throughout.", diagram.Summary);
        Assert.DoesNotContain("escaped", $"{diagram.Audit}");
    }

    // Only x and its consumer z survive. Far starts crush x until it underflows, and y and w fall by decades in each period.
    [Theory]
    [InlineData(0.1, 0.4, "As k rises, the model rests throughout."), InlineData(1.26, 1.775, "As k rises, the model oscillates throughout.")]
    public void Species_that_die_out_or_underflow_make_no_simulated_stretch(double low, double high, string summary)
    {
        Model web = Of("par k=1; x'=x*(1-x/k-1.11*y/(0.616+x)-2.42*z/(0.356+x)); y'=y*(0.88*x/(0.616+x)-0.3311-0.0193*y-0.839*w/(0.212+y)); "
            + "z'=z*(2.02*x/(0.356+x)-0.121-0.0158*z); w'=w*(0.607*y/(0.212+y)-0.274-0.0105*w); init x=0.525, y=0.525, z=15, w=0.525");
        OneParameterDiagram diagram = web.Positive().Diagram(Vary("k", low, high));
        Assert.Equal(summary, diagram.Summary);
        Assert.Empty(diagram.Simulated);
    }

    [Fact]
    public void Runs_that_wind_slowly_onto_a_drawn_solution_beside_a_Hopf_point_are_no_stretch_and_no_warning()
    {
        Model genes = Of("par a=19.74; x'=(0.0227+a/(1+z^3)-x)/1.2; y'=(0.114+8.196/(1+x^3)-y)/0.556; z'=(0.0118+10.8/(1+y^2)-z)/0.807; init x=3, y=3, z=3");
        OneParameterDiagram diagram = genes.Positive().Diagram(Vary("a", 9.893, 13.69));
        Assert.Equal("As a rises, the model rests below 10.44, then oscillates.", diagram.Summary);
        Assert.Empty(diagram.Warnings);
    }

    // The circle has the radius 1. The species z grows on it by a factor of 1.9 in a turn, and levels off at 0.1.
    [Fact]
    public void A_run_is_not_periodic_while_a_rare_species_grows()
    {
        Model invaded = Of("x'=(1-x^2-y^2)*x-y; y'=x+(1-x^2-y^2)*y; z'=z*(0.1-z); init x=1, z=1e-40");
        ScaledField field = invaded.Scaled().Rescaled([1, 1, 1]);
        var run = new Run(field, [.. field.Scaled(invaded.InitialState.Span), 0], []);
        while (run.Fate is Fate.Moving or Fate.Repeating)
        {
            run.Advance(field);
        }
        Assert.Equal(0.1, field.Unscaled(run.End)[2], 0.01);
    }

    // FitzHugh and Rinzel's burster. Its Hopf point gives a small cycle, which soon becomes a torus.
    [Fact]
    public void An_oscillation_below_the_threshold_is_not_called_spiking()
    {
        Model cell = Of("par i=0.3; v'=v-v^3/3-w+y+i; w'=0.08*(0.7+v-0.8*w); y'=0.002*(-0.775-v-y)");
        string summary = cell.Diagram(Vary("i", 0.13, 0.28), new() { Budget = 0.2 }).Summary;
        Assert.Matches(@"rests below 0\.137, oscillates .*bursts", summary);
    }

    [Fact]
    public void A_search_that_runs_out_of_work_says_so()
    {
        Model island = Of("par p=0; g=0.01-(p-0.38)^2-0.1*(x^2+y^2-1)^2; x'=g*x-y; y'=g*y+x");
        Assert.Equal(EndKind.ClosedLoop, Assert.Single(island.Diagram(Vary("p", 0, 1)).CycleBranches).End.Kind);
        Assert.Contains(island.Diagram(Vary("p", 0, 1), new() { Budget = 1e-4 }).WarningDetails, warning => warning.Kind == WarningKind.Budget);
    }

    [Fact]
    public void A_change_of_stability_by_a_jump_gets_a_warning_and_no_label()
    {
        OneParameterDiagram diagram = Of("par p=0; g=2*heav(p-0.4)-1-x^2-y^2; x'=g*x-y; y'=g*y+x").Diagram(Vary("p", 0, 1), new() { Cycles = false });
        Assert.Empty(diagram.Points);
        Assert.Equal(0.4, Assert.Single(diagram.WarningDetails, warning => warning.Kind == WarningKind.Unconfirmed).Places[0]["p"], 1e-6);
    }

    [Fact]
    public void A_label_across_which_nothing_changes_is_warned_of_and_not_counted_as_confirmed()
    {
        var tracer = new LineTracer(Hopf.Scaled(Vary("p", -1, 1)), new());
        tracer.Stages.First().Run();
        SolutionCurve branch = tracer.Equilibria.Curves[0];
        CurvePoint regular = branch.At(0.2).Single();
        branch.Mark(regular, new SpecialPoint(Bifurcation.SN, regular, 0) { Equilibrium = LocalPoints.Degenerate(regular) });
        var diagram = new OneParameterDiagram(tracer);
        Assert.Equal(-0.6, Assert.Single(diagram.WarningDetails, warning => warning.Kind == WarningKind.Missing).Places[0]["p"], 1e-9);
        Assert.Equal([PointStatus.Located, PointStatus.Confirmed], diagram.Points.Select(point => point.Status));
        Assert.Contains("1 point confirmed; some changes of stability are unexplained", $"{diagram.Audit}");
    }

    /// <summary>Whether a stable solution or a simulated stretch has these extremes of a variable.</summary>
    internal static bool Shows(OneParameterDiagram diagram, double value, string variable, double least, double most, double slack)
    {
        bool Between(double mark, double a, double b) => mark > Math.Min(a, b) - slack && mark < Math.Max(a, b) + slack;
        bool Spans(NamedValues lowA, NamedValues highA, NamedValues lowB, NamedValues highB) =>
            Between(least, lowA[variable], lowB[variable]) && Between(most, highA[variable], highB[variable]);
        double reach = 0.005 * diagram.Range.Width;
        return diagram.EquilibriaAt(value).Any(rest => rest.IsStable && Spans(rest.State, rest.State, rest.State, rest.State))
            || diagram.CyclesAt(value).Any(cycle => cycle.IsStable && Spans(cycle.Minimum, cycle.Maximum, cycle.Minimum, cycle.Maximum))
            || diagram.Simulated.SelectMany(stretch => stretch.Samples.Zip(stretch.Samples.Skip(1))).Any(pair =>
                value > pair.First.Value - reach && value < pair.Second.Value + reach
                && Spans(pair.First.Minimum, pair.First.Maximum, pair.Second.Minimum, pair.Second.Maximum));
    }

    private static (Model, ParameterRange, (double, double)[], double) Draw(string family, Random random)
    {
        string N(double low, double high) => double.Lerp(low, high, random.NextDouble()).Show(3);
        double size = Math.Round(Math.Pow(10, 2 + 3 * random.NextDouble()));
        return family switch
        {
            "switch" => (Of($"par a=0; x'={size}*a/(1+(y/{N(0.2, 1)})^2)-x; y'={size}*{N(0.3, 1)}/(1+(x/{N(0.2, 1)})^3)-y"),
                Vary("a", 0, 1), [(0, size), (0, size)], 60),
            "rivals" => (Of($"par a=0; n'=n*(1-n/{size}-a*u); u'={N(0.4, 1)}*u*(1-u-{N(1.1, 2)}*n/{size}); init n=1, u=1"),
                Vary("a", 0.2, 2.5), [(1, size), (0.01, 1)], 600),
            "spring" => (Of($"par w=1; x'=y; y'={N(0.03, 0.06)}*cos(w*t)-x-{N(0.5, 1.5)}*x^3-0.04*y"),
                Vary("w", 1.05, 1.4), [(-1.5, 1.5), (-2, 2)], 900),
            "network" => (Of($"par p=0; s(u)=1/(1+exp(-u)); e'=s({N(10, 16)}*e-{N(8, 14)}*i+p)-e; i'=(s({N(8, 14)}*e-2*i-{N(4, 8)})-i)/{N(1, 2)}"),
                Vary("p", -8, 6), [(0, 1), (0, 1)], 900),
            _ => (Of($"par I=2; x'=y-x^3+3*x^2-z+I; y'=1-5*x^2-y; z'={N(0.002, 0.006)}*(4*(x+1.6)-z); init x=-1, y=-5, z=2"),
                Vary("I", 1.5, 3.6), [(-1.5, 1), (-10, 0), (1, 3)], 6000),
        };
    }
}
