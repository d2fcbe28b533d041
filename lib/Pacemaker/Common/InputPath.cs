namespace Pacemaker.Common;

/// <summary>Finds the files that the library is asked to read.</summary>
internal static class InputPath
{
    /// <summary>Where a relative path is sought if the current folder lacks it. The tool sets it on moving to a notebook's.</summary>
    public static string? SecondFolder { get; set; }

    public static string Find(string path) =>
        SecondFolder is { } folder && !Path.Exists(path) && File.Exists(Path.Combine(folder, path)) ? Path.Combine(folder, path) : path;
}
