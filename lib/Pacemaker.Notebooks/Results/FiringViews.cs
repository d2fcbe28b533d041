using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>Figures and tables of spike trains and sweeps.</summary>
public static class FiringViews
{
    private const string CountLabel = "spikes a period";

    // Counts from this one up share two colours, which still shows spikes being added one by one.
    private const int ManySpikes = 13;
    private const int NoPeriod = ManySpikes + 2;

    private static readonly int[] CountColours =
        [0xF4F4F4, 0xBFDDF2, 0x3F8FD2, 0x00926A, 0xF5CF47, 0xEE8A00, 0xD5361B, 0xF2A7CF,
        0x8E5BC4, 0x9AD27F, 0x8C5A2B, 0x39D0D0, 0xCC1FB4, 0x3350B0, 0x9AA5E0];

    /// <summary>Draws each interval against the time of the spike that ends it.</summary>
    public static Figure Plot(this SpikeTrain train) =>
        new Figure(train.Model.Label("t"), IntervalLabel(train.Model)).Markers(train.Times.Skip(1), train.Intervals, Ink.Blue, size: 4);

    /// <summary>Along one axis, draws the intervals at each point, in grey where undecided. Over two, draws the map.</summary>
    public static Figure Plot(this FiringSweep sweep)
    {
        if (sweep.Axes is not [var axis])
        {
            return PlotGrid(sweep.Map, sweep.Model.Label);
        }
        Figure figure = Figure.Over(sweep.Model, axis.Range, IntervalLabel(sweep.Model));
        var dots = sweep.Patterns
            .SelectMany((pattern, i) => pattern.Intervals.Select(interval => (X: axis[i], Y: interval, pattern.Class)));
        var groups = dots.GroupBy(dot => dot.Class == FiringClass.Tonic ? FiringClass.Bursting : dot.Class)
            .OrderByDescending(group => group.Key);
        foreach (var group in groups)
        {
            (Ink ink, string legend, double size) = group.Key switch
            {
                FiringClass.Bursting => (Ink.Blue, "periodic", 2.2),
                FiringClass.Aperiodic => (Ink.Black, "no period found", 1.3),
                _ => (Ink.Grey, "undecided", 1.3),
            };
            figure = figure.Markers(group.Select(dot => dot.X), group.Select(dot => dot.Y), ink, legend: legend, size: size);
        }
        return figure;
    }

    /// <summary>Draws the spike counts: as colours over two axes, or as heights along one.</summary>
    public static Figure Plot(this SpikeMap map)
    {
        if (map.Axes is not [var x])
        {
            return PlotGrid(map, name => name);
        }
        var figure = new Figure(x.Range.Name, CountLabel);
        foreach (IGrouping<bool, int> points in Enumerable.Range(0, x.Count).GroupBy(map.IsAperiodic).OrderBy(points => points.Key))
        {
            (Ink ink, string? legend) = points.Key ? (Ink.Black, "no period") : (Ink.Blue, null);
            figure = figure.Markers(points.Select(i => x[i]), points.Select(i => (double)map.Counts[i]), ink, legend: legend, size: 4);
        }
        return x.Range.IsLogarithmic ? figure.LogX() : figure;
    }

    /// <summary>The varied values, the spike count, the class and the period of each point.</summary>
    public static DataFrame Table(this FiringSweep sweep) => Tables.Of(
    [
        .. sweep.Axes.Select((axis, k) =>
            Tables.Column(axis.Range.Name, sweep.Patterns.Select((_, point) => SweepJob.ValuesAt(sweep.Axes, point)[k]))),
        Tables.Column("spikes", sweep.Map.Counts),
        Tables.Column("class", sweep.Patterns.Select(pattern => pattern.ClassWord)),
        Tables.Column("period", sweep.Patterns.Select(pattern => pattern.Period)),
    ]);

    private static Figure PlotGrid(SpikeMap map, Func<string, string> labelOf)
    {
        (SweepAxis x, SweepAxis y) = (map.Axes[0], map.Axes[1]);
        int Shade(int count, int point) => count switch
        {
            _ when map.IsAperiodic(point) => NoPeriod,
            < 0 => NoPeriod - count,
            < ManySpikes => count,
            _ => ManySpikes + (count - ManySpikes) % 2,
        };
        int[] present = [.. map.Counts.Select(Shade).Distinct().Order()];
        int[,] classes = new int[y.Count, x.Count];
        for (int point = 0; point < map.Counts.Count; point++)
        {
            classes[point % y.Count, point / y.Count] = Array.IndexOf(present, Shade(map.Counts[point], point));
        }
        // A map's cells are equally wide, so along a logarithmic range its axis holds logarithms.
        string Label(ParameterRange range) => range.IsLogarithmic ? $"log₁₀ {labelOf(range.Name)}" : labelOf(range.Name);
        static (double, double) Ends(ParameterRange range) =>
            range.IsLogarithmic ? (Math.Log10(range.Low), Math.Log10(range.High)) : (range.Low, range.High);
        var figure = new Figure(Label(x.Range), Label(y.Range));
        return figure.ClassMap(classes, Ends(x.Range), Ends(y.Range), CountLabel, [.. present.Select(Key)]);
    }

    private static (string Name, Ink Ink) Key(int shade) => shade switch
    {
        < ManySpikes => ($"{shade}", new Ink(CountColours[shade])),
        < NoPeriod => ($"{shade}, {shade + 2}, …", new Ink(CountColours[shade])),
        NoPeriod => ("no period", Ink.Black),
        NoPeriod - FiringPattern.UndecidedCount => ("undecided", Ink.Grey),
        _ => ("blown up", new Ink(0x7A0019)),
    };

    /// <summary>An interval has the unit of time, if the model's label gives one in brackets.</summary>
    private static string IntervalLabel(Model model)
    {
        string time = model.Label("t");
        int unit = time.IndexOf('(');
        return unit >= 0 ? $"interval {time[unit..]}" : "interval";
    }
}
