namespace Pacemaker.Diagramming;

/// <summary>The work on a diagram in one parameter: equilibria, what plain runs show, the cycles, and the audit of them all.</summary>
internal sealed class LineTracer
{
    /// <summary>The audit ends after so many places in a row with nothing new, or at the second number.</summary>
    private const int QuietPlaces = 4, MostPlaces = 40;

    private readonly KnownPoints known = new([]);
    private readonly WarningLog log = new();
    private readonly PlainRuns runs;

    public LineTracer(ScaledField field, DiagramOptions options)
    {
        (Field, Options) = (field, options);
        Equilibria = new EquilibriumTracer(field, known, log);
        Cycles = new CycleTracer(field, Equilibria, known, options, log);
        Ledger = new Ledger(field, Equilibria, Cycles, known, Tally, log);
        Stretches = new StretchTracer(field, Cycles, Ledger, Tally);
        runs = new PlainRuns(field, Cycles, Ledger);
    }

    public ScaledField Field { get; }

    public DiagramOptions Options { get; }

    public EquilibriumTracer Equilibria { get; }

    public CycleTracer Cycles { get; }

    public AuditTally Tally { get; } = new();

    public Ledger Ledger { get; }

    public StretchTracer Stretches { get; }

    /// <summary>Those that belong to no one branch.</summary>
    public WarningLog Warnings => log;

    public IEnumerable<SolutionCurve> Curves => Equilibria.Curves.Concat(Cycles.Curves);

    public IEnumerable<SpecialPoint> Points => Curves.SelectMany(curve => curve.Points).Concat(Equilibria.Touching).Distinct();

    public IEnumerable<DiagramStage> Stages
    {
        get
        {
            double[][] seeds = [.. Options.StartFrom.Select(seed => seed.In(Field))];
            yield return new DiagramStage("equilibria", () => FindEquilibria(seeds, isSlice: false));
            if (HasCycles)
            {
                yield return new DiagramStage("plain runs", BeginRuns);
                yield return new DiagramStage("cycles from bifurcations", Cycles.FromBifurcations);
                yield return new DiagramStage("cycles by simulation", () => FindByRuns(seeds));
            }
            yield return new DiagramStage("the audit", RunAudit);
            if (HasCycles)
            {
                yield return new DiagramStage("cycles at and beyond the ends of the range", FollowRest);
            }
            yield return new DiagramStage("simulated stretches", () => Ledger.Close(Stretches));
        }
    }

    private bool HasCycles => Cycles.AreWanted;

    /// <summary>The shorter work on a slice of a plane, which has its own audit.</summary>
    public LineTracer AsSlice(SlicePlan plan)
    {
        FindEquilibria(plan.Seeds, isSlice: true);
        if (HasCycles)
        {
            Cycles.FromBifurcations();
            runs.FromSeeds(plan.Seeds);
            runs.FromEveryStart(plan.RunPlaces ?? []);
            Ledger.FollowBursts();
            Cycles.FollowFrom(plan.Cycles.Select(guess => guess.SolvedOn(this)).OfType<CurvePoint>().Select(cycle => new Cycle(cycle)));
        }
        if (HasCycles && plan.LooksOutside)
        {
            Cycles.FromOutside();
        }
        Work.ThrowIfCancelled();
        return this;
    }

    /// <summary>Every warning of the work, from wherever it arose.</summary>
    public WarningLog Report()
    {
        var all = new WarningLog();
        foreach (SolutionCurve curve in Curves)
        {
            curve.Report(all);
            Balance.Check(curve, all);
        }
        Cycles.ReportUnfollowed(all);
        Stretches.Report(all);
        all.Include(log);
        if (Field.Budget.IsSpent)
        {
            all.Add(WarningKind.Budget, $"The work allowed ran out, so the search was cut short. {Budget.Advice}");
        }
        return all;
    }

    /// <summary>How many solutions of each sort there are at a fraction of the range.</summary>
    public Census CensusAt(double fraction)
    {
        int Count(List<SolutionCurve> curves, bool stable) =>
            curves.Sum(curve => curve.Segments().Count(segment => segment.Spans(fraction, curve.First) && segment.IsStable == stable));
        (List<SolutionCurve> rests, List<SolutionCurve> orbits) = (Equilibria.Curves, Cycles.Curves);
        return new Census(Count(rests, true), Count(rests, false), Count(orbits, true), Count(orbits, false))
        {
            CyclesUnknown = !Options.Cycles,
        };
    }

    private void FindEquilibria(double[][] seeds, bool isSlice)
    {
        if (Options.Searches && !Field.Model.IsForced)
        {
            // A large model's four slices together get the search of one diagram.
            Equilibria.Search(isBrief: isSlice && Field.Dimension > Driver.LargeModel);
        }
        Equilibria.FollowFrom(seeds);
        if (!isSlice)
        {
            Equilibria.LabelEdges();
        }
    }

    private void BeginRuns()
    {
        if (Options.Searches)
        {
            runs.Begin();
        }
        (Cycles.BurstsAt, Cycles.Defers) = (runs.BurstsAt, true);
    }

    private void FindByRuns(double[][] seeds)
    {
        runs.FromSeeds(seeds);
        if (Options.Searches)
        {
            runs.AcrossRange(known.All);
            Ledger.FollowBursts();
            // In the plane, the runs backwards and from beside each cycle have shown where a solution that ends leads.
            runs.FromEnds(Field.Dimension > 2 || Field.HasAngles ? Curves : []);
        }
    }

    private void FollowRest()
    {
        Cycles.Defers = false;
        Cycles.FromBifurcations();
        // The simulated stretches still need their part.
        const double Share = 0.6;
        if (!Field.Budget.TryWithin(Share, Cycles.FromOutside))
        {
            log.Add(WarningKind.Budget, $"The search for unstable cycles from beyond the range was cut short. {Budget.Advice}");
        }
    }

    /// <summary>
    /// Newton's method and simulation from fresh starts, at values that the search did not use. Whatever the diagram lacks there
    /// becomes a seed.
    /// </summary>
    private void RunAudit()
    {
        const int NewtonStarts = 12;
        var search = new EquilibriumSearch(Field, seed: 2);
        for (int quiet = 0; quiet < QuietPlaces && Tally.Places < MostPlaces && !Field.Budget.IsSpent; Tally.Places++)
        {
            int before = Curves.Count();
            double parameter = AuditTally.Place(Tally.Places).X;
            List<Root> roots = search.At(parameter, search.Affordable(NewtonStarts));
            Equilibria.FollowFrom(roots.Where(root => root.IsSimple).Select(root => root.Point));
            runs.FromAfar(parameter);
            int recovered = Math.Max(0, Curves.Count() - before);
            Tally.Recovered += recovered;
            quiet = recovered > 0 ? -QuietPlaces : quiet + 1;
        }
        if (!Curves.Any())
        {
            string advice = Field.Model.Notes.Bounds.Count > 0
                ? " within the bounds."
                : ". If the model conserves a quantity that is no fixed linear sum of its variables, use that to remove one.";
            string sought = Field.Model.IsForced ? "periodic solution" : "equilibrium";
            log.Add(WarningKind.Missing, $"No isolated {sought} was found for {Field.Ranges[0]}{advice}");
        }
    }
}
