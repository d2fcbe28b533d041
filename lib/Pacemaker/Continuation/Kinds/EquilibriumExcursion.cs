namespace Pacemaker.Continuation;

/// <summary>A branch of equilibria outside the range, followed in long steps for its Hopf points, until it comes back in.</summary>
internal sealed class EquilibriumExcursion(KnownPoints known) : EquilibriumBranch(known, longestStep: 0.25)
{
    private const int MostSteps = 100;

    public override BranchEnd? EndAfter(Arc arc) =>
        arc.End.Parameter is > 0 and < 1 || Curve.Arcs.Count >= MostSteps ? BranchEnd.Boundary : base.EndAfter(arc);
}
