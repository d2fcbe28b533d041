using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>What a diagram holds and says when it is cut short, or cannot settle something.</summary>
public class UnfinishedDiagramTests
{
    private static readonly ParameterRange Across = Vary("v1", -0.75, 0.1), Upwards = Vary("v3", -0.85, 0.6);

    [Fact]
    public void Past_its_budget_a_diagram_gives_the_equilibria_first_and_names_the_rest()
    {
        OneParameterDiagram Within(double budget) => Rossler.Diagram(Vary("c", 2, 4.2), new() { Budget = budget });
        OneParameterDiagram brief = Within(5e-4);
        Assert.Equal(Within(1).EquilibriumBranches.Count, brief.EquilibriumBranches.Count);
        Assert.InRange(brief.Points.Count, 0, Within(1).Points.Count - 1);
        Assert.Contains(brief.WarningDetails, warning => warning.Kind == WarningKind.Budget && warning.Message.Contains("--budget"));
        Assert.Equal($"{brief}", $"{Within(5e-4)}");
    }

    [Fact]
    public void A_cancelled_diagram_holds_what_is_settled()
    {
        static object Stopped(string stage, Func<object> diagram)
        {
            using var source = new CancellationTokenSource();
            void Stop(WorkProgress progress) => (progress.Stage.StartsWith(stage, StringComparison.Ordinal) ? source : new()).Cancel();
            return Assert.Throws<CancelledException>(() => Work.Watch(diagram, Stop, source.Token)).Settled;
        }
        var line = (OneParameterDiagram)Stopped("Cycles from", () => Cell.Diagram(Vary("v1", -0.5, -0.125)));
        Assert.Equal("HB SNIC SN", Kinds(line.Points));
        Assert.Contains("cycles from bifurcations", Assert.Single(line.WarningDetails, warning => warning.Kind == WarningKind.Cancelled).Message);
        var plane = (TwoParameterDiagram)Stopped("Regions", () => Cell.Diagram(Across, Upwards));
        Assert.Empty(SmoothMuscleDiagramTests.Unlisted("v1-v3", plane.Points));
        Assert.Empty(plane.Regions);
        Assert.NotEmpty(plane.Curve("HB").Parts);
    }

    [Fact]
    public void A_diagram_reports_progress_and_can_be_cancelled()
    {
        using var source = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() => Work.Watch(() => Cell.Diagram(Vary("v1", -0.75, 0.1), Vary("v3", -0.85, 0.6)), _ => source.Cancel(), source.Token));
    }

    [Theory]
    [InlineData("par p=0; x'=p*x-1", "grow without bound")]
    [InlineData("par p=0; x'=p-sqrt(x); init x=1", "stops at p = ")]
    [InlineData("par p=0; x'=p*x-y; y'=x+p*y; init x=1", "is a centre")]
    [InlineData("par p=0; x'=y; y'=x^3-x+p*y-x^2*y; init x=0.1", "several saddles")]
    [InlineData("par p=0; x'=(2+p)*y*(1-x); y'=-(2+p)*x*(1-x); z'=x*y*(1-x)^2; init x=0.3, y=0.4", "conserves a quantity")]
    public void What_cannot_be_settled_is_a_warning(string model, string expected) =>
        Assert.Contains(Of(model).Diagram(Vary("p", -1, 1)).Warnings, warning => warning.Contains(expected));

    [Fact]
    public void The_warnings_of_slices_reach_the_plane_merged_and_with_both_parameters()
    {
        AnalysisWarning warning = Assert.Single(Of("par a=0, b=0; x'=(a-b)*x-1").Diagram(Vary("a", 0, 1), Vary("b", 0.2, 0.8)).WarningDetails);
        Assert.Equal(WarningKind.Unbounded, warning.Kind);
        Assert.True(warning.Places.Count > 4);
        Assert.All(warning.Places, place => Assert.Equal(place["a"], place["b"], 1e-6));
    }

    [Fact]
    public void A_cascade_is_followed_as_far_as_asked_and_says_where_it_stops()
    {
        OneParameterDiagram diagram = Rossler.Diagram(Vary("c", 2, 4.202));
        double[] c = [.. diagram.Points.Select(point => point["c"])];
        Assert.Equal("PD PD PD PD PD", Kinds(diagram.Points));
        Assert.Equal(4.669, (c[3] - c[2]) / (c[4] - c[3]), 0.05);
        Assert.Contains(Rossler.Diagram(Vary("c", 2, 4.3), new() { Doublings = 1 }).Warnings, warning => warning.Contains("Doublings"));
    }
}
