namespace Pacemaker;

/// <summary>A curve of folds, doublings or torus bifurcations of cycles, on the equations of <see cref="CriticalCycleSystem"/>.</summary>
internal sealed class CriticalCycleCurve(Bifurcation kind, KnownPoints known, bool labelsPoints)
    : OrbitCurve(kind, known, Origins(kind), Array.FindAll(Table(kind), point => labelsPoints || point.EndsCurve))
{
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
