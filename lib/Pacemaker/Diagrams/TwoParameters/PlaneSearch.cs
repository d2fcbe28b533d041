namespace Pacemaker.Diagramming;

/// <summary>
/// The work on a diagram in two parameters. Slices along the window's edges and across it give the first curves,
/// theory says which are <see cref="MissingCurves"/>, and the <see cref="PlaneAudit"/> looks for the rest.
/// </summary>
internal sealed class PlaneSearch(ScaledField field, DiagramOptions options)
{
    /// <summary>The slices that count the regions may cross a new curve, which divides them anew, up to so many times.</summary>
    private const int MostDivisions = 4;

    /// <summary>The share of the work that is kept back for the regions.</summary>
    private const double RegionsShare = 0.3;

    // The edges are sampled just inside, since a model is often degenerate on one. Odd fractions keep off round values.
    private static readonly double[] CycleLevels = [0.0007, 0.9993, 0.3413, 0.6637];
    private static readonly double[] EquilibriumLevels = [0.1709, 0.5087, 0.8311];
    private static readonly double[] RunLevels = [Driver.Inset, 0.1709, 0.3413, 0.5087, 0.6637, 0.8311, 1 - Driver.Inset];

    private SliceDiagram[] firstSlices = [];

    public PlaneTracer Tracer { get; } = new(field, options);

    public AuditTally Tally { get; } = new();

    /// <summary>The named curves, once the regions have needed them.</summary>
    public BifurcationCurve[]? Curves { get; private set; }

    public Region[] Regions { get; private set; } = [];

    /// <summary>How many pairs of neighbouring regions were compared.</summary>
    public int Borders { get; private set; }

    /// <summary>How many plain runs came to nothing that a count could be held against.</summary>
    public int OpenRuns { get; private set; }

    /// <summary>A large model's work goes to the window's edges, which every curve crosses unless it is closed.</summary>
    private bool IsLarge => Tracer.Field.Dimension > Driver.LargeModel;

    public IEnumerable<DiagramStage> Stages
    {
        get
        {
            SlicePlan[] plans = [.. FirstPlans()];
            yield return new DiagramStage("slices and their curves", () => FirstCurves(plans));
            yield return new DiagramStage("curves between the slices", () => new PlaneAudit(Tracer, Tally).FollowNearMisses(firstSlices));
            yield return new DiagramStage("curves that start at points", Complete);
            yield return options.Regions ? new("regions and their audit", FindRegions) : new("the curves' names", Finish);
        }
    }

    private void FirstCurves(SlicePlan[] plans)
    {
        // A large model's few slices need most of the work, and give back what they leave.
        const double LargeShare = 0.9;
        Tracer.Reserve = options.Regions && !IsLarge ? RegionsShare * field.Budget.Left : 0;
        // Slices with cycles cost far more than the others, so they do not share equally with them.
        var batches = plans.GroupBy(plan => plan.RunPlaces is not null).OrderBy(batch => batch.Key);
        firstSlices = [.. batches.SelectMany(batch => IsLarge ? Tracer.Examine(batch, LargeShare) : Tracer.Examine(batch))];
        firstSlices = [.. firstSlices.OrderBy(found => Array.IndexOf(plans, found.Plan))];
        Tracer.Absorb(firstSlices);
        Tracer.Absorb(Tracer.Examine(PassedCycles()));
    }

    /// <summary>
    /// Beyond the plane, a cycle that came in from outside may be known to one slice alone. These plans pass it to those that cross there.
    /// </summary>
    private IEnumerable<SlicePlan> PassedCycles()
    {
        // A slice with branches enough of its own is not done again, and one that is gets only the shortest cycles.
        const int EnoughBranches = 2, MostPassed = 2;
        return from slice in firstSlices
               where slice.Plan.RunPlaces is not null && slice.Tracer.Cycles.Curves.Count < EnoughBranches
               from other in firstSlices.Where(other => other.Plan.LooksOutside && Tracer.Field.Dimension > 2)
               where other.Slice.Varying != slice.Slice.Varying
               let lacking = slice.CyclesLacking(other).OrderBy(cycle => cycle.Period).Take(MostPassed).ToArray()
               where lacking.Length > 0
               select new SlicePlan(slice.Slice, []) { Cycles = lacking };
    }

    private IEnumerable<SlicePlan> FirstPlans()
    {
        double[] levels = !options.Searches ? CycleLevels[..1] : IsLarge ? CycleLevels[..2] : [.. CycleLevels, .. EquilibriumLevels];
        foreach (double level in levels)
        {
            double[]? runPlaces = CycleLevels.Contains(level) ? RunLevels : null;
            yield return new SlicePlan(new Slice(0, level), runPlaces) { LooksOutside = level == CycleLevels[2] };
            yield return new SlicePlan(new Slice(1, level), runPlaces) { LooksOutside = level == CycleLevels[2] };
        }
        foreach ((string held, double value) in options.Slices)
        {
            int axis = field.Axis(held);
            yield return new SlicePlan(new Slice(1 - axis, field.Ranges[axis].FractionWithin(value)), RunLevels);
        }
        foreach (SlicePlan plan in options.StartFrom.SelectMany(seed => SlicePlan.Through(seed.In(field))))
        {
            yield return plan;
        }
    }

    /// <summary>Probes the points that lack a curve, with slices ever closer to them.</summary>
    private void Complete()
    {
        // Simulations lie this far to either side of the curve that a probe crosses.
        const double Beside = 2e-3;
        for (int round = 0; round < MissingCurves.Rounds && options.Cycles && !field.Budget.IsSpent; round++)
        {
            CurvePoint[] probes = [.. Tracer.Missing.All().SelectMany(missing => missing.Probes(round)).DistinctBy(Slice.Across)];
            Tracer.Absorb(Tracer.Examine(probes.Select(probe =>
            {
                Slice slice = Slice.Across(probe);
                double along = probe.U[^(2 - slice.Varying)];
                // The first probes trust the cycles to come from a Hopf point.
                return new SlicePlan(slice, round == 0 ? [] : [Math.Max(0, along - Beside), Math.Min(1, along + Beside)]);
            })));
        }
    }

    private void Finish()
    {
        Name();
        foreach (MissingCurve missing in options.Cycles ? Tracer.Missing.All().Where(missing => missing.Warning is not null) : [])
        {
            Tracer.Log.Add(WarningKind.Missing, missing.Warning!, missing.Place);
        }
    }

    /// <summary>Cuts the curves into their named parts.</summary>
    public void Name()
    {
        if (Tracer.Missing.MarkEndsOfCircles() || Curves is null)
        {
            Junctions.CloseEnds(Tracer.Loci);
            Curves = NamedCurves.Of(Tracer);
        }
    }

    /// <summary>Gives how many curves the regions in doubt led to.</summary>
    private int Recount(RegionCounter counter, Doubt[] doubts)
    {
        int recovered = Tracer.Absorb(counter.Recount(doubts));
        Regions = counter.Regions;
        Tally.Recovered += recovered;
        return recovered;
    }

    private void FindRegions()
    {
        var audit = new PlaneAudit(Tracer, Tally);
        var runs = new RegionRuns(Tracer, Tally);
        for (int round = 1; ; round++)
        {
            (Curves, Regions) = (null, []);
            BifurcationCurve[] curves = NamedCurves.Of(Tracer);
            var counter = new RegionCounter(Tracer, PlaneWindow.Whole, curves);
            SliceDiagram[] slices = counter.Count();
            (Curves, Regions) = (curves, counter.Regions);
            Tracer.Reserve = field.Budget.Left / 2;
            bool isLast = round == MostDivisions || field.Budget.IsSpent;
            Doubt[] Doubts() => [.. runs.Doubts(Regions), .. audit.Doubts(curves, Regions)];
            if (isLast || (Tracer.Absorb(slices) == 0 && Recount(counter, Doubts()) == 0))
            {
                break;
            }
            (Curves, Regions) = (null, []);
            Complete();
        }
        OpenRuns = runs.Account(Regions);
        Borders = audit.CompareNeighbours(Curves, Regions);
        Finish();
    }
}
