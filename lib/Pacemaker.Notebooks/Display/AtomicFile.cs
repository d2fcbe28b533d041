using System.Text;

namespace Pacemaker.Notebooks;

/// <summary>Writes a file whole or not at all, so that a full disk or an interruption loses nothing.</summary>
internal static class AtomicFile
{
    public static void Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public static void Write(string path, byte[] bytes)
    {
        try
        {
            // Renaming would put a plain file in the place of a link, a pipe or a device. The last two have no length,
            // and so nothing to lose.
            var named = new FileInfo(path);
            FileSystemInfo target = named.LinkTarget is null ? named : named.ResolveLinkTarget(returnFinalTarget: true)!;
            if (named.Exists && target is not FileInfo { Exists: true, Length: > 0 })
            {
                File.WriteAllBytes(path, bytes);
                return;
            }
            Write(target.FullName, stream => stream.Write(bytes), draftFolder: Path.GetDirectoryName(target.FullName) ?? path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot write '{path}': {error.Message}", error);
        }
    }

    /// <summary>Writes a draft, forces it to the disk, and then gives it its name. The system's errors are passed on.</summary>
    public static void Write(string path, Action<Stream> content, string draftFolder, bool overwrite = true)
    {
        string draft = Path.Combine(draftFolder, $"{Guid.NewGuid():N}.tmp");
        try
        {
            Directory.CreateDirectory(draftFolder);
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            using (var stream = new FileStream(draft, FileMode.CreateNew))
            {
                content(stream);
                stream.Flush(flushToDisk: true);
            }
            File.Move(draft, path, overwrite);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }
}
