namespace Pacemaker.Continuation;

/// <summary>Where a curve is cut within a step, and by what.</summary>
/// <param name="At">The solution there.</param>
/// <param name="Mark">A special point, or a change of stability that has no label.</param>
/// <param name="EndsCurve">Whether the curve goes no further.</param>
internal sealed record Cut(CurvePoint At, BranchEnd Mark, bool EndsCurve = false)
{
    public Cut(CurvePoint at, SpecialPoint point)
        : this(at, BranchEnd.At(point))
    {
    }
}

/// <summary>
/// What the <see cref="Driver"/> needs to know about one kind of curve: its test functions, their confirmation, and how it ends.
/// An instance follows one curve at a time.
/// </summary>
/// <param name="subject">What warnings call it, as in "A branch of cycles".</param>
/// <param name="longestStep">In arclength, where a whole range has the length 1.</param>
internal abstract class CurveKind(string subject, double longestStep)
{
    public string Subject => subject;

    public double LongestStep => longestStep;

    /// <summary>The curve so far.</summary>
    protected SolutionCurve Curve { get; private set; } = null!;

    protected Follower Follower { get; private set; } = null!;

    public void Begin(SolutionCurve curve, Follower follower)
    {
        (Curve, Follower) = (curve, follower);
        Begin(curve.First);
    }

    /// <summary>The confirmed points within the next step, in order. Null if the step must be taken again, shorter.</summary>
    public virtual List<Cut>? CutsWithin(Arc arc) => [];

    /// <summary>The end that the curve has reached with this step, if any.</summary>
    public virtual BranchEnd? EndAfter(Arc arc) => Vectors.Norm(arc.End.U) > RootFinder.Farthest ? new BranchEnd(EndKind.Unbounded) : null;

    /// <summary>The end at which the follower stopped, or what this kind recognises in it.</summary>
    public virtual BranchEnd Explain(BranchEnd end) => end;

    protected virtual void Begin(CurvePoint start)
    {
    }

    /// <summary>Warns of a change that has no label. The curve is still cut there, so that each segment has one stability.</summary>
    protected Cut Unconfirmed(CurvePoint near, string text)
    {
        Curve.Warnings.Add(WarningKind.Unconfirmed, text, near.Parameters);
        return new Cut(near, new BranchEnd(EndKind.Stalled));
    }
}
