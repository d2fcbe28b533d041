using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>
/// Figures and tables of travelling waves. Where a variable is left out, it is the tissue's <see cref="Tissue.Variable"/>.
/// </summary>
public static partial class WaveViews
{
    /// <summary>The profile against ζ. A train is drawn over three wavelengths.</summary>
    public static Figure Plot(this Wave wave, string? variable = null, Ink? ink = null, string? legend = null)
    {
        variable ??= wave.Tissue.Variable;
        double[] shifts = wave.Wavelength is { } period ? [-period, 0, period] : [0];
        IReadOnlyList<double> values = wave[variable];
        IEnumerable<double> positions = shifts.SelectMany(shift => wave.Positions.Select(z => z + shift));
        return new Figure("ζ", wave.Model.Label(variable))
            .Line(positions, shifts.SelectMany(_ => values), ink ?? Ink.Blue, legend: legend);
    }

    /// <summary>
    /// The orbit in the plane of two variables of the wave equations, or the space of three, with dots at its equilibria.
    /// </summary>
    public static Figure PlotOrbit(this Wave wave, string x, string y, string? z = null, Ink? ink = null, string? legend = null)
    {
        Model model = wave.Model;
        double[] Ends(string name) => Array.ConvertAll(wave.Profile.Ends, end => end[model.VariableIndex(name)]);
        return new Figure(model.Label(x), model.Label(y), z is null ? null : model.Label(z))
            .Line(wave[x], wave[y], ink ?? Ink.Blue, legend: legend, z: z is null ? null : wave[z])
            .Markers(Ends(x), Ends(y), z: z is null ? null : Ends(z));
    }

    /// <summary>ζ and every variable of the wave equations.</summary>
    public static DataFrame Table(this Wave wave) =>
        Tables.Of([Tables.Column("zeta", wave.Positions), .. wave.Model.Variables.Select(name => Tables.Column(name, wave[name]))]);

    /// <summary>Each wave's kind, speed, width and end states.</summary>
    public static DataFrame Table(this WaveList waves) => waves.Select(wave => new
    {
        kind = wave.Kind,
        speed = wave.Speed,
        width = wave.Width,
        crests = wave.Kind == WaveKind.Pulse ? wave.Crests : (int?)null,
        ahead = wave.Ahead,
        behind = wave.Behind,
    }).ToTable();

    /// <summary>The shot against ζ.</summary>
    public static Figure Plot(this Shot shot, string? variable = null, Ink? ink = null, string? legend = null) =>
        new Figure("ζ", shot.Model.Label(variable ?? shot.Variable))
            .Line(shot.Positions, shot[variable ?? shot.Variable], ink ?? Ink.Blue, legend: legend);

    /// <summary>
    /// The speed against the parameter, or the height if the waves all stand, with a ring at each fold. Unstable stretches are dashed, from
    /// a count of eigenvalues for some 30 of the waves. Without <paramref name="withStability"/>, or where rates may jump, a solid line
    /// says nothing about stability.
    /// </summary>
    public static Figure Plot(this WaveBranch branch, Ink? ink = null, string? legend = null, bool withStability = true) =>
        branch.Waves.All(wave => wave.Speed == 0)
            ? branch.PlotHeight(ink, legend, withStability)
            : PlotMeasure(branch, "speed", wave => wave.Speed, ink, legend, withStability);

    /// <summary>The same figure for the height of the waves.</summary>
    public static Figure PlotHeight(this WaveBranch branch, Ink? ink = null, string? legend = null, bool withStability = true)
    {
        Tissue tissue = branch.Waves[0].Tissue;
        return PlotMeasure(branch, $"height in {tissue.Label(tissue.Lead)}", wave => wave.Height, ink, legend, withStability);
    }

    /// <summary>The same figure for the width of the waves.</summary>
    public static Figure PlotWidth(this WaveBranch branch, Ink? ink = null, string? legend = null, bool withStability = true) =>
        PlotMeasure(branch, "width", wave => wave.Width, ink, legend, withStability);

    /// <summary>The parameter, the speed, the width and the height of each wave.</summary>
    public static DataFrame Table(this WaveBranch branch) => Tables.Of(
        Tables.Column(branch.Parameter, branch.Values),
        Tables.Column("speed", branch.Waves.Select(wave => wave.Speed)),
        Tables.Column("width", branch.Waves.Select(wave => wave.Width)),
        Tables.Column("height", branch.Waves.Select(wave => wave.Height)));

    /// <summary>The curves in the plane of the two parameters, in a colour for each kind.</summary>
    public static Figure Plot(this WaveLimits limits)
    {
        string wave = limits.Wave.Kind == WaveKind.Pulse ? "pulse" : "front";
        Figure figure = Figure.Over(limits.Wave.Model, limits.Horizontal, limits.Vertical);
        foreach (WaveLimit limit in limits.Curves)
        {
            (Ink ink, string what) = limit.Kind switch
            {
                WaveLimitKind.Fold => (Ink.Blue, "folds"),
                WaveLimitKind.Hopf => (Ink.Red, "starts to oscillate"),
                WaveLimitKind.EssentialInstability => (Ink.Green, "loses a stable end state"),
                _ => (Ink.Purple, "splits"),
            };
            NamedValues[] places = [.. limit.Places()];
            string legend = $"the {wave} {what}";
            figure = figure.Line(places.Select(place => place[1]), places.Select(place => place[2]), ink, legend: legend, width: 2);
        }
        return figure;
    }

    /// <summary>The kind, both parameters and the speed of each wave on each curve.</summary>
    public static DataFrame Table(this WaveLimits limits)
    {
        (WaveLimitKind Kind, Wave Wave)[] rows = [.. limits.Curves.SelectMany(limit => limit.Waves.Select(wave => (limit.Kind, wave)))];
        DataFrame table = rows.Select(row => new { kind = row.Kind, speed = row.Wave.Speed }).ToTable();
        return Tables.Of(
        [
            .. table.Columns,
            .. new[] { limits.Horizontal.Name, limits.Vertical.Name }
                .Select(name => Tables.Column(name, rows.Select(row => row.Wave.Model[name]))),
        ]);
    }

    private static Figure PlotMeasure(
        WaveBranch branch, string name, Func<Wave, double> measure, Ink? ink, string? legend, bool withStability)
    {
        withStability &= !branch.Waves[0].Model.Equations.HasJumps;
        (Wave Wave, bool? IsStable)[] points = withStability ? branch.Verdicts : [.. branch.Waves.Select(wave => (wave, (bool?)true))];
        var figure = new Figure(branch.Waves[0].Model.Label(branch.Parameter), name);
        foreach (bool? isStable in points.Select(point => point.IsStable).Distinct().OrderDescending())
        {
            (Dash dash, string verdict) = isStable is { } known
                ? (known ? Dash.Solid : Dash.Dashed, SolutionViews.StabilityOf(known))
                : (Dash.Dotted, "undecided");
            figure = figure.Line(
                points.Select(point => branch.ValueOf(point.Wave)),
                points.Select(point => point.IsStable == isStable ? measure(point.Wave) : double.NaN),
                ink ?? Ink.Blue, dash, withStability ? $"{verdict} {legend}".TrimEnd() : legend);
        }
        Figure Marked(Figure plain, IReadOnlyList<Wave> waves, Marker shape, string what) =>
            waves.Count == 0 ? plain : plain.Markers(waves.Select(branch.ValueOf), waves.Select(measure), shape: shape, legend: what);
        return Marked(Marked(figure, branch.Folds, Marker.Ring, "fold"), withStability ? branch.Undecided : [], Marker.Cross, "undecided");
    }
}
