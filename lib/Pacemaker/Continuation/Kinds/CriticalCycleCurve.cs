namespace Pacemaker.Continuation;

/// <summary>A curve of folds, doublings or torus bifurcations of cycles, on the equations of <see cref="CriticalCycleSystem"/>.</summary>
internal sealed class CriticalCycleCurve(Bifurcation kind, KnownPoints known, bool labelsPoints)
    : OrbitCurve(kind, known, Origins(kind), Array.FindAll(Table(kind), point => labelsPoints || point.EndsCurve))
{
    /// <summary>Towards the tip of an Arnold tongue all its cycles come to have the multiplier 1, and its edge is lost in their error.</summary>
    public static readonly BranchEnd AtTip = BranchEnd.Stalled("its Arnold tongue has become too narrow to follow", WarningKind.Truncated);

    /// <summary>Across a tongue that narrow, the fold's multiplier changes at less than this rate.</summary>
    private const double Flat = 4e-4;

    /// <summary>A step aims to use up this share of the way to a tongue's tip, so that none falls on it.</summary>
    private const double Approach = 0.8;

    private readonly bool isFold = kind == Bifurcation.SNC;
    private ShrinkingSize steepness = null!;

    public override BranchEnd? EndAfter(Arc arc)
    {
        bool boundsTongue = isFold && arc.End.System.Field.Model.IsForced;
        return boundsTongue && steepness.Falls(arc) && steepness.Value < Flat ? AtTip : base.EndAfter(arc);
    }

    protected override void Begin(CurvePoint start)
    {
        base.Begin(start);
        steepness = new ShrinkingSize(fold => ((CriticalCycleSystem)fold.System).Steepness, Approach, Curve, Follower);
    }

    /// <summary>Multipliers are less accurate than their cycle, so the point is located again on finer meshes.</summary>
    protected override CurvePoint? Refined(PointKind pointKind, CurvePoint zero) => CriticalCycles.Confirm(zero, pointKind.Test, pointKind.Kind);

    /// <summary>The halves of any cycle differ by about its amplitude, unless it is near a cycle run twice.</summary>
    protected override double Size(CurvePoint orbit) => OrbitShape.IsNearlyDoubled(orbit, within: 0.5) ? OrbitShape.Asymmetry(orbit) : OrbitShape.Amplitude(orbit);

    protected override BranchEnd? Failure(CurvePoint orbit) =>
        orbit.Tangent[LogDuration] > 0 && orbit.System.Field == orbit.System.Field.Plain && OrbitShape.NearestSaddle(orbit)?.Distance < OrbitShape.ThroughSaddle
            ? BranchEnd.Stalled("its cycles come to pass through a saddle, to within rounding")
            : base.Failure(orbit);

    private static Bifurcation[] Origins(Bifurcation kind) => kind switch
    {
        Bifurcation.SNC => [Bifurcation.GH, Bifurcation.GPD],
        Bifurcation.NS => [Bifurcation.ZH, Bifurcation.HH, Bifurcation.R2],
        _ => [],
    };

    private static PointKind[] Table(Bifurcation kind) => kind switch
    {
        Bifurcation.SNC => [new CycleCusp(), new StrongResonance(1, onTori: false)],
        Bifurcation.PD => [new GeneralisedDoubling(), new StrongResonance(2, onTori: false)],
        _ => [new Chenciner(), .. StrongResonance.OnTori],
    };
}
