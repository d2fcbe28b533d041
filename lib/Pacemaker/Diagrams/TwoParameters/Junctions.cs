using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>Ties the ends of curves to the curves on which they lie.</summary>
internal static class Junctions
{
    /// <summary>How near a saddle the last cycle, and how near a homoclinic curve its place, must be.</summary>
    private const double Near = 1e-4;

    /// <summary>Cuts the curve of folds on which a homoclinic curve ends.</summary>
    public static void MarkOnFolds(SpecialPoint junction, ScaledField field, IEnumerable<Locus> loci)
    {
        double[] fold = junction.Equilibrium!.Point;
        var solution = new CurvePoint(new EquilibriumSystem(field, fold), fold, new double[fold.Length], 0, 0);
        foreach (Locus folds in loci.Where(locus => locus.Kind == Bifurcation.SN))
        {
            folds.Curve.Mark(solution, junction);
        }
    }

    /// <summary>A curve of folds of cycles nears its resonant point exponentially close to the homoclinic curve, so its last part is that curve's.</summary>
    public static void LeadToResonances(IReadOnlyList<Locus> loci)
    {
        Segment[] homoclinic = [.. loci.Where(locus => locus.Kind == Bifurcation.HC).SelectMany(locus => locus.Curve.Segments())];
        foreach (Locus folds in loci.Where(locus => locus.Kind == Bifurcation.SNC))
        {
            SolutionCurve curve = folds.Curve;
            if (curve.Start.Kind == EndKind.Stalled && Tail(curve.First.Reversed(), homoclinic) is { } before)
            {
                (folds.Tails[0], curve.Start) = before;
            }
            if (curve.End.Kind == EndKind.Stalled && Tail(curve.Last, homoclinic) is { } after)
            {
                (folds.Tails[1], curve.End) = after;
            }
        }
    }

    /// <summary>An Arnold tongue whose tip lies on the window's edge, at the amplitude zero, is followed almost that far. The rest is straight.</summary>
    public static void LeadToTips(IEnumerable<Locus> loci)
    {
        const double Almost = 0.01;
        static PlanePath? ToEdge(BranchEnd end, CurvePoint last)
        {
            static double Way(double from, double rate) => Math.Abs((rate > 0 ? 1 - from : from) / rate);
            Complex place = PlanePath.Place(last.U), along = PlanePath.Place(last.Tangent);
            Complex chord = along * Math.Min(Way(place.Real, along.Real), Way(place.Imaginary, along.Imaginary));
            return end == CriticalCycleCurve.AtTip && chord.Magnitude < Almost ? Line(place, chord) : null;
        }
        foreach (Locus folds in loci)
        {
            if (ToEdge(folds.Curve.Start, folds.Curve.First.Reversed()) is { } before)
            {
                (folds.Tails[0], folds.Curve.Start) = (before, new BranchEnd(EndKind.Boundary));
            }
            if (ToEdge(folds.Curve.End, folds.Curve.Last) is { } after)
            {
                (folds.Tails[1], folds.Curve.End) = (after, new BranchEnd(EndKind.Boundary));
            }
        }
    }

    /// <summary>
    /// A curve stops just short of the curves that meet at a loop or at a tongue's tip, and of a line on which the equations are singular.
    /// These are those lines, and short ones that close the gaps between the regions.
    /// </summary>
    public static IEnumerable<PlanePath> Bridges(PlaneTracer tracer, PlanePath[] paths)
    {
        double[][] singular = tracer.Field.SingularValues;
        PlanePath[] lines = [.. singular[0].Select(x => Line(x, Complex.ImaginaryOne)), .. singular[1].Select(y => Line(new Complex(0, y), 1))];
        IEnumerable<PlanePath> bridges =
            from end in tracer.Loci.Concat(tracer.Borders).SelectMany(locus => locus.Curve.Ends)
            let place = PlanePath.Place(end.Solution.U)
            from path in end.End.Kind == EndKind.HeteroclinicLoop || end.End == CriticalCycleCurve.AtTip ? paths : lines
            let nearest = path.Nearest(place, Near)
            where nearest.Distance is > Partition.Blur and < Near
            select Line(place, (path.Cubics[nearest.Cubic].At(nearest.Fraction) - place) * (1 + 10 * Partition.Blur / nearest.Distance));
        return bridges.Concat(lines.Where(line => line.Cubics[0].At(0.5) is { Real: > 0 and < 1, Imaginary: > 0 and < 1 }));
    }

    private static PlanePath Line(Complex start, Complex chord) => new([new Cubic(start, chord, start + chord, chord)]);

    private static (PlanePath Path, BranchEnd End)? Tail(CurvePoint last, Segment[] homoclinic)
    {
        Complex place = PlanePath.Place(last.U);
        foreach (Segment segment in OrbitShape.NearestSaddle(last)?.Distance < Near ? homoclinic : [])
        {
            PlanePath path = PlanePath.Around(place, segment);
            (double distance, int k, double fraction) = path.Nearest(place, Near);
            Cubic nearest = path.Cubics[k];
            bool onwards = (nearest.Slope(fraction) / PlanePath.Place(last.Tangent)).Real > 0;
            BranchEnd end = onwards ? segment.To : segment.From;
            if (distance < Near && end is { Point.Kind: Bifurcation.RHom } or { Kind: EndKind.Boundary })
            {
                Cubic[] rest = onwards ? path.Cubics[(k + 1)..] : new PlanePath(path.Cubics[..k]).Reversed().Cubics;
                return (new PlanePath([nearest.Part(fraction, onwards ? 1 : 0), .. rest]), end);
            }
        }
        return null;
    }
}
