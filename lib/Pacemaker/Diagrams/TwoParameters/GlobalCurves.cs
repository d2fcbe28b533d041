namespace Pacemaker;

/// <summary>Follows curves of homoclinic orbits and of bifurcating cycles, up to the points on which they end.</summary>
/// <param name="field">The equations, with work space of their own.</param>
/// <param name="births">The Bogdanov-Takens and Bautin points, into which such curves shrink.</param>
internal sealed class GlobalCurves(ScaledField field, IReadOnlyList<SpecialPoint> births)
{
    private const double LongestStep = 0.1;
    private const int MostSteps = 1000;

    /// <summary>The curve through a point of a slice. Null if it cannot be started, and for a branch point of cycles.</summary>
    public SolutionCurve? Through(SpecialPoint seed, Slice slice)
    {
        if (seed.Kind == Bifurcation.BP)
        {
            return null;
        }
        var system = (OrbitSystem)seed.Source.System;
        double[] u = slice.Lifted(seed.Source.U);
        OrbitSystem lifted = system is ConnectionSystem connection
            ? new ConnectionSystem(field, system.Mesh, u, system.Tolerance, connection.UnstableAtStart, connection.UnstableAtStart)
            : new CriticalCycleSystem(field, system.Mesh, u, system.Tolerance, seed.Kind, slice.Lifted(seed.Source.Tangent, isDirection: true));
        return lifted.Correct([.. u], slice.Normal(u.Length), 1e-7, mostIterations: 12) is { } start
            ? SolutionCurve.Through(start, from => Follow(from, seed.Kind))
            : null;
    }

    private static (double Sigma, double Product) Leading(CurvePoint orbit) => ((ConnectionSystem)orbit.System).Leading(orbit.U);

    /// <summary>Zero at RHom and at NSH. A saddle that is neutral all along, to within rounding, has no resonant point.</summary>
    private static double[] SaddleTests(CurvePoint orbit)
    {
        (double sigma, double product) = Leading(orbit);
        return [sigma * sigma > -1e-18 * product ? sigma : 0, product];
    }

    private SolutionCurve Follow(CurvePoint start, Bifurcation kind)
    {
        var curve = new SolutionCurve(start, new BranchEnd(EndKind.Boundary));
        var follower = new Follower(start, LongestStep);
        TestFunctions? watch = kind == Bifurcation.HC ? new TestFunctions(SaddleTests, start) : null;
        double amplitude = OrbitShape.Amplitude(start);
        follower.LimitNextStep(0.5 * amplitude);
        foreach (Arc arc in follower.Arcs())
        {
            double latest = OrbitShape.Amplitude(arc.End);
            if (latest < 0.1 * amplitude)
            {
                follower.Reject();
                continue;
            }
            follower.LimitNextStep(latest < amplitude ? 0.6 * latest * arc.Length / (amplitude - latest) : LongestStep);
            BranchEnd? end = Append(arc, watch?.Along(arc, follower) ?? [], curve)
                ?? (latest < amplitude ? Birthplace(arc.End, kind, within: 2e-3) : null)
                ?? Failure(arc.End, kind, curve);
            if (end is not null)
            {
                curve.End = end;
                return curve;
            }
            amplitude = latest;
        }
        curve.End = (follower.End!.Kind == EndKind.Stalled ? Birthplace(curve.Last, kind, within: 0.1) : null) ?? follower.End;
        return curve;
    }

    /// <summary>Adds an arc with its resonant points. Where the saddle meets a fold, the curve ends.</summary>
    private static BranchEnd? Append(Arc arc, List<(int Test, CurvePoint? Point, double Fraction)> zeros, SolutionCurve curve)
    {
        var cuts = new List<(CurvePoint, SpecialPoint)>();
        foreach ((int test, CurvePoint? at, _) in zeros)
        {
            if (test == 1 && (at is null || Math.Abs(Leading(at).Product) > 1e-6 * Math.Pow(Leading(at).Sigma, 2)))
            {
                return BranchEnd.Stalled("its saddle meets a fold, at a point that could not be located");
            }
            if (at is null)
            {
                curve.Doubts.Add($"A resonant homoclinic orbit near {arc.End.Parameters} could not be located.");
            }
            else if (test == 0)
            {
                cuts.Add((at, SpecialPoint.Homoclinic(Bifurcation.RHom, at, Leading(at).Sigma)));
            }
            else
            {
                curve.Add(new Arc(arc.Start, at), cuts);
                return BranchEnd.At(SpecialPoint.Homoclinic(Bifurcation.NSH, at, Leading(at).Product));
            }
        }
        curve.Add(arc, cuts);
        return null;
    }

    private BranchEnd? Birthplace(CurvePoint orbit, Bifurcation kind, double within)
    {
        double diameter = OrbitShape.MeshOf(orbit).Diameter(orbit.U);
        double Distance(SpecialPoint point) => (PlanePath.Place(point.Source.U) - PlanePath.Place(orbit.U)).Magnitude;
        SpecialPoint? nearest = births
            .Where(point => (kind, point.Kind) is (Bifurcation.HC, Bifurcation.BT) or (Bifurcation.SNC, Bifurcation.GH))
            .Where(point => diameter < 0.1 && Distance(point) < within)
            .Where(point => Vectors.Distance(point.Source.U.AsSpan(0, field.Dimension), orbit.Signature) < 3 * diameter + 1e-2)
            .MinBy(Distance);
        return nearest is null ? null : BranchEnd.At(nearest);
    }

    private static BranchEnd? Failure(CurvePoint orbit, Bifurcation kind, SolutionCurve curve)
    {
        Index logDuration = ^3;
        if (Vectors.Norm(orbit.Signature) > 1e6)
        {
            return new BranchEnd(EndKind.Unbounded);
        }
        if (curve.Arcs.Count >= MostSteps)
        {
            return BranchEnd.Stalled($"it has taken {MostSteps} steps");
        }
        if (OrbitShape.Amplitude(orbit) < 1e-5)
        {
            return BranchEnd.Stalled("its orbits shrink onto an equilibrium");
        }
        if (orbit.U[logDuration] - curve.First.U[logDuration] > Math.Log(1e4))
        {
            return BranchEnd.Stalled("its orbits' duration grows without bound, as where they come to pass another equilibrium");
        }
        if (kind != Bifurcation.HC && orbit.Tangent[logDuration] > 0 && OrbitShape.NearestSaddle(orbit)?.Distance < OrbitShape.ThroughSaddle)
        {
            return BranchEnd.Stalled("its cycles come to pass through a saddle, to within rounding");
        }
        return kind == Bifurcation.NS && MultiplierTests.IsReal(new Cycle(orbit).LogMultipliers.MinBy(value => Math.Abs(value.Real)))
            ? BranchEnd.Stalled("its multipliers become real, at a strong resonance")
            : null;
    }
}
