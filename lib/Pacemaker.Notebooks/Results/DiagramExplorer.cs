namespace Pacemaker.Notebooks;

/// <summary>A slider that ties a bifurcation diagram to what the model does at each value.</summary>
public static class DiagramExplorer
{
    private const int PanelWidth = 345, PanelHeight = 310;

    // As parts of an axis: the room that keeps the first and last markers off the frame, and the runs.
    private const double MarkerMargin = 0.03, RunMargin = 0.05;

    // Enough beats to see a transient die, and few enough to tell them apart.
    private const double BeatsShown = 9, BurstsShown = 5;

    // With no cycles, a run lasts this many of the equilibria's typical times of decay.
    private const double DecaysShown = 8;

    /// <summary>
    /// The diagram with a moving marker, beside the phase portrait and the time course at the marked value.
    /// Each run starts from the model's initial state, and the axes stay fixed. A forced model has no portrait, nor has one of a single
    /// variable.
    /// </summary>
    /// <param name="diagram">The diagram.</param>
    /// <param name="over">The part of the diagram's range to show; by default, all of it.</param>
    /// <param name="count">How many values the slider has, equally spaced on the diagram's scale.</param>
    /// <param name="variable">The variable of the diagram and the time course; by default, the first. The portrait sets it against the
    /// first other one.</param>
    /// <param name="until">How long each run lasts; by default, a few typical periods.</param>
    public static Slider Explore(
        this OneParameterDiagram diagram, (double Low, double High)? over = null,
        int count = 16, string? variable = null, double? until = null)
    {
        ParameterRange range = over is var (low, high) ? ParameterRange.Vary(diagram.Range.Name, low, high) : diagram.Range;
        if (!diagram.Range.Contains(range.Low) || !diagram.Range.Contains(range.High))
        {
            throw new InputException($"The slider's range, {range}, must lie within the diagram's, {diagram.Range}.");
        }
        range = diagram.Range.Between(range.Low, range.High);
        Model model = diagram.Model;
        string shown = model.Variables[model.VariableIndex(variable ?? model.Variables[0])];
        bool isForced = model.WithoutIdleTerms(range.Name).Equations.UsesTime;
        string? other = isForced ? null : model.Variables.FirstOrDefault(name => name != shown);
        double[] values = range.Values(Slider.Allowed(count));
        double start = model.Notes.Start, end = start + (until ?? Duration(diagram, range));
        Trajectory?[] runs = Work.InParallel(values, value => TrySimulate(ModelAt(diagram, value), end));

        ParameterRange window = Window(diagram, range, shown, runs);
        ParameterRange? otherWindow = other is null ? null : Window(diagram, range, other, runs);
        (double, double) across = (range.At(-MarkerMargin), range.At(1 + MarkerMargin));
        Figure branches = diagram.Plot(shown).WithoutLegend().Limits(across, (window.Low, window.High)).Titled("diagram");
        Figure Draw(double value, Trajectory? run)
        {
            Figure marked = branches.VerticalLine(value, ink: Ink.Blue, dash: Dash.Solid);
            Figure blank = new Figure(model.Label("t"), model.Label(shown)).Titled("the solution blows up");
            Figure course = run?.Plot(shown).Titled("time course") ?? blank;
            course = course.Limits((start, end), (window.Low, window.High));
            if (otherWindow is null)
            {
                return Figure.Row(marked, course);
            }
            Figure portrait = ModelAt(diagram, value).PhasePortrait(window, otherWindow).Plot(run is null ? [] : [run]);
            return Figure.Row(marked, portrait.WithoutLegend().Titled("phase portrait"), course);
        }
        return Slider.Of(values.Zip(runs), at => (Slider.Label(range, at.First), Draw(at.First, at.Second).Sized(PanelWidth, PanelHeight)));
    }

    /// <summary>A conserved total is set through the variable that is computed from it.</summary>
    internal static Model ModelAt(OneParameterDiagram diagram, double value) =>
        diagram.Totals.FirstOrDefault(total => total.Name == diagram.Range.Name) is { } varied
            ? diagram.Model.With(varied.Removed, diagram.Model.InitialState[varied.Removed] + value - varied.Value)
            : diagram.Model.With(diagram.Range.Name, value);

    private static Trajectory? TrySimulate(Model model, double end)
    {
        try
        {
            return model.Simulate(end);
        }
        catch (ComputationException)
        {
            return null;
        }
    }

    private static IEnumerable<T> Within<T>(IEnumerable<Branch<T>> branches, ParameterRange range) where T : ISolution =>
        branches.SelectMany(branch => branch.Solutions.Where((_, i) => range.Contains(branch.Values[i])));

    private static double Duration(OneParameterDiagram diagram, ParameterRange range)
    {
        // Samples crowd where a period diverges, so a low quantile is the typical one.
        static double? LowerQuartile(IEnumerable<double> values)
        {
            double[] sorted = [.. values.Where(value => value > 0 && double.IsFinite(value)).Order()];
            return sorted.Length > 0 ? sorted[sorted.Length / 4] : null;
        }
        IEnumerable<double> periods = Within(diagram.CycleBranches, range).Select(cycle => cycle.Period);
        static double Decay(Equilibrium rest) => 1 / rest.Eigenvalues.Min(rate => Math.Abs(rate.Real));
        IEnumerable<double> decays = Within(diagram.EquilibriumBranches, range).Select(Decay);
        IEnumerable<SimulatedSample> samples = diagram.Samples.Where(sample => range.Contains(sample.Value));
        // A few bursts hold many beats. A run that never repeats is shown for a part of the time that it took to tell.
        double? simulated = LowerQuartile(samples.Select(sample => BurstsShown * sample.Period ?? sample.Duration / BeatsShown));
        return simulated ?? BeatsShown * LowerQuartile(periods) ?? DecaysShown * LowerQuartile(decays) ?? DecaysShown;
    }

    /// <summary>An interval of a variable that holds every run, and what the diagram shows of it within the range.</summary>
    private static ParameterRange Window(OneParameterDiagram diagram, ParameterRange range, string variable, Trajectory?[] runs)
    {
        AxisScale drawn = AxisScale.Of(diagram.Plot(variable).Limits(x: (range.Low, range.High)).Frame.Panel!, vertical: true);
        var (low, high) = AxisScale.Extent(runs.SelectMany(run => run?[variable] ?? []).DefaultIfEmpty(drawn.Low), RunMargin);
        return ParameterRange.Vary(variable, Math.Min(low, drawn.Low), Math.Max(high, drawn.High));
    }
}
