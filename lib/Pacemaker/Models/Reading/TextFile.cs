using System.Text;
using System.Text.Unicode;

namespace Pacemaker.Models;

/// <summary>The one place that turns a user's file into text.</summary>
internal static class TextFile
{
    private const int WesternCodePage = 1252;

    // UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
    private static readonly Encoding[] Marked =
        [Encoding.UTF32, new UTF32Encoding(true, true), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];

    /// <summary>Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else a Windows code page.</summary>
    public static string Read(string path)
    {
        byte[] bytes = ReadBytes(path);
        bool isZipOrOffice = bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];
        if (isZipOrOffice)
        {
            throw new InputException($"'{path}' is a spreadsheet, a document or an archive, not text. Save it as CSV or plain text.");
        }
        // Old editors pad a file with zeros, or end it with Ctrl-Z.
        string text = EncodingOf(bytes).GetString(bytes).TrimEnd('\0', '\x1A');
        return text.Contains('\0') ? throw new InputException($"'{path}' is not a text file: it holds zero bytes.") : text;
    }

    /// <summary>Gives every line the same end, and undoes what word processors and PDF files do to blanks and minus signs.</summary>
    public static string Plain(string text)
    {
        var plain = new StringBuilder(text.Length);
        foreach (char letter in text.Replace("\r\r\n", "\n").Replace("\r\n", "\n"))
        {
            _ = letter switch
            {
                '\uFEFF' or '\u200B' or '\u200E' or '\u200F' or '\u00AD' => plain,
                '\r' => plain.Append('\n'),
                '\u2212' or '\u2010' or '\u2011' or '\u2012' or '\u2013' => plain.Append('-'),
                '\u2019' or '\u2032' => plain.Append('\''),
                not ('\n' or '\t') when char.IsWhiteSpace(letter) => plain.Append(' '),
                _ => plain.Append(letter),
            };
        }
        return plain.ToString();
    }

    private static byte[] ReadBytes(string path)
    {
        try
        {
            using FileStream file = Directory.Exists(path)
                ? throw new IOException("It is a folder.")
                : new FileStream(InputPath.Find(path), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            // A pipe has no length, so the limit is found by reading.
            byte[] bytes = GC.AllocateUninitializedArray<byte>(Limits.TextLength + 1);
            int length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return length <= Limits.TextLength
                ? bytes[..length]
                : throw new InputException($"'{path}' is larger than the limit of {Limits.TextLength} bytes.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot read '{path}': {error.Message}", error);
        }
    }

    private static Encoding EncodingOf(byte[] bytes) =>
        Array.Find(Marked, encoding => bytes.AsSpan().StartsWith(encoding.Preamble)) ?? bytes switch
        {
            [not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!,
        };
}
