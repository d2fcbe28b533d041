namespace Pacemaker.Tissues;

/// <summary>A parameter that differs from place to place.</summary>
internal sealed record Heterogeneity(string Parameter, Func<double, double, double> ValueAt);
