using System.Text.Json;

namespace Pacemaker.Tests;

/// <summary>A diagram of data/reference/field, with its right answer.</summary>
internal sealed record FieldCase(
    string Group, string Name, string Model, Dictionary<string, double[]> Vary, Dictionary<string, double> Set, string[] Flags, string[] Complete,
    FieldCase.Point[] Expect, int[][] Regions, Dictionary<string, int> Curves, FieldCase.Counts[] Present, FieldCase.Motion[] Shows, bool Quiet, bool Only)
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "data", "reference", "field");

    public static readonly FieldCase[] All = JsonSerializer.Deserialize<FieldCase[]>(File.ReadAllText(Path.Combine(Folder, "diagrams.json")), JsonSerializerOptions.Web)!;

    public sealed record Point(string Kind, Dictionary<string, double> At, double Tolerance, int? Copies, string Criticality)
    {
        public bool Is(SpecialPoint found) => $"{found.Kind}" == Kind && At.All(pair => Math.Abs(found.Parameters[pair.Key] - pair.Value) <= Tolerance);
    }

    public sealed record Counts(double At, int? StableEquilibria, int? UnstableEquilibria, int? StableCycles, int? UnstableCycles, bool Exactly);

    public sealed record Motion(double At, string Variable, double[] Extremes, double? Period);

    public ParameterRange[] Ranges => [.. Vary.Select(pair => ParameterRange.Vary(pair.Key, pair.Value[0], pair.Value[1]))];

    public DiagramOptions Options => new() { Cycles = Flags?.Contains("--no-cycles") != true };

    public string Text => File.ReadAllText(Path.Combine(Folder, Model));

    public static FieldCase Named(string name) => All.Single(one => one.Name == name);

    public Model Load()
    {
        Model model = Pacemaker.Model.Parse(Text).With(Set ?? []);
        // Every bound in the list is a lower one at 0.
        return Group == "bounds" || Flags?.Contains("--positive") == true ? model.Positive() : model;
    }

    /// <summary>Each listed point is there, no more often than listed, and no other of a kind whose list is complete.</summary>
    public void AssertPoints(IReadOnlyList<SpecialPoint> points, Func<Point, bool>? isInside = null)
    {
        foreach (Point wanted in Expect.Where(isInside ?? (_ => true)))
        {
            SpecialPoint[] hits = [.. points.Where(wanted.Is)];
            Assert.True(hits.Length >= 1 && hits.Length <= (wanted.Copies ?? 1), $"{Name}: {hits.Length} {wanted.Kind} at {string.Join(", ", wanted.At)}");
            Assert.True(wanted.Criticality is null || wanted.Criticality.Equals($"{hits[0].Criticality}", StringComparison.OrdinalIgnoreCase));
        }
        Assert.Empty(points.Where(point => Complete.Contains($"{point.Kind}") && !Expect.Any(wanted => wanted.Is(point))).Select(point => $"{Name}: {point}"));
    }
}
