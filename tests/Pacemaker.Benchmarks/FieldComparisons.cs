namespace Pacemaker.Benchmarks;

/// <summary>A diagram of one of the models in <c>data/reference/field/models</c>.</summary>
internal sealed record FieldCase(string Name, string File, params ParameterRange[] Ranges)
{
    public static FieldCase[] All { get; } =
    [
        new("ab", "ab.ode", Vary("Da", 0.01, 0.2)),
        new("plp", "plp.ode", Vary("rho", 2, 6)),
        new("sigma", "sigma.ode", Vary("S", 0.1, 20)),
        new("abc", "abc.ode", Vary("Da", 0, 0.4)),
        new("oregonator", "oregonator.ode", Vary("f", 0.3, 3)),
        new("tsodyks", "tsodyks.ode", Vary("E0", -2, -0.9)),
        new("hindmarsh", "hindmarsh.ode", Vary("I", 3.45, 30)),
        new("chain-cycles", "chain.ode", Vary("S", 1, 12)),
        new("brusselator-line", "brusselator-line.ode", Vary("L", 0.3, 1.8)),
        new("mtn-plane", "scheffer.ode", Vary("K", 1, 12), Vary("fish", 0.02, 0.3)),
        new("hh-plane", "hh.ode", Vary("I", -20, 60), Vary("EK", -80, -50)),
        new("bykov-plane", "bykov.ode", Vary("q2", 0.5, 2), Vary("k", 0.1, 1.2)),
        new("lorenz84-wide", "lorenz84.ode", Vary("F", 1, 7), Vary("G", 1.3, 2)),
    ];

    public Model Load() => Model.Load(Workshop.Original(File));
}

/// <summary>Diagrams of other people's models beside AUTO-07p, which is told the branches and curves that we find.</summary>
internal sealed class FieldComparison : Comparison
{
    private const double LeastRatio = 1, LeastMean = 3;
    private const int MostNamed = 3;

    public override IEnumerable<Row> Run()
    {
        List<Row> rows = [];
        foreach (FieldCase problem in FieldCase.All)
        {
            rows.Add(Beside(problem));
            yield return rows[^1];
        }
        yield return Row.GeometricMean("Geometric mean of the field models", rows) with { LeastRatio = LeastMean };
        Row worst = rows.MinBy(row => row.Ratio)!;
        yield return worst with { Work = $"The least ratio: {worst.Work}", Accuracy = "" };
    }

    private Row Beside(FieldCase problem)
    {
        (Model model, ParameterRange[] ranges) = (problem.Load(), problem.Ranges);
        object? diagram = null;
        double ours = Warm(() => diagram = ranges.Length == 1 ? model.Diagram(ranges[0]) : model.Diagram(ranges[0], ranges[1], new() { Regions = false }));
        (OneParameterDiagram? line, TwoParameterDiagram? plane) = (diagram as OneParameterDiagram, diagram as TwoParameterDiagram);
        double[] sizes = (line?.Points ?? plane!.Points)[0].Source.System.Field.Scales;
        var reader = new Routes(sizes, ranges);
        Route[] routes = [.. line is null ? reader.Of(plane!) : reader.Of(line)];

        using var auto = new AutoProgram(Fortran.Of(model, sizes, ranges));
        Leg[] legs = [.. routes.SelectMany(route => new Steering(auto, route, model.Dimension).Follow())];
        double[] gaps = [.. legs.SelectMany(leg => leg.Gaps)];
        string[] faults = [.. legs.SelectMany(leg => leg.Faults)];
        Require(gaps.Length > faults.Length, $"AUTO does not confirm {problem.Name}: it misses {string.Join(", ", faults)}.");
        string misses = faults.Length > MostNamed ? $"{faults.Length}" : string.Join(", ", faults);
        return new Row($"`{problem.Name}`, {model.Dimension} variables, {routes.Length} {(line is null ? "curves" : "branches")}", ours)
        {
            Peer = ("AUTO", Least(() => legs.Sum(leg => leg.Repeat()), seconds: 0)),
            LeastRatio = LeastRatio,
            Accuracy = $"{gaps.Length} points agree to {gaps.Max().Show(1)} of the range"
                + (faults.Length > 0 ? $"; AUTO misses {misses}{Arbitrated(legs)}" : ""),
        };
    }

    /// <summary>What a third method says of the points of curves of orbits that are in dispute.</summary>
    private static string Arbitrated(Leg[] legs)
    {
        IEnumerable<SpecialPoint> disputed = legs.Select(leg => leg.Disputed).OfType<SpecialPoint>();
        double[] gaps = [.. disputed.Where(point => point.Source.System is OrbitSystem).Select(point => new Shooting(point).Gap())];
        double[] found = Array.FindAll(gaps, double.IsFinite);
        return gaps.Length == 0 ? ""
            : $"; shooting finds {found.Length} of the {gaps.Length} in dispute, within {found.DefaultIfEmpty().Max().Show(1)} of ours";
    }
}

/// <summary>Our curves of period doubling and of tori against AUTO's, on a fine mesh. The tests hold the values that this prints.</summary>
internal sealed class CycleCurveComparison : Comparison
{
    private const int Mesh = 100;
    private const double Agreement = 5e-6;

    public override IEnumerable<Row> Run()
    {
        Model rossler = Model.Parse("par a=0.2, b=0.2, c=2\nx'=-y-z\ny'=x+a*y\nz'=b+z*(x-c)\ninit x=1", "Rössler");
        yield return Beside("Rössler", rossler, Bifurcation.PD, [Vary("c", 2.2, 3.3), Vary("a", 0.17, 0.23)], 0.18, 0.2, 0.22);
        yield return Beside("Lorenz-84", Model.Load(Workshop.Original("lorenz84.ode")), Bifurcation.NS, [Vary("G", 1.3, 2), Vary("F", 1, 5)], 2.5, 3, 4);
    }

    private Row Beside(string name, Model model, Bifurcation kind, ParameterRange[] ranges, params double[] levels)
    {
        TwoParameterDiagram Ours() => model.Diagram(ranges[0], ranges[1], new() { Regions = false });
        BifurcationCurve curve = Ours().CurvesOf(kind).Single();
        double[] sizes = curve.Samples[0].Source.System.Field.Scales;
        Route route = new Routes(sizes, ranges).Of(curve, []);
        using var auto = new AutoProgram(Fortran.Of(model, sizes, ranges));
        var steering = new Steering(auto, route, model.Dimension);
        double[] theirs = [.. levels.Select(level => ranges[0].At(steering.Crossing(ranges[1].FractionAt(level), Mesh)))];
        double gap = levels.Select((level, k) => Math.Abs(curve.Where(ranges[1].Name, level).Single()[ranges[0].Name] - theirs[k])).Max();
        Require(gap < Agreement, $"The {kind} curve of {name} is {gap.Show(2)} from AUTO's.");
        IEnumerable<string> values = levels.Select((level, k) => $"{ranges[0].Name} = {theirs[k].Show(10)} at {ranges[1].Name} = {level.Show()}");
        return new Row($"{name}, with a curve of {kind}", Least(() => Timed(Ours), seconds: 0)) { Accuracy = $"within {gap.Show(1)} of AUTO's {string.Join(", ", values)}" };
    }
}

/// <summary>How the cost of equilibria and of a Hopf curve grows with the number of variables, on a Brusselator chain with fixed ends.</summary>
internal sealed class ChainComparison : Comparison
{
    private const double HighestPower = 3;

    private static readonly int[] Sizes = [20, 50, 200];

    public override IEnumerable<Row> Run()
    {
        var options = new DiagramOptions { Cycles = false, Regions = false };
        ParameterRange length = Vary("L", 0.3, 0.8), feed = Vary("b", 5.3, 5.6);
        Found OnLine(Model model)
        {
            OneParameterDiagram line = model.Diagram(length, options);
            return new Found(line.PointsOf(Bifurcation.HB), line.Warnings);
        }
        Found InPlane(Model model)
        {
            TwoParameterDiagram plane = model.Diagram(length, feed, options);
            return new Found([.. plane.CurvesOf(Bifurcation.HB).SelectMany(curve => curve.Where("b", model["b"]))], plane.Warnings);
        }
        return Growth("Equilibria", OnLine).Concat(Growth("Hopf curve", InPlane));
    }

    private static Model Chain(int nodes) => Model.Parse($"""
        par L=0.3, a=2, b=5.45, D1=0.008, D2=0.004
        u0=a
        v0=b/a
        u{nodes + 1}=a
        v{nodes + 1}=b/a
        u[1..{nodes}]'=D1*({nodes + 1}/L)^2*(u[j-1]-2*u[j]+u[j+1])+a-(b+1)*u[j]+u[j]^2*v[j]
        v[1..{nodes}]'=D2*({nodes + 1}/L)^2*(v[j-1]-2*v[j]+v[j+1])+b*u[j]-u[j]^2*v[j]
        init u[1..{nodes}]=2
        init v[1..{nodes}]=2.725
        """);

    /// <summary>The trace of the slowest mode is zero here.</summary>
    private static double ExactHopf(int nodes) => 2 * (nodes + 1) * Math.Sin(Math.PI / (2 * (nodes + 1))) * Math.Sqrt((0.008 + 0.004) / (5.45 - 1 - 2 * 2));

    private IEnumerable<Row> Growth(string work, Func<Model, Found> find)
    {
        List<double> costs = [];
        foreach (int size in Sizes)
        {
            Model chain = Chain(size / 2);
            Found found = new([], []);
            costs.Add(Warm(() => found = find(chain)));
            Require(found.Hopf.Count == 1, $"{work}: {size} variables give {found.Hopf.Count} Hopf points, not 1. {string.Join(' ', found.Warnings)}");
            double error = Math.Abs(found.Hopf[0]["L"] - ExactHopf(size / 2));
            Require(error < Steering.Agreement, $"The Hopf point of {size} variables is {error.Show(2)} from the exact one.");
            yield return new Row($"{work} of a chain of {size} variables", costs[^1])
            {
                Accuracy = string.Join("; ", [$"HB within {error.Show(1)} of the exact value", .. found.Warnings]),
            };
        }
        double power = Math.Log(costs[^1] / costs[^2]) / Math.Log((double)Sizes[^1] / Sizes[^2]);
        yield return new Row($"Growth from {Sizes[^2]} to {Sizes[^1]} variables", power) { Unit = "as the power of n", Limit = HighestPower };
    }

    private sealed record Found(IReadOnlyList<SpecialPoint> Hopf, IReadOnlyList<string> Warnings);
}
