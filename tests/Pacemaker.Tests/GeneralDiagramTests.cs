using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Models from outside the three works, against published or exact values.</summary>
public class GeneralDiagramTests
{
    [Fact]
    public void Lorenz_has_its_pitchfork_homoclinic_orbit_and_Hopf_points()
    {
        OneParameterDiagram diagram = Lorenz.Diagram(Vary("r", 0, 30));
        Assert.Equal("BP HC HB HB", Kinds(diagram.Points));
        Assert.All(diagram.Points.Zip([1, 13.926557407, 470.0 / 19, 470.0 / 19]), pair => Assert.Equal(pair.Second, pair.First["r"], 1e-7));
    }

    [Fact]
    public void A_symmetry_of_a_cycle_breaks_at_a_branch_point_and_the_new_cycles_double()
    {
        OneParameterDiagram diagram = Lorenz.Diagram(Vary("r", 225, 400));
        // The textbook values.
        Assert.Equal(313, diagram["BP"]["r"], 0.1);
        Assert.Equal(229.4, diagram["PD1"]["r"], 0.05);
        Assert.Equal(2, diagram.CyclesAt(300).Count(cycle => cycle.IsStable));
    }

    [Fact]
    public void Hodgkin_and_Huxleys_axon_has_both_of_its_close_doublings()
    {
        Model axon = Of("par I=0; v'=I-120*m^3*h*(v-50)-36*n^4*(v+77)-0.3*(v+54.4); m'=0.1*(v+40)/(1-exp(-(v+40)/10))*(1-m)-4*exp(-(v+65)/18)*m; "
            + "h'=0.07*exp(-(v+65)/20)*(1-h)-h/(1+exp(-(v+35)/10)); n'=0.01*(v+55)/(1-exp(-(v+55)/10))*(1-n)-0.125*exp(-(v+65)/80)*n; init v=-65, m=0.05, h=0.6, n=0.32");
        OneParameterDiagram diagram = axon.Diagram(Vary("I", 0, 200), new() { Doublings = 0 });
        Assert.Equal("SNC SNC PD PD SNC HB HB", Kinds(diagram.Points));
        // The textbook values.
        Assert.All(diagram.Points.Zip([6.26, 7.85, 7.85, 7.92, 7.92, 9.78, 154.53]), pair => Assert.Equal(pair.Second, pair.First["I"], 0.01));
        Assert.Equal(Excitability.TypeII, diagram.Excitability);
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

    [Fact]
    public void Units_do_not_matter()
    {
        Model inSI = Of("par I=0; v'=(I-2e-9*(v+0.06)-8e-9*w*(v+0.084)-2e-9*(1+tanh((v+0.0012)/0.018))*(v-0.12))/2e-11; "
            + "w'=67*(0.5*(1+tanh((v-0.012)/0.0174))-w)*cosh((v-0.012)/0.0348); init v=-0.06");
        var (expected, found) = (MorrisLecar.Diagram(Vary("I", -20, 150)).Points, inSI.Diagram(Vary("I", -2e-11, 1.5e-10)).Points);
        Assert.Equal("SN SNIC HB SNC", Kinds(found));
        Assert.All(expected.Zip(found), pair => Assert.Equal(pair.First["I"], 1e12 * pair.Second["I"], 1e-6));
    }

    [Theory]
    [InlineData(-1000, 3000), InlineData(39.9, 40)]
    public void The_width_of_the_range_does_not_matter(double low, double high)
    {
        OneParameterDiagram diagram = MorrisLecar.Diagram(Vary("I", low, high));
        Assert.Equal(MorrisLecar.Diagram(Vary("I", 0, 100))["SNIC"]["I"], diagram.Onset!["I"], 1e-8);
        Assert.Empty(diagram.Warnings);
    }

    [Fact]
    public void A_canard_explosion_lies_where_its_asymptotic_series_puts_it()
    {
        const double Epsilon = 0.001;
        OneParameterDiagram diagram = Of($"par a=0; x'=(y-x^3/3+x)*1000; y'=a-x; init x=1").Diagram(Vary("a", 0, 1.2));
        Branch<Cycle> branch = Assert.Single(diagram.CycleBranches);
        double[] explosion = [.. branch.Values.Where((_, k) => branch.Solutions[k].Minimum["x"] is > -1.5 and < 0.5)];
        Assert.NotEmpty(explosion);
        Assert.All(explosion, a => Assert.Equal(1 - Epsilon / 8 - 3 * Epsilon * Epsilon / 32, a, 1e-6));
        Assert.Equal("HB", Kinds(diagram.Points));
    }

    [Theory]
    [InlineData(0.05), InlineData(0.1), InlineData(0.12), InlineData(0.2), InlineData(0.5), InlineData(0.7)]
    public void A_stiff_chemical_oscillator_is_followed_from_one_Hopf_point_to_the_other(double start)
    {
        Model oregonator = Of("par f=1; x'=100*(x*(1-x)-f*z*(x-0.0008)/(x+0.0008)); z'=x-z; init z=0.1").With("x", start);
        OneParameterDiagram diagram = oregonator.Diagram(Vary("f", 0.1, 3));
        Assert.Equal("Branch of cycles from HB1 to HB2", $"{Assert.Single(diagram.CycleBranches)}");
        IReadOnlyList<double> spikes = oregonator.Simulate(40).Crossings("x", 0.5);
        Assert.Equal(spikes[^1] - spikes[^2], Assert.Single(diagram.CyclesAt(1)).Period, 1e-4);
    }

    [Fact]
    public void Equilibria_far_from_the_initial_state_are_found() =>
        Assert.Equal(5000, Of("par p=0; x'=p+1e4-(x-5000)^2; y'=-y").Diagram(Vary("p", -2e4, 0))["SN"].State["x"], 1e-4);

    [Fact]
    public void Branches_that_nearly_cross_are_told_apart()
    {
        SpecialPoint fold = Assert.Single(Of("par p=0; x'=p*x-x^3+1e-7").Diagram(Vary("p", -1, 1)).Points);
        Assert.Equal((Bifurcation.SN, Math.Round(3 * Math.Pow(5e-8, 2.0 / 3), 12)), (fold.Kind, Math.Round(fold["p"], 12)));
    }

    [Fact]
    public void A_line_of_equilibria_at_one_value_has_no_bifurcations_along_it()
    {
        // At p = 0 the lines y = 0 and x = 0.5 are equilibria. Only their crossings with the three other branches are points.
        IReadOnlyList<SpecialPoint> points = Of("par p=0; x'=p*x*(2-x-y); y'=y*(x-0.5); init x=1, y=1").Diagram(Vary("p", -0.7, 1)).Points;
        Assert.All(points, point => Assert.Equal((Bifurcation.BP, 0), (point.Kind, Math.Round(point["p"], 9))));
        Assert.Equal(["0, 0", "0.5, 1.5", "2, 0"], points.Select(point => string.Join(", ", point.State.Select(pair => (Math.Round(pair.Value, 6) + 0.0).Show()))).Order());
    }

    [Fact]
    public void An_angle_has_its_equilibria_once()
    {
        OneParameterDiagram diagram = Of("par I=0; x'=1-cos(x)+(1+cos(x))*I").Diagram(Vary("I", -1, 1));
        Assert.Equal(0, Assert.Single(diagram.Points, point => point.Kind == Bifurcation.SNIC)["I"], 1e-10);
        Assert.Equal(2, diagram.EquilibriaAt(-0.5).Count);
        Assert.Empty(diagram.Warnings);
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
    public void A_predator_invades_on_a_curve_of_branch_points()
    {
        TwoParameterDiagram diagram = Of("par K=1, m=0.3; x'=x*(1-x/K)-x*y/(1+x); y'=y*(x/(1+x)-m); init x=0.5, y=0.5").Diagram(Vary("K", 0.1, 4), Vary("m", 0.2, 0.9));
        Assert.All(diagram.Curve("BP").Samples, point => Assert.Equal(point["m"] / (1 - point["m"]), point["K"], 1e-7));
        Assert.All(diagram.Curve("HB").Samples, point => Assert.Equal((1 + point["m"]) / (1 - point["m"]), point["K"], 1e-7));
        Assert.Equal(3, diagram.Regions.Count);
    }

    [Fact]
    public void A_homoclinic_curve_is_followed_in_three_variables()
    {
        TwoParameterDiagram diagram = Lorenz.Diagram(Vary("r", 5, 30), Vary("s", 8, 14), new() { Regions = false });
        Assert.Equal(13.926557407, Assert.Single(diagram.Curve("HC").Where("s", 10))["r"], 1e-6);
    }

    [Fact]
    public void A_curve_that_stalls_beside_the_edge_has_ended_and_divides_the_window()
    {
        TwoParameterDiagram diagram = Of("par a=1, b=1; x'=a-(b+1)*x+x^2*y; y'=b*x-x^2*y; init x=1, y=1").Diagram(Vary("a", 0, 2), Vary("b", 0, 3));
        Assert.Empty(diagram.Warnings);
        Assert.All(diagram.Curve("HB").Samples, point => Assert.Equal(1 + point["a"] * point["a"], point["b"], 1e-7));
        Assert.Equal([0, 1], diagram.Regions.Select(region => region.Census.StableCycles).Order());
    }

    [Fact]
    public void Bad_ranges_are_refused_by_name()
    {
        Assert.Contains("'v1', 1 to 1, is empty", Assert.Throws<InputException>(() => Vary("v1", 1, 1)).Message);
        Assert.Contains("'v1', 2 to 1, is reversed", Assert.Throws<InputException>(() => Vary("v1", 2, 1)).Message);
        Assert.Contains("'v1' is given twice", Assert.Throws<InputException>(() => Cell.Diagram(Vary("v1", 0, 1), Vary("V1", 0, 2))).Message);
        Assert.Contains("Did you mean 'psi'", Assert.Throws<InputException>(() => Cell.Diagram(Vary("pis", 0, 1))).Message);
    }

    [Fact]
    public void A_diagram_reports_progress_and_can_be_cancelled()
    {
        using var source = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() => Work.Watch(() => Cell.Diagram(Vary("v1", -0.75, 0.1), Vary("v3", -0.85, 0.6)), _ => source.Cancel(), source.Token));
    }
}
