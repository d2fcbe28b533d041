namespace Pacemaker.Continuation;

/// <summary>A curve of folds, doublings, torus bifurcations or branch points of cycles.</summary>
internal sealed class CriticalCycleCurve(Bifurcation kind, KnownPoints known, bool labelsPoints) : OrbitCurve(kind, known, labelsPoints)
{
    /// <summary>
    /// Towards the tip of an Arnold tongue all its cycles come to have the multiplier 1, and its edge is lost in their error.
    /// </summary>
    public static readonly BranchEnd AtTip = BranchEnd.Stalled("its Arnold tongue has become too narrow to follow", WarningKind.Truncated);

    /// <summary>Across a tongue that narrow, the fold's multiplier changes at less than this rate.</summary>
    private const double Flat = 4e-4;

    /// <summary>Null unless the curve may bound a tongue.</summary>
    private ShrinkingSize? steepness;

    protected override double FirstAccuracy => 1e-5;

    public override List<Cut>? CutsWithin(Arc arc) => arc.End.System is CrossingCycleSystem { HasParted: true }
        ? [new Cut(arc.Start, BranchPointCurve.Parted, EndsCurve: true)]
        : base.CutsWithin(arc);

    public override BranchEnd? EndAfter(Arc arc) => steepness?.Falls(arc) == true && steepness.Value < Flat ? AtTip : base.EndAfter(arc);

    protected override void Begin(CurvePoint start)
    {
        base.Begin(start);
        bool boundsTongue = Kind == Bifurcation.SNC && start.Field.Model.IsForced;
        static double Steepness(CurvePoint fold) => ((CriticalCycleSystem)fold.System).Steepness;
        steepness = boundsTongue ? new ShrinkingSize(Steepness, Curve, Follower) : null;
    }

    /// <summary>On a canard the cycle can be right to every digit while its multiplier, and so every test, is far off.</summary>
    protected override bool CanTest(CurvePoint point)
    {
        const double LargestMiss = 1e-4;
        return point.Spectrum.Any(logarithm => Math.Abs(logarithm.Real) < LargestMiss) || Kind == Bifurcation.NS;
    }

    /// <summary>Multipliers are less accurate than their cycle, so the point is located again on finer meshes.</summary>
    protected override CurvePoint? Refined(PointKind pointKind, CurvePoint zero) =>
        CriticalCycles.Confirm(zero, pointKind.Test, pointKind.Kind);

    protected override BranchEnd? Failure(CurvePoint orbit)
    {
        bool isSlowing = orbit.LogPeriodRate > 0 && orbit.Field == orbit.Field.Plain;
        // Beyond the plane there is no Liouville's formula, and the multipliers are lost once the mesh's error hides the saddle.
        double nearest = orbit.Field.Dimension == 2 ? OrbitShape.ThroughSaddle : orbit.System.StateError;
        return isSlowing && OrbitShape.NearestSaddle(orbit)?.Distance < nearest
            ? BranchEnd.Stalled("its cycles come to pass through a saddle, to within their error")
            : base.Failure(orbit);
    }
}
