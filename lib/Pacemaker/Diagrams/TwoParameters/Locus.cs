using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>A bifurcation from which a curve is to be followed.</summary>
/// <param name="Kind">The kind of that curve.</param>
/// <param name="Place">Where it lies.</param>
/// <param name="IsOfOrbits">Whether its solution is a cycle or a homoclinic orbit.</param>
/// <param name="Attracts">Whether it involves a stable solution.</param>
/// <param name="Omega">For a Hopf point, its frequency.</param>
internal sealed record CurveSeed(Bifurcation Kind, Complex Place, bool IsOfOrbits = false, bool Attracts = false, double? Omega = null)
{
    /// <summary>Whether its curve was left out, since another would hide it.</summary>
    public bool IsHidden { get; init; }

    public static CurveSeed Of(Slice slice, SpecialPoint point) => new(
        Locus.KindThrough(point),
        slice.Place(point),
        point.Source.System is OrbitSystem,
        CurveEffect.Attracts(point.Kind, point.Source),
        point.Kind == Bifurcation.HB ? point.Coefficients["omega"] : null);
}

/// <summary>
/// A curve of one kind of bifurcation, as it was followed. A curve of folds counts as SN all along, and a border has no kind.
/// </summary>
internal sealed class Locus(Bifurcation? kind, SolutionCurve curve)
{
    /// <summary>A bifurcation this near a curve of its kind lies on it.</summary>
    private const double Thickness = 2e-5;

    public Bifurcation? Kind => kind;

    public SolutionCurve Curve => curve;

    /// <summary>The way from the curve's first solution, and from its last, to where it ends, if that was not followed.</summary>
    public PlanePath?[] Tails { get; } = new PlanePath?[2];

    /// <summary>Whether a slice has met a bifurcation of a stable solution on it.</summary>
    public bool BoundsAttractor { get; set; }

    /// <summary>Whether other curves of cycles run along it that were not followed.</summary>
    public bool HidesOthers { get; set; }

    public bool IsOfOrbits => curve.First.System is OrbitSystem;

    /// <summary>The kind of curve on which a bifurcation in one parameter lies.</summary>
    public static Bifurcation KindThrough(SpecialPoint point) => point.Kind == Bifurcation.SNIC ? Bifurcation.SN : point.Kind;

    /// <summary>Whether it is the curve through a seed. Where two curves of Hopf points cross, the frequency tells them apart.</summary>
    public bool Holds(CurveSeed seed) => seed.Kind == kind && seed.IsOfOrbits == IsOfOrbits && Passes(seed.Place)
        && (seed.Omega is not { } omega || curve.First.System.Field.Dimension < 4 || HasFrequency(seed.Place, omega));

    public bool Passes(Complex place)
    {
        bool IsOn(Segment segment) => PlanePath.MayPass(place, segment) && PlanePath.Around(place, segment).IsNear(place, Thickness);
        return IsNear(place, Thickness) || curve.Segments().Any(IsOn);
    }

    /// <summary>By its steps alone, with no further points solved for.</summary>
    public bool IsNear(Complex place, double within) => Tails.Any(tail => tail?.IsNear(place, within) == true)
        || curve.Segments().Any(segment => PlanePath.Of(segment, _ => false).IsNear(place, within));

    /// <summary>
    /// Whether another curve runs along this one from end to end, as when its seed lay on a part of this that was not followed.
    /// </summary>
    public bool Covers(Locus other)
    {
        const int Parts = 4;
        CurvePoint[] solutions = [other.Curve.First, .. other.Curve.Arcs.Select(arc => arc.End)];
        Complex Sample(int k) => PlanePath.Place(solutions[k * (solutions.Length - 1) / Parts].U);
        return other.Kind == kind && other.IsOfOrbits == IsOfOrbits && Enumerable.Range(0, Parts + 1).Select(Sample).All(Passes);
    }

    /// <summary>The steps that cross a slice.</summary>
    public IEnumerable<Arc> Across(Slice slice) => curve.Arcs.Where(arc => slice.Height(arc.Start) * slice.Height(arc.End) < 0);

    /// <summary>
    /// The cycles near which it crosses a slice, unless they turn back there. Nothing else may lead to them, if they are unstable.
    /// </summary>
    public IEnumerable<CycleGuess> CyclesOn(Slice slice) =>
        from arc in IsOfOrbits && kind is not (Bifurcation.SNC or Bifurcation.HC) ? Across(slice) : []
        let near = arc.Interpolate(slice.Height(arc.Start) / (slice.Height(arc.Start) - slice.Height(arc.End)))
        select CycleGuess.From(near, near.Place[slice.Varying]);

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
