namespace Pacemaker.Continuation;

/// <summary>
/// Watches a size whose vanishing ends a curve, such as a cycle's amplitude. The simpler solution there solves the same equations,
/// so the steps shorten as the size falls, and one that has fallen onto that solution is noticed.
/// </summary>
/// <param name="measure">The size of a solution.</param>
/// <param name="curve">The curve so far.</param>
/// <param name="follower">Its follower.</param>
internal sealed class ShrinkingSize(Func<CurvePoint, double> measure, SolutionCurve curve, Follower follower)
{
    /// <summary>The share of the size that a step aims to use up.</summary>
    public const double Approach = 0.7;

    /// <summary>A step that leaves less than this share of the size has overshot.</summary>
    public const double Overshoot = 0.1;

    private (CurvePoint? Solution, double Size) latest;

    /// <summary>At the end of the last step that was kept.</summary>
    public double Value { get; private set; } = measure(curve.First);

    public bool Overshoots(Arc arc)
    {
        // Sizes do not compare across a change of the variables that are logarithms.
        if (arc.Start.Field != curve.Last.Field)
        {
            Value = measure(arc.Start);
        }
        return At(arc.End) < Overshoot * Value;
    }

    /// <summary>Moves on to the end of a step that is kept. If the size fell, this bounds the next step.</summary>
    public bool Falls(Arc arc)
    {
        double earlier = Value;
        Value = At(arc.End);
        if (Value < earlier)
        {
            follower.LimitNextStep(Approach * Value * arc.Length / (earlier - Value));
        }
        return Value < earlier;
    }

    private double At(CurvePoint solution)
    {
        if (!ReferenceEquals(latest.Solution, solution))
        {
            latest = (solution, measure(solution));
        }
        return latest.Size;
    }
}
