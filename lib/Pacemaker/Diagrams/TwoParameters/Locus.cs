using System.Numerics;

namespace Pacemaker;

/// <summary>A curve of one kind of bifurcation, as it was followed. A curve of folds counts as SN all along.</summary>
internal sealed class Locus(Bifurcation kind, SolutionCurve curve)
{
    /// <summary>A bifurcation this near a curve of its kind lies on it.</summary>
    private const double Thickness = 2e-5;

    public Bifurcation Kind => kind;

    public SolutionCurve Curve => curve;

    /// <summary>For folds of cycles: the way along a homoclinic curve from the curve's start, or from its end, to the resonant point.</summary>
    public PlanePath?[] Tails { get; } = new PlanePath?[2];

    public bool Passes(Complex place)
    {
        bool IsNear(PlanePath? path) => path?.Nearest(place, Thickness).Distance < Thickness;
        return Tails.Any(IsNear)
            || curve.Segments().Any(segment => IsNear(PlanePath.Of(segment, _ => false)))
            || curve.Segments().Any(segment => IsNear(PlanePath.Around(place, segment)));
    }

    /// <summary>
    /// A seed that is not recognised as on this curve, as on its last unfollowed part, leads back along all of it.
    /// Only one curve of a kind ends on a point, so sharing one gives it away.
    /// </summary>
    public bool IsRepeatedBy(SolutionCurve other)
    {
        bool IsOwn(BranchEnd end) => end.Point is { } point
            && curve.Points.Any(own => own.Kind == point.Kind && Vectors.Distance(own.Source.Signature, point.Source.Signature) < 10 * Thickness);
        bool IsOwnOrEdge(BranchEnd end) => IsOwn(end) || end.Kind == EndKind.Boundary;
        return (IsOwn(other.Start) && IsOwnOrEdge(other.End)) || (IsOwnOrEdge(other.Start) && IsOwn(other.End));
    }

    public bool EndsOn(SpecialPoint point) => curve.Start.Point == point || curve.End.Point == point;
}
