using System.Numerics;

namespace Pacemaker;

/// <summary>
/// Finds every curve in a window. Slices along its edges and across it give the first points.
/// The <see cref="MissingCurves"/> are then sought by slices ever closer to where they must start.
/// </summary>
internal sealed class PlaneTracer
{
    private const int MostCurves = 60;

    // The edges are sampled just inside, since a model is often degenerate on one. Odd fractions keep off round values.
    private static readonly double[] CycleLevels = [0.0007, 0.9993, 0.3413, 0.6637];
    private static readonly double[] EquilibriumLevels = [0.1709, 0.5087, 0.8311];
    private static readonly double[] SurveyLevels = [0, 0.1709, 0.3413, 0.5087, 0.6637, 0.8311, 1];

    private readonly DiagramOptions options;
    private readonly LocalCurves local;
    private readonly List<string> doubts = [];

    public PlaneTracer(ScaledField field, DiagramOptions options)
    {
        (Field, this.options) = (field, options);
        local = new LocalCurves(field);
        Missing = new MissingCurves(field, Loci);
    }

    public ScaledField Field { get; }

    public List<Locus> Loci { get; } = [];

    public MissingCurves Missing { get; }

    public IEnumerable<SpecialPoint> Points => Loci.SelectMany(locus => locus.Curve.Points).Distinct();

    public IEnumerable<string> Warnings => Loci.SelectMany(locus => locus.Curve.Warnings($"A curve of {locus.Kind}"))
        .Concat(Lacks.Select(lack => lack.Warning))
        .Concat(doubts).Distinct();

    private IEnumerable<MissingCurve> Lacks => options.Cycles ? Missing.Lacks() : [];

    public void Run()
    {
        Work.Report("Slices");
        Slice[] slices = [.. CycleLevels.Concat(EquilibriumLevels).SelectMany(level => (Slice[])[new(0, level), new(1, level)])];
        Absorb(Work.InParallel(slices, slice => Examine(slice, SurveyLevels, withCycles: CycleLevels.Contains(slice.Level))));
        Complete();
    }

    /// <summary>The diagram on a slice, with simulations at these fractions of it. Of a cascade, the first two doublings are enough to bound it.</summary>
    public SliceDiagram Examine(Slice slice, double[] surveyed, bool withCycles = true)
    {
        DiagramOptions choices = options with { Cycles = options.Cycles && withCycles, Doublings = Math.Min(options.Doublings, 1) };
        return new SliceDiagram(slice, new OneParameterDiagram(slice.Field(Field), choices, surveyed));
    }

    /// <summary>Probes the points that lack a curve.</summary>
    public void Complete()
    {
        for (int round = 0; round < MissingCurves.Rounds && Lacks.ToArray() is { Length: > 0 } lacks; round++)
        {
            Absorb(Work.InParallel(lacks.SelectMany(lack => lack.Probes(round)).DistinctBy(Slice.Across), probe =>
            {
                Slice slice = Slice.Across(probe);
                double along = probe.U[^(2 - slice.Varying)];
                // The first probes trust the cycles to come from a Hopf point.
                return Examine(slice, round == 0 ? [] : [Math.Max(0, along - 2e-3), Math.Min(1, along + 2e-3)]);
            }));
        }
    }

    /// <summary>Follows the curve through each point of these slices that lies on none so far. True if there was one.</summary>
    public bool Absorb(IEnumerable<SliceDiagram> slices)
    {
        int before = Loci.Count;
        var seeds = slices.SelectMany(found => found.Diagram.Points.Select(point => (found.Slice, Point: point))).ToList();
        AbsorbLocal(seeds.Where(seed => seed.Point.Source.System is EquilibriumSystem));
        AbsorbGlobal(seeds.Where(seed => seed.Point.Source.System is OrbitSystem));
        foreach (SpecialPoint junction in Loci[before..].SelectMany(locus => locus.Curve.Points).Where(point => point.Kind == Bifurcation.NSH))
        {
            double[] fold = junction.Equilibrium!.Point, direction = [.. new double[Field.Dimension], .. junction.Source.Tangent[^2..]];
            Sow(Bifurcation.SN, PlanePath.Place(fold), () => local.Folds(fold, direction));
            Junctions.MarkOnFolds(junction, Field, Loci);
        }
        Junctions.LeadToResonances(Loci);
        return Loci.Count > before;
    }

    private void AbsorbLocal(IEnumerable<(Slice Slice, SpecialPoint Point)> seeds)
    {
        foreach ((Slice slice, SpecialPoint point) in seeds)
        {
            double[] u = slice.Lifted(point.Source.U), normal = slice.Normal(u.Length);
            Sow(point.Kind == Bifurcation.SNIC ? Bifurcation.SN : point.Kind, slice.Place(point), () => point.Kind switch
            {
                Bifurcation.HB => local.Hopfs(u, normal, point.Coefficients["omega"]),
                Bifurcation.BP => local.Crossings(u, normal),
                _ => local.Folds(u, normal),
            });
        }
        // The list grows as the new curves meet further points.
        for (int k = 0; k < local.TakensPoints.Count; k++)
        {
            SpecialPoint takens = local.TakensPoints[k];
            Sow(Bifurcation.SN, PlanePath.Place(takens.Source.U), () => local.Folds(takens.Source.U, takens.Source.Tangent));
            Sow(Bifurcation.HB, PlanePath.Place(takens.Source.U), () => local.HopfsFrom(takens));
        }
    }

    /// <summary>Curves of different kinds cannot repeat each other, so each kind is followed on its own thread.</summary>
    private void AbsorbGlobal(IEnumerable<(Slice Slice, SpecialPoint Point)> seeds)
    {
        SpecialPoint[] births = [.. Points];
        var results = Work.InParallel(seeds.GroupBy(seed => seed.Point.Kind).OrderByDescending(kind => kind.Key), kind =>
        {
            List<Locus> loci = [.. Loci];
            var curves = new GlobalCurves(Field.Freeing(Field.Ranges), births);
            string?[] failures = [.. kind.Select(seed => TrySow(loci, kind.Key, seed.Slice.Place(seed.Point), () => curves.Through(seed.Point, seed.Slice)))];
            return (Added: loci[Loci.Count..], Failure: failures.FirstOrDefault(failure => failure is not null));
        });
        foreach ((List<Locus> added, string? failure) in results)
        {
            Loci.AddRange(added);
            // A curve that one seed could not start may have been reached from another.
            if (added.Count == 0 && failure is not null)
            {
                doubts.Add(failure);
            }
        }
    }

    private void Sow(Bifurcation kind, Complex place, Func<SolutionCurve?> follow)
    {
        if (TrySow(Loci, kind, place, follow) is { } failure)
        {
            doubts.Add(failure);
        }
    }

    /// <summary>Adds the curve through a place, unless one of its kind passes there. Gives a warning if that fails.</summary>
    private string? TrySow(List<Locus> loci, Bifurcation kind, Complex place, Func<SolutionCurve?> follow)
    {
        if (loci.Exists(locus => locus.Kind == kind && locus.Passes(place)))
        {
            return null;
        }
        if (loci.Count >= MostCurves)
        {
            return $"There are more than {MostCurves} curves, and the rest are not followed.";
        }
        NamedValues where = Field.ParametersAt([place.Real, place.Imaginary]);
        Work.Report($"The curve of {kind} through {where}");
        if (follow() is not { Arcs.Count: > 0 } curve)
        {
            return $"A curve of {kind} passes through {where}, but could not be followed.";
        }
        if (!loci.Exists(locus => locus.Kind == kind && locus.IsRepeatedBy(curve)))
        {
            loci.Add(new Locus(kind, curve));
        }
        return null;
    }
}
