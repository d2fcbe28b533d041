namespace Pacemaker;

/// <summary>A branch of waves, followed until one unknown leaves its bounds or the wave ceases to be one. Its special points are its folds.</summary>
internal sealed class WaveCurve(MovingFrame frame, Index varied, (double Low, double High) bounds) : CurveKind("A branch of waves", longestStep: 0.08)
{
    /// <summary>Where a branch is nearly upright, the sign of a smaller slope is lost in the error of the mesh.</summary>
    private const double ClearSlope = 1e-6;

    /// <summary>An unknown this near a bound is on it.</summary>
    private const double OnBound = 1e-8;

    /// <summary>Of its first size. Steps of at most <see cref="StepPerSize"/> keep it from passing through nothing and growing again.</summary>
    private const double Vanished = 0.01, StepPerSize = 0.2;

    private static readonly BranchEnd AtBoundary = new(EndKind.Boundary, cause: "it leaves the range");

    private TestFunctions turns = null!;

    public override List<Cut>? CutsWithin(Arc arc)
    {
        double edge = Math.Clamp(arc.End.U[varied], bounds.Low, bounds.High);
        Cut? exit = null;
        if (Math.Abs(arc.End.U[varied] - edge) > OnBound)
        {
            bool startsOnEdge = Math.Abs(arc.Start.U[varied] - edge) < OnBound;
            exit = new Cut(startsOnEdge ? arc.Start : arc.Where(varied, edge) ?? arc.End, AtBoundary, EndsCurve: true);
            arc = new Arc(arc.Start, exit.At);
        }
        CurvePoint? fold = turns.Along(arc, Follower).FirstOrDefault().Point;
        if (WaveLimits.PassedFold(arc.End) is { } limit)
        {
            return [new Cut(fold ?? arc.End, new BranchEnd(EndKind.SpecialPoint, cause: limit), EndsCurve: true)];
        }
        Cut? turn = fold is null ? null : new Cut(fold, BranchEnd.At(new SpecialPoint(Bifurcation.SN, fold, fold.Tangent[varied])));
        return [.. new[] { turn, exit }.OfType<Cut>()];
    }

    public override BranchEnd? EndAfter(Arc arc)
    {
        double size = OrbitShape.Diameter(arc.End);
        Follower.LimitNextStep(StepPerSize * size);
        string? limit = size < Vanished * OrbitShape.Diameter(Curve.First)
            ? "the wave shrinks to nothing"
            : WaveLimits.Ringing(frame, Curve.First, arc.End) ?? WaveLimits.Splitting(frame, arc.End);
        return limit is null ? null : new BranchEnd(EndKind.SpecialPoint, cause: limit);
    }

    public override BranchEnd Explain(BranchEnd end)
    {
        double reached = Curve.Last.U[varied], speed = Curve.Last.Place[0];
        return end.Kind switch
        {
            EndKind.Stalled => end,
            EndKind.ClosedLoop => new BranchEnd(EndKind.ClosedLoop, cause: "it closes into a loop"),
            _ when Math.Min(reached - bounds.Low, bounds.High - reached) < OnBound => AtBoundary,
            _ when !frame.CanStand && speed < 0.5 => new BranchEnd(EndKind.SpecialPoint, cause: "the wave all but comes to a standstill"),
            _ => BranchEnd.Stalled("the speed has grown about tenfold"),
        };
    }

    protected override void Begin(CurvePoint start) => turns = new TestFunctions(point => [point.Tangent[varied]], start, ClearSlope);
}
