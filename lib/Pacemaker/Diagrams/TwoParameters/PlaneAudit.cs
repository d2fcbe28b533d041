using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>
/// Checks a diagram in two parameters where its search did not look. Whatever it lacks there becomes a seed, or else a warning.
/// </summary>
internal sealed class PlaneAudit(PlaneTracer tracer, AuditTally tally)
{
    private readonly ScaledField plane = tracer.Field;

    private sealed record Border(BifurcationCurve Curve, CurvePoint Solution, Region Left, Region Right)
    {
        public bool IsExplained { get; } = CurveEffect.Explains(Curve, Solution, Left.Census, Right.Census);
    }

    /// <summary>
    /// A closed curve between the slices leaves a trace on them: a solution comes close to changing its stability, and recovers.
    /// A slice at right angles through that place comes closer still, so a few rounds lead to the curve however small it is.
    /// </summary>
    public void FollowNearMisses(SliceDiagram[] slices)
    {
        const int Rounds = 3, MostOfEquilibria = 6, MostOfCycles = 2;
        const double SameLevel = 5e-4;
        List<Slice> examined = [.. slices.Select(found => found.Slice)];
        for (int round = 0; round < Rounds && !plane.Budget.IsSpent; round++)
        {
            var plans = new List<SlicePlan>();
            foreach ((_, Slice across, CurvePoint solution, double level) in slices.SelectMany(NearMisses).OrderBy(miss => miss.Depth))
            {
                bool isCycle = solution.System is OrbitSystem;
                bool isNew = !examined.Exists(slice => slice.Varying == across.Varying && Math.Abs(slice.Level - across.Level) < SameLevel);
                if (isNew && plans.Count(plan => plan.RunPlaces is not null == isCycle) < (isCycle ? MostOfCycles : MostOfEquilibria))
                {
                    double[] state = isCycle ? OrbitShape.StateAt(solution, 0) : solution.U[..^1];
                    plans.Add(new SlicePlan(across, isCycle ? [] : null, [.. state, level]) { Searches = isCycle });
                    examined.Add(across);
                }
            }
            slices = tracer.Examine(plans);
            tally.Places += plans.Count;
            tally.Recovered += tracer.Absorb(slices);
        }
    }

    /// <summary>The regions on both sides of each curve that does not explain their counts.</summary>
    public IEnumerable<Doubt> Doubts(BifurcationCurve[] curves, Region[] regions) =>
        from border in Borders(curves, regions)
        where !border.IsExplained
        from region in (Region[])[border.Left, border.Right]
        select new Doubt(region, region.Inside, []);

    /// <summary>Warns of those that are left. Gives how many pairs of regions on two sides of a curve were compared.</summary>
    public int CompareNeighbours(BifurcationCurve[] curves, Region[] regions)
    {
        Border[] borders = [.. Borders(curves, regions)];
        foreach (Border border in borders.Where(border => !border.IsExplained))
        {
            string text = $"The regions on the two sides of a curve of {border.Curve.Kind} at {WarningLog.Place} "
                + "do not differ by what it creates, so a count is wrong.";
            tracer.Log.Add(WarningKind.Missing, text, border.Solution.Parameters);
        }
        return borders.Length;
    }

    /// <summary>Each two regions that face each other across the middle of a curve's segment.</summary>
    private IEnumerable<Border> Borders(BifurcationCurve[] curves, Region[] regions)
    {
        PlanePath[] paths = [.. curves.SelectMany(curve => curve.Paths)];
        IEnumerable<Border> all =
            from curve in curves
            from part in curve.Segments.Zip(curve.Paths)
            let solution = Halfway(part.First)
            let sides = Sides(part.Second, PlanePath.Place(solution.U), paths, regions)
            where sides is (not null, not null)
            select new Border(curve, solution, sides.Value.Left!, sides.Value.Right!);
        return all.DistinctBy(border => (border.Left, border.Right));
    }

    /// <summary>The places on a slice where a solution's margin of stability dips to under half of what it is on both sides.</summary>
    private static IEnumerable<(double Depth, Slice Across, CurvePoint Solution, double Level)> NearMisses(SliceDiagram slice)
    {
        const double Dip = 0.5;
        foreach (Segment segment in slice.Tracer.Curves.SelectMany(curve => curve.Segments()))
        {
            CurvePoint[] points = [.. segment.Arcs.SkipLast(1).Select(arc => arc.End)];
            double[] margins = Array.ConvertAll(points, point => point.Spectrum.Min(value => Math.Abs(value.Real)));
            for (int k = 1; k < points.Length - 1; k++)
            {
                bool isLowest = margins[k] <= Math.Min(margins[k - 1], margins[k + 1]);
                if (isLowest && margins[k] / Math.Min(margins[..k].Max(), margins[k..].Max()) is < Dip and double depth)
                {
                    double lowest = Vertex([.. points[(k - 1)..(k + 2)].Select(point => point.Parameter)], margins[(k - 1)..(k + 2)]);
                    yield return (depth, new Slice(1 - slice.Slice.Varying, lowest), points[k], slice.Slice.Level);
                }
            }
        }
    }

    /// <summary>Where the parabola through three points is lowest, or the middle one if that is not between them.</summary>
    private static double Vertex(double[] x, double[] y)
    {
        double left = (y[1] - y[0]) / (x[1] - x[0]), right = (y[2] - y[1]) / (x[2] - x[1]);
        double vertex = (x[0] + x[1]) / 2 - left * (x[2] - x[0]) / (2 * (right - left));
        return (vertex - x[0]) * (vertex - x[2]) < 0 ? vertex : x[1];
    }

    /// <summary>Halfway by length in the plane, since the steps crowd where a curve is hard to follow.</summary>
    private static CurvePoint Halfway(Segment segment)
    {
        static double Chord(Arc arc) => Vectors.Distance(arc.Start.Place, arc.End.Place);
        double left = segment.Arcs.Sum(Chord) / 2;
        Arc middle = segment.Arcs.First(arc => (left -= Chord(arc)) <= 0);
        return middle.At(0.5) ?? middle.End;
    }

    /// <summary>The regions on the two sides of a curve at a place. Null where another curve runs too close to tell.</summary>
    private (Region? Left, Region? Right)? Sides(PlanePath path, Complex near, PlanePath[] all, Region[] regions)
    {
        const double Offset = 20 * Partition.Blur;
        (_, int k, double fraction) = path.Nearest(near, within: 1);
        (Complex place, Complex slope) = (path.Cubics[k].At(fraction), path.Cubics[k].Slope(fraction));
        Complex across = Complex.ImaginaryOne * slope * Offset / slope.Magnitude;
        bool isCrowded = Array.Exists(all, other => other != path && other.IsNear(place, 3 * Offset));
        Region? Beside(Complex offset) => Region.At(regions, plane.Values(place + offset));
        return isCrowded ? null : (Beside(across), Beside(-across));
    }
}
