using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>
/// Keeps the curves of a window. It examines slices, and follows the curve through each point of theirs that lies on none so far.
/// </summary>
internal sealed class PlaneTracer
{
    private const int MostCurves = 60;

    /// <summary>The share of the spare work which one round of slices may use, and one round of curves of orbits.</summary>
    private const double RoundShare = 0.4, CurvesShare = 0.7;

    /// <summary>A cycle whose neighbours move away by this factor in one period is violently unstable.</summary>
    private const double ViolentGrowth = 100;

    private readonly KnownPoints known = new([]);
    private readonly HashSet<SpecialPoint> branchedFrom = [];

    /// <summary>The seeds whose curve could not be started, or was left out. Another seed may yet lead along it.</summary>
    private readonly List<CurveSeed> failures = [];

    public PlaneTracer(ScaledField field, DiagramOptions options)
    {
        (Field, Options) = (field, options);
        Missing = new MissingCurves(field, Loci, IsAmongHidden);
    }

    public ScaledField Field { get; }

    public DiagramOptions Options { get; }

    public List<Locus> Loci { get; } = [];

    /// <summary>The <see cref="BorderCurve"/>s, which divide regions but are no bifurcations.</summary>
    public List<Locus> Borders { get; } = [];

    /// <summary>Every slice that has been examined, in order.</summary>
    public List<SliceDiagram> Slices { get; } = [];

    public MissingCurves Missing { get; }

    /// <summary>The warnings that belong to no one curve or slice.</summary>
    public WarningLog Log { get; } = new();

    /// <summary>The work that is kept back for counting the regions, however many curves there are.</summary>
    public double Reserve { get; set; }

    /// <summary>The share of the work that is left which is not in that reserve.</summary>
    public double Spare => Field.Budget.Left > Reserve ? 1 - Reserve / Field.Budget.Left : 0;

    public IEnumerable<SpecialPoint> Points => Loci.SelectMany(locus => locus.Curve.Points).Distinct();

    public IEnumerable<CurveSeed> Unfollowed => failures.Where(seed => !IsOnCurve(Loci, seed));

    /// <summary>Works on slices in parallel.</summary>
    public SliceDiagram[] Examine(IEnumerable<SlicePlan> plans, double share = RoundShare, bool usesReserve = false)
    {
        SliceDiagram[] slices = Field.Budget.Divide(usesReserve ? share : share * Spare, plans, (plan, budget) =>
        {
            // Of a cascade, the first two doublings are enough to bound it.
            DiagramOptions choices = Options with
            {
                Cycles = Options.Cycles && plan.RunPlaces is not null,
                Doublings = Math.Min(Options.Doublings, 1),
                Searches = plan.Searches,
            };
            var tracer = new LineTracer(plan.Slice.Field(Field, budget), choices).AsSlice(plan with { LooksOutside = false });
            bool isWhole = !budget.IsSpent;
            if (plan.LooksOutside && tracer.Cycles.AreWanted)
            {
                tracer.Cycles.FromOutside();
            }
            // Work that ran out beyond the window left nothing undone inside it.
            WarningLog own = tracer.Report().Where((kind, place) => !(isWhole && kind == WarningKind.Budget && place is null));
            var warnings = new WarningLog();
            warnings.Include(own, place => place is null ? null : plan.Slice.Lifted(Field, place));
            return new SliceDiagram(plan, tracer, warnings);
        });
        Slices.AddRange(slices);
        return slices;
    }

    /// <summary>
    /// Follows the curves through the points of these slices, and those that the points on them lead to. Gives how many were new.
    /// </summary>
    public int Absorb(SliceDiagram[] slices)
    {
        Locus[] before = [.. Loci, .. Borders];
        FollowThrough([.. slices.SelectMany(found => found.Tracer.Points.Select(point => (found.Slice, point)))]);
        foreach (SliceDiagram slice in slices.Where(_ => Options.Regions))
        {
            FollowBorders(slice);
        }
        return Loci.Concat(Borders).Except(before).Count();
    }

    /// <summary>Follows the curves through points of slices, and those that the points on them lead to.</summary>
    public void FollowThrough(IReadOnlyList<(Slice Slice, SpecialPoint Point)> found)
    {
        foreach ((Slice slice, SpecialPoint point) in found.Where(one => one.Point.Source.System is EquilibriumSystem))
        {
            FollowLocal(point, slice);
        }
        BranchFromPoints();
        FollowOrbits(found.Where(one => one.Point.Source.System is OrbitSystem));
        BranchFromPoints();
        Junctions.CloseEnds(Loci);
    }

    /// <summary>Whether a place lies among curves that were left out.</summary>
    public bool IsAmongHidden(Complex place) => Loci.Exists(locus => locus.HidesOthers && locus.IsNear(place, PlaneWindow.Pixel));

    /// <summary>Whether a seed lies on a known curve, which then learns whether it attracts there.</summary>
    private static bool IsOnCurve(List<Locus> loci, CurveSeed seed)
    {
        Locus? locus = loci.Find(locus => locus.Holds(seed));
        locus?.BoundsAttractor |= seed.Attracts;
        return locus is not null;
    }

    private CurveKind KindOf(CurveSeed seed, KnownPoints points) => (seed.Kind, seed.IsOfOrbits) switch
    {
        (Bifurcation.SN, _) => new FoldCurve(points),
        (Bifurcation.HB, _) => new HopfCurve(points),
        (Bifurcation.BP, false) => new BranchPointCurve(points),
        (Bifurcation.HC, _) => new HomoclinicCurve(points),
        (Bifurcation.SNC or Bifurcation.PD or Bifurcation.NS or Bifurcation.BP, _) =>
            new CriticalCycleCurve(seed.Kind, points, Options.CyclePoints),
        _ => throw new ArgumentException($"{seed.Kind} is no kind of curve.", nameof(seed)),
    };

    private void FollowLocal(SpecialPoint point, Slice slice)
    {
        double[] u = slice.Lifted(point.Source.U), normal = slice.Normal(u.Length);
        var seed = CurveSeed.Of(slice, point);
        Follow(seed, () => seed.Kind switch
        {
            Bifurcation.SN => FoldCurve.Near(Field, u, normal),
            Bifurcation.HB => HopfCurve.Near(Field, u, normal, seed.Omega!.Value),
            Bifurcation.BP => BranchPointCurve.Near(Field, u, normal),
            _ => throw new ArgumentException($"No equations are known for a curve of {seed.Kind}.", nameof(point)),
        });
    }

    /// <summary>Follows the borders on which the branches of a slice leave the bounds, or escape to infinity.</summary>
    private void FollowBorders(SliceDiagram found)
    {
        var ends = found.Tracer.Curves.SelectMany(branch => branch.Ends);
        foreach ((BranchEnd end, CurvePoint last) in ends.Where(end => end.End.Kind is EndKind.StateBound or EndKind.Unbounded))
        {
            double[] u = found.Slice.Lifted(last.U);
            bool isInside = last.Parameter is > Driver.Inset and < 1 - Driver.Inset;
            if (last.System is OrbitSystem)
            {
                string text = $"A cycle leaves the bounds or grows without bound at {WarningLog.Place}. No curve is drawn there.";
                found.Warnings.Add(WarningKind.Unsupported, text, Field.ParametersAt(u));
            }
            else if (isInside && !Borders.Exists(border => border.Passes(PlanePath.Place(u))) && HasRoom(Borders, Field.Budget, Log))
            {
                // The variable that is on its bound, or that grows fastest.
                double Rate(int i) => Math.Abs(Vectors.Dot(last.System.Field.Level(last.U, i).Gradient, last.Tangent));
                double Remoteness(int i) => end.Kind == EndKind.StateBound ? Math.Abs(last.Clearance(i)) / Rate(i) : -Rate(i);
                int variable = Enumerable.Range(0, Field.AllVariables).MinBy(Remoteness);
                if (BorderCurve.Near(Field, u, variable, found.Slice.Normal(u.Length)) is { } start)
                {
                    Borders.Add(new Locus(null, Driver.Through(start, new BorderCurve())));
                }
            }
        }
    }

    /// <summary>A point that was found on one curve may lie on curves of equilibria too, which start from it.</summary>
    private void BranchFromPoints()
    {
        while (Points.FirstOrDefault(point => point.Equilibrium is not null && branchedFrom.Add(point)) is { } point)
        {
            foreach (Meeting meeting in Missing.Lacking(point).ToArray())
            {
                if (meeting.Curve == Bifurcation.SN)
                {
                    FollowFolds(point, isFoundOnThem: meeting.Test is not null);
                }
                else if (meeting.Curve == Bifurcation.HB)
                {
                    FollowHopfPoints(point, endsThere: meeting.Contact == Contact.Ends);
                }
            }
        }
    }

    /// <summary>Where a symmetry is at work, a curve of branch points stands in for the folds on which the point should be found.</summary>
    private void FollowFolds(SpecialPoint point, bool isFoundOnThem)
    {
        double[] u = point.Equilibrium!.Point, tangent = point.Source.Tangent;
        double[] along = point.Source.System is EquilibriumSystem ? tangent : [.. new double[Field.Dimension], .. tangent[^2..]];
        Follow(new CurveSeed(Bifurcation.SN, PlanePath.Place(u)), () => Past(FoldCurve.Near(Field, u, along)), isOptional: isFoundOnThem);
        if (!isFoundOnThem)
        {
            Junctions.MarkOnFolds(point, Field, Loci);
        }
    }

    private void FollowHopfPoints(SpecialPoint point, bool endsThere)
    {
        double[] u = point.Equilibrium!.Point;
        var seed = new CurveSeed(Bifurcation.HB, PlanePath.Place(u), Omega: 0);
        if (endsThere)
        {
            Follow(seed, () => HopfCurve.From(Field, point), origin: point);
        }
        foreach ((_, double omega) in point.Coefficients.Where(pair => pair.Key.StartsWith("omega", StringComparison.Ordinal)))
        {
            Follow(seed with { Omega = omega }, () => Past(HopfCurve.Near(Field, u, Vectors.Generic(u.Length), omega)));
        }
    }

    /// <summary>A start a little past a point, so that the curve is followed through the point and labels it.</summary>
    private static CurvePoint? Past(CurvePoint? onPoint) => onPoint?.Beside(10 * SpecialPoint.Accuracy) ?? onPoint;

    /// <summary>Follows a curve of equilibria through a seed, unless it is known.</summary>
    private void Follow(CurveSeed seed, Func<CurvePoint?> solved, SpecialPoint? origin = null, bool isOptional = false)
    {
        if (IsOnCurve(Loci, seed) || !HasRoom(Loci, Field.Budget, Log))
        {
            return;
        }
        SolutionCurve? curve = solved() is not { } start ? null
            : origin is null ? Driver.Through(start, KindOf(seed, known))
            : Driver.From(start, BranchEnd.At(origin), KindOf(seed, known));
        if (curve is { Arcs.Count: > 0 })
        {
            Driver.LabelEdges(curve, points => KindOf(seed, points), known);
            Keep(Loci, new Locus(seed.Kind, curve) { BoundsAttractor = seed.Attracts });
        }
        else if (!isOptional && curve?.End.Kind is null or EndKind.Stalled)
        {
            failures.Add(seed);
        }
    }

    /// <summary>Curves of different kinds cannot repeat each other, so each kind is followed on its own thread.</summary>
    private void FollowOrbits(IEnumerable<(Slice Slice, SpecialPoint Point)> found)
    {
        var unexplained = found.Select(one => new OrbitSeed(CurveSeed.Of(one.Slice, one.Point), one.Slice, one.Point))
            .Where(one => !IsOnCurve(Loci, one.Seed));
        // Curves that bound an attractor come first. Folds of doubled cycles end on the curves of doublings, so they follow those.
        static (bool IsUnstable, bool IsLater) Rank(OrbitSeed one) => (!one.Seed.Attracts, one.Seed.Kind != Bifurcation.PD);
        foreach (var round in unexplained.GroupBy(Rank).OrderBy(round => round.Key))
        {
            var kinds = round.GroupBy(one => one.Seed.Kind).OrderByDescending(kind => kind.Key);
            foreach ((Locus[] added, List<CurveSeed> failed, WarningLog log) in Field.Budget.Divide(CurvesShare * Spare, kinds, FollowKind))
            {
                foreach (Locus locus in added)
                {
                    locus.Curve.Relabel(known.Canonical);
                    Keep(Loci, locus);
                }
                failures.AddRange(failed);
                Log.Include(log);
            }
        }
    }

    private (Locus[] Added, List<CurveSeed> Failed, WarningLog Log) FollowKind(IEnumerable<OrbitSeed> seeds, Budget budget)
    {
        List<Locus> loci = [.. Loci];
        List<CurveSeed> failed = [];
        WarningLog log = new();
        ScaledField field = Field.Copy(budget);
        var points = new KnownPoints(known.All);
        foreach ((CurveSeed seed, Slice slice, SpecialPoint point) in seeds)
        {
            if (IsOnCurve(loci, seed) || !HasRoom(loci, budget, log))
            {
                continue;
            }
            if (IsHidden(loci, seed, point))
            {
                failed.Add(seed with { IsHidden = true });
                continue;
            }
            double[] u = slice.Lifted(point.Source.U), alongSlice = slice.Lifted(point.Source.Tangent, isDirection: true);
            CurvePoint? start = OrbitCurve.Near(field, point, u, alongSlice, slice.Normal(u.Length));
            if (start is not null && Driver.Through(start, KindOf(seed, points)) is { Arcs.Count: > 0 } curve)
            {
                loci.Add(new Locus(seed.Kind, curve) { BoundsAttractor = seed.Attracts });
            }
            else
            {
                failed.Add(seed);
            }
        }
        return ([.. loci.Except(Loci)], failed, log);
    }

    /// <summary>
    /// Along a canard, bifurcations of cycles pile up exponentially close to each other. One more is costly to follow, and worth nothing if
    /// it cannot be told from a curve that is drawn, or if it is a pixel from one and far too unstable to show in a simulation.
    /// </summary>
    private static bool IsHidden(List<Locus> loci, CurveSeed seed, SpecialPoint point)
    {
        bool mayPileUp = point.Source.System is CycleSystem { Field.Dimension: > 2 };
        bool isViolent = mayPileUp && point.Source.Spectrum[0].Real > Math.Log(ViolentGrowth);
        bool Hides(Locus locus) => locus.Curve.First.System is CycleSystem
            && (isViolent ? locus.IsNear(seed.Place, PlaneWindow.Pixel) : locus.Passes(seed.Place));
        List<Locus> covering = mayPileUp ? loci.FindAll(Hides) : [];
        foreach (Locus locus in covering)
        {
            locus.HidesOthers = true;
        }
        return covering.Count > 0;
    }

    private static bool HasRoom(List<Locus> loci, Budget budget, WarningLog log)
    {
        if (loci.Count >= MostCurves)
        {
            log.Add(WarningKind.Truncated, $"There are more than {MostCurves} curves, and the rest are not followed.");
        }
        else if (budget.IsSpent)
        {
            log.Add(WarningKind.Budget, $"The work allowed ran out before every curve was followed. {Budget.Advice}");
        }
        return loci.Count < MostCurves && !budget.IsSpent;
    }

    /// <summary>Of two curves of which one covers the other, keeps the longer.</summary>
    private static void Keep(List<Locus> loci, Locus locus)
    {
        if (loci.Find(other => other.Covers(locus)) is { } longer)
        {
            longer.BoundsAttractor |= locus.BoundsAttractor;
            return;
        }
        List<Locus> shorter = loci.FindAll(locus.Covers);
        locus.BoundsAttractor |= shorter.Exists(other => other.BoundsAttractor);
        loci.RemoveAll(shorter.Contains);
        loci.Add(locus);
    }

    private sealed record OrbitSeed(CurveSeed Seed, Slice Slice, SpecialPoint Point);
}
