using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>A curve of one kind of bifurcation, as it was followed. A curve of folds counts as SN all along, and a border has no kind.</summary>
internal sealed class Locus(Bifurcation? kind, SolutionCurve curve)
{
    /// <summary>A bifurcation this near a curve of its kind lies on it.</summary>
    private const double Thickness = 2e-5;

    public Bifurcation? Kind => kind;

    public SolutionCurve Curve => curve;

    /// <summary>For folds of cycles: the way along a homoclinic curve from the curve's start, or from its end, to the resonant point.</summary>
    public PlanePath?[] Tails { get; } = new PlanePath?[2];

    /// <summary>Whether it passes through a place. Where two curves of Hopf points cross, the frequency tells them apart.</summary>
    public bool Passes(Complex place, double? omega = null)
    {
        bool IsNear(PlanePath? path) => path?.Nearest(place, Thickness).Distance < Thickness;
        bool IsOn(Segment segment) =>
            PlanePath.MayPass(place, segment) && (IsNear(PlanePath.Of(segment, _ => false)) || IsNear(PlanePath.Around(place, segment)));
        bool isThere = Tails.Any(IsNear) || curve.Segments().Any(IsOn);
        return isThere && (omega is not { } frequency || curve.First.System.Field.Dimension < 4 || HasFrequency(place, frequency));
    }

    /// <summary>
    /// A seed that is not recognised as on this curve, as on its last unfollowed part, leads back along all of it.
    /// Only one curve of a kind ends on a point, other than a double Hopf point, so sharing one gives it away.
    /// </summary>
    public bool IsRepeatedBy(SolutionCurve other)
    {
        bool IsOwn(BranchEnd end) => end.Point is { Kind: not Bifurcation.HH } point
            && curve.Points.Any(own => own.Kind == point.Kind && Vectors.Distance(own.Source.Place, point.Source.Place) < 10 * Thickness);
        bool IsOwnOrEdge(BranchEnd end) => IsOwn(end) || end.Kind == EndKind.Boundary;
        return (IsOwn(other.Start) && IsOwnOrEdge(other.End)) || (IsOwnOrEdge(other.Start) && IsOwn(other.End));
    }

    /// <summary>For doublings and tori, the cycles near which it crosses a slice. Beyond the plane nothing else may lead to them, if they are unstable.</summary>
    public IEnumerable<CycleGuess> CyclesOn(Slice slice)
    {
        double Height(CurvePoint point) => point.U[^(slice.Varying + 1)] - slice.Level;
        foreach (Arc arc in curve.Arcs.Where(arc => kind is Bifurcation.PD or Bifurcation.NS && Height(arc.Start) * Height(arc.End) < 0))
        {
            CurvePoint near = arc.Interpolate(Height(arc.Start) / (Height(arc.Start) - Height(arc.End)));
            yield return CycleGuess.From(near, near.U[^(2 - slice.Varying)]);
        }
    }

    private bool HasFrequency(Complex place, double omega)
    {
        const double Slack = 0.02;
        return curve.Arcs.Any(arc =>
        {
            Complex start = PlanePath.Place(arc.Start.U);
            Complex end = PlanePath.Place(arc.End.U);
            double first = HopfSystem.PairAt(arc.Start).Product;
            double last = HopfSystem.PairAt(arc.End).Product;
            bool isNear = PlanePath.ToSegment(place, start, end).Distance < (end - start).Magnitude + Thickness;
            return isNear && Math.Abs(omega * omega - (first + last) / 2) <= Math.Abs(last - first) + Slack * omega * omega;
        });
    }
}
