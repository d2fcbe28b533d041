namespace Pacemaker.Cli;

/// <summary>The files that are built into the tool.</summary>
internal static class EmbeddedFiles
{
    /// <summary>Each file of a folder, by its path within it.</summary>
    public static IEnumerable<(string Path, byte[] Bytes)> Under(string folder)
    {
        var assembly = typeof(EmbeddedFiles).Assembly;
        foreach (string name in assembly.GetManifestResourceNames().Where(name => name.StartsWith(folder, StringComparison.Ordinal)))
        {
            using Stream stream = assembly.GetManifestResourceStream(name)!;
            var bytes = new byte[stream.Length];
            stream.ReadExactly(bytes);
            yield return (name[folder.Length..], bytes);
        }
    }
}
