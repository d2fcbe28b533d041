using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Periodically forced models. The measles and Duffing values are AUTO-07p's, refined by shooting.</summary>
public class ForcedDiagramTests
{
    private static readonly Model Adler = Of("par w=1, a=0.5; x'=1+a*sin(w*t-x)");

    [Fact]
    public void Seasonal_measles_has_its_coexisting_subharmonics()
    {
        OneParameterDiagram diagram = FieldCase.Named("sir-t").Load().Diagram(Vary("R0", 1, 30));
        (Bifurcation Kind, double R0, int Years)[] expected =
        [
            (Bifurcation.PD, 15.8101527, 1), (Bifurcation.PD, 23.100646073, 1), (Bifurcation.SNC, 26.251535854, 2), (Bifurcation.SNC, 9.337344336, 3),
            (Bifurcation.SNC, 15.032814476, 3), (Bifurcation.SNC, 6.756378161, 4), (Bifurcation.SNC, 5.540160245, 5),
        ];
        Assert.All(expected, wanted =>
        {
            Cycle cycle = Assert.Single(diagram.PointsOf(wanted.Kind), point => Math.Abs(point["R0"] - wanted.R0) < 1e-6).Cycle!;
            Assert.Equal(wanted.Years, cycle.Period, 1e-7);
            Assert.Equal(wanted.Years, cycle.ForcingCycles);
        });
    }

    // The large response is over twenty times the small one there. The wide range reaches it along the branch through the resonance.
    [Theory]
    [InlineData(1.524, 1.664), InlineData(1.58, 1.664)]
    public void A_narrow_range_off_the_resonance_has_the_large_response(double low, double high)
    {
        Model spring = Of("par w=1; x'=y; y'=0.0625*cos(w*t)-x+0.403*x^2-1.29*x^3-0.0314*y");
        double fold = spring.Diagram(Vary("w", 0.9, 1.7)).PointsOf(Bifurcation.SNC)[^1]["w"];
        Assert.Equal(fold, Assert.Single(spring.Diagram(Vary("w", low, high)).Points)["w"], 1e-7);
    }

    [Fact]
    public void The_frequency_of_a_Duffing_oscillator_can_vary()
    {
        Model duffing = Of("par f=0.05, D=0.05, g=-1, eta=0.7; q'=p; p'=f*cos(eta*t)-2*D*p-q-g*q^3; init q=0.1");
        OneParameterDiagram diagram = duffing.Diagram(Vary("eta", 0.1, 1.6));
        Assert.Equal([0.8627056, 0.8927792], diagram.PointsOf(Bifurcation.SNC).Select(fold => Math.Round(fold["eta"], 7)));
        Assert.Same(duffing, diagram.Model);
        // Between the folds of a resonance, two stable responses lie on either side of a saddle.
        Cycle[] stable = [.. diagram.CyclesAt(0.88).Where(cycle => cycle.IsStable)];
        Assert.Equal(2, stable.Length);
        Assert.All(stable, cycle =>
        {
            Assert.Equal(["q", "p"], cycle.At(0).Names);
            Assert.Equal(cycle.At(3)["q"], cycle.Model.With(cycle.At(0)).Simulate(3).FinalState["q"], 1e-5);
            Assert.Equal(Math.Exp(-0.1 * Math.Tau / 0.88), (cycle.Multipliers[0] * cycle.Multipliers[1]).Real, 1e-7);
        });
    }

    [Fact]
    public void Adlers_equation_locks_in_its_exact_tongue()
    {
        TwoParameterDiagram diagram = Adler.Diagram(Vary("w", 0.2, 2), Vary("a", 0, 0.7), new() { Subharmonics = 2 });
        Assert.Equal([1, 1], diagram.Curves.Select(curve => curve.ForcingCycles));
        Assert.All(diagram.Curves.SelectMany(curve => curve.Samples), fold => Assert.Equal(fold["a"], Math.Abs(fold["w"] - 1), 1e-7));
        Assert.Equal(new Census(0, 0, 1, 1), diagram.RegionAt(1, 0.5)!.Census);
        Assert.Empty(diagram.Warnings);
    }

    [Fact]
    public void A_symmetric_oscillator_locks_to_twice_its_frequency_in_two_mirror_images()
    {
        Model vanDerPol = Of("par w=1; x'=y; y'=(1-x^2)*y-x+0.35*cos(w*t); init x=2");
        OneParameterDiagram diagram = vanDerPol.Diagram(Vary("w", 1.8, 2), new() { Subharmonics = 2 });
        double[] folds = [.. diagram.PointsOf(Bifurcation.SNC).Select(fold => fold["w"])];
        Cycle[] locked = [.. diagram.CyclesAt(folds.Average()).Where(cycle => cycle.IsStable)];
        Assert.Equal((4, 2), (folds.Length, locked.Length));
        Assert.Equal(locked[0].Maximum["x"], -locked[1].Minimum["x"], 1e-5);
    }

    [Fact]
    public void A_tongue_that_ends_in_a_cusp_has_the_regions_of_the_averaged_oscillator()
    {
        Model forced = Of("par w=1, a=0; x'=(1-x^2-y^2)*x-y+a*cos(w*t); y'=x+(1-x^2-y^2)*y+a*sin(w*t); init x=0.5");
        TwoParameterDiagram diagram = forced.Diagram(Vary("w", 0.9, 1.8), Vary("a", 0, 0.7), new() { Subharmonics = 1 });
        Assert.Equal(1 + Math.Sqrt(1.0 / 3), diagram["CPC"]["w"], 1e-6);
        Assert.Equal(Math.Sqrt(8.0 / 27), diagram["CPC"]["a"], 1e-6);
        Assert.Equal(2, diagram.Regions.Count(region => region.Census == new Census(0, 0, 0, 1)));
    }

    [Fact]
    public void A_tongue_far_narrower_than_the_search_is_found() => Assert.Equal(
        [0.999, 1.001], Adler.With("a", 0.001).Diagram(Vary("w", 0.3, 2)).PointsOf(Bifurcation.SNC).Select(fold => Math.Round(fold["w"], 8)));

    [Fact]
    public void An_unstable_response_is_found_and_loses_its_torus()
    {
        // In the frame that turns with the forcing, the response is an equilibrium, and its Hopf point has r^2 = p/2.
        Model forced = Of("par p=1; x'=(p-x^2-y^2)*x-y+0.3*cos(2.3*t); y'=x+(p-x^2-y^2)*y+0.3*sin(2.3*t); init x=0.5");
        OneParameterDiagram diagram = forced.Diagram(Vary("p", -0.5, 1), new() { Subharmonics = 1 });
        double p = Assert.Single(diagram.PointsOf(Bifurcation.NS))["p"];
        Assert.Equal(0.09, p / 2 * (p * p / 4 + 1.3 * 1.3), 1e-7);
        Assert.False(Assert.Single(forced.Cycles()).IsStable);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.001)]
    public void A_train_of_square_pulses_has_its_exact_response(double width)
    {
        Model paced = Of("par a=1, width=0; x'=a*heav(width-t)-x; y'=x-y").With("width", width).Repeating("2");
        Cycle cycle = Assert.Single(paced.Diagram(Vary("a", 0.5, 2)).CyclesAt(1.5));
        Assert.Equal(1, cycle.At(width)["x"] / (1.5 * (1 - Math.Exp(-width)) / (1 - Math.Exp(-2))), 1e-6);
    }

    [Fact]
    public void What_is_not_periodic_or_has_no_equilibria_is_refused_with_advice()
    {
        static void Refused(string advice, Action call) => Assert.Contains(advice, Assert.Throws<InputException>(call).Message);
        Refused("Hold(\"t\", 0)", () => Of("par a=1; x'=a*exp(-t)-x").Diagram(Vary("a", 0, 1)));
        Refused("throughout the range", () => Of("par w=2; x'=sin(t)+sin(w*t)-x").Diagram(Vary("w", 1, 3)));
        Refused("Narrow the range", () => Adler.Diagram(Vary("w", 0, 1)));
        Refused("Cycles()", () => Adler.Equilibria());
        Refused("parameters alone", () => Adler.Repeating("x"));
        Refused("locked", () => Adler.Cycles()[0].PhaseResponse());
    }

    [Fact]
    public void A_forcing_that_is_switched_off_leaves_equilibria()
    {
        Equilibrium rest = Assert.Single(Of("par a=0, p=1; x'=p-x+a*exp(-t)").Diagram(Vary("p", 0, 2)).EquilibriaAt(1.5));
        Assert.Equal(1.5, rest["x"], 1e-10);
        Assert.Equal(1, rest.Model.With("a", 1).RatesAt(1.5)[0], 1e-10);
    }
}
