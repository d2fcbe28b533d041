using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>Keeps the curves of a window. It examines slices, and follows the curve through each point of theirs that lies on none so far.</summary>
internal sealed class PlaneTracer
{
    private const int MostCurves = 60;

    /// <summary>The share of the work that is left which one round of slices, or of curves of orbits, may use.</summary>
    private const double RoundShare = 0.3;

    /// <summary>The share for curves on both sides of which the cycles are unstable.</summary>
    private const double UnstableShare = 0.1;

    private readonly KnownPoints known = new([]);
    private readonly HashSet<SpecialPoint> branchedFrom = [];

    /// <summary>The points whose curve could not be started. Another seed may yet lead along it.</summary>
    private readonly List<(Bifurcation Kind, Complex Place)> failures = [];

    public PlaneTracer(ScaledField field, DiagramOptions options)
    {
        (Field, Options) = (field, options);
        Missing = new MissingCurves(field, Loci);
    }

    public ScaledField Field { get; }

    public DiagramOptions Options { get; }

    public List<Locus> Loci { get; } = [];

    /// <summary>The <see cref="BorderCurve"/>s, which divide regions but are no bifurcations.</summary>
    public List<Locus> Borders { get; } = [];

    public MissingCurves Missing { get; }

    /// <summary>The warnings that belong to no one curve, those of the slices among them.</summary>
    public WarningLog Log { get; } = new();

    public IEnumerable<SpecialPoint> Points => Loci.SelectMany(locus => locus.Curve.Points).Distinct();

    /// <summary>Works on slices in parallel, and takes over their warnings.</summary>
    public SliceDiagram[] Examine(IEnumerable<SlicePlan> plans, double share = RoundShare)
    {
        SliceDiagram[] slices = Field.Budget.Divide(share, plans, (plan, budget) =>
        {
            // Of a cascade, the first two doublings are enough to bound it.
            DiagramOptions choices = Options with
            {
                Cycles = Options.Cycles && plan.Surveyed is not null,
                Doublings = Math.Min(Options.Doublings, 1),
                Searches = plan.Searches,
            };
            var tracer = new LineTracer(plan.Slice.Field(Field, budget), choices).AsSlice(plan);
            return new SliceDiagram(plan.Slice, tracer, tracer.Report());
        });
        foreach (SliceDiagram slice in slices)
        {
            Log.Include(slice.Warnings, place => place is null ? null : slice.Slice.Lifted(Field, place));
        }
        return slices;
    }

    /// <summary>Follows the curves through the points of these slices, and those that the points on them lead to. Gives how many were new.</summary>
    public int Absorb(SliceDiagram[] slices)
    {
        int before = Loci.Count + Borders.Count;
        var seeds = slices.SelectMany(found => found.Tracer.Points.Select(point => (found.Slice, Point: point))).ToList();
        FollowThrough(seeds);
        foreach (SliceDiagram slice in slices.Where(_ => Options.Regions))
        {
            FollowBorders(slice);
        }
        return Loci.Count + Borders.Count - before;
    }

    /// <summary>Follows the curves through points of slices, and those that the points on them lead to.</summary>
    public void FollowThrough(IReadOnlyList<(Slice Slice, SpecialPoint Point)> seeds)
    {
        foreach ((Slice slice, SpecialPoint point) in seeds.Where(seed => seed.Point.Source.System is EquilibriumSystem))
        {
            FollowLocal(point, slice);
        }
        BranchFromPoints();
        FollowOrbits(seeds.Where(seed => seed.Point.Source.System is OrbitSystem && seed.Point.Kind != Bifurcation.BP));
        BranchFromPoints();
        Junctions.LeadToResonances(Loci);
        Junctions.LeadToTips(Loci);
        foreach ((Slice slice, SpecialPoint point) in seeds.Where(seed => seed.Point is { Kind: Bifurcation.BP, Source.System: CycleSystem }))
        {
            string text = $"Branches of cycles cross at {WarningLog.Place}. Curves of such crossings are not followed, so they divide no regions.";
            Log.Add(WarningKind.Unsupported, text, slice.Lifted(Field, point.Parameters));
        }
    }

    /// <summary>Every warning of the work so far, from wherever it arose.</summary>
    public WarningLog Report()
    {
        var all = new WarningLog();
        ForcingJumps.Report(Field, all);
        Singularities.Warn(Field, all);
        Loci.ForEach(locus => locus.Curve.Report(all));
        foreach ((Bifurcation kind, Complex place) in failures.Where(failure => !IsOnCurve(Loci, failure.Kind, failure.Place)))
        {
            all.Add(WarningKind.Stalled, $"A curve of {kind} passes through {WarningLog.Place}, but could not be followed.", Field.ParametersAt(place));
        }
        all.Include(Log);
        return all;
    }

    private static bool IsOnCurve(List<Locus> loci, Bifurcation kind, Complex place) => loci.Exists(locus => locus.Kind == kind && locus.Passes(place));

    private CurveKind KindOf(Bifurcation kind, KnownPoints points) => kind switch
    {
        Bifurcation.SN => new FoldCurve(points),
        Bifurcation.HB => new HopfCurve(points),
        Bifurcation.BP => new BranchPointCurve(points),
        Bifurcation.HC => new HomoclinicCurve(points),
        _ => new CriticalCycleCurve(kind, points, Options.CyclePoints),
    };

    private void FollowLocal(SpecialPoint point, Slice slice)
    {
        double[] u = slice.Lifted(point.Source.U), normal = slice.Normal(u.Length);
        Bifurcation kind = point.Kind == Bifurcation.SNIC ? Bifurcation.SN : point.Kind;
        Follow(kind, PlanePath.Place(u), () => kind switch
        {
            Bifurcation.HB => HopfCurve.Near(Field, u, normal, point.Coefficients["omega"]),
            Bifurcation.BP => BranchPointCurve.Near(Field, u, normal),
            _ => FoldCurve.Near(Field, u, normal),
        }, point.Coefficients.Names.Contains("omega") ? point.Coefficients["omega"] : null);
    }

    /// <summary>Follows the borders on which the branches of a slice leave the bounds, or escape to infinity.</summary>
    private void FollowBorders(SliceDiagram found)
    {
        foreach (SolutionCurve branch in found.Tracer.Curves)
        {
            foreach ((BranchEnd end, CurvePoint last) in branch.Ends.Where(end => end.End.Kind is EndKind.StateBound or EndKind.Unbounded))
            {
                double[] u = found.Slice.Lifted(last.U);
                if (last.System is OrbitSystem)
                {
                    string text = $"A cycle leaves the bounds or grows without bound at {WarningLog.Place}. No curve divides the regions there.";
                    Log.Add(WarningKind.Unsupported, text, Field.ParametersAt(u));
                }
                else if (last.Parameter is > Driver.Inset and < 1 - Driver.Inset && !Borders.Exists(border => border.Passes(PlanePath.Place(u))))
                {
                    // The variable that is on its bound, or that grows fastest.
                    double Rate(int i) => Math.Abs(Vectors.Dot(last.System.Field.Level(last.U, i).Gradient, last.Tangent));
                    int variable = Enumerable.Range(0, Field.AllVariables).MinBy(i => end.Kind == EndKind.StateBound ? Math.Abs(last.Clearance(i)) / Rate(i) : -Rate(i));
                    if (HasRoom(Borders, Field.Budget, Log) && BorderCurve.Near(Field, u, variable, found.Slice.Normal(u.Length)) is { } seed)
                    {
                        Borders.Add(new Locus(null, Driver.Through(seed, new BorderCurve())));
                    }
                }
            }
        }
    }

    /// <summary>A point that was found on one curve of equilibria lies on another, which starts from it.</summary>
    private void BranchFromPoints()
    {
        while (Points.FirstOrDefault(point => point.Equilibrium is not null && branchedFrom.Add(point)) is { } point)
        {
            double[] u = point.Equilibrium!.Point;
            double[] along = point.Source.System is EquilibriumSystem ? point.Source.Tangent : [.. new double[Field.Dimension], .. point.Source.Tangent[^2..]];
            Complex place = PlanePath.Place(u);
            if (point.Kind is Bifurcation.BT or Bifurcation.ZH or Bifurcation.NSH)
            {
                Follow(Bifurcation.SN, place, () => Past(FoldCurve.Near(Field, u, along)), isOptional: point.Kind != Bifurcation.NSH);
            }
            if (point.Kind == Bifurcation.BT)
            {
                Follow(Bifurcation.HB, place, () => HopfCurve.From(Field, point), omega: 0, origin: point);
            }
            foreach (string name in point.Kind switch { Bifurcation.ZH => ["omega"], Bifurcation.HH => ["omega1", "omega2"], _ => (string[])[] })
            {
                double omega = point.Coefficients[name];
                Follow(Bifurcation.HB, place, () => Past(HopfCurve.Near(Field, u, Vectors.Generic(u.Length), omega)), omega);
            }
            if (point.Kind == Bifurcation.NSH)
            {
                Junctions.MarkOnFolds(point, Field, Loci);
            }
        }
    }

    /// <summary>A seed a little past a point, so that the curve is followed through the point and labels it.</summary>
    private static CurvePoint? Past(CurvePoint? onPoint) => onPoint?.Beside(10 * SpecialPoint.Accuracy) ?? onPoint;

    /// <summary>Follows a curve of equilibria through a place, unless one of its kind passes there with this frequency.</summary>
    private void Follow(Bifurcation kind, Complex place, Func<CurvePoint?> seed, double? omega = null, SpecialPoint? origin = null, bool isOptional = false)
    {
        if (Loci.Exists(locus => locus.Kind == kind && locus.Passes(place, omega)) || !HasRoom(Loci, Field.Budget, Log))
        {
            return;
        }
        SolutionCurve? curve = seed() is not { } start ? null
            : origin is null ? Driver.Through(start, KindOf(kind, known))
            : Driver.From(start, BranchEnd.At(origin), KindOf(kind, known));
        if (curve is { Arcs.Count: > 0 })
        {
            Driver.LabelEdges(curve, points => KindOf(kind, points), known);
            Keep(Loci, new Locus(kind, curve));
        }
        else if (!isOptional && curve?.End.Kind is null or EndKind.Stalled)
        {
            failures.Add((kind, place));
        }
    }

    /// <summary>Curves of different kinds cannot repeat each other, so each kind is followed on its own thread.</summary>
    private void FollowOrbits(IEnumerable<(Slice Slice, SpecialPoint Point)> seeds)
    {
        var unexplained = seeds.Where(seed => !IsOnCurve(Loci, seed.Point.Kind, seed.Slice.Place(seed.Point)));
        // Curves that bound an attractor come first. Folds of doubled cycles end on points of the curves of doublings, so they come after those.
        static (bool IsUnstable, bool IsLater) Rank(SpecialPoint point) =>
            (point.Cycle is not null && point.Source.Spectrum[0].Real > CycleTracer.Marginal, point.Kind != Bifurcation.PD);
        foreach (var round in unexplained.GroupBy(seed => Rank(seed.Point)).OrderBy(round => round.Key))
        {
            var kinds = round.GroupBy(seed => seed.Point.Kind).OrderByDescending(kind => kind.Key);
            double share = round.Key.IsUnstable ? UnstableShare : RoundShare;
            foreach ((List<Locus> added, List<(Bifurcation, Complex)> failed, WarningLog log) in Field.Budget.Divide(share, kinds, FollowKind))
            {
                added.ForEach(locus => locus.Curve.Relabel(known.Canonical));
                Loci.AddRange(added);
                failures.AddRange(failed);
                Log.Include(log);
            }
        }
    }

    private (List<Locus> Added, List<(Bifurcation, Complex)> Failed, WarningLog Log) FollowKind(
        IGrouping<Bifurcation, (Slice Slice, SpecialPoint Point)> seeds, Budget budget)
    {
        List<Locus> loci = [.. Loci];
        List<(Bifurcation, Complex)> failed = [];
        WarningLog log = new();
        ScaledField field = Field.Copy(budget);
        CurveKind kind = KindOf(seeds.Key, new KnownPoints(known.All));
        foreach ((Slice slice, SpecialPoint point) in seeds)
        {
            if (IsOnCurve(loci, seeds.Key, slice.Place(point)) || !HasRoom(loci, budget, log))
            {
                continue;
            }
            double[] u = slice.Lifted(point.Source.U), alongSlice = slice.Lifted(point.Source.Tangent, isDirection: true);
            if (OrbitCurve.Near(field, point, u, alongSlice, slice.Normal(u.Length)) is { } start && Driver.Through(start, kind) is { Arcs.Count: > 0 } curve)
            {
                Keep(loci, new Locus(seeds.Key, curve));
            }
            else
            {
                failed.Add((seeds.Key, slice.Place(point)));
            }
        }
        return (loci[Loci.Count..], failed, log);
    }

    private static bool HasRoom(List<Locus> loci, Budget budget, WarningLog log)
    {
        if (loci.Count >= MostCurves)
        {
            log.Add(WarningKind.Truncated, $"There are more than {MostCurves} curves, and the rest are not followed.");
        }
        else if (budget.IsSpent)
        {
            log.Add(WarningKind.Budget, "The work allowed ran out before every curve was followed. A larger Budget (--budget) goes further.");
        }
        return loci.Count < MostCurves && !budget.IsSpent;
    }

    private static void Keep(List<Locus> loci, Locus locus)
    {
        if (!loci.Exists(other => other.Kind == locus.Kind && other.IsRepeatedBy(locus.Curve)))
        {
            loci.Add(locus);
        }
    }
}
