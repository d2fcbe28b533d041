namespace Pacemaker.Continuation;

/// <summary>The special points of a diagram so far. Every curve through a place shares its one label.</summary>
internal sealed class KnownPoints(IEnumerable<SpecialPoint> initial)
{
    private readonly List<SpecialPoint> points = [.. initial.Distinct()];

    public IReadOnlyList<SpecialPoint> All => points;

    public IEnumerable<SpecialPoint> Of(Bifurcation kind) => points.Where(point => point.Kind == kind);

    /// <summary>Branches of equilibria cross, and so do those of cycles. One sort is never compared with the other.</summary>
    public IEnumerable<SpecialPoint> CrossingsOf(CurvePoint like) =>
        Of(Bifurcation.BP).Where(point => point.Source.System is OrbitSystem == like.System is OrbitSystem);

    /// <summary>The known point that this one repeats, or else this one, which is known from now on.</summary>
    public SpecialPoint Canonical(SpecialPoint point)
    {
        if (points.Find(known => known == point || known.Repeats(point)) is { } same)
        {
            return same.Confirmed(point.Status == PointStatus.Confirmed);
        }
        points.Add(point);
        return point;
    }
}
