using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Each check of a plane, on a model with a border that no curve can show.</summary>
public class PlaneAuditTests
{
    private const string Bautin = "par a=0, b=0; r=x^2+y^2; g=a+b*r-r^2; x'=g*x-y; y'=x+g*y";

    private static void Warns(string expected, TwoParameterDiagram diagram) =>
        Assert.Contains(diagram.WarningDetails, warning => warning.Kind == WarningKind.Missing && warning.Message.Contains(expected));

    // The cycles leave the bounds just after their birth, so the region beyond the curve has none.
    [Fact]
    public void Neighbours_that_differ_by_the_wrong_number_are_a_warning() =>
        Warns("two sides of a curve of HB", Of(Bautin).Within("x", high: 0.02).Diagram(Vary("a", -1, 1), Vary("b", -2, -1)));

    // The fold makes a stable equilibrium, which a switch makes unstable just beside it. The number of equilibria is right.
    [Fact]
    public void Neighbours_that_differ_by_the_wrong_stability_are_a_warning() =>
        Warns("two sides of a curve of SN", Of("par a=0, b=0; x'=a-x^2; y'=y*sign(a-0.01)").Diagram(Vary("a", -1, 1), Vary("b", 0, 1)));

    [Fact]
    public void A_curve_that_theory_calls_for_and_that_is_not_found_is_a_warning() =>
        Warns("No curve of SNC was found from the GH", Of(Bautin).Within("x", high: 1e-3).Diagram(Vary("a", -1, 1), Vary("b", -1, 1.1)));

    [Fact]
    public void A_linear_model_has_no_cycles_to_miss()
    {
        TwoParameterDiagram diagram = Of("par a=0, b=0; x'=(a+b)*x-y; y'=x").Diagram(Vary("a", -1, 1), Vary("b", -0.3, 0.4));
        Assert.Equal(Criticality.Degenerate, Assert.Single(diagram.Curve("HB").Parts).Criticality);
        Assert.DoesNotContain(diagram.WarningDetails, warning => warning.Kind == WarningKind.Missing);
    }

    [Fact]
    public void A_curve_that_stalls_inside_the_window_is_a_warning_that_says_what_to_do()
    {
        // The fold lies at a = 0, and the equations have no value above b = 0.6.
        TwoParameterDiagram diagram = Of("par a=0, b=0; x'=a-(x-sqrt(0.6-b)^3)^2").Diagram(Vary("a", -1, 1), Vary("b", 0, 1));
        AnalysisWarning stall = Assert.Single(diagram.WarningDetails, warning => warning.Message.Contains("A curve of SN stops"));
        Assert.Equal(0.6, stall.Places[0]["b"], 1e-3);
        Assert.Contains($"{stall.Message} The diagram in a alone", $"{diagram}");
    }

    [Fact]
    public void Every_point_of_codimension_two_has_its_theory() =>
        Assert.Equal(Enum.GetValues<Bifurcation>().Where(kind => kind >= Bifurcation.CP), Theory.Kinds.Order());
}
