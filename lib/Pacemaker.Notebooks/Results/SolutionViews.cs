using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>Figures and tables of equilibria, cycles and bifurcation points.</summary>
public static class SolutionViews
{
    /// <summary>Draws a variable, by default the first, over one period.</summary>
    public static Figure Plot(this Cycle cycle, string? variable = null)
    {
        variable ??= cycle.Model.Variables[0];
        var axes = new Figure(cycle.Model.Label("t"), cycle.Model.Label(variable));
        return axes.Line(cycle.Times, cycle[variable], Ink.Magenta, DashOf(cycle.IsStable));
    }

    /// <summary>The time and the variables over one period.</summary>
    public static DataFrame Table(this Cycle cycle) =>
        Tables.Of([Tables.Column("t", cycle.Times), .. cycle.Model.Variables.Select(variable => Tables.Column(variable, cycle[variable]))]);

    /// <summary>The state, type and eigenvalues of each equilibrium.</summary>
    public static DataFrame Table(this IEnumerable<Equilibrium> equilibria) => Tables.Of(Columns([.. equilibria]));

    /// <summary>The period, stability, extremes and Floquet multipliers of each cycle.</summary>
    public static DataFrame Table(this IEnumerable<Cycle> cycles) => Tables.Of(Columns([.. cycles]));

    /// <summary>The name, place, normal-form coefficients and residual of each bifurcation.</summary>
    public static DataFrame Table(this IEnumerable<SpecialPoint> points)
    {
        SpecialPoint[] all = [.. points];
        return Tables.Of(
        [
            Tables.Column("point", all.Select(point => point.Name)),
            .. Tables.Columns(all.Select(point => point.Parameters)),
            .. Tables.Columns(all.Select(point => point.State)),
            Tables.Column("details", all.Select(Details)),
            Tables.Column("residual", all.Select(point => point.Residual.Show(1))),
        ]);
    }

    internal static Dash DashOf(bool isStable) => isStable ? Dash.Solid : Dash.Dashed;

    internal static string StabilityOf(bool isStable) => isStable ? "stable" : "unstable";

    /// <summary>An enum's name as words: <c>StableFocus</c> becomes "stable focus".</summary>
    internal static string Words(Enum value) =>
        string.Concat(value.ToString().Select(c => char.IsUpper(c) ? $" {char.ToLowerInvariant(c)}" : $"{c}")).Trim();

    internal static DataFrameColumn[] Columns(IReadOnlyList<Equilibrium> equilibria) =>
    [
        .. Tables.Columns(equilibria.Select(equilibrium => equilibrium.State)),
        Tables.Column("type", equilibria.Select(equilibrium => Words(equilibrium.Type))),
        Tables.Column("eigenvalues", equilibria.Select(equilibrium => Tables.Describe(equilibrium.Eigenvalues))),
    ];

    internal static DataFrameColumn[] Columns(IReadOnlyList<Cycle> cycles) =>
    [
        Tables.Column("period", cycles.Select(cycle => cycle.Period)),
        Tables.Column("stable", cycles.Select(cycle => cycle.IsStable)),
        .. Tables.Columns(cycles.Select(cycle => cycle.Minimum), "min "),
        .. Tables.Columns(cycles.Select(cycle => cycle.Maximum), "max "),
        Tables.Column("multipliers", cycles.Select(cycle => Tables.Describe(cycle.Multipliers))),
    ];

    private static string Details(SpecialPoint point) => string.Join(", ", ((string?[])
    [
        point.Criticality is { } way ? Words(way) : null,
        point.Cycle is { } cycle ? $"period = {cycle.Period.Show()}" : null,
        point.Coefficients.Count > 0 ? point.Coefficients.ToString() : null,
    ]).OfType<string>());
}
