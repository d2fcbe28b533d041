using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>Figures and tables of what simulations add to a diagram. It is always drawn as marks, and never as a line.</summary>
public static class SimulatedViews
{
    private const double CrossSize = 4.5, PeakSize = 2.4;

    /// <summary>
    /// The orbit diagram: every peak of a variable, by default the first, against the parameter. It shows only what attracts.
    /// A doubling splits a line, each spike of a burst has its own, and chaos fills a band.
    /// </summary>
    public static Figure PlotPeaks(this OneParameterDiagram diagram, string? variable = null)
    {
        string shown = diagram.Model.Variables[diagram.Model.VariableIndex(variable ?? diagram.Model.Variables[0])];
        Figure figure = Figure.Over(diagram.Model, diagram.Range, $"peaks of {diagram.Model.Label(shown)}");
        foreach (Stretch<Equilibrium> stretch in Stable(diagram.EquilibriumBranches))
        {
            figure = figure.Line(stretch.Values, stretch.Solutions.Select(rest => rest[shown]), Ink.Black, legend: "stable equilibria");
        }
        foreach (Stretch<Cycle> stretch in Stable(diagram.CycleBranches))
        {
            // The k-th highest peaks make a line, which breaks where a cycle has fewer.
            double[][] peaks = [.. stretch.Solutions.Select(cycle => Peaks(cycle, shown).OrderDescending().ToArray())];
            for (int k = 0; k < peaks.Max(heights => heights.Length); k++)
            {
                IEnumerable<double> line = peaks.Select(heights => k < heights.Length ? heights[k] : double.NaN);
                figure = figure.Line(stretch.Values, line, Ink.Magenta, legend: "stable cycles");
            }
        }
        return figure.Marks(diagram, sample => sample.Peaks(shown), Marker.Dot);
    }

    /// <summary>The behaviour, period, spikes and extremes of each sample.</summary>
    public static DataFrame Table(this SimulatedStretch stretch) => Tables.Of(
    [
        Tables.Column("parameter", stretch.Samples.Select(sample => sample.Value)),
        Tables.Column("behaviour", stretch.Samples.Select(sample => SolutionViews.Words(sample.Behaviour))),
        Tables.Column("period", stretch.Samples.Select(sample => sample.Period)),
        Tables.Column("spikes", stretch.Samples.Select(sample => (double?)sample.Spikes)),
        .. Tables.Columns(stretch.Samples.Select(sample => sample.Minimum), "min "),
        .. Tables.Columns(stretch.Samples.Select(sample => sample.Maximum), "max "),
    ]);

    /// <summary>Shades what each stretch covers of a variable, and marks the extremes of its samples.</summary>
    internal static Figure Bands(this Figure figure, OneParameterDiagram diagram, int variable)
    {
        foreach (IReadOnlyList<SimulatedSample> samples in diagram.Simulated.Select(stretch => stretch.Samples).Where(all => all.Count > 1))
        {
            IEnumerable<double> values = samples.Select(sample => sample.Value);
            IEnumerable<double> lower = samples.Select(sample => sample.Minimum[variable]);
            IEnumerable<double> upper = samples.Select(sample => sample.Maximum[variable]);
            figure = figure.Fill(values.Concat(values.Reverse()), upper.Concat(lower.Reverse()), Ink.Sky.Lighter(0.82));
        }
        return figure.Marks(diagram, sample => [sample.Minimum[variable], sample.Maximum[variable]]);
    }

    /// <summary>Marks some measures of each sample, in the colour of its behaviour.</summary>
    internal static Figure Marks(
        this Figure figure, OneParameterDiagram diagram, Func<SimulatedSample, IEnumerable<double>> measures, Marker shape = Marker.Cross)
    {
        foreach (var alike in diagram.Samples.GroupBy(sample => sample.Behaviour).OrderBy(kind => kind.Key))
        {
            (double X, double Y)[] dots = [.. alike.SelectMany(sample => measures(sample).Select(y => (sample.Value, y)))];
            Ink ink = ((Ink[])[Ink.Green, Ink.Blue, Ink.Orange, Ink.Grey])[(int)alike.Key];
            double size = shape == Marker.Cross ? CrossSize : PeakSize;
            string legend = $"simulated: {SolutionViews.Words(alike.Key)}";
            if (dots.Length > 0)
            {
                figure = figure.Markers(dots.Select(dot => dot.X), dots.Select(dot => dot.Y), ink, shape, legend, size);
            }
        }
        return figure;
    }

    private static IEnumerable<Stretch<T>> Stable<T>(IEnumerable<Branch<T>> branches) where T : ISolution =>
        branches.SelectMany(branch => branch.Stretches).Where(stretch => stretch.IsStable);

    private static IEnumerable<double> Peaks(Cycle cycle, string variable)
    {
        // Begun and ended at its lowest, the course holds each peak once.
        Reading[] course = [.. cycle.Times.Zip(cycle[variable], (time, value) => new Reading(time, value))];
        int lowest = course.Index().MinBy(at => at.Item.Value).Index;
        return Spikes.Peaks([.. course[lowest..], .. course[..(lowest + 1)]], Spikes.LeastProminence).Select(peak => peak.Value);
    }
}
