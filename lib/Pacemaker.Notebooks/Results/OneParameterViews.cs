using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>Figures and tables of diagrams in one parameter. Equilibria are black and cycles magenta, and what is unstable is dashed.</summary>
public static class OneParameterViews
{
    // Within this fraction of the range from where a branch diverges, it does not decide the limits of the period's axis.
    private const double NearBlowUp = 0.03, NearInfinitePeriod = 0.003;

    // That axis then reaches this multiple of the longest period that is left, to show the rise.
    private const double PeriodHeadroom = 1.5;

    /// <summary>Draws a variable, by default the first, against the parameter. A cycle shows as its highest and lowest values.</summary>
    public static Figure Plot(this OneParameterDiagram diagram, string? variable = null)
    {
        int index = variable is null ? 0 : diagram.Model.VariableIndex(variable);
        Figure figure = Figure.Over(diagram.Model, diagram.Range, diagram.Model.Label(diagram.Model.Variables[index]));
        foreach (Stretch<Equilibrium> stretch in StableFirst(diagram.EquilibriumBranches))
        {
            figure = figure.Line(stretch.Values, stretch.Solutions.Select(equilibrium => equilibrium.State[index]),
                Ink.Black, SolutionViews.DashOf(stretch.IsStable), $"{SolutionViews.StabilityOf(stretch.IsStable)} equilibria");
        }
        double? AtHopf(SpecialPoint point) => point.Kind == Bifurcation.HB ? point.State[index] : null;
        figure = figure.Cycles(diagram, cycle => cycle.Maximum[index], AtHopf).Cycles(diagram, cycle => cycle.Minimum[index], AtHopf);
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
            .Cycles(diagram, cycle => cycle.Period, point => point.Kind == Bifurcation.HB ? PeriodAt(point) : null);
        foreach (SpecialPoint point in diagram.Points)
        {
            figure = PeriodAt(point) is { } period ? figure.Mark(point, period) : figure;
        }
        SpecialPoint[] infinite = [.. diagram.Points.Where(HasInfinitePeriod)];
        double[] periods = [.. AwayFromDivergence(diagram).Select(cycle => cycle.Period)];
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

    /// <summary>Every solution on every branch. An equilibrium has no period, and its lowest and highest values are equal.</summary>
    public static DataFrame Table(this OneParameterDiagram diagram)
    {
        static IEnumerable<(int Branch, double Value, bool IsStable, ISolution Solution)> Rows<T>(IEnumerable<Branch<T>> branches, int first)
            where T : ISolution =>
            from branch in branches.Index()
            from stretch in branch.Item.Stretches
            from sample in stretch.Values.Zip(stretch.Solutions)
            select (first + branch.Index, sample.First, stretch.IsStable, (ISolution)sample.Second);
        var rows = Rows(diagram.EquilibriumBranches, 1).Concat(Rows(diagram.CycleBranches, 1 + diagram.EquilibriumBranches.Count)).ToArray();
        return Tables.Of(
        [
            Tables.Column("branch", rows.Select(row => row.Branch)),
            Tables.Column(diagram.Range.Name, rows.Select(row => row.Value)),
            Tables.Column("stable", rows.Select(row => row.IsStable)),
            Tables.Column("period", rows.Select(row => (row.Solution as Cycle)?.Period)),
            .. Tables.Columns(rows.Select(row => (row.Solution as Cycle)?.Minimum ?? ((Equilibrium)row.Solution).State), "min "),
            .. Tables.Columns(rows.Select(row => (row.Solution as Cycle)?.Maximum ?? ((Equilibrium)row.Solution).State), "max "),
        ]);
    }

    /// <summary>The equilibria along a branch.</summary>
    public static DataFrame Table(this Branch<Equilibrium> branch) =>
        Tables.Of([Tables.Column("parameter", branch.Values), .. SolutionViews.Columns(branch.Solutions)]);

    /// <summary>The cycles along a branch.</summary>
    public static DataFrame Table(this Branch<Cycle> branch) =>
        Tables.Of([Tables.Column("parameter", branch.Values), .. SolutionViews.Columns(branch.Solutions)]);

    /// <summary>Draws a measure of the cycles. They stop just short of some bifurcations, and <paramref name="limitAt"/> closes the gap.</summary>
    private static Figure Cycles(this Figure figure, OneParameterDiagram diagram, Func<Cycle, double> measure, Func<SpecialPoint, double?> limitAt)
    {
        (double X, double Y)[] Limit(BranchEnd end) => end.Point is { } point && limitAt(point) is { } y ? [(point.Parameters[0], y)] : [];
        foreach (Stretch<Cycle> stretch in StableFirst(diagram.CycleBranches))
        {
            Cycle first = stretch.Solutions[0];
            string legend = $"{SolutionViews.StabilityOf(stretch.IsStable)} {first.Sort}cycles";
            (double X, double Y)[] line = [.. Limit(stretch.Start), .. stretch.Values.Zip(stretch.Solutions.Select(measure)), .. Limit(stretch.End)];
            figure = figure.Line(line, InkOf(first), SolutionViews.DashOf(stretch.IsStable), legend);
        }
        return figure;
    }

    /// <summary>Each subharmonic has a colour of its own.</summary>
    private static Ink InkOf(Cycle cycle) => cycle.ForcingCycles is > 1 and int cycles ? Ink.Series(cycles - 2) : Ink.Magenta;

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

    private static double? PeriodAt(SpecialPoint point) => point.Kind == Bifurcation.HB ? Math.Tau / point.Coefficients["omega"] : point.Cycle?.Period;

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
               where Math.Abs(sample.First - branch.Values[0]) >= Margin(branch.Start) && Math.Abs(sample.First - branch.Values[^1]) >= Margin(branch.End)
               select sample.Second;
    }
}
