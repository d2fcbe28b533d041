namespace Pacemaker.Diagramming;

/// <summary>
/// Follows the branches of cycles that start at Hopf points, at SNICs and at bifurcations of other cycles, then those that simulation
/// finds.
/// </summary>
internal sealed class CycleTracer(
    ScaledField field, EquilibriumTracer equilibria, KnownPoints known, DiagramOptions options, WarningLog log)
{
    /// <summary>At a bifurcation, a cycle whose multipliers have no larger logarithm is stable on one side.</summary>
    public const double Marginal = 1e-2;

    /// <summary>Once a diagram has used this share of its budget, unstable cycles among bursts are followed only a little way.</summary>
    private const double ShareForBursts = 0.05;

    /// <summary>
    /// The share of the budget that all branches of cycles may use, and the share if the model bursts. The rest is for the runs.
    /// </summary>
    private const double ShareForBranches = 0.7, ShareAmongBursts = 0.25;

    private const int MostBranches = 30;
    private const int BranchesPerDoubling = 2;

    /// <summary>The points at which a branch of cycles already starts or ends.</summary>
    private readonly HashSet<SpecialPoint> reached = [];

    /// <summary>The points from which a branch has been tried, or is waiting to be.</summary>
    private readonly HashSet<SpecialPoint> tried = [];

    private readonly PriorityQueue<SpecialPoint, (bool IsUnstable, int Doublings, int Order)> forks = new();
    private int doubledBranches;
    private double spent;

    public List<SolutionCurve> Curves { get; } = [];

    public bool AreWanted { get; } = options.Cycles && field.MayHaveCycles;

    /// <summary>Where branches were left unfinished.</summary>
    public IEnumerable<(BranchEnd End, CurvePoint Solution)> LooseEnds =>
        Curves.SelectMany(curve => curve.Ends).Where(end => end.End.Kind == EndKind.Stalled);

    /// <summary>The fractions of the range at which the model is known to burst. Null if there are none.</summary>
    public Func<double, bool>? BurstsAt { get; set; }

    /// <summary>True while the branches that start outside the physical states, or on unstable cycles, must wait for the others.</summary>
    public bool Defers { get; set; }

    public void FromBifurcations()
    {
        bool IsDue(SpecialPoint point) => AreWanted && !tried.Contains(point) && (!Defers || point.Source.IsPhysical);
        SpecialPoint[] origins = [.. equilibria.Curves.SelectMany(curve => curve.Points).Where(IsDue)];
        foreach (SpecialPoint hopf in origins.Where(point => point.Kind == Bifurcation.HB && tried.Add(point)))
        {
            StartAt(hopf, () => BesideHopf(hopf), doublings: 0);
        }
        foreach (SpecialPoint fold in origins.Where(point => point.Kind == Bifurcation.SNIC && tried.Add(point)))
        {
            StartAtCircle(fold);
        }
        FollowForks();
    }

    /// <summary>Labels the points on the ends of the range, and follows the unstable cycles that come in from outside it.</summary>
    public void FromOutside()
    {
        // The multipliers of a cycle on the end of the range are this near the unit circle if it bifurcates there.
        const double NearCircle = 1e-4;
        static bool MayBifurcate(CurvePoint cycle) => cycle.Spectrum.Any(value => Math.Abs(value.Real) < NearCircle);
        foreach (SolutionCurve curve in Curves.Where(curve => MayBifurcate(curve.First) || MayBifurcate(curve.Last)))
        {
            Driver.LabelEdges(curve, points => new CycleBranch(points), known);
        }
        // Outside the range a forcing's frequency may fall to zero, and its unstable responses are found from the averaged model.
        if (field.Dimension > 2 && !field.Model.IsForced)
        {
            new OutsideExplorer(field, this, options).Explore(equilibria.HopfPointsOutside);
        }
    }

    /// <summary>A search at a fraction of the range that knows the solutions found there so far, and solves for any cycle.</summary>
    public CycleSearch SearchAt(double parameter) => Prepare(parameter, solvesFor: _ => true)(field);

    /// <summary>The same for a copy of the field on another thread. By default it leaves bursts as they were simulated.</summary>
    public Func<ScaledField, CycleSearch> Prepare(
        double parameter, Func<Run, bool>? solvesFor = null, int mostPeriods = CycleSearch.UsualPeriods)
    {
        (Equilibrium[] rests, Cycle[] cycles) = Present(parameter);
        solvesFor ??= run => field.Model.IsForced || !run.HasBursts;
        return copy => new CycleSearch(copy, parameter, options.Tolerance, rests, cycles)
        {
            SeeksCycles = AreWanted,
            SolvesFor = solvesFor,
            MostPeriods = mostPeriods,
        };
    }

    /// <summary>The solutions at a fraction of the range, without the unstable cycles that no run would start from.</summary>
    public (Equilibrium[] Equilibria, Cycle[] Cycles) Present(double parameter)
    {
        bool wantsUnstable = field.Dimension == 2 || Drive.Driven(field.Model).Length > 0;
        bool IsWanted(CurvePoint cycle) => wantsUnstable || cycle.Spectrum[0].Real < Marginal;
        return (
            [.. equilibria.Curves.SelectMany(curve => curve.At(parameter)).Select(point => new Equilibrium(field, point.U))],
            [.. Curves.SelectMany(curve => curve.At(parameter, IsWanted)).Select(point => new Cycle(point))]);
    }

    /// <summary>Follows the branch through each cycle, unless it is known, and then the branches that start on it.</summary>
    public void FollowFrom(IEnumerable<Cycle> found, int doublings = 0)
    {
        // Shorter periods come first, so that a doubled cycle is reached from its parent.
        foreach (Cycle cycle in found.OrderBy(cycle => cycle.Period))
        {
            FollowThrough(CycleSystem.In(field, cycle.Source, options.Tolerance), doublings);
            FollowForks();
        }
    }

    public void ReportUnfollowed(WarningLog report)
    {
        string text = $"The doubled cycles are not followed from the PD at {WarningLog.Place}. "
            + "Only stable cascades are, for as many Doublings as the options give.";
        IEnumerable<SpecialPoint> doublings = Curves.SelectMany(curve => curve.Points).Where(point => point.Kind == Bifurcation.PD);
        foreach (SpecialPoint point in doublings.Where(point => !reached.Contains(point)))
        {
            report.Add(WarningKind.Truncated, text, point.Parameters);
        }
    }

    /// <summary>A cycle on each half of the other branch through a crossing.</summary>
    public static CurvePoint[] Halves(CurvePoint crossing) =>
        [.. ((CycleSystem)crossing.System).OtherBranch(crossing, 2 * CycleBranch.CrossingGap)];

    /// <summary>
    /// Whether a few steps leave the parameter and a multiplier of 1 unchanged, as among the closed orbits round a centre.
    /// </summary>
    public bool IsVertical(CurvePoint start)
    {
        bool Stays(CurvePoint cycle) => Math.Abs(cycle.Parameter - start.Parameter) < SpecialPoint.OnEdge;
        bool IsNeutral(CurvePoint cycle) => cycle.Spectrum.Any(value => value.Magnitude < options.Tolerance);
        IEnumerable<Arc> steps = FirstSteps(start, Excursion.Margin);
        return Math.Abs(start.ParameterRate) < 1e-6 && steps.All(arc => Stays(arc.End) && IsNeutral(arc.End));
    }

    public CurvePoint? BesideHopf(SpecialPoint hopf) =>
        CycleSystem.FromHopf(field, hopf.Source.U, hopf.Coefficients["omega"], options.Tolerance);

    /// <summary>Simulates from the fold's state, just to either side of it.</summary>
    private void StartAtCircle(SpecialPoint fold)
    {
        // Of the range. The second serves where the cycles end again close by.
        const double Beside = 1e-3, JustBeside = 1e-5;
        foreach (double offset in ((double[])[Beside, -Beside, JustBeside, -JustBeside]).TakeWhile(_ => !reached.Contains(fold)))
        {
            double parameter = Math.Clamp(fold.Source.Parameter + offset, 0, 1);
            FollowFrom(SearchAt(parameter).From(fold.Source.U[..^1]).Found);
        }
        // At the end of the range the cycles may lie outside.
        if (!reached.Contains(fold) && fold.Source.Parameter is > Driver.Inset and < 1 - Driver.Inset)
        {
            string text = $"The cycles born at the SNIC at {WarningLog.Place} could not be followed up to it.";
            log.Add(WarningKind.Missing, text, fold.Parameters);
        }
    }

    /// <summary>The one test of a cycle's identity: it is known if it lies on a known branch.</summary>
    public bool IsKnown(CurvePoint cycle)
    {
        const double MostChangeInStep = 0.7;
        bool MayHavePeriod(CurvePoint other) => Math.Abs(other.LogPeriod - cycle.LogPeriod) < MostChangeInStep;
        // Beyond its last step, a branch's period may grow without bound.
        IEnumerable<CurvePoint> Candidates(SolutionCurve curve) =>
            curve.At(cycle.Parameter, other => MayHavePeriod(other) || other.U == curve.First.U || other.U == curve.Last.U);
        return Curves.SelectMany(Candidates).Any(other => CycleSystem.AreSame(other, cycle));
    }

    private bool IsSparing() => BurstsAt is not null && field.Budget.Spent > ShareForBursts * field.Budget.Allowance;

    private double WorkLeft() => (BurstsAt is null ? ShareForBranches : ShareAmongBursts) * field.Budget.Allowance - spent;

    /// <summary>Follows a branch with at most half of the work that is left for branches, and keeps it.</summary>
    private void Follow(Func<CycleBranch, SolutionCurve> follow, int doublings)
    {
        CycleBranch kind = NewBranch();
        SolutionCurve? curve = null;
        double before = field.Budget.Spent;
        field.Budget.TryWithin(double.MinNumber(1, WorkLeft() / 2 / field.Budget.Left), () => curve = follow(kind));
        spent += field.Budget.Spent - before;
        Keep(curve!, kind, doublings);
    }

    private CycleBranch NewBranch() => new(known)
    {
        LooseEnds = [.. LooseEnds],
        IsEndlessAt = parameter => IsSparing() && BurstsAt!(parameter),
    };

    /// <summary>A branch, joined to the known one whose loose end its own end has met, if there is one. That one is taken out.</summary>
    private SolutionCurve JoinedAtEnd(SolutionCurve curve)
    {
        if (Curves.Find(other => curve.End.Kind == EndKind.Stalled && other.Ends.Any(end => end.End == curve.End)) is not { } met)
        {
            return curve;
        }
        Curves.Remove(met);
        return SolutionCurve.Joined(curve.Reversed(), met.Start == curve.End ? met : met.Reversed());
    }

    private void FollowThrough(CurvePoint seed, int doublings)
    {
        if (seed.IsWithinBounds && !IsKnown(seed) && HasRoom())
        {
            Follow(kind => Driver.Through(seed, kind), doublings);
        }
    }

    private void StartAt(SpecialPoint origin, Func<CurvePoint?> branchOff, int doublings)
    {
        if (reached.Contains(origin) || !HasRoom())
        {
            return;
        }
        if (branchOff() is not { } start)
        {
            log.Add(WarningKind.Stalled, NotStarted(origin), origin.Parameters);
        }
        else if (origin.Kind == Bifurcation.HB && IsVertical(start))
        {
            string text = $"The Hopf point at {WarningLog.Place} is a centre: "
                + "its closed orbits all lie at that one value, and are not followed.";
            log.Add(WarningKind.Degenerate, text, origin.Parameters);
        }
        else if (start is { Parameter: >= 0 and <= 1, IsWithinBounds: true })
        {
            Follow(kind => Driver.From(start, BranchEnd.At(origin), kind), doublings);
        }
    }

    private static IEnumerable<Arc> FirstSteps(CurvePoint start, double margin) =>
        new Follower(start, longestStep: 0.08, margin).Arcs().Take(3);

    private static string NotStarted(SpecialPoint origin) =>
        $"No branch of cycles could be started from the {origin.Kind} at {WarningLog.Place}.";

    private bool HasRoom()
    {
        if (Curves.Count >= MostBranches)
        {
            log.Add(WarningKind.Truncated, $"There are more than {MostBranches} branches of cycles, and the rest are not followed.");
        }
        return Curves.Count < MostBranches && !field.Budget.IsSpent;
    }

    /// <summary>Adds a branch, unless it repeats one, and notes the branches that start on it.</summary>
    private void Keep(SolutionCurve curve, CycleBranch kind, int doublings)
    {
        // A branch that merges with a cycle of half its period ends on a doubling of that one's branch.
        kind.Parents.ForEach(parent => FollowThrough(parent, doublings: 0));
        BranchEnd Resolved(BranchEnd end, CurvePoint last) =>
            (kind.Parents.Count > 0 && end.Kind == EndKind.Stalled ? CycleEndings.AtKnownDoubling(last, known) : null) ?? end;
        (curve.Start, curve.End) = (Resolved(curve.Start, curve.First), Resolved(curve.End, curve.Last));
        SpecialPoint[] ends = [.. curve.Ends.Select(end => end.End.Point).OfType<SpecialPoint>()];
        if (curve.Arcs.Count <= 2 && Array.TrueForAll(curve.Ends, end => end.End.Kind == EndKind.Stalled))
        {
            // A lone cycle makes no branch, but its warning says that it is there.
            curve.Report(log);
            return;
        }
        // Several branches may end on one point, as at a Hopf point with a symmetry.
        bool mayRepeat = Array.Exists(ends, end => reached.Contains(end) || end.Kind == Bifurcation.BP);
        if (curve.Arcs.Count == 0 || (mayRepeat && IsKnown(curve.Arcs[curve.Arcs.Count / 2].Start)))
        {
            return;
        }
        bool meetsAtStart = LooseEnds.Any(end => end.End == curve.Start);
        Curves.Add(JoinedAtEnd(meetsAtStart ? JoinedAtEnd(curve.Reversed()).Reversed() : curve));
        Curves[^1].Doublings = doublings;
        reached.UnionWith(ends);
        // On a branch with endless bifurcations, as in a burster, the doubled branches are endless too.
        bool IsUnfinished(BranchEnd end) => end.Warning == WarningKind.Truncated || (end.Warning == WarningKind.Budget && IsSparing());
        bool isEndless = IsUnfinished(curve.Start) || IsUnfinished(curve.End);
        IEnumerable<SpecialPoint> branching = curve.Points.Where(point => point.Kind is Bifurcation.PD or Bifurcation.BP);
        foreach (SpecialPoint point in branching.Where(point => !isEndless && tried.Add(point)))
        {
            bool isUnstable = point.Kind == Bifurcation.PD && point.Cycle!.LeadingLogMultipliers[0].Real >= Marginal;
            forks.Enqueue(point, (isUnstable, doublings, tried.Count));
        }
    }

    /// <summary>
    /// Follows the branches that start on other cycles, the stable and the least doubled first, since a cascade has no end.
    /// Past its first step only a stable cascade is followed.
    /// </summary>
    private void FollowForks()
    {
        while (forks.TryPeek(out SpecialPoint? point, out (bool IsUnstable, int Doublings, int) rank) && !(Defers && rank.IsUnstable))
        {
            forks.Dequeue();
            var system = (CycleSystem)point.Source.System;
            if (point.Kind == Bifurcation.BP)
            {
                FollowCrossing(point, rank.Doublings);
                continue;
            }
            bool isWanted = rank.Doublings < options.Doublings && (!rank.IsUnstable || (rank.Doublings == 0 && !IsSparing()));
            if (isWanted && !reached.Contains(point) && doubledBranches++ < BranchesPerDoubling * options.Doublings)
            {
                StartAt(point, () => system.Doubled(point.Source.U), rank.Doublings + 1);
            }
        }
    }

    /// <summary>Each half of the other branch starts on the crossing, since no step can be trusted to pass through it.</summary>
    private void FollowCrossing(SpecialPoint crossing, int doublings)
    {
        CurvePoint[] halves = Halves(crossing.Source);
        if (halves.Length == 0)
        {
            log.Add(WarningKind.Degenerate, NotStarted(crossing), crossing.Parameters);
        }
        foreach (CurvePoint half in halves.Where(half => half is { Parameter: >= 0 and <= 1, IsWithinBounds: true }))
        {
            // So near the crossing, a half may differ from the first branch by less than its error.
            bool isKnown = IsKnown(half) && FirstSteps(half, margin: 0).All(arc => IsKnown(arc.End));
            if (!isKnown && !IsVertical(half) && HasRoom())
            {
                Follow(kind => Driver.From(half, BranchEnd.At(crossing), kind), doublings);
            }
        }
    }
}
