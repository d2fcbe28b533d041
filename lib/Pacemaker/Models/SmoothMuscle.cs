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

/// <summary>The files of data/models, which are built into the library.</summary>
internal static class BuiltInModels
{
    public static IEnumerable<string> Files =>
        typeof(Model).Assembly.GetManifestResourceNames().Where(name => name.EndsWith(".ode", StringComparison.Ordinal)).Order(StringComparer.Ordinal);

    public static Model Read(string file)
    {
        using var reader = new StreamReader(typeof(Model).Assembly.GetManifestResourceStream(file)!);
        return Model.Parse(reader.ReadToEnd(), file);
    }
}
