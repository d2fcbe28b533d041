using System.Numerics;

namespace Pacemaker;

/// <summary>A curve of one kind of bifurcation, as it was followed. A curve of folds counts as SN all along.</summary>
internal sealed class Locus(Bifurcation kind, Course course)
{
    /// <summary>A bifurcation this near a curve of its kind lies on it.</summary>
    private const double Thickness = 2e-5;

    private readonly PlanePath rough = new(course.Pieces().SelectMany(piece => PlanePath.Of(piece, refined: false).Cubics));

    public Bifurcation Kind => kind;

    public Course Course => course;

    /// <summary>For folds of cycles: the way along a homoclinic curve from the course's start, or from its end, to the resonant point.</summary>
    public PlanePath?[] Tails { get; } = new PlanePath?[2];

    public bool Passes(Complex place) => Tails.Append(rough).Any(path => path?.Nearest(place, Thickness).Distance < Thickness);

    public bool EndsOn(SpecialPoint point) => course.Start.Point == point || course.End.Point == point;
}
