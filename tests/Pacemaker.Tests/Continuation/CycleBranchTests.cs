using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Branches of cycles, their bifurcations and their ends, against published or exact values.</summary>
public class CycleBranchTests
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
    public void A_second_oscillator_brings_a_torus_bifurcation()
    {
        Model model = Of("par p=0; r=x^2+y^2; g=p+r-1-u^2-v^2; x'=(1-r)*x-y; y'=x+(1-r)*y; u'=g*u-1.37*v; v'=1.37*u+g*v; init x=1, u=0.1");
        SpecialPoint torus = Assert.Single(model.Diagram(Vary("p", -0.5, 0.5)).Points);
        Assert.Equal(Bifurcation.NS, torus.Kind);
        Assert.Equal(0, torus["p"], 1e-8);
        Assert.Equal(Math.Cos(2 * Math.PI * 1.37), torus.Cycle!.Multipliers[0].Real, 1e-6);
    }

    [Fact]
    public void A_homoclinic_point_has_its_orbit()
    {
        // At p = 0 the loop y^2 = x^2 - 2 x^3 / 3 is invariant, and reaches x = 3/2.
        Model loop = Of("par p=0; x'=y; y'=x-x^2+y*(p-0.3*(y^2/2-x^2/2+x^3/3)); init x=1.2");
        HomoclinicOrbit orbit = loop.Diagram(Vary("p", -0.1, 0.1))["HC"].Orbit!;
        Assert.Equal(1.5, orbit["x"].Max(), 1e-3);
        Assert.All(orbit["x"].Zip(orbit["y"]), state => Assert.Equal(state.First * state.First * (1 - 2 * state.First / 3), state.Second * state.Second, 1e-5));
    }

    // A population of theta neurons with adaptation. Its doubled cycles differ from their parents in the times of their spikes.
    [Fact]
    public void Every_doubled_branch_of_a_bubble_ends_on_another_doubling()
    {
        Model population = Of("par eta=-5; r'=1/pi+2*r*v; v'=v^2+eta+15*r-(pi*r)^2-a; a'=(20*r-a)/10; init r=0.1, v=-2");
        OneParameterDiagram diagram = population.Diagram(Vary("eta", -8, 12));
        Branch<Cycle>[] doubled = [.. diagram.CycleBranches.Where(branch => branch.Start.Point?.Kind == Bifurcation.PD)];
        Assert.True(doubled.Length >= 6);
        Assert.All(doubled, branch => Assert.True(branch.End.Point?.Kind == Bifurcation.PD && branch.End.Point != branch.Start.Point, $"{branch}"));
        // The model has no symmetry to break.
        Assert.Empty(diagram.PointsOf(Bifurcation.BP));
    }

    // The mean of z is a + b on one branch and 0 on the other. From the middle of this range, a step ends exactly on their crossing.
    [Theory]
    [InlineData(-0.45), InlineData(-0.87), InlineData(-1.2)]
    public void A_transcritical_branch_of_cycles_has_a_half_on_each_side(double from)
    {
        Model invaded = Of("par a=0, b=0.66; r=x^2+y^2; x'=(b-r)*x-y; y'=(b-r)*y+x; z'=z*(a+r+0.5*x-z); init x=0.5").With("a", from);
        Cycle resident = Assert.Single(invaded.Cycles(), cycle => Math.Abs(cycle.Maximum["z"]) < 1e-9);
        OneParameterDiagram diagram = resident.Follow(Vary("a", -1.2, 0.3));
        Assert.Equal(-0.66, Assert.Single(diagram.Points)["a"], 1e-7);
        foreach (double a in (double[])[-0.9, -0.3])
        {
            double Mean(Cycle cycle) => Enumerable.Range(0, 64).Average(k => cycle.At(k * cycle.Period / 64)["z"]);
            Assert.Equal([0, Math.Round(a + 0.66, 5)], diagram.CyclesAt(a).Select(Mean).OrderBy(Math.Abs).Select(z => Math.Round(z, 5)));
        }
    }

    // Three genes that repress each other. Past a homoclinic point, the orbit that leaves the saddle makes a second loop.
    [Fact]
    public void A_homoclinic_point_lies_where_the_unstable_manifold_changes_sides()
    {
        Model genes = Of("par a=0.3; x'=24.7*a*(9.04e-6+1/(1+(y/0.2)^2+(z/0.807)^2))-1.17*x; "
            + "y'=24.7*0.171*(9.3e-6+1/(1+(x/0.58)^3+(z/0.478)^3))-1.97*y; z'=24.7*0.818*(0.000263+1/(1+(x/0.103)^3+(y/0.978)^2))-0.879*z");
        OneParameterDiagram diagram = genes.Positive().Diagram(Vary("a", 0, 1));
        SpecialPoint[] points = [.. diagram.PointsOf(Bifurcation.HC)];
        Assert.Equal(2, points.Length);
        foreach (SpecialPoint point in points)
        {
            bool LoopsTwice(double shift)
            {
                Equilibrium saddle = diagram.EquilibriaAt(point["a"] + shift).MinBy(rest => Math.Abs(rest["y"] - point.State["y"]))!;
                Model start = genes.With("a", point["a"] + shift).With(saddle.State);
                Trajectory Leaving(double offset) => start.With("y", saddle["y"] + offset).Simulate(80, new() { Tolerance = 1e-11 });
                return new[] { -1e-7, 1e-7 }.Any(offset => Leaving(offset).Crossings("y", 1.3, Crossing.Falling).Count > 1);
            }
            Assert.NotEqual(LoopsTwice(-3e-6), LoopsTwice(3e-6));
        }
    }

    // The cycles have p = (r - c)^3 - 3e-4 (r - c) in their squared radius r, so the folds lie at p = -2e-6 and 2e-6.
    [Theory, InlineData(0.4), InlineData(0.55), InlineData(0.7), InlineData(0.85)]
    public void Two_folds_beside_a_cusp_are_both_found(double c)
    {
        Model cusp = Of("par p=0, c=1; s=x^2+y^2-c; g=p-s^3+3e-4*s; x'=g*x-y; y'=g*y+x; init x=1").With("c", c);
        Assert.Equal([-2e-6, 2e-6], cusp.Diagram(Vary("p", -1, 1)).PointsOf(Bifurcation.SNC).Select(point => Math.Round(point["p"], 8)));
    }

    // The top predator dies out at the branch point, and the cycle without it goes on to both sides.
    [Fact]
    public void Each_half_of_a_branch_through_a_crossing_is_drawn_once()
    {
        Model chain = Of("par k=1.225; x'=x*(1-x/k-2.05*y/(0.509+x)); y'=y*(0.445*2.05*x/(0.509+x)-0.1842-0.018*y-1.67*z/(0.482+y)); "
            + "z'=z*(0.679*1.67*y/(0.482+y)-0.35-0.0316*z); init x=0.525, y=0.525, z=0.525").Positive();
        OneParameterDiagram diagram = chain.Diagram(Vary("k", 1.183, 1.791));
        Assert.Equal(Assert.Single(chain.With("k", 1.5).Cycles()).Period, Assert.Single(diagram.CyclesAt(1.5)).Period, 1e-5);
        Assert.Single(diagram.CyclesAt(1.19), cycle => cycle.Maximum["z"] < 1e-9);
    }

    // The species x2 is absent, so it is rounding error that must draw no knots. The prey's peak lies between the nodes of its logarithm.
    [Theory]
    [InlineData("par k=1.647, d=0.6177; x1'=x1*(1-x1/k-1.42*x2/(0.475+x1)-0.935*x3/(0.261+x1)); x2'=x2*(0.525*1.42*x1/(0.475+x1)-d-0.00376*x2); "
        + "x3'=x3*(0.662*0.935*x1/(0.261+x1)-0.0788-0.00355*x3-1.82*x4/(0.569+x3)); x4'=x4*(0.78*1.82*x3/(0.569+x3)-0.221-0.0125*x4); init x1=0.525, x2=0.525, x3=0.525, x4=0.525")]
    [InlineData("par k=0.9206, d=0.2124; x1'=x1*(1-x1/k-1.92*x2/(0.214+x1)-1.23*x3/(0.287+x1)); x2'=x2*(0.709*1.92*x1/(0.214+x1)-d-0.0083*x2); "
        + "x3'=x3*(0.848*1.23*x1/(0.287+x1)-0.0741-0.0117*x3); init x1=0.525, x2=0.525, x3=0.525")]
    public void A_cycle_with_deep_troughs_beside_an_absent_species_is_drawn_once(string web)
    {
        OneParameterDiagram diagram = Of(web).Positive().Diagram(Vary("k", 0.1, 2.5));
        Assert.Single(diagram.CyclesAt(2.2), cycle => cycle.IsStable);
        Assert.Empty(diagram.Simulated);
    }

    // What rounding leaves of w may be positive all round the cycle, and must not be taken for a deep trough.
    [Fact]
    public void An_absent_species_changes_no_doubling_and_adds_no_stretch()
    {
        const string Chain = "par k=1.63; x'=x*(1-x/k-1.5*y/(0.458+x)); z'=z*(0.659*2.34*y/(0.536+y)-0.143-0.0891*z); init x=0.525, y=0.525, z=0.525; "
            + "y'=y*(0.563*1.5*x/(0.458+x)-0.4677-0.00462*y-2.34*z/(0.536+y)-2.9*w/(0.633+y)); ";
        OneParameterDiagram Diagram(string rival) => Of(Chain + rival).Positive().Diagram(Vary("k", 1.929, 2.5));
        OneParameterDiagram web = Diagram("w'=w*(0.48*2.9*y/(0.633+y)-0.252-0.0286*w); init w=0.525");
        Assert.Equal(Diagram("par w=0")["PD"]["k"], web.PointsOf(Bifurcation.PD)[^1]["k"], 1e-6);
        Assert.Empty(web.Simulated);
        Assert.Empty(web.Warnings);
    }
}
