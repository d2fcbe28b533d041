using System.Diagnostics.CodeAnalysis;
using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>Figures and tables of tissues. Where a variable is left out, it is the tissue's <see cref="Tissue.Variable"/>.</summary>
public static partial class TissueViews
{
    // More than a page can show.
    private const int MostColumns = 2000;
    private const int ColumnsPerCell = 100;

    // In pixels: the side of a square sheet's map, and the room for its axes and colour bar.
    private const int MapSide = 275, MapMarginX = 145, MapMarginY = 75;

    // A map keeps the sheet's proportions, between these ratios of width to height at which it stays legible.
    private const double Tallest = 1 / 3.0, Widest = 6;

    // The room above and below an animated profile, as a part of its range.
    private const double Margin = 0.05;

    /// <summary>A cable's space-time plot, or a sheet's last frame. <paramref name="range"/> fixes the ends of the colour bar.</summary>
    public static Figure Plot(this TissueRun run, string? variable = null, (double Low, double High)? range = null)
    {
        Tissue tissue = run.Tissue;
        if (tissue.Mesh.IsSheet)
        {
            return run.FinalState.Plot(variable, range);
        }
        MeshAxis axis = tissue.Mesh.X;
        int index = tissue.IndexOf(variable);
        int columns = (int)Math.Min((axis.IsChain ? ColumnsPerCell : 1L) * axis.Nodes, MostColumns);
        // Each cell of a chain is a stripe of its own, where a continuum is shaded from node to node.
        double margin = axis.IsChain ? 0.5 - 0.5 * axis.Nodes / columns : 0;
        double[] x = ParameterRange.Vary("X", tissue.Positions[0] - margin, tissue.Positions[^1] + margin).Values(columns);
        var values = new double[run.Frames.Count, columns];
        foreach ((int row, TissueState frame) in run.Frames.Index())
        {
            ReadOnlySpan<double> nodes = frame.Values(index);
            for (int column = 0; column < columns; column++)
            {
                values[row, column] = columns == nodes.Length
                    ? nodes[column]
                    : tissue.Mesh.Interpolate(nodes, axis.IsChain ? Math.Round(x[column]) : x[column], 0);
            }
        }
        return new Figure(Across(tissue), tissue.Cell.Label("t"))
            .Heatmap(values, (x[0], x[^1]), (0, run.FinalState.Time), tissue.Label(index), range);
    }

    /// <summary>
    /// A cable's profile, or a sheet's map. <paramref name="range"/> fixes the ends of the variable's axis or colour bar.
    /// </summary>
    public static Figure Plot(this TissueState state, string? variable = null, (double Low, double High)? range = null)
    {
        Tissue tissue = state.Tissue;
        int index = tissue.IndexOf(variable);
        (double, double) ends = (tissue.Positions[0], tissue.Positions[^1]);
        double[] values = state.Values(index).ToArray();
        if (!tissue.Mesh.IsSheet)
        {
            Figure profile = new Figure(Across(tissue), tissue.Label(index)).Line(tissue.Positions, values, Ink.Blue).Titled(Moment(state));
            return tissue.Mesh.X.IsChain
                ? profile.Markers(tissue.Positions, values, Ink.Blue, size: 5).Limits(y: range)
                : profile.Limits(ends, range);
        }
        var map = new double[tissue.Mesh.Rows, tissue.Mesh.Columns];
        Buffer.BlockCopy(values, 0, map, 0, values.Length * sizeof(double));
        (double, double) rows = (tissue.RowPositions[0], tissue.RowPositions[^1]);
        double aspect = Math.Clamp((tissue.Mesh.X.To - tissue.Mesh.X.From) / (tissue.Mesh.Y!.To - tissue.Mesh.Y.From), Tallest, Widest);
        int width = MapMarginX + (int)(MapSide * Math.Sqrt(aspect)), height = MapMarginY + (int)(MapSide / Math.Sqrt(aspect));
        return new Figure("X", "Y").Heatmap(map, ends, rows, tissue.Label(index), range).Titled(Moment(state)).Sized(width, height);
    }

    /// <summary>What a probe recorded, against time.</summary>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads extend unrelated types, so no call is ambiguous.")]
    public static Figure Plot(this Probe probe, string? variable = null, Ink? ink = null, string? legend = null)
    {
        variable ??= probe.Tissue.Variable;
        Model cell = probe.Tissue.Cell;
        return new Figure(cell.Label("t"), cell.Label(variable))
            .Line(probe.Trace.Times, probe.Trace[variable], ink ?? Ink.Blue, legend: legend);
    }

    /// <summary>The restitution curve: each beat's duration against the recovery before it.</summary>
    public static Figure PlotRestitution(this IEnumerable<Beat> beats, Ink? ink = null, string? legend = null)
    {
        Beat[] whole = [.. beats.Where(beat => beat is { Duration: not null, Recovery: not null })];
        return whole.Length > 0
            ? new Figure("recovery time before the beat", "duration of the beat")
                .Markers(
                    whole.Select(beat => beat.Recovery!.Value), whole.Select(beat => beat.Duration!.Value), ink ?? Ink.Blue, legend: legend)
            : throw new InputException("A restitution curve needs a whole beat that follows another, and there is none.");
    }

    /// <summary>Each beat's start, duration and recovery.</summary>
    public static DataFrame Table(this IEnumerable<Beat> beats) =>
        beats.Select(beat => new { start = beat.Start, duration = beat.Duration, recovery = beat.Recovery }).ToTable();

    /// <summary>Each beat's departure, arrival and speed.</summary>
    public static DataFrame Table(this IEnumerable<ConductedBeat> beats) =>
        beats.Select(beat => new { departure = beat.Departure, arrival = beat.Arrival, speed = beat.Speed }).ToTable();

    /// <summary>An animation of up to <paramref name="count"/> of the run's frames, all on one scale.</summary>
    public static Slider Animate(this TissueRun run, string? variable = null, int count = 21)
    {
        (double low, double high) = run.Range(run.Tissue.IndexOf(variable));
        double margin = run.Tissue.Mesh.IsSheet ? 0 : Margin * (high - low);
        int shown = Math.Min(count, run.Frames.Count);
        return Slider.Of(
            Enumerable.Range(0, Math.Max(shown, 0))
                .Select(i => run.Frames[(int)Math.Round(i * (run.Frames.Count - 1.0) / Math.Max(shown - 1, 1))]),
            frame => (Moment(frame), frame.Plot(variable, low < high ? (low - margin, high + margin) : null)));
    }

    /// <summary>For each frame, the time and each variable's lowest value, highest value and integral.</summary>
    public static DataFrame Table(this TissueRun run) => Tables.Of(
    [
        Tables.Column("t", run.Frames.Select(frame => frame.Time)),
        .. run.Tissue.Cell.Variables.SelectMany((name, i) => (DataFrameColumn[])
        [
            Tables.Column($"lowest {name}", run.Frames.Select(frame => frame.Range(i).Low)),
            Tables.Column($"highest {name}", run.Frames.Select(frame => frame.Range(i).High)),
            Tables.Column($"total {name}", run.Frames.Select(frame => frame.Total(name))),
        ]),
    ]);

    /// <summary>For each node, its place and every variable.</summary>
    public static DataFrame Table(this TissueState state)
    {
        TissueMesh mesh = state.Tissue.Mesh;
        Site[] places = [.. Enumerable.Range(0, (int)mesh.Count).Select(mesh.Place)];
        DataFrameColumn[] coordinates =
            [Tables.Column("X", places.Select(place => place.X)), Tables.Column("Y", places.Select(place => place.Y))];
        IEnumerable<DataFrameColumn> variables = state.Tissue.Cell.Variables.Select(name => Tables.Column(name, state[name]));
        return Tables.Of([.. coordinates.Take(mesh.IsSheet ? 2 : 1), .. variables]);
    }

    /// <summary>The growth of the disturbance against time, whose slope is the exponent.</summary>
    public static Figure Plot(this TissueLyapunov lyapunov) =>
        new Figure(lyapunov.Tissue.Cell.Label("t"), "ln (growth of a disturbance)").Line(lyapunov.Times, lyapunov.Growth, Ink.Blue);

    internal static string Label(this Tissue tissue, int variable) => tissue.Cell.Label(tissue.Cell.Variables[variable]);

    private static string Across(Tissue tissue) => tissue.Mesh.X.IsChain ? "cell" : "X";

    private static string Moment(TissueState state) => $"{state.Tissue.Cell.Label("t")} = {state.Time.Show(5)}";
}
