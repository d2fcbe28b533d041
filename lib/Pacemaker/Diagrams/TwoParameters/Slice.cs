using System.Numerics;

namespace Pacemaker;

/// <summary>A line across the parameter plane, on which one parameter varies and the other is held at a fraction of its range.</summary>
/// <param name="Varying">0 for the first parameter, 1 for the second.</param>
/// <param name="Level">The other's fraction.</param>
internal readonly record struct Slice(int Varying, double Level)
{
    /// <summary>The line through a point of a curve that crosses the curve most squarely.</summary>
    public static Slice Across(CurvePoint point) =>
        Math.Abs(point.Tangent[^1]) >= 0.5 * Math.Abs(point.Tangent[^2]) ? new(0, point.U[^1]) : new(1, point.U[^2]);

    /// <summary>The plane's equations on this line, with work space of their own.</summary>
    public ScaledField Field(ScaledField plane) =>
        plane.With(plane.Model.With(plane.Ranges[1 - Varying].Name, plane.Ranges[1 - Varying].At(Level)), plane.Ranges[Varying]);

    /// <summary>A vector of the line as a vector of the plane.</summary>
    public double[] Lifted(double[] u, bool isDirection = false) =>
        Varying == 0 ? [.. u, isDirection ? 0 : Level] : [.. u.AsSpan(0, u.Length - 1), isDirection ? 0 : Level, u[^1]];

    public Complex Place(SpecialPoint point) => PlanePath.Place(Lifted(point.Source.U[^1..]));

    /// <summary>The direction of the held parameter.</summary>
    public double[] Normal(int length) => Vectors.Axis(length, ^(Varying + 1));
}

/// <summary>A slice with its diagram.</summary>
internal sealed record SliceDiagram(Slice Slice, OneParameterDiagram Diagram);
