namespace Pacemaker.Tests;

/// <summary>Planes from textbooks and other programs' manuals, with no option tuned for any.</summary>
public class FieldPlaneTests
{
    public static TheoryData<string> Planes => [.. FieldCase.All.Where(one => one.Vary.Count == 2).Select(one => one.Name)];

    [Theory, MemberData(nameof(Planes))]
    public void In_two_parameters(string name)
    {
        FieldCase known = FieldCase.Named(name);
        TwoParameterDiagram diagram = known.Load().Diagram(known.Ranges[0], known.Ranges[1], known.Options);
        known.AssertPoints(diagram.Points);
        Assert.All(known.Curves ?? [], count => Assert.Equal(count.Value, diagram.CurvesOf(Enum.Parse<Bifurcation>(count.Key)).Count));
        HashSet<Census> expected = [.. (known.Regions ?? []).Select(counts => new Census(counts[0], counts[1], counts[2], counts[3]))];
        HashSet<Census> found = [.. diagram.Regions.Select(region => region.Census)];
        Assert.Empty(expected.Except(found));
        Assert.Empty(known.Only ? found.Except(expected) : []);
        Assert.Empty(known.Quiet ? diagram.Warnings : []);
        // The stable cycles amid its chaos lie on no branch from a Hopf point. Only runs lead to their folds, which have cusps.
        Assert.True(name != "lorenz84-wide" || diagram.Points.Any(point => point.Kind == Bifurcation.CPC));
        // Chaos has endless curves. Every other plane is complete.
        bool isChaotic = name.StartsWith("lorenz84", StringComparison.Ordinal);
        Assert.DoesNotContain(diagram.WarningDetails, warning => warning.Kind == WarningKind.Budget && !isChaotic);
    }
}
