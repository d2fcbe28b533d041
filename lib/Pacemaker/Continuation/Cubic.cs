using System.Numerics;

namespace Pacemaker.Continuation;

/// <summary>A cubic in the parameter plane, by its ends and slopes there. A point is a complex number of two range fractions.</summary>
internal readonly record struct Cubic(Complex Start, Complex StartSlope, Complex End, Complex EndSlope)
{
    /// <summary>The parabola that leaves a point in a direction and reaches another.</summary>
    public static Cubic Towards(Complex start, Complex direction, Complex end)
    {
        Complex chord = end - start, slope = direction / direction.Magnitude * chord.Magnitude;
        // A direction further off the chord than this cosine is not trusted.
        const double Aligned = 0.8;
        slope = (slope / chord).Real > Aligned ? slope : chord;
        return new Cubic(start, slope, end, 2 * chord - slope);
    }

    /// <summary>A bound on the distance of the cubic from its chord.</summary>
    public double Bulge => (Length(StartSlope - (End - Start)) + Length(EndSlope - (End - Start))) * 4 / 27;

    /// <summary>Several times quicker than the magnitude, which guards against overflow.</summary>
    public static double Length(Complex z) => Math.Sqrt(z.Real * z.Real + z.Imaginary * z.Imaginary);

    public Complex At(double s) => Start + s * s * (3 - 2 * s) * (End - Start) + s * (1 - s) * ((1 - s) * StartSlope - s * EndSlope);

    /// <summary>The part between two fractions, reversed if they fall.</summary>
    public Cubic Part(double from, double to) => new(At(from), (to - from) * Slope(from), At(to), (to - from) * Slope(to));

    public Complex Slope(double s) => 6 * s * (1 - s) * (End - Start) + (1 - s) * (1 - 3 * s) * StartSlope + s * (3 * s - 2) * EndSlope;
}
