namespace Pacemaker;

/// <summary>Follows curves of folds, branch points and Hopf points, and locates the cusps, Bogdanov-Takens points and Bautin points on them.</summary>
internal sealed class LocalCurves(ScaledField field)
{
    private const double LongestStep = 0.04;

    /// <summary>Each lies on a curve of folds and ends a curve of Hopf points.</summary>
    public List<SpecialPoint> TakensPoints { get; } = [];

    public SolutionCurve? Folds(double[] u, double[] direction) =>
        FoldSystem.At(field, u).Correct([.. u], direction, Arc.Precision) is { } seed ? SolutionCurve.Through(seed, FollowFolds) : null;

    public SolutionCurve? Hopfs(double[] u, double[] direction, double omega) =>
        new HopfSystem(field, u, omega * omega).Correct([.. u], direction, Arc.Precision) is { } seed
            ? SolutionCurve.Through(seed, start => FollowHopfs(start, new BranchEnd(EndKind.Boundary)))
            : null;

    public SolutionCurve? HopfsFrom(SpecialPoint takens)
    {
        double[] u = takens.Source.U;
        var system = new HopfSystem(field, u, 0);
        return system.Correct([.. u], takens.Source.Tangent, Arc.Precision) is { } start
            ? FollowHopfs(system.Pair(u.Plus(1e-6, start.Tangent)).Product > 0 ? start : start.Reversed(), BranchEnd.At(takens))
            : null;
    }

    public SolutionCurve? Crossings(double[] point, double[] normal)
    {
        (CrossingSystem system, double[] u) = CrossingSystem.At(field, point, normal);
        return system.Correct(u, [.. new double[u.Length - 2], .. normal[^2..]], Arc.Precision) is { } seed ? SolutionCurve.Through(seed, FollowCrossings) : null;
    }

    private SolutionCurve FollowCrossings(CurvePoint start)
    {
        var curve = new SolutionCurve(start, new BranchEnd(EndKind.Boundary));
        var follower = new Follower(start, LongestStep);
        foreach (Arc arc in follower.Arcs())
        {
            if (Math.Abs(arc.End.U[2 * field.Dimension]) > 1e-9)
            {
                curve.End = BranchEnd.Stalled("the two branches no longer cross beyond it");
                return curve;
            }
            curve.Add(arc);
            if (RunsAway(arc, curve))
            {
                return curve;
            }
        }
        curve.End = follower.End!;
        return curve;
    }

    private static bool RunsAway(Arc arc, SolutionCurve curve)
    {
        curve.End = Vectors.Norm(arc.End.U) > EquilibriumSearch.Farthest ? new BranchEnd(EndKind.Unbounded) : curve.End;
        return curve.End.Kind == EndKind.Unbounded;
    }

    private static List<(CurvePoint At, SpecialPoint Point)> Cuts(
        SolutionCurve curve, List<(int Test, CurvePoint? Point, double Fraction)> zeros, Func<int, CurvePoint, SpecialPoint?> describe)
    {
        var cuts = new List<(CurvePoint, SpecialPoint)>();
        foreach ((int test, CurvePoint? at, _) in zeros)
        {
            if (at is null)
            {
                curve.Doubts.Add($"A codimension-two point near {curve.Last.Parameters} could not be located.");
            }
            else if (describe(test, at) is { } point)
            {
                cuts.Add((at, point));
            }
        }
        return cuts;
    }

    private SolutionCurve FollowFolds(CurvePoint start)
    {
        static double[] Tests(CurvePoint point) => ((FoldSystem)point.System).Tests(point.U);
        var curve = new SolutionCurve(start, new BranchEnd(EndKind.Boundary));
        var follower = new Follower(start, LongestStep);
        var watch = new TestFunctions(Tests, start, noise: 1e-10);
        foreach (Arc arc in follower.Arcs())
        {
            curve.Add(arc, Cuts(curve, watch.Along(arc, follower), (test, at) => test == 0 ? Takens(at, Tests(at)[0]) : Cusp(at, Tests(at)[1])));
            if (RunsAway(arc, curve))
            {
                return curve;
            }
        }
        curve.End = follower.End!;
        return curve;
    }

    private SolutionCurve FollowHopfs(CurvePoint start, BranchEnd origin)
    {
        static double Square(CurvePoint point) => ((HopfSystem)point.System).Pair(point.U).Product;
        var curve = new SolutionCurve(start, origin);
        var follower = new Follower(start, LongestStep);
        bool IsTakens(CurvePoint point) => origin.Point is not null && ReferenceEquals(point, start);
        var watch = new TestFunctions(point => [IsTakens(point) ? 0 : ((HopfSystem)point.System).CriticalityTest(point.U)], start);
        void Add(Arc arc) => curve.Add(arc, Cuts(curve, watch.Along(arc, follower), (_, at) => Bautin(at)));
        follower.LimitNextStep(origin.Point is null ? LongestStep : 1e-3);
        foreach (Arc arc in follower.Arcs())
        {
            if (Square(arc.End) > 0)
            {
                Add(arc);
            }
            else if (arc.Locate(Square, Square(arc.Start), Square(arc.End)) is ({ } end, double fraction))
            {
                // The Lyapunov coefficient has no value at the end itself, so it is last watched just before.
                Add(new Arc(arc.Start, arc.At(0.97 * fraction) ?? arc.Start));
                curve.Add(new Arc(curve.Last, end));
                curve.End = BranchEnd.At(Takens(end, Square(end)));
                return curve;
            }
            else
            {
                follower.Reject();
            }
            if (RunsAway(arc, curve))
            {
                return curve;
            }
        }
        curve.End = follower.End!;
        return curve;
    }

    private SpecialPoint Takens(CurvePoint at, double residual)
    {
        if (TakensPoints.Find(known => known.IsAt(at)) is not { } point)
        {
            (double a, double b) = new NormalForms(field, at.U).BogdanovTakens();
            TakensPoints.Add(point = new SpecialPoint(Bifurcation.BT, at, residual, ("a", a), ("b", b)) { Equilibrium = LocalPoints.Degenerate(at) });
        }
        return point;
    }

    private SpecialPoint Cusp(CurvePoint at, double residual) =>
        new(Bifurcation.CP, at, residual, ("c", new NormalForms(field, at.U).Fold().C)) { Equilibrium = LocalPoints.Degenerate(at) };

    /// <summary>Null where the coefficient changes sign through a pole, at a resonance with another pair of eigenvalues.</summary>
    private SpecialPoint? Bautin(CurvePoint at)
    {
        double omega = Math.Sqrt(((HopfSystem)at.System).Pair(at.U).Product), l1 = LocalPoints.Lyapunov(field, at.U, omega).Scaled;
        double l2 = new NormalForms(field, at.U).Lyapunov(omega, 2)[1];
        return Math.Abs(l1) < 1e-3 ? new(Bifurcation.GH, at, l1, ("omega", omega), ("l2", l2)) { Equilibrium = LocalPoints.Degenerate(at) } : null;
    }
}
