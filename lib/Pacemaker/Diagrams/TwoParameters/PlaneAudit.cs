using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>Checks a diagram in two parameters where its search did not look. Whatever it lacks there becomes a seed, or else a warning.</summary>
internal sealed class PlaneAudit(PlaneTracer tracer, AuditTally tally)
{
    private const int RandomPlaces = 12;

    private readonly ScaledField plane = tracer.Field;

    /// <summary>The fresh searches, which do not depend on the regions, and so are made once.</summary>
    private Finding[]? findings;

    /// <summary>What a fresh search found at a place: the least that is there, and a scaled state on each solution.</summary>
    private sealed record Finding(Complex Place, Census Census, double[][] States);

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
                if (isNew && plans.Count(plan => plan.Surveyed is not null == isCycle) < (isCycle ? MostOfCycles : MostOfEquilibria))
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

    /// <summary>Compares the regions with Newton's method and simulation at seeded places. Gives how many curves that led to.</summary>
    public int SearchRegions(Region[] regions)
    {
        const double Share = 0.2;
        if (findings is null)
        {
            findings = plane.Budget.Divide(Share, Enumerable.Range(0, RandomPlaces), SearchAt);
            tally.Places += RandomPlaces;
        }
        IEnumerable<Finding> surplus = findings.Where(finding => Exceeds(finding, regions));
        double[][] seeds = [.. surplus.SelectMany(finding => finding.States.Select(state => (double[])[.. state, finding.Place.Real, finding.Place.Imaginary]))];
        int recovered = tracer.Absorb(tracer.Examine(SlicePlan.Through(seeds)));
        tally.Recovered += recovered;
        return recovered;
    }

    /// <summary>Warns of the counts that are still in doubt. Gives how many pairs of regions on two sides of a curve were compared.</summary>
    public int CompareNeighbours(CurveShape[] shapes, Region[] regions)
    {
        foreach (Finding finding in (findings ?? []).Where(finding => Exceeds(finding, regions)))
        {
            string text = $"At {WarningLog.Place} the model has solutions that its region does not count, so a curve may be missing.";
            tracer.Log.Add(WarningKind.Missing, text, plane.ParametersAt(finding.Place));
        }
        var compared = new HashSet<(Region, Region)>();
        PlanePath[] paths = [.. shapes.SelectMany(shape => shape.Paths)];
        foreach ((CurveShape shape, PlanePath path) in shapes.SelectMany(shape => shape.Paths.Select(path => (shape, path))))
        {
            if (Sides(path, paths, regions) is ({ } left, { } right, Complex place) && compared.Add((left, right)) && !Explains(shape.Kind, left.Census, right.Census))
            {
                string text = $"The regions on the two sides of a curve of {shape.Kind} at {WarningLog.Place} do not differ by what it creates, so a count is wrong.";
                tracer.Log.Add(WarningKind.Missing, text, plane.ParametersAt(place));
            }
        }
        return compared.Count;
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
                if (margins[k] <= Math.Min(margins[k - 1], margins[k + 1]) && margins[k] / Math.Min(margins[..k].Max(), margins[k..].Max()) is < Dip and double depth)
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

    private Region? RegionAt(Region[] regions, Complex place) => Array.Find(regions, region => region.Contains(plane.Values(place).X, plane.Values(place).Y));

    private bool Exceeds(Finding finding, Region[] regions) => RegionAt(regions, finding.Place)?.Census is { } counted
        && (finding.Census.StableEquilibria > counted.StableEquilibria || finding.Census.UnstableEquilibria > counted.UnstableEquilibria
            || (finding.Census.StableCycles > counted.StableCycles && !counted.CyclesUnknown));

    private Finding SearchAt(int index, Budget budget)
    {
        const int NewtonStarts = 12;
        (double x, double y) = AuditTally.Place(index);
        ScaledField field = new Slice(0, y).Field(plane, budget);
        var search = new EquilibriumSearch(field, seed: 2 + index);
        Equilibrium[] rests = [.. search.At(x, search.Affordable(NewtonStarts)).Where(root => root.IsSimple).Select(root => new Equilibrium(field, root.Point))];
        var runs = new CycleSearch(field, x, tracer.Options.Tolerance, rests, []);
        runs.FromRandomStarts(new Random(index), tracer.Options.Cycles && field.MayHaveCycles ? 1 : 0);
        rests = Array.FindAll(rests, rest => rest.IsHyperbolic && field.IsWithinBounds(rest.Point));
        List<Cycle> cycles = runs.Found.FindAll(cycle => cycle.IsStable && cycle.Source.IsWithinBounds);
        var census = new Census(rests.Count(rest => rest.IsStable), rests.Count(rest => !rest.IsStable), cycles.Count, 0);
        return new Finding(new Complex(x, y), census, [.. rests.Select(rest => rest.Point[..^1]), .. cycles.Select(cycle => OrbitShape.StateAt(cycle.Source, 0))]);
    }

    /// <summary>The regions on the two sides of a curve's middle. Null where another curve runs too close to tell.</summary>
    private (Region? Left, Region? Right, Complex Place)? Sides(PlanePath path, PlanePath[] all, Region[] regions)
    {
        const double Offset = 20 * Partition.Blur;
        static double Chord(Cubic cubic) => (cubic.End - cubic.Start).Magnitude;
        // Halfway by length, since the pieces crowd where a curve is hard to follow.
        double left = path.Cubics.Sum(Chord) / 2;
        Cubic middle = path.Cubics.First(cubic => (left -= Chord(cubic)) <= 0);
        Complex place = middle.At(0.5);
        Complex across = Complex.ImaginaryOne * middle.Slope(0.5) * Offset / middle.Slope(0.5).Magnitude;
        bool isCrowded = Array.Exists(all, other => other != path && other.Nearest(place, 3 * Offset).Distance < 3 * Offset);
        return isCrowded ? null : (RegionAt(regions, place + across), RegionAt(regions, place - across), place);
    }

    /// <summary>Whether two counts differ by what a curve creates, or by a multiple of that, as symmetry gives.</summary>
    private static bool Explains(Bifurcation kind, Census left, Census right)
    {
        int equilibria = Math.Abs(left.StableEquilibria + left.UnstableEquilibria - right.StableEquilibria - right.UnstableEquilibria);
        int cycles = Math.Abs(left.StableCycles + left.UnstableCycles - right.StableCycles - right.UnstableCycles);
        bool isUnknown = left.CyclesUnknown || right.CyclesUnknown;
        bool createsCycles = cycles > 0 || isUnknown;
        bool keepsCycles = cycles == 0 || isUnknown;
        return kind switch
        {
            Bifurcation.SN => equilibria > 0 && equilibria % 2 == 0 && keepsCycles,
            Bifurcation.SNIC => equilibria > 0 && equilibria % 2 == 0 && createsCycles,
            Bifurcation.HB or Bifurcation.HC or Bifurcation.PD => equilibria == 0 && createsCycles,
            Bifurcation.SNC => equilibria == 0 && createsCycles && (cycles % 2 == 0 || isUnknown),
            Bifurcation.NS => equilibria == 0 && keepsCycles,
            _ => true,
        };
    }
}
