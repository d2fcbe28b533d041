using System.Globalization;
using CsvHelper;

namespace Pacemaker.Notebooks;

/// <summary>Writes CSV, and reads the tables built into this assembly.</summary>
internal static class Csv
{
    /// <summary>
    /// What a file must start with for a spreadsheet to read this text as UTF-8. ASCII needs no mark, and other readers prefer none.
    /// </summary>
    public static string MarkFor(string text) => System.Text.Ascii.IsValid(text) ? "" : "\uFEFF";

    public static byte[] FileBytes(string csv) => System.Text.Encoding.UTF8.GetBytes(MarkFor(csv) + csv);

    /// <summary>Starts a file of numbers with the names of its columns.</summary>
    public static void WriteHeader(TextWriter writer, IReadOnlyList<string> names)
    {
        writer.Write(MarkFor(string.Concat(names)));
        WriteRow(writer, names);
    }

    public static void WriteRow(TextWriter writer, IEnumerable<object?> cells)
    {
        writer.Write(string.Join(',', cells.Select(Field)));
        writer.Write('\n');
    }

    /// <summary>The rows of every built-in table whose name starts with <paramref name="prefix"/>.</summary>
    public static IEnumerable<T> ReadBuiltIn<T>(string prefix, Func<IReaderRow, T> parse)
    {
        var assembly = typeof(Csv).Assembly;
        IEnumerable<string> names = assembly.GetManifestResourceNames().Where(name => name.StartsWith(prefix, StringComparison.Ordinal));
        foreach (string name in names.Order(StringComparer.Ordinal))
        {
            using var reader = new CsvReader(new StreamReader(assembly.GetManifestResourceStream(name)!), CultureInfo.InvariantCulture);
            reader.Read();
            reader.ReadHeader();
            while (reader.Read())
            {
                yield return parse(reader);
            }
        }
    }

    private static string Field(object? value)
    {
        string text = Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        if (value is not string)
        {
            return text;
        }
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
        if (!isNumber && (text.TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..]))
        {
            text = "'" + text;
        }
        return text.Any(c => c is ',' or ';' or '"' or '\t' or '\r' or '\n') ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
