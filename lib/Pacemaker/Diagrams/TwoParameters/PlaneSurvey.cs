using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>
/// The work on a diagram in two parameters. Slices along the window's edges and across it give the first curves,
/// theory says which are <see cref="MissingCurves"/>, and the <see cref="PlaneAudit"/> looks for the rest.
/// </summary>
internal sealed class PlaneSurvey(ScaledField field, DiagramOptions options)
{
    /// <summary>The slices that count the regions may cross a new curve, which divides them anew, up to so many times.</summary>
    private const int MostDivisions = 4;

    /// <summary>The share of the work that is left which the counting of the regions may use. Little comes after it.</summary>
    private const double RegionsShare = 1;

    // The edges are sampled just inside, since a model is often degenerate on one. Odd fractions keep off round values.
    private static readonly double[] CycleLevels = [0.0007, 0.9993, 0.3413, 0.6637];
    private static readonly double[] EquilibriumLevels = [0.1709, 0.5087, 0.8311];
    private static readonly double[] SurveyLevels = [Driver.Inset, 0.1709, 0.3413, 0.5087, 0.6637, 0.8311, 1 - Driver.Inset];

    private SliceDiagram[] firstSlices = [];

    public PlaneTracer Tracer { get; } = new(field, options);

    public AuditTally Tally { get; } = new();

    /// <summary>The named curves, once the regions have needed them.</summary>
    public CurveShape[]? Shapes { get; private set; }

    public Region[] Regions { get; private set; } = [];

    /// <summary>How many pairs of neighbouring regions were compared.</summary>
    public int Borders { get; private set; }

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
            yield return options.Regions ? new DiagramStage("regions and their audit", FindRegions) : new DiagramStage("the curves' names", Finish);
        }
    }

    /// <summary>The regions of a window. Each is counted on a slice through it, which reaches unstable cycles along their branches.</summary>
    public static (Region[] Regions, SliceDiagram[] Slices) Divide(PlaneTracer tracer, CurveShape[] shapes, PlaneWindow window)
    {
        // Curves that end on one point miss it by their error, which an enlargement magnifies.
        const double WidestGap = 1e-3;
        ScaledField plane = tracer.Field;
        IEnumerable<PlanePath> borders = tracer.Borders.SelectMany(border => border.Curve.Segments()).Select(segment => PlanePath.Of(segment));
        PlanePath[] paths = [.. shapes.SelectMany(shape => shape.Paths), .. borders];
        IEnumerable<List<Complex>> lines = paths.Concat(Junctions.Bridges(tracer, paths)).SelectMany(path => path.Within(window, Partition.Blur));
        double gap = Math.Min(WidestGap, 2 * Partition.Blur / Math.Min(window.Size.Real, window.Size.Imaginary));
        if (Partition.Divide(lines, gap, plane.Budget) is not { } parts)
        {
            tracer.Log.Add(WarningKind.Budget, "The work allowed ran out before the regions were found. A larger Budget (--budget) goes further.");
            return ([], []);
        }
        Complex[] insides = [.. parts.Select(part => window.Outward(part.Inside))];
        SlicePlan Through(Complex inside)
        {
            var slice = new Slice(0, inside.Imaginary);
            return new SlicePlan(slice, [inside.Real]) { Cycles = [.. tracer.Loci.SelectMany(locus => locus.CyclesOn(slice))] };
        }
        SliceDiagram[] slices = tracer.Examine(insides.Select(Through), RegionsShare);
        IEnumerable<Region> regions = parts.Select((part, k) =>
        {
            (double, double)[][] polygons = [.. part.Polygons.Select(polygon => Array.ConvertAll(polygon, point => plane.Values(window.Outward(point))))];
            Model model = plane.ModelAt([insides[k].Real, insides[k].Imaginary]).AsWritten();
            // A branch that the budget cut short may have had cycles here.
            Census census = slices[k].Tracer.CensusAt(insides[k].Real);
            census = census with { CyclesUnknown = census.CyclesUnknown || slices[k].Warnings.Has(WarningKind.Budget) };
            return new Region(census, plane.ParametersAt(insides[k]), model, polygons);
        });
        return ([.. regions.OrderByDescending(region => region.Parameters[1])], slices);
    }

    private void FirstCurves(SlicePlan[] plans)
    {
        // A large model's few slices need most of the work, and give back what they leave.
        const double LargeShare = 0.9;
        firstSlices = IsLarge ? Tracer.Examine(plans, LargeShare) : Tracer.Examine(plans);
        Tracer.Absorb(firstSlices);
        Tracer.Absorb(Tracer.Examine(PassedCycles(plans)));
    }

    /// <summary>Beyond the plane, a cycle that came in from outside may be known to one slice alone. These plans pass it to those that cross there.</summary>
    private IEnumerable<SlicePlan> PassedCycles(SlicePlan[] plans)
    {
        // A slice with branches enough of its own is not done again, and one that is gets only the shortest cycles.
        const int EnoughBranches = 2, MostPassed = 2;
        return from slice in firstSlices.Where((slice, k) => plans[k].Surveyed is not null && slice.Tracer.Cycles.Curves.Count < EnoughBranches)
               from other in firstSlices.Where((_, k) => plans[k].LooksOutside && Tracer.Field.Dimension > 2)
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
            double[]? surveyed = CycleLevels.Contains(level) ? SurveyLevels : null;
            yield return new SlicePlan(new Slice(0, level), surveyed) { LooksOutside = level == CycleLevels[2] };
            yield return new SlicePlan(new Slice(1, level), surveyed) { LooksOutside = level == CycleLevels[2] };
        }
        foreach ((string held, double value) in options.Slices)
        {
            int axis = field.Axis(held);
            yield return new SlicePlan(new Slice(1 - axis, field.Ranges[axis].FractionWithin(value)), SurveyLevels);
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
        foreach (MissingCurve missing in options.Cycles ? Tracer.Missing.All() : [])
        {
            Tracer.Log.Add(WarningKind.Missing, missing.Warning, missing.Place);
        }
        Name();
    }

    /// <summary>Cuts the curves into their named parts.</summary>
    public void Name()
    {
        if (Tracer.Missing.MarkEndsOfCircles() || Shapes is null)
        {
            Shapes = CurveShape.Of(Tracer);
        }
    }

    private void FindRegions()
    {
        var audit = new PlaneAudit(Tracer, Tally);
        for (int round = 1; ; round++)
        {
            (Shapes, Regions) = (null, []);
            CurveShape[] shapes = CurveShape.Of(Tracer);
            (Region[] regions, SliceDiagram[] slices) = Divide(Tracer, shapes, PlaneWindow.Whole);
            (Shapes, Regions) = (shapes, regions);
            if (round == MostDivisions || field.Budget.IsSpent || (Tracer.Absorb(slices) == 0 && audit.SearchRegions(regions) == 0))
            {
                break;
            }
            (Shapes, Regions) = (null, []);
            Complete();
        }
        Borders = audit.CompareNeighbours(Shapes, Regions);
        Finish();
    }
}
