namespace Pacemaker.Waves;

/// <summary>A curve of a wave's limit, followed to the edge of the plane or until the wave or its limit ceases to be one.</summary>
internal sealed class WaveLimitCurve(MovingFrame frame) : CurveKind("A limit of a wave", longestStep: 0.1)
{
    // A limit that has not ended by then is creeping towards a singular one.
    private const int MostSteps = 300;

    // A limit may spiral into the curve on which the wave splits. This near an equilibrium, for the wave's size, no figure shows the rest.
    private const double Touching = 2e-4;

    public override List<Cut>? CutsWithin(Arc arc) => WaveEndings.Changed(arc.End) is { } state ? [WaveEndings.Crossing(arc, state)] : [];

    public override BranchEnd? EndAfter(Arc arc)
    {
        Follower.LimitNextStep(WaveEndings.LongestStepFrom(arc.End));
        if (WaveEndings.NearFold(arc.End) is { } state)
        {
            return WaveEndings.Vanishing(state);
        }
        return WaveEndings.Reached(frame, Curve, Touching)
            ?? ((WaveSystem)arc.End.System).Condition?.Ending
            ?? (Curve.Arcs.Count < MostSteps ? null : BranchEnd.Stalled($"it has taken {MostSteps} steps"));
    }

    public override BranchEnd Explain(BranchEnd end) => WaveEndings.Explain(frame, end, Curve.Last);
}
