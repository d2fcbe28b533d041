namespace Pacemaker.Diagramming;

/// <summary>
/// Accounts for every plain run of a diagram. Each lies on a solution that is drawn, or seeds a branch, or is drawn as simulated,
/// or has escaped, or is a warning. Those too slow to settle beside what is drawn are counted apart. None is dropped.
/// </summary>
internal sealed class Ledger(
    ScaledField field, EquilibriumTracer equilibria, CycleTracer cycles, KnownPoints known, AuditTally tally, WarningLog log)
{
    /// <summary>The runs that no branch showed when they were entered.</summary>
    private Queue<Run> open = new();

    /// <summary>The fractions of the range at which runs escaped.</summary>
    public List<double> Escapes { get; } = [];

    /// <summary>The runs that lie on no branch. The slice of a plane has no stretches to draw them, so its regions take them.</summary>
    public IEnumerable<Run> Unshown() => open.Distinct().Where(run => !IsOnBranch(run));

    /// <summary>Takes the runs of some searches, and follows the branches through the solutions that they found.</summary>
    public void Enter(params CycleSearch[] searches)
    {
        Run[] runs = [.. searches.SelectMany(search => search.Runs)];
        equilibria.FollowFrom(runs.Select(run => run.Rest).OfType<Equilibrium>().Distinct().Select(rest => rest.Point));
        cycles.FromBifurcations();
        cycles.FollowFrom(searches.SelectMany(search => search.Found.Concat(search.Nearby)));
        foreach (CycleSearch search in searches)
        {
            bool IsDrawn(Cycle? cycle) => cycle is not null && (!search.Found.Contains(cycle) || cycles.IsKnown(cycle.Source));
            search.Runs.ForEach(run => Enter(run, IsDrawn(run.Cycle)));
            if (search.IsCutShort)
            {
                string text = $"The runs at {WarningLog.Place} used up their share of the work, so something stable may be missing there.";
                log.Add(WarningKind.Budget, $"{text} {Budget.Advice}", field.ParametersAt([search.Parameter]));
            }
        }
    }

    /// <summary>
    /// Follows the branches of bursts, the fewest spikes first, if there are few kinds or for as long as every branch gets finished.
    /// Otherwise each would be a costly sliver of a staircase.
    /// </summary>
    public void FollowBursts()
    {
        const int FewKinds = 3;
        IEnumerable<Run> bursts = open.Where(run => run is { Cycle: null, Behaviour: Behaviour.Bursting } && !field.Model.IsForced);
        IGrouping<int?, Run>[] kinds = [.. bursts.GroupBy(run => run.SpikeCount).OrderBy(kind => kind.Key)];
        foreach (Run[] runs in kinds.Select(kind => kind.OrderBy(run => run.Parameter).ToArray()))
        {
            bool areAllFinished = cycles.Curves.Count > 0 && !cycles.LooseEnds.Any();
            if ((areAllFinished || kinds.Length <= FewKinds) && !field.Budget.IsSpent)
            {
                CycleSearch search = cycles.SearchAt(runs[runs.Length / 2].Parameter);
                search.SolveFor(runs[runs.Length / 2]);
                cycles.FollowFrom(search.Found);
            }
        }
    }

    /// <summary>Holds the open runs against the finished branches. Those that none shows become simulated stretches, or warnings.</summary>
    public void Close(StretchTracer stretches)
    {
        open = new(open.OrderBy(run => !run.IsLasting).ThenBy(run => !run.IsFromInitialState));
        while (open.TryDequeue(out Run? run))
        {
            Work.Report("Simulated stretches");
            // Within a stretch or a branch, a run only has to be compared. Elsewhere it is the seed of a stretch, and must settle first.
            if (run.Cycle is not null || (run.IsLasting && !stretches.IsSpent() && !stretches.Covers(run)))
            {
                run = stretches.Settled(run);
            }
            if (!run.IsMotion)
            {
                Enter(run, isOnKnownCycle: true);
            }
            else if (IsClosingIn(run))
            {
                tally.Slow++;
            }
            else
            {
                (WarningKind, string)? doubt = stretches.Take(run);
                tally.Simulated += doubt is null ? 1 : 0;
                Warn(run, doubt);
            }
        }
    }

    private void Enter(Run run, bool isOnKnownCycle)
    {
        if (run.Fate == Fate.Escaped || !IsWithinBounds(field, run))
        {
            tally.Escaped++;
            Escapes.Add(run.Parameter);
        }
        else if (isOnKnownCycle && run.Cycle is not null || (run.Rest is { } rest && equilibria.IsKnown(rest.Point)))
        {
            tally.Drawn++;
        }
        else if (run.Fate == Fate.Rest)
        {
            string text = $"At {WarningLog.Place} a run comes to rest on no drawn branch, as on a line of equilibria or at a switch.";
            Warn(run, (WarningKind.Degenerate, text));
        }
        else if (cycles.AreWanted)
        {
            open.Enqueue(run);
        }
    }

    private bool IsOnBranch(Run run) => run.Fate == Fate.Periodic && cycles.SearchAt(run.Parameter).Reached(run) is not null;

    private void Warn(Run run, (WarningKind Kind, string Text)? doubt)
    {
        if (doubt is var (kind, text))
        {
            tally.Unsettled++;
            log.Add(kind, text, field.ParametersAt(run.End));
        }
    }

    /// <summary>A run that moves on outside the physical states started there, so it is not what the model does.</summary>
    public static bool IsWithinBounds(ScaledField field, Run run)
    {
        const double Error = 1e-3;
        bool IsInside(Box box, int i) =>
            FarStarts.Limits(field, i) is var (low, high) && box.Low[i] > low - Error && box.High[i] < high + Error;
        return run switch
        {
            { Rest: { } rest } => field.IsWithinBounds(rest.Point),
            { Cycle: { } cycle } => cycle.Source.IsWithinBounds,
            _ => run.Extent is var box && Enumerable.Range(0, field.AllVariables).All(i => IsInside(box, i)),
        };
    }

    /// <summary>Whether a run that is too slow to settle lies on a bifurcation, or turns steadily towards a stable solution.</summary>
    private bool IsClosingIn(Run run)
    {
        bool IsThere(SpecialPoint point) => Math.Abs(point.Source.Parameter - run.Parameter) < StretchTracer.Resolution;
        if (run.Fate == Fate.Undecided && known.All.Any(IsThere))
        {
            return true;
        }
        if (run.Fate is not (Fate.Undecided or Fate.Repeating) || (run.Period is null && field.Dimension > 2))
        {
            return false;
        }
        double period = 2 * (run.Period ?? run.Returns.Time(^1) - run.Returns.Time(^2));
        (Equilibrium[] rests, Cycle[] orbits) = cycles.Present(run.Parameter);
        Box Extent(Cycle cycle) => Box.Of(Enumerable.Range(0, field.Dimension).Select(i => cycle.System.Extent(cycle.Source.U, i)));
        IEnumerable<Box> stable = rests.Where(rest => rest.IsStable).Select(rest => Box.Around([rest.Point[..^1]]))
            .Concat(orbits.Where(cycle => cycle.IsStable).Select(Extent));
        Box early = run.ExtentIn(run.Elapsed / 2, period), late = run.ExtentIn(run.Elapsed, period);
        bool Nears(Box target) => late.Distance(target) < early.Distance(target);
        // A run that nearly repeats may beat as a cycle does while slow variables drift, or wind slowly onto what lies within it.
        bool Awaits(Box target) => run.IsLike(target) || (late.HoldsCentreOf(target) && Nears(target));
        return stable.Any(run.Fate == Fate.Repeating ? Awaits : Nears);
    }
}
