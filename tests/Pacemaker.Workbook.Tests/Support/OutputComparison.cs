using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Pacemaker.Cli;
using SkiaSharp;

namespace Pacemaker.Workbook.Tests;

/// <summary>
/// Compares two runs of a notebook by their words, numbers and pixels, with room for another machine's rounding.
/// In a cell tagged <c>chaotic</c> rounding grows without bound, so only the words and the sizes of pictures are compared.
/// </summary>
internal static partial class OutputComparison
{
    private const double RelativeGap = 1e-3;

    // Below this a number is a residual or an error, whose digits are themselves rounding.
    private const double Negligible = 1e-5;

    // A changed label or a curve moved by a pixel alters more of a picture than this.
    private const double ChangedPixels = 2e-4;

    public static IEnumerable<string> Differences(NotebookFile stored, NotebookFile fresh) =>
        from cells in stored.Cells.Zip(fresh.Cells)
        where cells.First.IsCode
        let isChaotic = cells.First.HasTag("chaotic")
        from difference in Differences(cells.First.Json["outputs"]!.AsArray(), cells.Second.Json["outputs"]!.AsArray(), isChaotic)
        select $"cell {cells.First.Number}: {difference}";

    private static IEnumerable<string> Differences(JsonArray stored, JsonArray fresh, bool isChaotic)
    {
        if (stored.Count != fresh.Count)
        {
            yield return $"{stored.Count} outputs became {fresh.Count}";
        }
        foreach (var (old, now) in stored.Zip(fresh))
        {
            static string Words(JsonNode? output) => NotebookFile.Joined(output!["text"] ?? output["data"]?["text/plain"]);
            if (!ReadAlike(Words(old), Words(now), isChaotic))
            {
                yield return $"'{Words(old)}' became '{Words(now)}'";
            }
            if (!LookAlike((string?)old!["data"]?["image/png"], (string?)now!["data"]?["image/png"], isChaotic))
            {
                yield return "the picture has changed";
            }
        }
    }

    private static bool ReadAlike(string old, string now, bool isChaotic)
    {
        static string Skeleton(string text) => Number().Replace(text, "#").Replace(" ", "");
        static IEnumerable<double> Numbers(string text) => Number().Matches(text).Select(number => double.Parse(number.Value, CultureInfo.InvariantCulture));
        static bool Agree((double Old, double Now) pair) =>
            Math.Max(Math.Abs(pair.Old), Math.Abs(pair.Now)) < Negligible || Math.Abs(pair.Old - pair.Now) <= RelativeGap * Math.Abs(pair.Old);
        return Skeleton(old) == Skeleton(now) && (isChaotic || Numbers(old).Zip(Numbers(now)).All(Agree));
    }

    private static bool LookAlike(string? old, string? now, bool isChaotic)
    {
        if (old == now || old is null || now is null)
        {
            return old == now;
        }
        using SKBitmap first = SKBitmap.Decode(Convert.FromBase64String(old)), second = SKBitmap.Decode(Convert.FromBase64String(now));
        static bool Differ((SKColor A, SKColor B) p) => Math.Abs(p.A.Red - p.B.Red) + Math.Abs(p.A.Green - p.B.Green) + Math.Abs(p.A.Blue - p.B.Blue) > 150;
        return first.Info.Size == second.Info.Size && (isChaotic || first.Pixels.Zip(second.Pixels).Count(Differ) <= ChangedPixels * first.Width * first.Height);
    }

    [GeneratedRegex(@"-?\d+(\.\d+)?([eE][-+]?\d+)?")]
    private static partial Regex Number();
}
