using System.Globalization;

namespace Pacemaker;

/// <summary>The pattern that a bump starts in a cable of smooth muscle cells, by the rule of notebook 20.</summary>
/// <param name="V1">The parameter v1.</param>
/// <param name="Psi">The parameter psi.</param>
/// <param name="Pattern">The pattern's name.</param>
/// <param name="Finer">Its name with twice the nodes.</param>
/// <param name="Longer">Its name in a run of twice the time.</param>
public readonly record struct PatternSample(double V1, double Psi, string Pattern, string Finer, string Longer);

/// <summary>The three forms of the smooth muscle cell of Fatoyinbo et al. 2020.</summary>
public static class SmoothMuscle
{
    /// <summary>Voltage v, potassium gating n and calcium Ca, in mV, s and nM, with the paper's Table 1.</summary>
    public static Model Full => field ??= BuiltInModels.Read("smooth-muscle-full.ode");

    /// <summary>The full cell with v3 held at its upper bound, which leaves v and n.</summary>
    public static Model Reduced => field ??= BuiltInModels.Read("smooth-muscle-reduced.ode");

    /// <summary>The reduced cell in V and N, without units. Its parameters are Table 1 scaled exactly, not the rounded Table 2.</summary>
    public static Model Dimensionless => field ??= BuiltInModels.Read("smooth-muscle.ode");

    /// <summary>The map of patterns that notebook 20 makes, stored from one run. Its values of psi run fastest.</summary>
    public static IReadOnlyList<PatternSample> StoredPatterns => field ??=
    [
        .. from line in BuiltInModels.Text("pattern-map.csv").Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1)
           let cells = line.Split(',', StringSplitOptions.TrimEntries)
           let place = Array.ConvertAll(cells[..2], cell => double.Parse(cell, CultureInfo.InvariantCulture))
           select new PatternSample(place[0], place[1], cells[2], cells[3], cells[4]),
    ];
}
