namespace Pacemaker.Benchmarks;

/// <summary>Where a solution lies: each parameter as a fraction of its range, and a measure that tells it from others there.</summary>
/// <param name="X">The first parameter.</param>
/// <param name="Y">The second parameter, or 0.</param>
/// <param name="Measure">The norm of a scaled equilibrium, the logarithm of a cycle's period, or 0 for a homoclinic orbit.</param>
internal readonly record struct Place(double X, double Y, double Measure)
{
    public static Place operator -(Place a, Place b) => new(a.X - b.X, a.Y - b.Y, a.Measure - b.Measure);

    public double Length => Math.Sqrt(Dot(this));

    /// <summary>The length in the parameters alone.</summary>
    public double Span => double.Hypot(X, Y);

    public double Dot(Place other) => X * other.X + Y * other.Y + Measure * other.Measure;
}

/// <summary>One of our solutions, with the scaled state, or the rows of time and scaled state, from which AUTO can start.</summary>
internal sealed record Waypoint(Place Place, Func<double[][]> Rows)
{
    /// <summary>On a curve, the bifurcation.</summary>
    public SpecialPoint? Point { get; init; }
}

/// <summary>A branch or curve of one of our diagrams, for AUTO to follow.</summary>
/// <param name="Curve">The kind of a curve in two parameters. Null for a branch.</param>
/// <param name="IsPeriodic">Whether its solutions are cycles or homoclinic orbits.</param>
/// <param name="Waypoints">Our solutions, from one end to the other.</param>
/// <param name="Points">The bifurcations between its ends, of the kinds that AUTO detects.</param>
internal sealed record Route(Bifurcation? Curve, bool IsPeriodic, Waypoint[] Waypoints, (string Name, Place Place)[] Points);

/// <summary>Reads the routes out of a diagram.</summary>
internal sealed class Routes(double[] sizes, ParameterRange[] ranges)
{
    public IEnumerable<Route> Of(OneParameterDiagram diagram) =>
    [
        .. diagram.EquilibriumBranches.Select(branch => new Route(null, false, [.. branch.Solutions.Select(At)], Inner(branch))),
        .. diagram.CycleBranches.Select(branch => new Route(null, true, [.. branch.Solutions.Select(At)], Inner(branch))),
    ];

    public IEnumerable<Route> Of(TwoParameterDiagram diagram) => diagram.Curves.Where(curve => curve.Samples.Count > 0).Select(curve => Of(curve, diagram.Points));

    public Route Of(BifurcationCurve curve, IEnumerable<SpecialPoint> points)
    {
        Bifurcation[] detected = curve.Kind switch
        {
            Bifurcation.SN or Bifurcation.SNIC => [Bifurcation.BT, Bifurcation.CP, Bifurcation.ZH],
            Bifurcation.HB => [Bifurcation.GH, Bifurcation.ZH],
            _ => [],
        };
        Place[] vertices = [.. curve.Parts.SelectMany(part => part.Points).Select(point => new Place(ranges[0].FractionAt(point.X), ranges[1].FractionAt(point.Y), 0))];
        bool IsInside(SpecialPoint point) => point != curve.Start.Point && point != curve.End.Point && At(point).Place is var place
            && Array.Exists(vertices, vertex => (vertex - place).Span < SpecialPoint.Accuracy);
        bool isHomoclinic = curve.Kind == Bifurcation.HC;
        double period = isHomoclinic ? curve.Samples.Max(sample => sample.Orbit?.Times[^1] ?? 0) : 0;
        Waypoint[] waypoints = [.. curve.Samples.Select(sample => (isHomoclinic ? AsLongCycle(sample, period) : At(sample)) with { Point = sample })];
        return new Route(curve.Kind, isHomoclinic || curve.Samples[0].Cycle is not null, waypoints, Named(points.Where(point => detected.Contains(point.Kind) && IsInside(point))));
    }

    private (string, Place)[] Inner<T>(Branch<T> branch) where T : ISolution =>
        Named(branch.Stretches.Skip(1).Select(stretch => stretch.Start.Point).OfType<SpecialPoint>());

    private (string, Place)[] Named(IEnumerable<SpecialPoint> points) => [.. points.Select(point => (point.Name, At(point).Place))];

    private Waypoint At(SpecialPoint point) => point.Equilibrium is { } equilibrium ? At(equilibrium) : At(point.Cycle!);

    private Waypoint At(Equilibrium equilibrium)
    {
        double[] state = Scaled(equilibrium.State);
        return new Waypoint(PlaceOf(equilibrium.Model, Math.Sqrt(state.Sum(value => value * value))), () => [state]);
    }

    private Waypoint At(Cycle cycle) =>
        new(PlaceOf(cycle.Model, Math.Log(cycle.Period)), () => [.. cycle.Times.Distinct().Select(time => (double[])[time, .. Scaled(cycle.At(time))])]);

    /// <summary>A cycle of one long period stands in for the homoclinic orbit, as is usual with AUTO. It waits at the saddle for the time that is left.</summary>
    private Waypoint AsLongCycle(SpecialPoint point, double period) => new(PlaceOf(point.Model, 0), () =>
    {
        const int Waits = 100;
        HomoclinicOrbit orbit = point.Orbit!;
        double end = orbit.Times[^1], wait = (Math.Max(period, 1.1 * end) - end) / Waits;
        IEnumerable<double[]> waiting = Enumerable.Range(1, Waits).Select(k => (double[])[end + k * wait, .. Scaled(point.State)]);
        return [.. orbit.Times.Distinct().Select(time => (double[])[time, .. Scaled(orbit.At(time))]), .. waiting];
    });

    private double[] Scaled(NamedValues state) => [.. sizes.Select((size, i) => state[i] / size)];

    private Place PlaceOf(Model model, double measure) =>
        new(ranges[0].FractionAt(model[ranges[0].Name]), ranges.Length > 1 ? ranges[1].FractionAt(model[ranges[1].Name]) : 0, measure);
}
