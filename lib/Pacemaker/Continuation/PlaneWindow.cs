using System.Numerics;

namespace Pacemaker.Continuation;

/// <summary>The rectangle that a diagram shows, by its corner and its size in the plane over which the curves were followed.</summary>
internal readonly record struct PlaneWindow(Complex Corner, Complex Size)
{
    /// <summary>About the least that a figure shows, as a fraction of its window.</summary>
    public const double Pixel = 1e-3;

    public static PlaneWindow Whole => new(0, new Complex(1, 1));

    /// <summary>How far inside the unit square a point lies.</summary>
    public static double ToEdge(Complex point) => 0.5 - Math.Max(Math.Abs(point.Real - 0.5), Math.Abs(point.Imaginary - 0.5));

    /// <summary>The fractions of a segment between which it lies in the unit square, widened by a margin; null if it misses.</summary>
    public static (double From, double To)? Clip(Complex start, Complex end, double margin)
    {
        (double from, double to) = (0, 1);
        foreach ((double a, double b) in (ReadOnlySpan<(double, double)>)[(start.Real, end.Real), (start.Imaginary, end.Imaginary)])
        {
            double low = (-margin - a) / (b - a), high = (1 + margin - a) / (b - a);
            bool isInside = a >= -margin && a <= 1 + margin;
            (from, to) = a == b ? (from, isInside ? to : -1) : (Math.Max(from, Math.Min(low, high)), Math.Min(to, Math.Max(low, high)));
        }
        return from < to ? (from, to) : null;
    }

    public bool Contains(Complex point) => ToEdge(Inward(point)) >= -SpecialPoint.OnEdge;

    /// <summary>A point of the plane in fractions of this window.</summary>
    public Complex Inward(Complex point) => Stretch(point - Corner);

    public Complex Outward(Complex point) => Corner + new Complex(point.Real * Size.Real, point.Imaginary * Size.Imaginary);

    public Complex Stretch(Complex direction) => new(direction.Real / Size.Real, direction.Imaginary / Size.Imaginary);
}
