using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace Pacemaker.Models;

/// <summary>Reads names and values from a table as people save it. Knowing the model's names is what makes the layout certain.</summary>
internal sealed partial class ParameterTable
{
    private static readonly string[] Delimiters = ["\t", ";", ",", "=", "|", " "];
    private static readonly string[] NameHeadings = ["name", "parameter", "symbol", "param", "variable", "names", "parameters"];
    private static readonly string[] ValueHeadings = ["value", "values", "val", "wert", "valeur", "valor", "valore"];

    private readonly string file;
    private readonly string[] names;
    private readonly HashSet<string> known;

    private ParameterTable(string file, string[] names) =>
        (this.file, this.names, known) = (file, names, new HashSet<string>(names, Text.NameComparer));

    private sealed record Row(int Line, string[] Cells, bool IsMalformed = false)
    {
        public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";
    }

    public static Dictionary<string, double> Read(string path, string[] names)
    {
        var table = new ParameterTable(Path.GetFileName(path), names);
        string text = TextFile.Plain(TextFile.Read(path));
        // A blank parts the words of a title too, so it is tried only when nothing else gives a row.
        (bool, int, int) Merit(string delimiter, List<Row> rows) =>
            (delimiter != " " && rows.Exists(table.IsEntry), rows.Count(table.IsEntry), rows.Count(HasNameAndNumber));
        (string delimiter, List<Row> rows) = Delimiters
            .Select(candidate => (Delimiter: candidate, Rows: table.Transposed(Split(text, candidate))))
            .MaxBy(split => Merit(split.Delimiter, split.Rows));
        return table.Values(rows, delimiter);
    }

    private static List<Row> Split(string text, string delimiter)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter,
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = delimiter == " " ? [] : [' '],
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        var rows = new List<Row>();
        for (int line = 1; parser.Read(); line += parser.RawRecord.AsSpan().Count('\n'))
        {
            // A spreadsheet's mark for text is an apostrophe.
            string[] cells = [.. parser.Record!.Select(cell => cell.Trim().TrimStart('\'')).Where(cell => delimiter != " " || cell != "")];
            if (Array.Find(cells, cell => cell != "") is { } first && first[0] is not ('#' or '%'))
            {
                bool hasOpenQuote = parser.RawRecord.AsSpan().Count('"') % 2 == 1;
                rows.Add(new Row(line, cells, IsMalformed: hasOpenQuote && cells.Any(cell => cell.Contains('\n'))));
            }
        }
        return rows;
    }

    private static bool HasNameAndNumber(Row row) =>
        row.Cells.Any(TableNumbers.IsNumber) && row.Cells.Any(cell => cell != "" && char.IsLetter(cell[0]));

    /// <summary>A cell without a unit in brackets after it, as in "gK (nS)".</summary>
    private static string Bare(string cell) =>
        cell.IndexOfAny(['(', '[']) is > 0 and int unit && cell[^1] is ')' or ']' ? cell[..unit].TrimEnd() : cell;

    private static int Heading(Row row, string[] headings) =>
        headings.Select(heading => Array.FindIndex(row.Cells, cell => Bare(cell).IsSameName(heading)))
            .FirstOrDefault(column => column >= 0, -1);

    private bool IsKnown(string cell) => known.Contains(Bare(cell));

    private bool IsEntry(Row row) => row.Cells.Any(IsKnown) && row.Cells.Any(TableNumbers.IsNumber);

    /// <summary>A row of names above one row of values becomes a row for each name.</summary>
    private List<Row> Transposed(List<Row> rows) =>
        rows is [.., var heads, var values] && !rows.Exists(IsEntry) && heads.Cells.Any(IsKnown) && values.Cells.Any(TableNumbers.IsNumber)
            ? [.. Enumerable.Range(0, Math.Max(heads.Cells.Length, values.Cells.Length))
                .Select(column => new Row(values.Line, [heads[column], values[column]]))]
            : rows;

    private Dictionary<string, double> Values(List<Row> rows, string delimiter)
    {
        if (rows.Find(row => row.IsMalformed) is { } open)
        {
            throw Error(open, "A quotation mark is never closed.");
        }
        Row? header = rows.TakeWhile(row => !IsEntry(row)).LastOrDefault(row =>
            Heading(row, ValueHeadings) >= 0 && (Heading(row, NameHeadings) >= 0 || (delimiter != " " && Heading(row, ValueHeadings) > 0)));
        rows = rows[(header is null ? 0 : rows.IndexOf(header) + 1)..];
        Row first = rows.Find(IsEntry) ?? rows.Find(HasNameAndNumber) ?? rows.Find(row => row.Cells.Any(IsKnown))
            ?? throw new InputException(
            $"{file} has no row with a name and a number. It should have rows such as '{names[0]},1.5', "
            + "or one row of names above one row of values.");
        int nameColumn = NameColumn(rows, header, first);
        int valueColumn = header is null ? ValueColumn(rows, first, nameColumn, delimiter) : Heading(header, ValueHeadings);
        if (header is not null && header.Cells.Count(cell => Bare(cell).IsSameName(Bare(header[valueColumn]))) > 1)
        {
            throw Error(header, $"Two columns are headed '{header[valueColumn]}'. Rename the one that is not wanted.");
        }

        rows = rows.FindAll(row => !IsRemark(row, nameColumn, valueColumn, isAbove: header is null && row.Line < first.Line));
        var numbers = new TableNumbers(rows.Select(row => row[valueColumn]), delimiter);
        var values = new Dictionary<string, double>(Text.NameComparer);
        foreach (Row row in rows)
        {
            string name = Bare(row[nameColumn]);
            if (!known.Contains(name))
            {
                throw Error(row, name switch
                {
                    _ when StartsWithName(name) => $"'{name}' is not parted into cells as the other rows are.",
                    "" => "This value has no name.",
                    _ => Text.Unknown("parameter", name, names),
                });
            }
            if (delimiter == "," && header is not null && IsSplitNumber(row, header, valueColumn))
            {
                throw Error(row, $"'{row[valueColumn]},{row[valueColumn + 1]}' may be one number with a comma, or two cells. "
                    + "Write a decimal point, or part the cells with semicolons.");
            }
            (double value, string? fault) = numbers.Read(row[valueColumn]);
            if (values.TryGetValue(name, out double earlier) && earlier != value)
            {
                fault ??= $"is given twice, as {earlier.Show()} and {value.Show()}";
            }
            values[name] = fault is null ? value : throw Error(row, $"The value of '{name}' {fault}.");
        }
        return values;
    }

    private int NameColumn(List<Row> rows, Row? header, Row first)
    {
        int headed = header is null ? -1 : Heading(header, NameHeadings);
        return Enumerable.Range(0, first.Cells.Length)
            .MaxBy(column => (rows.Count(row => IsKnown(row[column])), column == headed,
                first[column] != "" && !TableNumbers.IsNumber(first[column])));
    }

    private int ValueColumn(List<Row> rows, Row first, int nameColumn, string delimiter)
    {
        IEnumerable<int> Numeric(Row row) =>
            Enumerable.Range(0, row.Cells.Length).Where(column => column > nameColumn && TableNumbers.IsNumber(row[column]));
        if (rows.Find(row => IsEntry(row) && Numeric(row).Count() > 1) is { } crowded)
        {
            string ending = delimiter == "," ? ", or, if the comma is a decimal mark, write a point." : ".";
            throw Error(crowded, $"This row has several numbers. Head the wanted column 'value'{ending}");
        }
        int anyNumber = Array.FindIndex(first.Cells, TableNumbers.IsNumber);
        return Numeric(first).FirstOrDefault(anyNumber >= 0 ? anyNumber : nameColumn + 1);
    }

    /// <summary>A title, a heading or a footnote: nothing in it could be meant as a value.</summary>
    private bool IsRemark(Row row, int nameColumn, int valueColumn, bool isAbove)
    {
        string name = row[nameColumn], value = row[valueColumn];
        bool isTitle = isAbove && name.Contains(' ') && !StartsWithName(name);
        bool isTotal = name.ToUpperInvariant() is "TOTAL" or "SUM";
        bool namesEntry = IsEntry(row) || row.Cells.Any(StartsWithName);
        bool mayHoldValue = TableNumbers.IsNumber(value) || namesEntry || (!isAbove && value.Any(char.IsDigit));
        return !IsKnown(name) && (isTitle || isTotal || !mayHoldValue);
    }

    private bool StartsWithName(string cell) =>
        NameThenNumber().Match(cell) is { Success: true } match && known.Contains(match.Groups[1].Value);

    /// <summary>Digits after a whole number, in a cell that has no heading or where a unit should be.</summary>
    private static bool IsSplitNumber(Row row, Row header, int column) =>
        !row[column].Contains('.') && TableNumbers.IsNumber($"{row[column]},{row[column + 1]}") && row[column + 1] != ""
        && (row.Cells.Length > header.Cells.Length || header[column + 1] == ""
            || (header[column + 1].StartsWith("unit", StringComparison.OrdinalIgnoreCase) && row[column + 1] != "1"));

    private InputException Error(Row row, string cause) => new($"{file}, line {row.Line}: {cause}");

    [GeneratedRegex(@"^(\w+)[\s,;=:|]+[-+.]?[0-9]")]
    private static partial Regex NameThenNumber();
}
