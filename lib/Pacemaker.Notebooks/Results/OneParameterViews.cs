using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>
/// Figures and tables of diagrams in one parameter. Equilibria are black and cycles magenta, and what is unstable is dashed.
/// </summary>
public static class OneParameterViews
{
    // Within this fraction of the range from where a branch diverges, it does not decide the limits of the period's axis.
    private const double NearBlowUp = 0.03, NearInfinitePeriod = 0.003;

    // That axis then reaches this multiple of the longest period that is left, to show the rise.
    private const double PeriodHeadroom = 1.5;

    /// <summary>
    /// Draws a variable, by default the first, against the parameter. A cycle shows as its highest and lowest values, and a simulated
    /// stretch as crosses round a shaded band. An angle that winds is drawn by its mean frequency.
    /// </summary>
    public static Figure Plot(this OneParameterDiagram diagram, string? variable = null)
    {
        int index = variable is null ? 0 : diagram.Model.VariableIndex(variable);
        string name = diagram.Model.Variables[index];
        if (diagram.Winds(name))
        {
            return PlotMeanFrequency(diagram, index);
        }
        double? AtHopf(SpecialPoint point) => point.Kind == Bifurcation.HB ? point.State[index] : null;
        Figure figure = Figure.Over(diagram.Model, diagram.Range, diagram.Model.Label(name))
            .Equilibria(diagram, equilibrium => equilibrium.State[index])
            .Cycles(diagram, cycle => cycle.Maximum[index], AtHopf)
            .Cycles(diagram, cycle => cycle.Minimum[index], AtHopf)
            .Bands(diagram, index);
        foreach (SpecialPoint point in diagram.Points)
        {
            figure = point.Cycle is { } cycle
                ? figure.Mark(point, cycle.Maximum[index]).Point(point.Parameters[0], cycle.Minimum[index], ink: InkOf(cycle))
                : figure.Mark(point, point.State[index]);
        }
        return RunawayLimits.Of(diagram, index) is { } limits ? figure.Limits(y: limits) : figure;
    }

    /// <summary>Draws the period of the cycles against the parameter. A dotted line marks where it becomes infinite.</summary>
    public static Figure PlotPeriod(this OneParameterDiagram diagram)
    {
        Figure figure = Figure.Over(diagram.Model, diagram.Range, "period")
            .Cycles(diagram, cycle => cycle.Period, point => point.Kind == Bifurcation.HB ? PeriodAt(point) : null)
            .Marks(diagram, sample => sample.Period is { } period ? [period] : []);
        foreach (SpecialPoint point in diagram.Points)
        {
            figure = PeriodAt(point) is { } period ? figure.Mark(point, period) : figure;
        }
        SpecialPoint[] infinite = [.. diagram.Points.Where(HasInfinitePeriod)];
        IEnumerable<double> simulated = diagram.Samples.Select(sample => sample.Period ?? 0);
        double[] periods = [.. AwayFromDivergence(diagram).Select(cycle => cycle.Period), .. simulated.Where(period => period > 0)];
        figure = infinite.Aggregate(figure, (drawn, point) => drawn.VerticalLine(point.Parameters[0], point.Name));
        return infinite.Length > 0 && periods.Length > 0 ? figure.Limits(y: (0, PeriodHeadroom * periods.Max())) : figure;
    }

    /// <summary>Draws the frequency against the parameter, with the bifurcations at which the stable cycles end.</summary>
    public static Figure Plot(this FrequencyCurve curve)
    {
        Figure figure = Figure.Over(curve.Diagram.Model, curve.Diagram.Range, "frequency").HorizontalLine(0);
        foreach (var part in curve.Parts)
        {
            figure = figure.Line(part.Select(point => point.Value), part.Select(point => point.Frequency), Ink.Magenta);
        }
        return curve.Diagram.CycleBranches.SelectMany(branch => branch.Stretches).Where(stretch => stretch.IsStable)
            .SelectMany(stretch => (SpecialPoint?[])[stretch.Start.Point, stretch.End.Point]).OfType<SpecialPoint>().Distinct()
            .Aggregate(figure, MarkEnd);

        static Figure MarkEnd(Figure drawn, SpecialPoint point)
        {
            if (HasInfinitePeriod(point))
            {
                return drawn.Mark(point, 0);
            }
            return PeriodAt(point) is { } period ? drawn.Mark(point, 1 / period) : drawn;
        }
    }

    /// <summary>The parameter and the frequency.</summary>
    public static DataFrame Table(this FrequencyCurve curve) => Tables.Of(
        Tables.Column(curve.Diagram.Range.Name, curve.Parts.SelectMany(part => part).Select(point => point.Value)),
        Tables.Column("frequency", curve.Parts.SelectMany(part => part).Select(point => point.Frequency)));

    /// <summary>
    /// Every solution on every branch. An equilibrium has no period, and its lowest and highest values are equal.
    /// Simulated stretches follow as further branches, and then two last columns give their behaviour and their spikes.
    /// </summary>
    public static DataFrame Table(this OneParameterDiagram diagram)
    {
        static IEnumerable<Row> Rows<T>(Branch<T> branch, Func<T, Row> describe) where T : ISolution =>
            from stretch in branch.Stretches
            from sample in stretch.Values.Zip(stretch.Solutions)
            select describe(sample.Second) with { Value = sample.First, IsStable = stretch.IsStable };
        static Row Simulated(SimulatedSample sample) => new(sample.Period, sample.Minimum, sample.Maximum, sample.Value, true, sample);
        IEnumerable<Row>[] branches =
        [
            .. diagram.EquilibriumBranches.Select(branch => Rows(branch, rest => new Row(null, rest.State, rest.State))),
            .. diagram.CycleBranches.Select(branch => Rows(branch, cycle => new Row(cycle.Period, cycle.Minimum, cycle.Maximum))),
            .. diagram.Simulated.Select(stretch => stretch.Samples.Select(Simulated)),
        ];
        Row[] rows = [.. branches.SelectMany((branch, k) => branch.Select(row => row with { Branch = k + 1 }))];
        DataFrameColumn[] ofSamples =
        [
            Tables.Column("simulated", rows.Select(row => row.Sample is { } sample ? SolutionViews.Words(sample.Behaviour) : null)),
            Tables.Column("spikes", rows.Select(row => (double?)row.Sample?.Spikes)),
        ];
        return Tables.Of(
        [
            Tables.Column("branch", rows.Select(row => row.Branch)),
            Tables.Column(diagram.Range.Name, rows.Select(row => row.Value)),
            Tables.Column("stable", rows.Select(row => row.IsStable)),
            Tables.Column("period", rows.Select(row => row.Period)),
            .. Tables.Columns(rows.Select(row => row.Minimum), "min "),
            .. Tables.Columns(rows.Select(row => row.Maximum), "max "),
            .. diagram.Simulated.Count > 0 ? ofSamples : [],
        ]);
    }

    /// <summary>The equilibria along a branch.</summary>
    public static DataFrame Table(this Branch<Equilibrium> branch) =>
        Tables.Of([Tables.Column("parameter", branch.Values), .. SolutionViews.Columns(branch.Solutions)]);

    /// <summary>The cycles along a branch.</summary>
    public static DataFrame Table(this Branch<Cycle> branch) =>
        Tables.Of([Tables.Column("parameter", branch.Values), .. SolutionViews.Columns(branch.Solutions)]);

    /// <summary>The extremes of an angle that winds are those of a whole turn, and show nothing.</summary>
    private static Figure PlotMeanFrequency(OneParameterDiagram diagram, int angle)
    {
        double Frequency(Cycle cycle) => (cycle.At(cycle.Period)[angle] - cycle.At(0)[angle]) / cycle.Period;
        string label = $"mean frequency of {diagram.Model.Label(diagram.Model.Variables[angle])}";
        Figure figure = Figure.Over(diagram.Model, diagram.Range, label)
            .Equilibria(diagram, _ => 0)
            .Cycles(diagram, Frequency, point => point.Cycle is null ? 0 : null)
            .Marks(diagram, sample => [sample.MeanRates[angle]]);
        return diagram.Points.Aggregate(figure, (drawn, point) => drawn.Mark(point, point.Cycle is { } cycle ? Frequency(cycle) : 0));
    }

    private static Figure Equilibria(this Figure figure, OneParameterDiagram diagram, Func<Equilibrium, double> measure)
    {
        foreach (Stretch<Equilibrium> stretch in StableFirst(diagram.EquilibriumBranches))
        {
            string legend = $"{SolutionViews.StabilityOf(stretch.IsStable)} equilibria";
            Dash dash = SolutionViews.DashOf(stretch.IsStable);
            figure = figure.Line(stretch.Values, stretch.Solutions.Select(measure), Ink.Black, dash, legend);
        }
        return figure;
    }

    /// <summary>
    /// Draws a measure of the cycles. They stop just short of some bifurcations, and <paramref name="limitAt"/> closes the gap.
    /// </summary>
    private static Figure Cycles(
        this Figure figure, OneParameterDiagram diagram, Func<Cycle, double> measure, Func<SpecialPoint, double?> limitAt)
    {
        (double X, double Y)[] Limit(BranchEnd end) => end.Point is { } point && limitAt(point) is { } y ? [(point.Parameters[0], y)] : [];
        foreach (Stretch<Cycle> stretch in StableFirst(diagram.CycleBranches))
        {
            Cycle first = stretch.Solutions[0];
            string legend = $"{SolutionViews.StabilityOf(stretch.IsStable)} {first.Sort}cycles";
            IEnumerable<(double, double)> inside = stretch.Values.Zip(stretch.Solutions.Select(measure));
            (double X, double Y)[] line = [.. Limit(stretch.Start), .. inside, .. Limit(stretch.End)];
            figure = figure.Line(line, InkOf(first), SolutionViews.DashOf(stretch.IsStable), legend);
        }
        return figure;
    }

    /// <summary>Each subharmonic has a colour of its own. The golden ratio spreads the long ones, whichever of them there are.</summary>
    private static Ink InkOf(Cycle cycle) => cycle.ForcingCycles switch
    {
        null or 1 => Ink.Magenta,
        <= 7 and int cycles => Ink.Series(cycles - 2),
        int cycles => Ink.Ramp(0.618034 * cycles % 1 * 0.9),
    };

    private static Ink InkOf(SpecialPoint point) => point switch
    {
        { Cycle: { } cycle } => InkOf(cycle),
        { Kind: Bifurcation.HC } => Ink.Magenta,
        _ => Ink.Black,
    };

    private static Figure Mark(this Figure figure, SpecialPoint point, double y) =>
        figure.Point(point.Parameters[0], y, ink: InkOf(point)).Name(point.Parameters[0], y, point);

    private static IEnumerable<Stretch<T>> StableFirst<T>(IEnumerable<Branch<T>> branches) where T : ISolution =>
        branches.SelectMany(branch => branch.Stretches).OrderBy(stretch => !stretch.IsStable);

    private static double? PeriodAt(SpecialPoint point) =>
        point.Kind == Bifurcation.HB ? Math.Tau / point.Coefficients["omega"] : point.Cycle?.Period;

    private static bool HasInfinitePeriod(SpecialPoint? point) => point?.Kind is Bifurcation.SNIC or Bifurcation.HC;

    private static IEnumerable<Cycle> AwayFromDivergence(OneParameterDiagram diagram)
    {
        double Margin(BranchEnd end) => diagram.Range.Width * end switch
        {
            { Kind: EndKind.Unbounded } => NearBlowUp,
            _ when HasInfinitePeriod(end.Point) => NearInfinitePeriod,
            _ => 0,
        };
        return from branch in diagram.CycleBranches
               from sample in branch.Values.Zip(branch.Solutions)
               where Math.Abs(sample.First - branch.Values[0]) >= Margin(branch.Start)
               where Math.Abs(sample.First - branch.Values[^1]) >= Margin(branch.End)
               select sample.Second;
    }

    private sealed record Row(
        double? Period, NamedValues Minimum, NamedValues Maximum,
        double Value = 0, bool IsStable = false, SimulatedSample? Sample = null, int Branch = 0);
}
