using System.Numerics;

namespace Pacemaker;

/// <summary>Finds and follows every branch of equilibria in a range, with its folds, branch points and Hopf points.</summary>
internal sealed class EquilibriumTracer(ScaledField scaledField)
{
    private const double LongestStep = 0.03;
    private const int MostBranches = 40;
    private const int MostPointsOnBranch = 100;

    private readonly Queue<CurvePoint> seeds = new();
    private readonly List<(SpecialPoint Point, bool IsDegenerate)> branchPoints = [];

    public List<SolutionCurve> Curves { get; } = [];

    public List<string> Warnings { get; } = [];

    public void Run()
    {
        Work.Report("Equilibria");
        var search = new EquilibriumSearch(scaledField);
        int starts = search.Affordable(20 + 4 * Math.Min(scaledField.Dimension, 10));
        // Odd fractions keep the seeds off the bifurcations that lie at round parameter values.
        IEnumerable<double[]> roots = ((double[])[0, 1, 0.3137, 0.6871]).SelectMany(parameter => search.At(parameter, starts))
            .Where(root => root.IsSimple).Select(root => root.Point)
            .Concat(Enumerable.Range(0, 3 * starts).Select(_ => search.Anywhere()).OfType<double[]>().Where(root => root[^1] is > 0 and < 1));
        double[] initial = scaledField.Scaled(scaledField.Model.InitialState.ToArray());
        foreach (double[] root in roots.OrderBy(root => Math.Floor(Math.Log2(2 + Vectors.Distance(initial, root)))))
        {
            Sow(root, Vectors.Axis(root.Length, ^1));
            while (seeds.TryDequeue(out CurvePoint? seed))
            {
                if (Curves.Exists(curve => curve.Contains(seed)))
                {
                    continue;
                }
                if (Curves.Count == MostBranches)
                {
                    Warnings.Add($"There are more than {MostBranches} branches of equilibria. Those nearest the initial state are given.");
                    return;
                }
                Curves.Add(SolutionCurve.Through(seed, Follow));
            }
        }
        if (Curves.Count == 0)
        {
            Warnings.Add($"No isolated equilibrium was found for {scaledField.Ranges[0]}. If the model conserves a quantity, use that to remove a variable.");
        }
    }

    /// <summary>The parameter's rate along the branch, then the eigenvalues' real parts by rank. A neutral saddle changes the sign of none.</summary>
    private double[] Tests(CurvePoint point)
    {
        Complex[] values = Eigenvalues(point);
        double blur = 1e-14 * Math.Max(values[0].Magnitude, values[^1].Magnitude);
        double[] tests = new double[values.Length + 1];
        tests[0] = Math.Abs(point.ParameterRate) > 1e-12 ? point.ParameterRate : 0;
        for (int k = 0; k < values.Length; k++)
        {
            tests[k + 1] = Math.Abs(values[k].Real) > blur + 1e-12 * Math.Abs(values[k].Imaginary) ? values[k].Real : 0;
        }
        return tests;
    }

    private Complex[] Eigenvalues(CurvePoint point) => Eigen.Values(scaledField.JacobianAt(point.U));

    private void Sow(double[] guess, double[] direction)
    {
        if (new EquilibriumSystem(scaledField, guess).Correct(guess, direction, Arc.Precision) is { } seed && seed.Parameter is > -1e-10 and < 1 + 1e-10)
        {
            seeds.Enqueue(seed);
        }
    }

    private SolutionCurve Follow(CurvePoint start)
    {
        static double BranchTest(CurvePoint point) => ((EquilibriumSystem)point.System).BranchTest(point);
        var curve = new SolutionCurve(start, new BranchEnd(EndKind.Boundary));
        var follower = new Follower(start, LongestStep);
        var watch = new TestFunctions(Tests, start);
        double before = BranchTest(start);
        foreach (Arc arc in follower.Arcs())
        {
            double after = BranchTest(arc.End);
            if (Math.Abs(arc.Start.ParameterRate) + Math.Abs(arc.End.ParameterRate) < 1e-8)
            {
                // On a line of equilibria at one value of the parameter, every test is rounding error.
                curve.Add(arc);
                watch = new TestFunctions(Tests, arc.End);
            }
            else if (before * Math.Sign(after) >= 0)
            {
                curve.Add(arc, Cuts(arc, watch, follower, curve));
            }
            else if (Crossing(arc, before / (before - after), curve) is ({ } at, { } point))
            {
                var approach = new Arc(arc.Start, at);
                curve.Add(approach, [.. Cuts(approach, watch, follower, curve, besideCrossing: true), (at, point)]);
                var departure = new Arc(at, arc.End);
                curve.Add(departure, Cuts(departure, watch = new TestFunctions(Tests, at), follower, curve, besideCrossing: true));
            }
            else
            {
                // The step jumped between two branches that come close.
                follower.Reject();
                continue;
            }
            before = after == 0 ? before : after;
            if (Vectors.Norm(arc.End.U) > EquilibriumSearch.Farthest || curve.PointCount >= MostPointsOnBranch)
            {
                curve.End = Vectors.Norm(arc.End.U) > EquilibriumSearch.Farthest
                    ? new(EndKind.Unbounded)
                    : BranchEnd.Stalled($"it has passed {MostPointsOnBranch} bifurcations");
                return curve;
            }
        }
        curve.End = follower.End!.Kind == EndKind.Stalled && KnownCrossing(curve.Last) is { } crossing ? BranchEnd.At(crossing) : follower.End;
        return curve;
    }

    private (CurvePoint At, SpecialPoint Point)? Crossing(Arc arc, double fraction, SolutionCurve curve)
    {
        if (BranchPoints.Refine(arc, fraction) is ({ } at, { } other))
        {
            Sow(at.U.Plus(at.Parameter + 1e-3 * other[^1] is >= 0 and <= 1 ? 1e-3 : -1e-3, other), other);
            return (at, BranchPoint(at));
        }
        if (arc.Length > 1e-6)
        {
            return null;
        }
        at = arc.Interpolate(fraction) with { LastCorrection = arc.Length };
        curve.Doubts.Add($"The branch point at {at.Parameters} is degenerate, so a branch through it may be missing.");
        return (at, BranchPoint(at, isDegenerate: true));
    }

    /// <summary>Every branch through a crossing shares one point.</summary>
    private SpecialPoint BranchPoint(CurvePoint at, bool isDegenerate = false)
    {
        if (KnownCrossing(at) is not { } point)
        {
            branchPoints.Add((point = new SpecialPoint(Bifurcation.BP, at, 0) { Equilibrium = LocalPoints.Degenerate(at) }, isDegenerate));
        }
        return point;
    }

    /// <summary>Around a degenerate crossing every test is blurred, so whatever they find there is that crossing.</summary>
    private SpecialPoint? KnownCrossing(CurvePoint at) =>
        branchPoints.Find(known => known.Point.IsAt(at) || (known.IsDegenerate && Vectors.Distance(known.Point.Source.U, at.U) < 2e-3)).Point;

    private SpecialPoint Fold(CurvePoint at) => LocalPoints.Fold(at, at.ParameterRate, InvariantCircle.PassesThrough(scaledField, at.U));

    private List<(CurvePoint At, SpecialPoint Point)> Cuts(Arc arc, TestFunctions watch, Follower follower, SolutionCurve curve, bool besideCrossing = false)
    {
        var cuts = new List<(CurvePoint At, SpecialPoint Point)>();
        List<(int Test, double Before, double After)> changes = watch.Changes(arc, follower);
        bool explainsRealZero = besideCrossing || changes is [{ Test: 0 }, ..];
        foreach ((int test, CurvePoint? at, double fraction) in watch.Locate(arc, changes))
        {
            Complex eigenvalue = test == 0 ? 0 : Eigenvalues(at ?? arc.End)[test - 1];
            bool isTurn = test == 0, isRealZero = !isTurn && eigenvalue.Imaginary == 0;
            // Both eigenvalues of a pair lead to one Hopf point.
            if ((isRealZero && explainsRealZero) || (!isTurn && at is not null && cuts.Exists(cut => cut.Point.Kind == Bifurcation.HB && cut.Point.IsAt(at))))
            {
                continue;
            }
            if (isRealZero && (at is null || Math.Abs(eigenvalue.Real) < 1e-3 * Math.Abs(watch.Values[test])))
            {
                // An even number of eigenvalues crosses at once, as symmetry can force.
                CurvePoint near = at ?? arc.Interpolate(fraction) with { LastCorrection = arc.Length };
                curve.Doubts.Add($"Real eigenvalues change sign together at {near.Parameters}. The branches that start there are not followed from it.");
                cuts.Add((near, BranchPoint(near, isDegenerate: true)));
                explainsRealZero = true;
            }
            else if (at is null || Math.Abs(eigenvalue.Real) > 1e-4 * Math.Abs(eigenvalue.Imaginary))
            {
                curve.Doubt($"An equilibrium changes its stability near {(at ?? arc.End).Parameters}, but not at a bifurcation that could be located. "
                    + "The model may not be smooth there.");
            }
            else
            {
                cuts.Add((at, isTurn ? KnownCrossing(at) ?? Fold(at) : LocalPoints.Hopf(at, eigenvalue)));
            }
        }
        return cuts;
    }
}
