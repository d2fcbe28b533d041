using System.Numerics;

namespace Pacemaker.Continuation;

/// <summary>
/// What curves of homoclinic orbits and of bifurcating cycles share: they shrink into points, and they fail in the same ways.
/// </summary>
/// <param name="kind">The bifurcation.</param>
/// <param name="known">The diagram's points so far.</param>
/// <param name="labelsPoints">False to look only for the points that end it.</param>
internal abstract class OrbitCurve(Bifurcation kind, KnownPoints known, bool labelsPoints = true)
    : LabelledCurve(kind, longestStep: 0.1, known, labelsPoints)
{
    private const int MostSteps = 1000;

    /// <summary>Orbits smaller than this are lost in rounding.</summary>
    private const double Vanished = 1e-5;

    /// <summary>
    /// How closely the parabola to a point must predict the curve: as a rule, and where the curve can be followed no nearer.
    /// </summary>
    private const double Predicted = 1e-7, PredictedAtStall = 2e-6;

    /// <summary>
    /// No test runs on that parabola, so it spans a pixel at most, or this much of the window if no nearer solution can be had.
    /// </summary>
    private const double LongestShortcut = 0.02;

    private ShrinkingSize size = null!;

    /// <summary>The start of the curve through a point of a diagram in one parameter, given as vectors of the plane.</summary>
    public static CurvePoint? Near(ScaledField field, SpecialPoint seed, double[] u, double[] alongSlice, double[] normal)
    {
        var system = (OrbitSystem)seed.Source.System;
        (ScaledField like, TimeMesh mesh, double tolerance) = (field.Like(system.Field), system.Mesh, system.Tolerance);
        OrbitSystem lifted = seed.Kind switch
        {
            Bifurcation.HC when system is ConnectionSystem { UnstableAtStart: int unstable } =>
                new ConnectionSystem(field, mesh, u, tolerance, unstable, unstable),
            Bifurcation.BP => new CrossingCycleSystem(like, mesh, u, tolerance, Vectors.Generic(u.Length), normal[^2..]),
            Bifurcation.SNC or Bifurcation.PD or Bifurcation.NS =>
                new CriticalCycleSystem(like, mesh, u, tolerance, seed.Kind, alongSlice) { Heading = normal[^2..] },
            _ => throw new ArgumentException($"No equations are known for a curve of {seed.Kind}.", nameof(seed)),
        };
        return lifted.Correct([.. u], normal, 10 * Arc.Precision, mostIterations: 12);
    }

    /// <summary>
    /// The solution at a place between a curve's last one and the point that it shrinks into.
    /// The size of a homoclinic orbit is proportional
    /// to the distance from that point, and the size of a cycle to its square root.
    /// Where the equations are too nearly singular to improve on that, it stands.
    /// </summary>
    public static CurvePoint Shrunk(CurvePoint last, SpecialPoint origin, Complex place, Index held)
    {
        var system = (OrbitSystem)last.System;
        Complex target = PlanePath.Place(origin.Source.U);
        double share = (place - target).Magnitude / (PlanePath.Place(last.U) - target).Magnitude;
        bool isHomoclinic = system is ConnectionSystem;
        double[] centre = origin.Equilibrium?.Point[..^2] ?? [];
        double[] further = [.. isHomoclinic ? centre : [], .. last.U[system.LogDuration..]];
        double[] collapsed = origin.Cycle is null
            ? system.Mesh.Sample((_, state) => centre.CopyTo(state), further)
            : system.Mesh.Sample(OrbitShape.Shifted(last, 0.5), further).AddScaled(1, last.U).Scale(0.5);
        double[] guess = collapsed.Plus(isHomoclinic ? share : Math.Sqrt(share), last.U.Plus(-1, collapsed));
        guess[system.LogDuration] -= isHomoclinic ? Math.Log(share) / 2 : 0;
        (guess[^2], guess[^1]) = (place.Real, place.Imaginary);
        CurvePoint? solved = system.Correct([.. guess], Vectors.Axis(guess.Length, held), Arc.Precision);
        return solved is not null && (PlanePath.Place(solved.U) - place).Magnitude < PredictedAtStall
            ? solved
            : new CurvePoint(system, guess, last.Tangent, 0, Predicted);
    }

    public override List<Cut>? CutsWithin(Arc arc) => size.Overshoots(arc) ? null : base.CutsWithin(arc);

    public override BranchEnd? EndAfter(Arc arc)
    {
        if (size.Falls(arc) && Origin(Predicted, within: PlaneWindow.Pixel) is { } origin)
        {
            return origin;
        }
        return Failure(arc.End) is { } failure ? Explain(failure) : null;
    }

    public override BranchEnd Explain(BranchEnd end) =>
        (end.Kind == EndKind.Stalled ? Origin(PredictedAtStall, within: LongestShortcut) : null) ?? end;

    protected override void Begin(CurvePoint start)
    {
        base.Begin(start);
        size = new ShrinkingSize(OrbitShape.Size, Curve, Follower);
        Follower.LimitNextStep(ShrinkingSize.Approach * size.Value);
    }

    protected virtual BranchEnd? Failure(CurvePoint orbit)
    {
        const double InfiniteState = 1e6, InfiniteDuration = 1e4;
        if (Vectors.Norm(orbit.Signature) > InfiniteState)
        {
            return new BranchEnd(EndKind.Unbounded);
        }
        if (Curve.Arcs.Count >= MostSteps)
        {
            return BranchEnd.Stalled($"it has taken {MostSteps} steps", WarningKind.Truncated);
        }
        if (Troughs.Underflows(orbit))
        {
            return CycleEndings.TooLow;
        }
        if (size.Value < Vanished)
        {
            return BranchEnd.Stalled("its orbits shrink onto a simpler solution, at no known point");
        }
        return orbit.LogPeriod - Curve.First.LogPeriod > Math.Log(InfiniteDuration)
            ? BranchEnd.Stalled("its orbits' duration grows without bound, as where they come to pass another equilibrium")
            : null;
    }

    /// <summary>
    /// The equations are singular at a point into which the orbits shrink, but the curve is smooth up to it.
    /// So it ends there once the orbit
    /// surrounds that point's solution, and the parabola from twice as far back to the point predicts the latest step.
    /// </summary>
    private BranchEnd? Origin(double tolerance, double within)
    {
        // Beyond this size, an orbit's shape says nothing of what it may shrink onto.
        const double Small = 0.1;
        CurvePoint last = Curve.Last;
        Complex here = PlanePath.Place(last.U);
        bool LeadsTo(SpecialPoint point)
        {
            Complex target = PlanePath.Place(point.Source.U);
            double Distance(CurvePoint solution) => (PlanePath.Place(solution.U) - target).Magnitude;
            bool IsWellBack(Arc arc) => Distance(arc.Start) > 1.5 * Distance(last);
            if (Distance(last) > within || !Surrounds(last, point) || Curve.Arcs.LastOrDefault(IsWellBack)?.Start is not { } earlier)
            {
                return false;
            }
            var parabola = new PlanePath([Cubic.Towards(PlanePath.Place(earlier.U), PlanePath.Place(earlier.Tangent), target)]);
            return parabola.Nearest(here, tolerance).Distance < tolerance;
        }
        IEnumerable<SpecialPoint> origins = Known.All.Where(point => Theory.Allows(Kind, Contact.Shrinks, point));
        return size.Value > Small ? null : origins.Where(LeadsTo).Select(BranchEnd.ShortOf).FirstOrDefault();
    }

    private bool Surrounds(CurvePoint orbit, SpecialPoint point)
    {
        const double Sizes = 10, LeastReach = 1e-2;
        // The centre drifts with the parameters, by about the size or by its square.
        double reach = Sizes * size.Value + LeastReach;
        double[] centre = orbit.System is CycleSystem ? point.Source.Signature : point.Source.U;
        ReadOnlySpan<double> state = centre.AsSpan(0, orbit.Field.Dimension);
        return point.Cycle is null
            ? Vectors.Distance(state, orbit.Signature) < reach && OrbitShape.Amplitude(orbit) == size.Value
            : Vectors.Distance(point.Source.Signature, CycleSystem.SignatureOfHalf(orbit)) < reach;
    }
}
