using System.Globalization;
using System.Numerics;
using System.Reflection;
using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>Makes tables, and writes them as CSV.</summary>
public static class Tables
{
    /// <summary>
    /// A table with one column for each property or field of the rows, which may be anonymous objects or tuples.
    /// An underscore in a name becomes a space.
    /// Plain numbers or texts make one column.
    /// </summary>
    public static DataFrame ToTable<T>(this IEnumerable<T> rows)
    {
        const BindingFlags Members = BindingFlags.Public | BindingFlags.Instance;
        T[] all = [.. rows];
        DataFrameColumn ColumnOf(string name, Type type, Func<object?, object?> read) =>
            Column(name.Replace('_', ' '), type, [.. all.Select(row => read(row))]);
        if (typeof(T).IsPrimitive || typeof(T) == typeof(string))
        {
            return Of(ColumnOf("value", typeof(T), row => row));
        }
        var properties = typeof(T).GetProperties(Members).Where(property => property.GetIndexParameters().Length == 0);
        return Of(
        [
            .. properties.Select(property => ColumnOf(property.Name, property.PropertyType, property.GetValue)),
            .. typeof(T).GetFields(Members).Select(member => ColumnOf(member.Name, member.FieldType, member.GetValue)),
        ]);
    }

    /// <summary>A table with one row for each item. The properties of what <paramref name="row"/> returns are its columns.</summary>
    public static DataFrame Of<T, TRow>(IEnumerable<T> items, Func<T, TRow> row) => items.Select(row).ToTable();

    /// <summary>Names and values as a table.</summary>
    public static DataFrame Table(this NamedValues values) => Of(Column("name", values.Names), Column("value", values.ToArray()));

    /// <summary>
    /// The table as CSV. Numbers read back exactly, and text that a spreadsheet would run as a formula gets a leading apostrophe.
    /// </summary>
    public static string ToCsv(this DataFrame table)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        Csv.WriteRow(text, table.Columns.Select(column => column.Name));
        foreach (DataFrameRow row in table.Rows)
        {
            Csv.WriteRow(text, row);
        }
        return text.ToString();
    }

    /// <summary>Writes the table as a CSV file that a spreadsheet opens rightly, Greek names included.</summary>
    public static void Save(this DataFrame table, string path) => AtomicFile.Write(path, Csv.FileBytes(table.ToCsv()));

    /// <summary>A table of these columns. A repeated name gains a number, since a model may call a variable anything.</summary>
    internal static DataFrame Of(params IEnumerable<DataFrameColumn> columns)
    {
        var table = new DataFrame();
        foreach (DataFrameColumn column in columns)
        {
            string name = column.Name;
            for (int copy = 2; table.Columns.IndexOf(column.Name) >= 0; copy++)
            {
                column.SetName($"{name} ({copy})");
            }
            table.Columns.Add(column);
        }
        return table;
    }

    /// <summary>A column for each name of the rows, which all have the same names.</summary>
    internal static IEnumerable<DataFrameColumn> Columns(IEnumerable<NamedValues> rows, string prefix = "")
    {
        NamedValues[] all = [.. rows];
        return (all.FirstOrDefault()?.Names ?? []).Select(name => Column(prefix + name, all.Select(row => row[name])));
    }

    internal static DataFrameColumn Column(string name, IEnumerable<double> values) => new DoubleDataFrameColumn(name, values);

    internal static DataFrameColumn Column(string name, IEnumerable<double?> values) => new DoubleDataFrameColumn(name, values);

    internal static DataFrameColumn Column(string name, IEnumerable<int> values) => new Int32DataFrameColumn(name, values);

    internal static DataFrameColumn Column(string name, IEnumerable<bool> values) => new BooleanDataFrameColumn(name, values);

    internal static DataFrameColumn Column(string name, IEnumerable<string?> values) => new StringDataFrameColumn(name, values);

    /// <summary>A value as short text, the same in every locale.</summary>
    internal static string Describe(object? value) => value switch
    {
        null => "",
        string text => text,
        bool flag => flag ? "yes" : "no",
        EquilibriumType type => SolutionViews.Words(type),
        double number => number.Show(),
        Complex z => z.Show(digits: 6),
        System.Collections.IEnumerable items and not NamedValues => string.Join(", ", items.Cast<object?>().Select(Describe)),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private static DataFrameColumn Column(string name, Type type, object?[] values) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        var t when t == typeof(double) => Column(name, values.Cast<double?>()),
        var t when t == typeof(int) => new Int32DataFrameColumn(name, values.Cast<int?>()),
        var t when t == typeof(bool) => new BooleanDataFrameColumn(name, values.Cast<bool?>()),
        _ => Column(name, values.Select(Describe)),
    };
}
