namespace Pacemaker.Diagramming;

/// <summary>Follows motion that no stable branch shows across the range, by starting each run where its neighbour ended.</summary>
internal sealed class StretchTracer(ScaledField field, CycleTracer cycles, Ledger ledger, AuditTally tally)
{
    /// <summary>How closely a stretch's ends are found, as a fraction of the range.</summary>
    public const double Resolution = 0.0045;

    /// <summary>
    /// Samples lie at most the first distance apart, and where the behaviour changes or is irregular at least the second.
    /// </summary>
    private const double Spacing = 8 * Resolution, FinestSpacing = 2 * Resolution;

    /// <summary>One run may use the first share of the work that is left, and all runs the second share of the budget.</summary>
    private const double ShareOfWork = 0.04, ShareOfBudget = 0.35;

    private const int MostStretches = 12;

    private double spent;

    /// <summary>The runs of each, by rising parameter.</summary>
    public List<List<Run>> Stretches { get; } = [];

    public bool IsSpent() => spent > ShareOfBudget * field.Budget.Allowance || field.Budget.IsSpent;

    /// <summary>Whether a run is like a stretch that reaches its place.</summary>
    public bool Covers(Run run) => run.Cycle is null && Holding(run) is not null;

    /// <summary>The same run, taken on until it has settled or lies on a cycle that is drawn.</summary>
    public Run Settled(Run run) => Search(run.Parameter, solvesFor: _ => false, search => search.Finish(run)).Runs[0];

    /// <summary>Draws a run as simulated, and follows its motion both ways if it is new. Gives the reason if it could not.</summary>
    public (WarningKind Kind, string Text)? Take(Run run)
    {
        if (Holding(run) is { } stretch)
        {
            Insert(stretch, run);
            return null;
        }
        bool Overlaps(List<Run> other) =>
            other[0].Fate == Fate.Repeating && other[0].Parameter < run.Parameter && run.Parameter < other[^1].Parameter;
        if (!HasSettled(run) || (run.Fate == Fate.Repeating && (!run.IsFromInitialState || Stretches.Exists(Overlaps))))
        {
            return Undecided(run);
        }
        if (Stretches.Count >= MostStretches)
        {
            string text = $"At {WarningLog.Place} runs show motion beyond the {MostStretches} simulated stretches that are drawn.";
            return (WarningKind.Truncated, text);
        }
        if (run.Fate == Fate.Periodic && !IsSpent() && !Attracts(run))
        {
            string text = $"At {WarningLog.Place} runs keep to closed orbits that neither attract nor repel, as round a centre. "
                + "They are not drawn.";
            return (WarningKind.Degenerate, text);
        }
        double before = field.Budget.Spent;
        List<Run> runs = [.. Extend(run, side: -1).Reverse(), run, .. Extend(run, side: 1)];
        Stretches.Add(runs);
        Refine(runs, work: field.Budget.Spent - before);
        return null;
    }

    /// <summary>Warns of a lack of work, and of the periodic windows in irregular motion, in which no branch was started.</summary>
    public void Report(WarningLog log)
    {
        if (spent > ShareOfBudget * field.Budget.Allowance)
        {
            log.Add(WarningKind.Budget, $"The simulated stretches used up their share of the work, so some end early. {Budget.Advice}");
        }
        const string Text = $"Amid irregular motion, runs repeat at {WarningLog.Place}. Such windows' cycles and their bifurcations "
            + "are not followed; a narrower range may follow them.";
        IEnumerable<Run> amidChaos = Stretches.Where(runs => runs.Exists(run => run.Fate == Fate.Irregular)).SelectMany(runs => runs);
        // A forced model's summary already says up to which period its cycles were sought.
        foreach (Run run in amidChaos.Where(run => run.Behaviour == Behaviour.Periodic && !field.Model.IsForced))
        {
            log.Add(WarningKind.Truncated, Text, field.ParametersAt(run.End));
        }
    }

    private static bool IsLike(Run run, Run other) => run.IsLike(other.Extent) || other.IsLike(run.Extent);

    /// <summary>A cell's store or its sodium may drift for hours while it beats. A user would see that beat.</summary>
    private static bool HasSettled(Run run) => run.IsLasting || run is { IsMotion: true, Fate: Fate.Repeating };

    /// <summary>A run that only lingers, as beside a fold, is no sample of motion that has settled.</summary>
    private static bool Belong(Run run, Run other) => HasSettled(run) && (run.Fate != Fate.Repeating || other.Fate == Fate.Repeating);

    private static void Insert(List<Run> stretch, Run run)
    {
        if (Belong(run, stretch[0]) && !stretch.Exists(other => other.Parameter == run.Parameter))
        {
            stretch.Insert(stretch.FindLastIndex(other => other.Parameter < run.Parameter) + 1, run);
        }
    }

    private List<Run>? Holding(Run run) => Stretches.Find(stretch =>
        run.Parameter > stretch[0].Parameter - Resolution && run.Parameter < stretch[^1].Parameter + Resolution
        && (HasSettled(stretch[0]) || !HasSettled(run))
        && stretch.OrderBy(other => Math.Abs(other.Parameter - run.Parameter)).Take(2).Any(other => IsLike(run, other)));

    /// <summary>Where nothing else attracts, a run that has not settled is all that there is to show.</summary>
    private (WarningKind, string) Undecided(Run run)
    {
        (Equilibrium[] rests, Cycle[] orbits) = cycles.Present(run.Parameter);
        if (run.IsFromInitialState && !rests.Any(rest => rest.IsStable) && !orbits.Any(cycle => cycle.IsStable))
        {
            const double Neighbouring = 0.1;
            bool Continues(List<Run> stretch) =>
                !HasSettled(stretch[0]) && run.Parameter - stretch[^1].Parameter is > 0 and < Neighbouring && IsLike(run, stretch[^1]);
            Stretches.AddRange(Stretches.Exists(Continues) || Stretches.Count >= MostStretches ? [] : [[run]]);
            Stretches.Find(Continues)?.Add(run);
        }
        return run.IsOver
            ? (WarningKind.Missing, $"At {WarningLog.Place} a long run was still changing, so what it leads to may be missing.")
            : (WarningKind.Budget, $"At {WarningLog.Place} a run had not settled within its share of the work. {Budget.Advice}");
    }

    /// <summary>Round a centre, a run that is moved outwards stays there.</summary>
    private bool Attracts(Run run)
    {
        const double Push = 0.02;
        Box box = run.Extent;
        double[] start = [.. run.End[..^1].Select((x, i) => field.Turn(i) > 0 ? x : x + Push * (x - (box.Low[i] + box.High[i]) / 2))];
        CycleSearch probe = Search(run.Parameter, solvesFor: _ => false, search => search.Forwards(start));
        Run pushed = probe.Runs.FirstOrDefault() ?? run;
        double shift = pushed.Extent.Distance(box) / box.Diameter;
        bool isShifted = shift is > Push / 20 and < 2 * Push && pushed.Fate == Fate.Periodic && pushed.SpikeCount == run.SpikeCount;
        if (isShifted && !run.HasBursts)
        {
            // It shares the run's warning. Entered, it would be probed in its turn, without end.
            tally.Unsettled++;
            return false;
        }
        ledger.Enter(probe);
        return true;
    }

    private IEnumerable<Run> Extend(Run last, int side)
    {
        double step = Spacing, edge = side < 0 ? Driver.Inset : 1 - Driver.Inset;
        bool hasFailed = false;
        while (step > Resolution / 2 && last.Parameter != edge && !IsSpent())
        {
            double parameter = step < Math.Abs(edge - last.Parameter) ? last.Parameter + side * step : edge;
            Run? next = Neighbour(last, parameter);
            bool succeeds = next is not null && !Covers(next);
            // Once the end is bracketed, each step halves the bracket. A step that failed only by its length is soon forgotten.
            step = succeeds && !hasFailed ? Math.Min(2 * step, Spacing) : succeeds ? step : Math.Abs(parameter - last.Parameter) / 2;
            hasFailed = !succeeds;
            if (succeeds)
            {
                yield return last = next!;
            }
        }
    }

    /// <summary>Adds runs where the behaviour changes or is irregular, the widest gaps first, for as much work again.</summary>
    private void Refine(List<Run> stretch, double work)
    {
        double ceiling = field.Budget.Spent + work;
        var gaps = new Queue<(Run Left, Run Right)>(stretch.Zip(stretch.Skip(1)));
        while (field.Budget.Spent < ceiling && !IsSpent() && gaps.TryDequeue(out (Run Left, Run Right) gap))
        {
            bool differ = gap.Left.Fate == Fate.Irregular || gap.Left.SpikeCount != gap.Right.SpikeCount;
            bool isWide = gap.Right.Parameter - gap.Left.Parameter > 1.5 * FinestSpacing;
            if (differ && isWide && Neighbour(gap.Left, (gap.Left.Parameter + gap.Right.Parameter) / 2) is { } middle)
            {
                Insert(stretch, middle);
                gaps.Enqueue((gap.Left, middle));
                gaps.Enqueue((middle, gap.Right));
            }
        }
    }

    /// <summary>Runs from where another run ended. Gives that run if it settles on like motion, and else enters it.</summary>
    private Run? Neighbour(Run from, double parameter)
    {
        // A drift would add up from run to run, so each starts afresh, and only shows its beat.
        const int PeriodsOfDrift = 12;
        CycleSearch search = from.Fate == Fate.Repeating
            ? Search(parameter, _ => false, made => made.Forwards(field.Scaled(field.Model.InitialState.Span)), PeriodsOfDrift)
            : Search(parameter, run => !IsLike(run, from) && !run.HasBursts, made => made.Forwards(from.End[..^1]));
        if (search.Runs.Find(run => Belong(run, from) && IsLike(run, from)) is { } like)
        {
            tally.Simulated++;
            return like;
        }
        ledger.Enter(search);
        return null;
    }

    private CycleSearch Search(
        double parameter, Func<Run, bool> solvesFor, Action<CycleSearch> work, int mostPeriods = CycleSearch.UsualPeriods)
    {
        Func<ScaledField, CycleSearch> prepared = cycles.Prepare(parameter, solvesFor, mostPeriods);
        return field.Budget.Divide(ShareOfWork, [prepared], (make, budget) =>
        {
            CycleSearch search = make(field.Copy(budget));
            work(search);
            spent += budget.Spent;
            return search;
        })[0];
    }
}
