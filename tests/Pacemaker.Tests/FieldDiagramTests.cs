using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>Models from other programs' manuals and bug reports, with no option tuned for any.</summary>
public class FieldDiagramTests
{
    public static TheoryData<string> Lines => [.. FieldCase.All.Where(one => one.Vary.Count == 1).Select(one => one.Name)];

    public static TheoryData<string> Varied => ["coral", "sigma", "ab", "abc", "koper", "bykov", "hiv", "pp2", "oregonator", "plp", "wilhelm"];

    [Theory, MemberData(nameof(Lines))]
    public void In_one_parameter(string name)
    {
        FieldCase known = FieldCase.Named(name);
        OneParameterDiagram diagram = known.Load().Diagram(known.Ranges[0], known.Options);
        known.AssertPoints(diagram.Points);
        int Branches(string kind) => kind == "cycles" ? diagram.CycleBranches.Count : diagram.EquilibriumBranches.Count;
        Assert.All(known.Curves ?? [], count => Assert.Equal(count.Value, Branches(count.Key)));
        foreach (FieldCase.Counts wanted in known.Present ?? [])
        {
            Census census = diagram.CensusAt(diagram.Range.FractionAt(wanted.At));
            bool Has(int count, int? least) => least is null || count == least || (count > least && !wanted.Exactly);
            Assert.True(Has(census.StableEquilibria, wanted.StableEquilibria) && Has(census.UnstableEquilibria, wanted.UnstableEquilibria), $"{census}");
            Assert.True(Has(census.StableCycles, wanted.StableCycles) && Has(census.UnstableCycles, wanted.UnstableCycles), $"{census}");
        }
        foreach (FieldCase.Motion motion in known.Shows ?? [])
        {
            (double least, double most) = (motion.Extremes[0], motion.Extremes[1]);
            Assert.True(LedgerTests.Shows(diagram, motion.At, motion.Variable, least, most, 0.03 * (most - least)), $"{motion}");
        }
    }

    // Two nearer Hopf points send their cycles away from this part of the range.
    [Fact]
    public void An_unstable_cycle_comes_in_from_the_fifth_nearest_Hopf_point()
    {
        FieldCase known = FieldCase.Named("brusselator-line");
        ParameterRange part = Vary("L", 1.6, 1.8);
        known.AssertPoints(known.Load().Diagram(part).Points, point => part.Contains(point.At["L"]));
    }

    // Each wave of the branch adds one small oscillation, so like folds lie one such period apart.
    [Fact]
    public void A_snaking_branch_loses_no_pair_of_folds_or_doublings()
    {
        FieldCase known = FieldCase.Named("hindmarsh");
        OneParameterDiagram diagram = known.Load().Diagram(known.Ranges[0]);
        foreach (Bifurcation kind in new[] { Bifurcation.SNC, Bifurcation.PD })
        {
            double[] periods = [.. diagram.PointsOf(kind).Select(point => point.Cycle!.Period).Where(period => period > 70).Order()];
            Assert.True(periods.Length > 10);
            Assert.All(periods.Zip(periods.Skip(2)), pair => Assert.Equal(14, pair.Second - pair.First, 0.8));
        }
    }

    // AUTO, started on this branch, finds the same two points.
    [Fact]
    public void A_fold_and_its_doubling_are_located_where_a_multiplier_has_forty_digits()
    {
        FieldCase known = FieldCase.Named("tsodyks");
        SpecialPoint[] points = [.. known.Load().Diagram(known.Ranges[0]).Points.Where(point => Math.Abs(point["E0"] + 1.76365) < 1e-5)];
        Assert.Equal([Bifurcation.SNC, Bifurcation.PD], points.Select(point => point.Kind).Distinct().Order());
    }

    [Theory, MemberData(nameof(Varied))]
    public void A_part_of_the_range_has_the_same_points(string name)
    {
        FieldCase known = FieldCase.Named(name);
        (ParameterRange whole, Random random) = (known.Ranges[0], new Random(name.Length));
        foreach (FieldCase.Point inside in random.GetItems(known.Expect, 2))
        {
            double at = inside.At[whole.Name];
            var part = Vary(whole.Name, double.Lerp(whole.Low, at, 0.95 * random.NextDouble()), double.Lerp(whole.High, at, 0.95 * random.NextDouble()));
            known.AssertPoints(known.Load().Diagram(part).Points, point => part.Contains(point.At[whole.Name]));
        }
    }

    // The first has unstable cycles that come in by way of a fold and a branch point outside, and the second a fold as sharp as a hairpin.
    // Outside the third lie cycles with multipliers whose squares overflow.
    [Theory, InlineData("tor", -0.62974, -0.59542), InlineData("hiv", 0.013281, 0.42759), InlineData("hiv", 0.039932, 0.45346)]
    public void An_awkward_part_of_the_range_has_the_same_points(string name, double low, double high)
    {
        FieldCase known = FieldCase.Named(name);
        var part = Vary(known.Ranges[0].Name, low, high);
        known.AssertPoints(known.Load().Diagram(part).Points, point => part.Contains(point.At[part.Name]));
    }

    [Fact]
    public void A_window_has_the_curves_of_cycles_that_are_born_outside_it()
    {
        FieldCase known = FieldCase.Named("lorenz84-wide");
        TwoParameterDiagram plane = known.Load().Diagram(Vary("G", 1.55, 1.7), Vary("F", 3, 5));
        known.AssertPoints(plane.Points, point => point.Kind is "R3" or "R4");
        Assert.Equal([0, 1], plane.Regions.Select(region => region.Census.StableCycles).Order());
        Assert.All(plane.Regions, region => Assert.Equal(1, region.Census.StableCycles + region.Census.UnstableCycles));
    }

    [Fact]
    public void A_doubled_branch_that_starts_upright_gets_no_points_from_the_error_of_its_mesh()
    {
        Cycle twoSpikes = PyloricNeuron.Reconstructed.With(("Iext", 0.59), ("gCa", 0.0198)).Cycles()[^1];
        OneParameterDiagram diagram = twoSpikes.Follow(Vary("gCa", 0.0198, 0.023));
        Assert.Equal(Bifurcation.PD, Assert.Single(diagram.Points).Kind);
        Assert.Equal(2, diagram.CycleBranches.Count);
    }

    [Theory, MemberData(nameof(Varied))]
    public void Other_units_and_another_order_of_the_variables_give_the_same_points(string name)
    {
        FieldCase known = FieldCase.Named(name);
        var random = new Random(name.Length);
        string[] lines = known.Text.Split('\n'), rates = [.. lines.Where(line => line.Contains("'="))];
        Model reordered = Model.Parse(string.Join('\n', lines.Except(rates).Where(line => line != "done").Concat(rates.Reverse()))).With(known.Set ?? []);
        string Unit() => Math.Pow(10, 8 * random.NextDouble() - 4).Show(3);
        Model rescaled = reordered.Rescale(Unit(), [.. reordered.Variables.Select(variable => new Scale(Unit(), variable))]);
        Assert.NotEqual(known.Load().Variables, rescaled.Variables);
        known.AssertPoints(rescaled.Diagram(known.Ranges[0]).Points);
    }

    [Fact]
    public void A_cycle_that_dips_by_forty_decades_has_the_period_and_the_depth_of_a_simulation()
    {
        Model phage = FieldCase.Named("phage").Load().With("kap", 2e8);
        Cycle cycle = Assert.Single(phage.Diagram(Vary("kap", 1e7, 3e8)).CyclesAt(2e8));
        Trajectory run = phage.With(cycle.At(0)).Simulate(cycle.Period);
        Assert.InRange(cycle.Minimum["M"] / cycle.Maximum["M"], 1e-42, 1e-38);
        Assert.All(phage.Variables, name => Assert.Equal(1, run.FinalState[name] / cycle.At(0)[name], 1e-4));
        Assert.Equal(1, run["M"].Min() / cycle.Minimum["M"], 1e-2);
    }

    [Fact]
    public void A_branch_that_ends_on_a_loop_of_saddles_says_so()
    {
        OneParameterDiagram diagram = FieldCase.Named("pp2").Load().Diagram(Vary("quota", 0.1, 1));
        Assert.Equal(EndKind.HeteroclinicLoop, Assert.Single(diagram.CycleBranches).End.Kind);
        Assert.Contains(diagram.Warnings, warning => warning.Contains("several saddles"));
        Assert.Equal("BP HB BP SN", Kinds(diagram.Points));
    }
}
