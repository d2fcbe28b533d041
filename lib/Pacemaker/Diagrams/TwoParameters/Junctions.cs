using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>Ties the ends of curves to the curves on which they lie.</summary>
internal static class Junctions
{
    /// <summary>How near a saddle the last cycle, and how near a homoclinic curve its place, must be.</summary>
    public const double Near = 1e-4;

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

    /// <summary>
    /// Leads each curve that stops short of its end the rest of the way, where that way is known or too short to be seen.
    /// </summary>
    public static void CloseEnds(IReadOnlyList<Locus> loci)
    {
        foreach (Locus locus in loci)
        {
            SolutionCurve curve = locus.Curve;
            foreach ((int side, (BranchEnd end, CurvePoint last)) in curve.Ends.Index())
            {
                bool isLoose = end.Kind is EndKind.Stalled or EndKind.Unbounded or EndKind.HeteroclinicLoop;
                var way = isLoose ? ToResonance(locus, last, loci) ?? ToPoint(locus, end, last, loci) ?? ToEdge(end, last) : null;
                if (way is ({ } tail, { } closed))
                {
                    locus.Tails[side] = tail;
                    (curve.Start, curve.End) = side == 0 ? (closed, curve.End) : (curve.Start, closed);
                }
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
        IEnumerable<PlanePath> upright = singular[0].Select(x => Line(x, Complex.ImaginaryOne));
        PlanePath[] lines = [.. upright, .. singular[1].Select(y => Line(new Complex(0, y), 1))];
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

    /// <summary>
    /// A curve that can go no further has ended if it is a pixel from a point with a simpler solution, which its own surrounds.
    /// That is not so if it should run on through that point.
    /// </summary>
    private static (PlanePath Path, BranchEnd End)? ToPoint(Locus locus, BranchEnd end, CurvePoint last, IEnumerable<Locus> loci)
    {
        // States move as the root of the distance from a point.
        double slack = Math.Sqrt(PlaneWindow.Pixel);
        Complex place = PlanePath.Place(last.U);
        Complex Way(SpecialPoint point) => PlanePath.Place(point.Source.U) - place;
        bool Surrounds(SpecialPoint point) => Enumerable.Range(0, last.System.Field.Dimension).All(i =>
        {
            (double low, double high) = last.System.Extent(last.U, i);
            double state = point.Equilibrium?.Point[i] ?? OrbitShape.StateAt(point.Source, 0)[i];
            return last.System.Field.Turn(i) > 0 || (state > low - slack && state < high + slack);
        });
        // A large orbit may surround a point of equilibria and have nothing to do with it.
        bool isSmall = last.System is not OrbitSystem || OrbitShape.Amplitude(last) < slack;
        bool IsSimpler(SpecialPoint point) => point.Cycle is null
            ? isSmall || Theory.Allows(locus.Kind!.Value, Contact.Ends, point)
            : last.System is CycleSystem cycle && Math.Round(cycle.Duration(last.U) / point.Cycle.Period) > 1;
        bool RunsThrough(SpecialPoint point) => locus.Curve.Points.Contains(point)
            || Theory.Allows(locus.Kind!.Value, Contact.Passes, point) || Theory.Allows(locus.Kind.Value, Contact.Divides, point);
        SpecialPoint? own = loci.SelectMany(other => other.Curve.Points)
            .Where(point => Way(point).Magnitude < PlaneWindow.Pixel && !RunsThrough(point) && IsSimpler(point) && Surrounds(point))
            .MinBy(point => Way(point).Magnitude);
        bool mayGoFurther = end.Warning is WarningKind.Budget or WarningKind.Cancelled;
        return own is null || mayGoFurther ? null : (Line(place, Way(own)), BranchEnd.At(own));
    }

    /// <summary>
    /// So has one that heads for the window's edge a pixel away. An Arnold tongue is straight from further off, up to its tip there.
    /// </summary>
    private static (PlanePath Path, BranchEnd End)? ToEdge(BranchEnd end, CurvePoint last)
    {
        const double StraightTip = 0.01;
        static double Way(double from, double rate) => Math.Abs((rate > 0 ? 1 - from : from) / rate);
        Complex place = PlanePath.Place(last.U), along = PlanePath.Place(last.Tangent);
        Complex chord = along * Math.Min(Way(place.Real, along.Real), Way(place.Imaginary, along.Imaginary));
        bool isThere = chord.Magnitude < (end == CriticalCycleCurve.AtTip ? StraightTip : PlaneWindow.Pixel);
        return isThere ? (Line(place, chord), new BranchEnd(EndKind.Boundary)) : null;
    }

    /// <summary>
    /// Cycles that come to pass through a saddle lie exponentially close to a homoclinic curve, so the rest of their way is that.
    /// </summary>
    private static (PlanePath Path, BranchEnd End)? ToResonance(Locus cycles, CurvePoint last, IEnumerable<Locus> loci)
    {
        Complex place = PlanePath.Place(last.U);
        bool passesSaddle = last.System is CycleSystem && OrbitShape.NearestSaddle(last)?.Distance < Near;
        IEnumerable<Locus> homoclinic = loci.Where(locus => passesSaddle && locus.Kind == Bifurcation.HC);
        foreach (Segment segment in homoclinic.SelectMany(locus => locus.Curve.Segments()))
        {
            PlanePath path = PlanePath.Around(place, segment);
            (double distance, int k, double fraction) = path.Nearest(place, Near);
            Cubic nearest = path.Cubics[k];
            bool onwards = (nearest.Slope(fraction) / PlanePath.Place(last.Tangent)).Real > 0;
            BranchEnd end = onwards ? segment.To : segment.From;
            bool mayEnd = end.Point is { } point ? Theory.Allows(cycles.Kind!.Value, Contact.Merges, point) : end.Kind == EndKind.Boundary;
            if (distance < Near && mayEnd)
            {
                Cubic[] rest = onwards ? path.Cubics[(k + 1)..] : new PlanePath(path.Cubics[..k]).Reversed().Cubics;
                return (new PlanePath([nearest.Part(fraction, onwards ? 1 : 0), .. rest]), end);
            }
        }
        return null;
    }
}
