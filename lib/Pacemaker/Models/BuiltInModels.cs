namespace Pacemaker.Models;

/// <summary>The files of data/models, which are built into the library.</summary>
internal static class BuiltInModels
{
    public static IEnumerable<string> Files =>
        typeof(Model).Assembly.GetManifestResourceNames()
            .Where(name => name.EndsWith(".ode", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal);

    public static Model Read(string file) => Model.Parse(Text(file), file);

    public static string Text(string file)
    {
        using var reader = new StreamReader(typeof(Model).Assembly.GetManifestResourceStream(file)!);
        return reader.ReadToEnd();
    }
}
