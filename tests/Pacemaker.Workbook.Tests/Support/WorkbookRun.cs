using System.Globalization;
using CsvHelper;

namespace Pacemaker.Workbook.Tests;

/// <summary>One run of the whole workbook with its worked answers, shared by the tests that look at it.</summary>
public sealed class WorkbookRun : IDisposable
{
    public const string FirstCell = """
        #r "../build/Pacemaker.Notebooks.dll"
        #r "../build/Pacemaker.dll"
        using Pacemaker;
        using Pacemaker.Notebooks;
        using static Pacemaker.ParameterRange;

        Notebook.Setup();
        """;

    public WorkbookRun() => Outcome = new Shell(Shell.Checkout).Pacemaker("reproduce", "--answers", "--out", Output.Folder);

    public static TheoryData<string> Names => [.. Directory.GetFiles(Path.Combine(Shell.Checkout, "notebooks"), "*.ipynb").Select(path => Path.GetFileNameWithoutExtension(path)).Order()];

    public Scratch Output { get; } = new();

    public Outcome Outcome { get; }

    public static string Stored(string name) => Path.Combine(Shell.Checkout, "notebooks", name + ".ipynb");

    public static List<Dictionary<string, string>> ReadCsv(string text)
    {
        using var reader = new CsvReader(new StringReader(text), CultureInfo.InvariantCulture);
        return [.. reader.GetRecords<dynamic>().Cast<IDictionary<string, object>>().Select(row => row.ToDictionary(cell => cell.Key, cell => (string)cell.Value))];
    }

    public void Dispose() => Output.Dispose();
}
