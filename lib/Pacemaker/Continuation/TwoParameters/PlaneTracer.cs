using System.Numerics;

namespace Pacemaker;

/// <summary>
/// Finds every curve in a window. Slices along its edges and across it give the first points. A codimension-two point that
/// lacks a curve which theory attaches to it is then probed by slices ever closer to it.
/// </summary>
internal sealed class PlaneTracer(ScaledField scaledField, DiagramOptions options)
{
    private const int MostCurves = 60;

    // The edges are sampled just inside, since a model is often degenerate on one. Odd fractions keep off round values.
    private static readonly double[] CycleLevels = [0.0007, 0.9993, 0.3413, 0.6637];
    private static readonly double[] EquilibriumLevels = [0.1709, 0.5087, 0.8311];
    private static readonly double[] SurveyLevels = [0, 0.1709, 0.3413, 0.5087, 0.6637, 0.8311, 1];
    private static readonly double[] ProbeDistances = [0.01, 0.04, 0.002, 0.15, 3e-4, 4e-5];

    private readonly LocalCurves local = new(scaledField);
    private readonly List<string> doubts = [];
    private readonly Dictionary<double[], bool> circles = [];

    public ScaledField Field => scaledField;

    public List<Locus> Loci { get; } = [];

    public IEnumerable<SpecialPoint> Points => Loci.SelectMany(locus => locus.Course.Points).Distinct();

    public IEnumerable<string> Warnings => Loci.SelectMany(locus => locus.Course.Warnings($"A curve of {locus.Kind}"))
        .Concat(Lacks().Select(lack => $"No curve of {lack.Kind} was found from the {lack.Origin} at {lack.Where}."))
        .Concat(doubts).Distinct();

    public void Run()
    {
        Work.Report("Slices");
        Slice[] WithLevels(double[] levels) => [.. levels.SelectMany(level => (Slice[])[new(0, level), new(1, level)])];
        Absorb(Work.InParallel([.. WithLevels(CycleLevels), .. WithLevels(EquilibriumLevels)],
            (Slice slice) => (slice, Examine(slice, options with { Cycles = options.Cycles && CycleLevels.Contains(slice.Level) }, SurveyLevels))));
        Complete();
    }

    /// <summary>Of a cascade, the first two curves of doublings are enough to bound it.</summary>
    public OneParameterDiagram Examine(Slice slice, DiagramOptions choices, double[] surveyed) =>
        new(slice.Field(scaledField), choices with { Doublings = Math.Min(choices.Doublings, 1) }, surveyed);

    /// <summary>Probes the points that lack a curve.</summary>
    public void Complete()
    {
        foreach (double distance in ProbeDistances)
        {
            CurvePoint[] probes = [.. Lacks().SelectMany(lack => lack.Probes(distance))];
            if (probes.Length == 0)
            {
                return;
            }
            Absorb(Work.InParallel(probes.DistinctBy(Slice.Across), probe =>
            {
                // The first probes trust the cycles to come from a Hopf point.
                Slice slice = Slice.Across(probe);
                double along = probe.U[^(2 - slice.Varying)];
                return (slice, Examine(slice, options, distance == ProbeDistances[0] ? [] : [Math.Max(0, along - 2e-3), Math.Min(1, along + 2e-3)]));
            }));
        }
    }

    /// <summary>Follows the curve through each point of these slices that lies on none so far. True if there was one.</summary>
    public bool Absorb(IReadOnlyList<(Slice Slice, OneParameterDiagram Diagram)> slices)
    {
        int before = Loci.Count;
        var seeds = slices.SelectMany(pair => pair.Diagram.Points.Select(point => (pair.Slice, Point: point))).ToList();
        foreach ((Slice slice, SpecialPoint point) in seeds.Where(seed => seed.Point.Source.System is EquilibriumSystem))
        {
            double[] u = slice.Lifted(point.Source.U), normal = slice.Normal(u.Length);
            doubts.AddRange(Sow(Loci, point.Kind == Bifurcation.SNIC ? Bifurcation.SN : point.Kind, slice.Place(point), () => point.Kind switch
            {
                Bifurcation.HB => local.Hopfs(u, normal, point.Coefficients["omega"]),
                Bifurcation.BP => local.Crossings(u, normal),
                _ => local.Folds(u, normal),
            }));
        }
        for (int k = 0; k < local.TakensPoints.Count; k++)
        {
            SpecialPoint takens = local.TakensPoints[k];
            doubts.AddRange(Sow(Loci, Bifurcation.SN, PlanePath.Place(takens.Source.U), () => local.Folds(takens.Source.U, takens.Source.Tangent)));
            doubts.AddRange(Sow(Loci, Bifurcation.HB, PlanePath.Place(takens.Source.U), () => local.HopfsFrom(takens)));
        }
        SpecialPoint[] births = [.. Points];
        var kinds = seeds.Where(seed => seed.Point.Source.System is OrbitSystem).GroupBy(seed => seed.Point.Kind).OrderByDescending(kind => kind.Key);
        foreach ((List<Locus> loci, string[] failures) in Work.InParallel(kinds, kind =>
        {
            List<Locus> loci = [.. Loci];
            var curves = new GlobalCurves(scaledField.Freeing(scaledField.Ranges), births);
            string[] failures = [.. kind.SelectMany(seed => Sow(loci, kind.Key, seed.Slice.Place(seed.Point), () => kind.Key == Bifurcation.BP ? null : curves.Through(seed.Point, seed.Slice)))];
            return (loci[Loci.Count..], failures);
        }))
        {
            // A curve that one seed could not start may have been reached from another.
            doubts.AddRange(loci.Count == 0 ? failures.Take(1) : []);
            Loci.AddRange(loci);
        }
        Loci.Skip(before).ToList().ForEach(Attach);
        return Loci.Count > before;
    }

    /// <summary>Adds the curve through a place, unless one of its kind passes there. Gives a warning if that fails.</summary>
    private string[] Sow(List<Locus> loci, Bifurcation kind, Complex place, Func<Course?> follow)
    {
        if (loci.Exists(locus => locus.Kind == kind && locus.Passes(place)))
        {
            return [];
        }
        if (loci.Count >= MostCurves)
        {
            return [$"There are more than {MostCurves} curves, and the rest are not followed."];
        }
        NamedValues where = scaledField.ParametersAt([place.Real, place.Imaginary]);
        Work.Report($"The curve of {kind} through {where}");
        if (follow() is not { Arcs.Count: > 0 } course)
        {
            return [$"A curve of {kind} passes through {where}, but could not be followed."];
        }
        // A seed on the last, unfollowed part of a known curve leads back along all of it.
        bool repeats = loci.Exists(locus => locus.Kind == kind && ((SpecialPoint?[])[course.Start.Point, course.End.Point]).All(end => end is not null && locus.Course.Points.Any(point => point.IsAt(end.Source)))
            && locus.Passes(PlanePath.Place(course.Arcs[course.Arcs.Count / 2].End.U)));
        loci.AddRange(repeats ? [] : [new Locus(kind, course)]);
        return [];
    }

    /// <summary>Ties a new curve's ends to the curves that they lie on.</summary>
    private void Attach(Locus locus)
    {
        foreach (SpecialPoint junction in locus.Course.Points.Where(point => point.Kind == Bifurcation.NSH).ToList())
        {
            double[] fold = junction.Equilibrium!.Point;
            doubts.AddRange(Sow(Loci, Bifurcation.SN, PlanePath.Place(fold), () => local.Folds(fold, [.. new double[scaledField.Dimension], .. junction.Source.Tangent[^2..]])));
            var onFold = new CurvePoint(new EquilibriumSystem(scaledField, fold), fold, fold, 0, 0);
            Loci.Where(other => other.Kind == Bifurcation.SN).ToList().ForEach(other => other.Course.Mark(onFold, junction));
        }
        foreach (Locus folds in Loci.Where(other => other.Kind == Bifurcation.SNC))
        {
            folds.Course.Start = Resonance(folds, 0, folds.Course.First, folds.Course.Start);
            folds.Course.End = Resonance(folds, 1, folds.Course.Last, folds.Course.End);
        }
    }

    /// <summary>A curve of folds of cycles nears its resonant point exponentially close to the homoclinic curve, so its last part is that curve's.</summary>
    private BranchEnd Resonance(Locus folds, int side, CurvePoint last, BranchEnd end)
    {
        if (end.Kind != EndKind.Stalled || !(OrbitShape.NearestSaddle(last)?.Distance < 1e-4))
        {
            return end;
        }
        foreach (Piece piece in Loci.Where(locus => locus.Kind == Bifurcation.HC).SelectMany(locus => locus.Course.Pieces()))
        {
            Cubic[] path = PlanePath.Around(PlanePath.Place(last.U), piece).Cubics;
            (double distance, int k, double fraction) = new PlanePath(path).Nearest(PlanePath.Place(last.U), 1e-4);
            bool onwards = (path[k].Part(fraction, fraction + 1e-3).StartSlope / PlanePath.Place(side == 0 ? last.Reversed().Tangent : last.Tangent)).Real > 0;
            if (distance < 1e-4 && (onwards ? piece.To : piece.From) is { Point.Kind: Bifurcation.RHom } or { Kind: EndKind.Boundary })
            {
                folds.Tails[side] = new(onwards ? [path[k].Part(fraction, 1), .. path[(k + 1)..]] : [path[k].Part(fraction, 0), .. path[..k].Reverse().Select(cubic => cubic.Part(1, 0))]);
                return onwards ? piece.To : piece.From;
            }
        }
        return end;
    }

    /// <summary>The curves that theory calls for and that are missing, each with points of known curves near which to look.</summary>
    private IEnumerable<(Bifurcation Kind, string Origin, NamedValues Where, Func<double, IEnumerable<CurvePoint>> Probes)> Lacks()
    {
        foreach (SpecialPoint point in options.Cycles ? Points : [])
        {
            (Bifurcation missing, Bifurcation host) = point.Kind switch
            {
                Bifurcation.BT => (Bifurcation.HC, Bifurcation.HB),
                Bifurcation.GH => (Bifurcation.SNC, Bifurcation.HB),
                _ => (Bifurcation.SNC, Bifurcation.HC),
            };
            if (point.Kind is Bifurcation.BT or Bifurcation.GH or Bifurcation.RHom && !Loci.Exists(locus => locus.Kind == missing && locus.EndsOn(point)))
            {
                Piece[] pieces = [.. Loci.Where(locus => locus.Kind == host).SelectMany(locus => locus.Course.Pieces())];
                yield return (missing, $"{point.Kind}", point.Parameters, distance => pieces.SelectMany(piece => piece.Beside(point, distance)).Where(probe => IsPromising(point, probe)));
            }
        }
        foreach (Piece piece in Loci.Where(locus => options.Cycles && locus.Kind == Bifurcation.SN).SelectMany(locus => locus.Course.Pieces()))
        {
            CurvePoint[] samples = [.. piece.Arcs.Where((_, k) => k % 4 == 1 && k < piece.Arcs.Count - 1).Select(arc => arc.End)];
            if (samples.Zip(samples.Skip(1)).FirstOrDefault(pair => IsOnCircle(pair.First) != IsOnCircle(pair.Second)) is ({ } first, { } second))
            {
                CurvePoint[] between = [.. piece.Samples(4).SkipWhile(point => !ReferenceEquals(point, first)).TakeWhile(point => !ReferenceEquals(point, second)), second];
                CurvePoint[] plain = [.. (IsOnCircle(first) ? between : between.Reverse()).SkipWhile(IsOnCircle)];
                yield return (Bifurcation.HC, "end of the SNIC", plain[0].Parameters, distance => plain.Skip(Array.IndexOf(ProbeDistances, distance) * 2).Take(1));
            }
        }
    }

    /// <summary>The folds of cycles lie on the side of a Bautin point where the two Lyapunov coefficients differ in sign.</summary>
    private bool IsPromising(SpecialPoint origin, CurvePoint probe) => origin.Kind != Bifurcation.GH
        || LocalPoints.Lyapunov(scaledField, probe.U, Math.Sqrt(((HopfSystem)probe.System).Pair(probe.U).Product)).Scaled * origin.Coefficients["l2"] <= 0;

    public bool IsOnCircle(CurvePoint fold) =>
        circles.TryGetValue(fold.U, out bool known) ? known : circles[fold.U] = InvariantCircle.PassesThrough(scaledField, fold.U) == true;
}
