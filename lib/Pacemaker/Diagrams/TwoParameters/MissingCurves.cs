using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>A curve that theory calls for and that has not been found.</summary>
/// <param name="Warning">What to say if it is never found. Null if it need not exist, or if its point is not labelled yet.</param>
/// <param name="Place">Where it should start.</param>
/// <param name="Probes">For each round, the points of known curves near which to look.</param>
internal sealed record MissingCurve(string? Warning, NamedValues Place, Func<int, IEnumerable<CurvePoint>> Probes);

/// <summary>What <see cref="Theory"/> says must start at each point of codimension two, and at each end of a SNIC.</summary>
internal sealed class MissingCurves(ScaledField field, IReadOnlyList<Locus> loci, Predicate<Complex> isAmongHidden)
{
    private static readonly double[] ProbeDistances = [0.01, 0.04, 0.002, 0.15, 3e-4, 4e-5];

    private readonly Dictionary<double[], bool> circles = [];

    public static int Rounds => ProbeDistances.Length;

    public IEnumerable<MissingCurve> All() =>
    [
        .. loci.SelectMany(locus => locus.Curve.Points).Distinct().SelectMany(AtPoint),
        .. Segments(Bifurcation.SN).Select(AtEndOfCircle).OfType<MissingCurve>(),
        .. loci.Where(locus => locus.Kind == Bifurcation.HC).SelectMany(AtLoops),
    ];

    /// <summary>Whether the curves of both orbits are known, into which a homoclinic curve's own splits at a place.</summary>
    public bool HasBothLoops(Locus split, Complex place) =>
        loci.Count(other => other != split && other.Kind == Bifurcation.HC && other.IsNear(place, Junctions.Near)) >= 2;

    /// <summary>For each kind of curve that meets a point less often than it should, one of its meetings.</summary>
    public IEnumerable<Meeting> Lacking(SpecialPoint point)
    {
        int Found(Bifurcation kind) => loci.Where(locus => locus.Kind == kind).Sum(locus => locus.Curve.Points.Count(own => own == point));
        // The curves that may merge into a point are alternatives.
        return from likes in Theory.At(point).GroupBy(meeting => meeting.Contact == Contact.Merges ? (Bifurcation?)null : meeting.Curve)
               where likes.Select(meeting => meeting.Curve).Distinct().Sum(Found) < likes.Sum(meeting => meeting.Count(point))
               select likes.First();
    }

    public bool IsOnCircle(CurvePoint fold)
    {
        if (!circles.TryGetValue(fold.U, out bool isOn))
        {
            circles[fold.U] = isOn = InvariantCircle.PassesThrough(field, fold.U) == true;
        }
        return isOn;
    }

    /// <summary>
    /// Where a fold becomes a SNIC and no homoclinic curve has marked the place, finds it by bisection on the fate of the orbit that leaves
    /// the fold.
    /// True if there was such a place.
    /// </summary>
    public bool MarkEndsOfCircles()
    {
        const int Bisections = 20, MostEnds = 12;
        int marked = 0;
        foreach (SolutionCurve folds in loci.Where(locus => locus.Kind == Bifurcation.SN).Select(locus => locus.Curve))
        {
            Arc? NextEnd() => folds.Segments().Select(EndOfCircle).FirstOrDefault(arc => arc is not null);
            for (int count = 0; count < MostEnds && NextEnd() is { } arc; count++, marked++)
            {
                for (int k = 0; k < Bisections && arc.At(0.5) is { } middle; k++)
                {
                    arc = IsOnCircle(middle) == IsOnCircle(arc.Start) ? new Arc(middle, arc.End) : new Arc(arc.Start, middle);
                }
                double sigma = arc.End.Spectrum.OrderBy(value => Math.Abs(value.Real)).Take(2).Sum(value => value.Real);
                folds.Mark(arc.End, new SpecialPoint(Bifurcation.NSH, arc.End, arc.Length, ("sigma", sigma)));
            }
        }
        return marked > 0;
    }

    private IEnumerable<Segment> Segments(Bifurcation kind) =>
        loci.Where(locus => locus.Kind == kind).SelectMany(locus => locus.Curve.Segments());

    private IEnumerable<MissingCurve> AtPoint(SpecialPoint point)
    {
        // From a point on the window's edge the curve may lead outside.
        Complex place = PlanePath.Place(point.Source.U);
        bool canBeSeen = PlaneWindow.ToEdge(place) >= Driver.Inset && !isAmongHidden(place);
        foreach (Meeting meeting in Lacking(point).Where(meeting => meeting.Beside is not null && canBeSeen))
        {
            Segment[] neighbours = [.. Segments(meeting.Beside!.Value)];
            IEnumerable<CurvePoint> Probes(int round) =>
                neighbours.SelectMany(segment => segment.Beside(point, ProbeDistances[round])).Where(probe => IsPromising(point, probe));
            // Theory is for generic models. Where branches cross, a symmetry or an invariant plane may rule the curve out.
            bool isGeneric = !loci.Any(locus => locus.Kind == Bifurcation.BP && locus.Passes(place));
            string warning = $"No curve of {meeting.Curve} was found from the {point.Kind} at {WarningLog.Place}.";
            yield return new MissingCurve(isGeneric && meeting.Contact != Contact.Merges ? warning : null, point.Parameters, Probes);
        }
    }

    /// <summary>
    /// The step in which a fold becomes a SNIC with no point marked, if there is one. Beside the segment's ends a simulation cannot tell.
    /// </summary>
    private Arc? EndOfCircle(Segment folds)
    {
        const int Stride = 4;
        int[] sampled = [.. Enumerable.Range(0, folds.Arcs.Count - 1).Where(k => k % Stride == 1)];
        bool IsOn(int k) => IsOnCircle(folds.Arcs[k].End);
        int[] changes = [.. sampled.Skip(1).Where(k => IsOn(k - Stride) != IsOn(k)).Take(1)];
        IEnumerable<int> between = changes.SelectMany(k => Enumerable.Range(k - Stride + 1, Stride));
        return between.Where(k => IsOn(k - 1) != IsOn(k)).Select(k => folds.Arcs[k]).FirstOrDefault();
    }

    /// <summary>A fold that becomes a SNIC has passed an NSH, and the homoclinic curve leaves it on the side of the plain folds.</summary>
    private MissingCurve? AtEndOfCircle(Segment folds)
    {
        const int Parts = 4;
        if (EndOfCircle(folds) is not { } arc)
        {
            return null;
        }
        int k = folds.Arcs.IndexOf(arc);
        bool leavesForwards = IsOnCircle(folds.Arcs[k - 1].End);
        IEnumerable<Arc> backwards = Enumerable.Reverse(folds.Arcs[..(k + 1)]).Select(step => step.Reversed());
        List<Arc> onwards = leavesForwards ? folds.Arcs[k..] : [.. backwards];
        IEnumerable<CurvePoint> plain = (folds with { Arcs = onwards }).Samples(Parts).Skip(1).SkipWhile(IsOnCircle);
        return new MissingCurve(Warning: null, arc.End.Parameters, round => plain.Skip(2 * round).Take(1));
    }

    /// <summary>The curve's own end is the warning, if those are not found.</summary>
    private IEnumerable<MissingCurve> AtLoops(Locus split) =>
        from end in split.Curve.Ends
        where end.End.Kind == EndKind.HeteroclinicLoop && !HasBothLoops(split, PlanePath.Place(end.Solution.U))
        let solutions = split.Curve.Arcs.Select(arc => arc.End)
        select new MissingCurve(Warning: null, end.Solution.Parameters, round =>
            [solutions.MinBy(other => Math.Abs(Vectors.Distance(other.Place, end.Solution.Place) - ProbeDistances[round]))!]);

    /// <summary>The folds of cycles lie on the side of a Bautin point where the two Lyapunov coefficients differ in sign.</summary>
    private bool IsPromising(SpecialPoint origin, CurvePoint probe) => origin.Kind != Bifurcation.GH
        || LocalPoints.Lyapunov(field, probe.U, HopfSystem.PairAt(probe).Omega).Scaled * origin.Coefficients["l2"] <= 0;
}
