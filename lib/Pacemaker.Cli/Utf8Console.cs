using System.Text;

namespace Pacemaker.Cli;

/// <summary>Makes the console read the tool's output as UTF-8. The console outlives the tool, so it gets its own encoding back.</summary>
internal sealed class Utf8Console : IDisposable
{
    private readonly Encoding before = Console.OutputEncoding;

    public Utf8Console() => Use(new UTF8Encoding(encoderShouldEmitUTF8Identifier: false));

    public void Dispose() => Use(before);

    private static void Use(Encoding encoding)
    {
        try
        {
            if (Console.OutputEncoding.CodePage != encoding.CodePage)
            {
                Console.OutputEncoding = encoding;
            }
        }
        catch (IOException)
        {
            // A process with no console has no code page to set.
        }
    }
}
