namespace Pacemaker.Diagramming;

/// <summary>Finds and follows every branch of equilibria in a range.</summary>
internal sealed class EquilibriumTracer(ScaledField field, KnownPoints known, WarningLog log)
{
    private const int MostBranches = 40;

    /// <summary>How far a seed lies from the crossing or the end of the range that led to it.</summary>
    private const double Offset = 1e-3;

    /// <summary>Odd fractions keep the seeds off the bifurcations that lie at round values.</summary>
    private static readonly double[] SearchedValues = [0.3137, 0.6871, 0, 1];

    private readonly Queue<CurvePoint> seeds = new();
    private readonly HashSet<SpecialPoint> crossed = [];
    private readonly List<Root> multipleRoots = [];

    public List<SolutionCurve> Curves { get; } = [];

    /// <summary>Folds at which a branch outside the range just touches its end.</summary>
    public List<SpecialPoint> Touching { get; } = [];

    /// <param name="isBrief">Whether to search at one value only.</param>
    public void Search(bool isBrief)
    {
        var search = new EquilibriumSearch(field);
        int starts = search.Affordable(20 + 4 * Math.Min(field.Dimension, 10));
        Root[] roots = [.. SearchedValues[..(isBrief ? 1 : ^0)].SelectMany(parameter => search.At(parameter, starts))];
        multipleRoots.AddRange(roots.Where(root => !root.IsSimple && root.Point[^1] is 0 or 1));
        IEnumerable<int> tries = Enumerable.Range(0, isBrief ? 0 : 3 * starts).TakeWhile(_ => !field.Budget.IsSpent);
        IEnumerable<double[]> between = tries.Select(_ => search.Anywhere()).OfType<double[]>().Where(root => root[^1] is > 0 and < 1);
        double[] initial = field.Scaled(field.Model.InitialState.ToArray());
        int Remoteness(double[] root) => (int)Math.Log2(2 + Vectors.Distance(initial, root));
        FollowFrom([.. roots.Where(root => root.IsSimple).Select(root => root.Point).Concat(between).OrderBy(Remoteness)]);
    }

    /// <summary>Follows the branch through the root near each guess, unless it is known, and then the branches that cross it.</summary>
    public void FollowFrom(IEnumerable<double[]> guesses)
    {
        foreach (double[] guess in guesses)
        {
            if (!IsKnown(guess) && new RootFinder(field).Converge([.. guess]) is ({ } root, true))
            {
                Enqueue(root, Vectors.Axis(root.Length, ^1));
                FollowSeeds();
            }
        }
    }

    /// <summary>Labels the points that lie exactly on an end of the range.</summary>
    public void LabelEdges()
    {
        foreach (SolutionCurve curve in Curves)
        {
            Driver.LabelEdges(curve, points => new EquilibriumBranch(points), known);
        }
        foreach (Root root in multipleRoots.Take(MostBranches))
        {
            double[] along = [.. Eigen.RealVector(field.JacobianAt(root.Point), 0), 0];
            if (Near(root.Point.Plus(-Offset, along), along) is { IsWithinBounds: true } start && !SpecialPoint.InRange(start.Parameter))
            {
                SolutionCurve past = Driver.From(start, BranchEnd.Boundary, new EquilibriumBranch(new KnownPoints([])), margin: Offset);
                IEnumerable<SpecialPoint> folds = past.Points.Where(point => point.Kind != Bifurcation.BP && point.IsInRange);
                Touching.AddRange(folds.Take(1).Select(known.Canonical));
            }
        }
        FollowCrossings();
        FollowSeeds();
    }

    /// <summary>The Hopf points on the continuations of the branches beyond the range, from the nearest.</summary>
    public IEnumerable<SpecialPoint> HopfPointsOutside()
    {
        var outside = new KnownPoints([]);
        foreach ((_, CurvePoint edge) in Curves.SelectMany(curve => curve.Ends).Where(end => end.End.Kind == EndKind.Boundary))
        {
            Driver.From(edge, BranchEnd.Boundary, new EquilibriumExcursion(outside), Excursion.Margin);
        }
        return outside.Of(Bifurcation.HB).Where(point => !point.IsInRange).OrderBy(point => Math.Abs(point.Source.Parameter - 0.5));
    }

    public bool IsKnown(double[] u) => field.OnCircles(u) is var signature && Curves.Exists(curve => curve.Contains(signature));

    private CurvePoint? Near(double[] guess, double[] direction) =>
        new EquilibriumSystem(field, guess).Correct(guess, direction, Arc.Precision);

    private void Enqueue(double[] guess, double[] direction)
    {
        if (Near(guess, direction) is { IsWithinBounds: true } seed && SpecialPoint.InRange(seed.Parameter)
            && Array.TrueForAll(field.SingularValues[0], singular => Math.Abs(seed.Parameter - singular) > Singularities.Margin))
        {
            seeds.Enqueue(seed);
        }
    }

    private void FollowSeeds()
    {
        while (seeds.TryDequeue(out CurvePoint? seed))
        {
            Follow(seed);
        }
    }

    private void Follow(CurvePoint seed)
    {
        if (IsKnown(seed.U) || field.Budget.IsSpent)
        {
            return;
        }
        if (Curves.Count == MostBranches)
        {
            string text = $"There are more than {MostBranches} branches of equilibria. Those nearest the initial state are given.";
            log.Add(WarningKind.Truncated, text);
            return;
        }
        SolutionCurve branch = Driver.Through(Inside(seed), new EquilibriumBranch(known));
        // A seed beyond the end of a branch that stalled, or that ran off to infinity, leads back along it.
        if (branch.Arcs.Count > 0 && !IsKnown(branch.Arcs[branch.Arcs.Count / 2].Start.U))
        {
            Curves.Add(branch);
            FollowCrossings();
        }
    }

    /// <summary>On a bifurcation at the end of the range no test would have a sign, so a branch starts a little inside.</summary>
    private static CurvePoint Inside(CurvePoint seed)
    {
        bool isOnEdge = seed.Parameter is <= Driver.Inset or >= 1 - Driver.Inset;
        CurvePoint? inside = isOnEdge ? seed.Beside(Math.CopySign(Offset, seed.ParameterRate * (0.5 - seed.Parameter))) : null;
        return inside is { Parameter: > 0 and < 1, IsWithinBounds: true } ? inside : seed;
    }

    private void FollowCrossings()
    {
        IEnumerable<SpecialPoint> crossings = Curves.SelectMany(curve => curve.Points).Where(point => point.OtherBranch is not null);
        foreach (SpecialPoint crossing in crossings.Where(crossed.Add))
        {
            // One side may be outside the range or the bounds.
            Enqueue(crossing.Source.U.Plus(Offset, crossing.OtherBranch), crossing.OtherBranch!);
            Enqueue(crossing.Source.U.Plus(-Offset, crossing.OtherBranch), crossing.OtherBranch!);
        }
    }
}
