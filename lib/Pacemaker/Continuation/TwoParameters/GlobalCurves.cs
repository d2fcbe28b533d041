namespace Pacemaker;

/// <summary>Follows curves of homoclinic orbits and of bifurcating cycles, up to the points on which they end.</summary>
/// <param name="field">The equations, with work space of their own.</param>
/// <param name="births">The Bogdanov-Takens and Bautin points, into which such curves shrink.</param>
internal sealed class GlobalCurves(ScaledField field, IReadOnlyList<SpecialPoint> births)
{
    private const double LongestStep = 0.1;
    private const int MostSteps = 1000;

    /// <summary>The curve through a point of a slice.</summary>
    public Course? Through(SpecialPoint seed, Slice slice)
    {
        var system = (OrbitSystem)seed.Source.System;
        double[] u = slice.Lifted(seed.Source.U);
        OrbitSystem lifted = system is ConnectionSystem connection
            ? new ConnectionSystem(field, system.Mesh, u, system.Tolerance, connection.UnstableAtStart, connection.UnstableAtStart)
            : new CriticalCycleSystem(field, system.Mesh, u, system.Tolerance, seed.Kind, slice.Lifted(seed.Source.Tangent, isDirection: true));
        return lifted.Correct([.. u], slice.Normal(u.Length), 1e-7, mostIterations: 12) is { } start ? Course.Through(start, from => Follow(from, seed.Kind)) : null;
    }

    private static (double Sigma, double Product) Leading(CurvePoint orbit) => ((ConnectionSystem)orbit.System).Leading(orbit.U);

    private Course Follow(CurvePoint start, Bifurcation kind)
    {
        var course = new Course(start, new BranchEnd(EndKind.Boundary));
        var follower = new Follower(start, LongestStep);
        Watch? watch = kind == Bifurcation.HC ? new(point => Leading(point) is var (sigma, product) ? [Math.Abs(sigma) > 1e-9 * Math.Sqrt(-product) || product > 0 ? sigma : 0, product] : [], start) : null;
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
            BranchEnd? end = Append(arc, watch?.Along(arc, follower) ?? [], course) ?? (latest < amplitude ? Birthplace(arc.End, kind, within: 2e-3) : null) ?? Failure(arc.End, kind, course);
            if (end is not null)
            {
                course.End = end;
                return course;
            }
            amplitude = latest;
        }
        course.End = (follower.End!.Kind == EndKind.Stalled ? Birthplace(course.Last, kind, within: 0.1) : null) ?? follower.End;
        return course;
    }

    /// <summary>Adds an arc with its resonant points. Where the saddle meets a fold, the curve ends.</summary>
    private static BranchEnd? Append(Arc arc, List<(int Test, CurvePoint? Point, double Fraction)> zeros, Course course)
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
                course.Doubts.Add($"A resonant homoclinic orbit near {arc.End.Parameters} could not be located.");
            }
            else if (test == 0)
            {
                cuts.Add((at, SpecialPoint.Homoclinic(Bifurcation.RHom, at, Leading(at).Sigma)));
            }
            else
            {
                course.Add(new Arc(arc.Start, at), cuts);
                return BranchEnd.At(SpecialPoint.Homoclinic(Bifurcation.NSH, at, Leading(at).Product));
            }
        }
        course.Add(arc, cuts);
        return null;
    }

    private BranchEnd? Birthplace(CurvePoint orbit, Bifurcation kind, double within)
    {
        double diameter = ((OrbitSystem)orbit.System).Mesh.Diameter(orbit.U);
        double Distance(SpecialPoint point) => (PlanePath.Place(point.Source.U) - PlanePath.Place(orbit.U)).Magnitude;
        SpecialPoint? nearest = births
            .Where(point => (kind, point.Kind) is (Bifurcation.HC, Bifurcation.BT) or (Bifurcation.SNC, Bifurcation.GH))
            .Where(point => diameter < 0.1 && Distance(point) < within && Vectors.Distance(point.Source.U.AsSpan(0, field.Dimension), orbit.Signature) < 3 * diameter + 1e-2)
            .MinBy(Distance);
        return nearest is null ? null : BranchEnd.At(nearest);
    }

    private static BranchEnd? Failure(CurvePoint orbit, Bifurcation kind, Course course)
    {
        Work.ThrowIfCancelled();
        double amplitude = OrbitShape.Amplitude(orbit);
        return Vectors.Norm(orbit.Signature) > 1e6 ? new BranchEnd(EndKind.Unbounded)
            : course.Arcs.Count >= MostSteps ? BranchEnd.Stalled($"it has taken {MostSteps} steps")
            : amplitude < 1e-5 ? BranchEnd.Stalled("its orbits shrink onto an equilibrium")
            : orbit.U[^3] - course.First.U[^3] > Math.Log(1e4) ? BranchEnd.Stalled("its orbits' duration grows without bound, as where they come to pass another equilibrium")
            : kind != Bifurcation.HC && orbit.Tangent[^3] > 0 && OrbitShape.NearestSaddle(orbit)?.Distance < 1e-8 ? BranchEnd.Stalled("its cycles come to pass through a saddle, to within rounding")
            : kind == Bifurcation.NS && Math.Abs(Math.Sin(new Cycle(orbit).LogMultipliers.MinBy(value => Math.Abs(value.Real)).Imaginary)) < 1e-9 ? BranchEnd.Stalled("its multipliers become real, at a strong resonance")
            : null;
    }
}
