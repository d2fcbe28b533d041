using System.Globalization;
using System.Text.RegularExpressions;

namespace Pacemaker.Models;

/// <summary>
/// Reads the numbers of one table. Whether 1,234 is near 1 or near 1000 is settled by the table's other numbers, or refused.
/// </summary>
internal sealed partial class TableNumbers
{
    private readonly bool hasDecimalCommas;
    private readonly bool hasDecimalPoints;
    private readonly bool expectsDecimalCommas;

    /// <summary>Spreadsheets part cells with semicolons where the comma is the decimal mark.</summary>
    public TableNumbers(IEnumerable<string> cells, string delimiter)
    {
        char[] marks = [.. cells.Select(Tidied).Where(cell => Readings(cell).Distinct().Count() == 1).Select(DecimalMark)];
        (hasDecimalCommas, hasDecimalPoints) = (marks.Contains(','), marks.Contains('.'));
        expectsDecimalCommas = !hasDecimalPoints && (hasDecimalCommas || delimiter == ";");
    }

    public static bool IsNumber(string cell) => Readings(Tidied(cell)).Length > 0;

    /// <summary>The value, or why there is none.</summary>
    public (double Value, string? Fault) Read(string cell) => Readings(Tidied(cell)).Distinct().ToArray() switch
    {
        [] => (0, cell == "" ? "is missing" : $"must be a number alone, not '{cell}'"),
        [var only] => double.IsFinite(only) ? (only, null) : (0, $"is too large: '{cell}'"),
        [var withPoint, _] when cell.Contains('.') && !hasDecimalCommas => (withPoint, null),
        [_, var withComma] when cell.Contains(',') && expectsDecimalCommas => (withComma, null),
        var both => (0, $"is ambiguous: '{cell}' may mean {both[0].Show(15)} or {both[1].Show(15)}. "
            + "Write it with a decimal point, and without a thousands separator"),
    };

    /// <summary>The value with a decimal point, if it can be read so, and then the value with a decimal comma.</summary>
    private static double[] Readings(string cell) =>
    [
        .. WithPoint().IsMatch(cell) ? [Parse(cell.Replace(",", ""))] : (double[])[],
        .. WithComma().IsMatch(cell) ? [Parse(cell.Replace(".", "").Replace(',', '.'))] : (double[])[],
    ];

    private static char DecimalMark(string cell)
    {
        char mark = WithPoint().IsMatch(cell) ? '.' : ',';
        return cell.Contains(mark) ? mark : ' ';
    }

    private static double Parse(string digits) => double.Parse(digits.Replace(" ", "").Replace("'", ""), CultureInfo.InvariantCulture);

    /// <summary>Turns a typeset power of ten, such as ×10⁻³, into an exponent.</summary>
    private static string Tidied(string cell)
    {
        const string Raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", Level = "0123456789-+";
        static char Lowered(char c) => Raised.Contains(c) ? Level[Raised.IndexOf(c)] : c;
        return PowerOfTen().Replace(cell, power => "e" + string.Concat(power.Groups[1].Value.Select(Lowered)));
    }

    [GeneratedRegex(@"^[-+]? ?(?:(?:[0-9]+|[1-9][0-9]{0,2}(?:[, '][0-9]{3})+)(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?$")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^[-+]? ?(?:(?:[0-9]+|[1-9][0-9]{0,2}(?:[. '][0-9]{3})+)(?:,[0-9]+)?|,[0-9]+)(?:[eE][-+]?[0-9]+)?$")]
    private static partial Regex WithComma();

    [GeneratedRegex(@" ?[×x*·] ?10(?:\^|(?=[-⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]))([-+⁻⁺]?[0-9⁰¹²³⁴⁵⁶⁷⁸⁹]+)$")]
    private static partial Regex PowerOfTen();
}
