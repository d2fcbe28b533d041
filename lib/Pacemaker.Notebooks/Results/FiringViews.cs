using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>Figures and tables of spike trains and sweeps.</summary>
public static class FiringViews
{
    // Counts from this one up share two colours, which still shows spikes being added one by one.
    private const int ManySpikes = 13;
    private const int NoPeriod = ManySpikes + 2;

    private static readonly int[] CountColours =
        [0xF4F4F4, 0xBFDDF2, 0x3F8FD2, 0x00926A, 0xF5CF47, 0xEE8A00, 0xD5361B, 0xF2A7CF, 0x8E5BC4, 0x9AD27F, 0x8C5A2B, 0x39D0D0, 0xCC1FB4, 0x3350B0, 0x9AA5E0];

    /// <summary>Draws each interval against the time of the spike that ends it.</summary>
    public static Figure Plot(this SpikeTrain train) =>
        new Figure(train.Model.Label("t"), IntervalLabel(train.Model)).Markers(train.Times.Skip(1), train.Intervals, Ink.Blue, size: 4);

    /// <summary>Along one axis, draws the intervals at each point, in grey where undecided. Over two, draws the map.</summary>
    public static Figure Plot(this FiringSweep sweep)
    {
        if (sweep.Axes is not [var axis])
        {
            return sweep.Map.Plot().Axes(sweep.Model.Label(sweep.Axes[0].Range.Name), sweep.Model.Label(sweep.Axes[1].Range.Name));
        }
        var figure = new Figure(sweep.Model.Label(axis.Range.Name), IntervalLabel(sweep.Model)).Limits(x: (axis.Range.Low, axis.Range.High));
        var dots = sweep.Patterns.SelectMany((pattern, i) => pattern.Intervals.Select(interval => (X: axis[i], Y: interval, pattern.Class)));
        foreach (var group in dots.GroupBy(dot => dot.Class == FiringClass.Tonic ? FiringClass.Bursting : dot.Class).OrderByDescending(group => group.Key))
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
        const string Label = "spikes a period";
        SweepAxis x = map.Axes[0];
        if (map.Axes is not [_, var y])
        {
            ILookup<bool, int> points = Enumerable.Range(0, x.Count).ToLookup(map.IsAperiodic);
            Figure With(Figure figure, IEnumerable<int> chosen, Ink ink, string? legend) =>
                chosen.Any() ? figure.Markers(chosen.Select(i => x[i]), chosen.Select(i => (double)map.Counts[i]), ink, legend: legend, size: 4) : figure;
            return With(With(new Figure(x.Range.Name, Label), points[false], Ink.Blue, null), points[true], Ink.Black, "no period");
        }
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
        return new Figure(x.Range.Name, y.Range.Name)
            .ClassMap(classes, (x.Range.Low, x.Range.High), (y.Range.Low, y.Range.High), Label, [.. present.Select(Key)]);
    }

    /// <summary>The varied values, the spike count, the class and the period of each point.</summary>
    public static DataFrame Table(this FiringSweep sweep) => Tables.Of(
    [
        .. sweep.Axes.Select((axis, k) => Tables.Column(axis.Range.Name, sweep.Patterns.Select((_, point) => SweepJob.ValuesAt(sweep.Axes, point)[k]))),
        Tables.Column("spikes", sweep.Map.Counts),
        Tables.Column("class", sweep.Patterns.Select(pattern => pattern.ClassWord)),
        Tables.Column("period", sweep.Patterns.Select(pattern => pattern.Period)),
    ]);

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
