namespace Pacemaker;

/// <summary>The three forms of the smooth muscle cell of Fatoyinbo et al. 2020.</summary>
public static class SmoothMuscle
{
    /// <summary>Voltage v, potassium gating n and calcium Ca, in mV, s and nM, with the paper's Table 1.</summary>
    public static Model Full => field ??= BuiltInModels.Read("smooth-muscle-full.ode");

    /// <summary>The full cell with v3 held at its upper bound, which leaves v and n.</summary>
    public static Model Reduced => field ??= BuiltInModels.Read("smooth-muscle-reduced.ode");

    /// <summary>The reduced cell in V and N, without units. Its parameters are Table 1 scaled exactly, not the rounded Table 2.</summary>
    public static Model Dimensionless => field ??= BuiltInModels.Read("smooth-muscle.ode");
}
