namespace Pacemaker.Common;

internal static class Roots
{
    /// <summary>Just over the relative spacing of doubles.</summary>
    public const double Rounding = 2.3e-16;

    private const int MostIterations = 200;

    /// <summary>An interpolation is the answer only once the function is below this share of its values at the ends, and of 1.</summary>
    private const double Fallen = 1e-3;

    /// <summary>
    /// A zero between two points whose values are known and of opposite sign, by Brent's method (1973). Unlike MathNet's solvers it
    /// evaluates neither the ends nor the answer, which here may cost a boundary-value problem each. It stops at a point that gives NaN.
    /// </summary>
    public static double Between(Func<double, double> function, double a, double fa, double b, double fb, double tolerance)
    {
        // From here on b is the best point and a the best before it, and the zero lies between b and c.
        (double c, double fc) = (a, fa);
        double small = Fallen * Math.Min(1, Math.Min(Math.Abs(fa), Math.Abs(fb)));
        double step = b - a, earlierStep = step;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            if (Math.Abs(fc) < Math.Abs(fb))
            {
                (a, fa) = (b, fb);
                (b, fb) = (c, fc);
                (c, fc) = (a, fa);
            }
            double half = (c - b) / 2;
            double shortest = tolerance / 2 + Rounding * Math.Abs(b);
            double proposed = InverseInterpolation(a - b, fa, fb, c - b, fc);
            bool isConverging = Math.Abs(fb) <= Math.Abs(fa) && Math.Abs(proposed) <= Math.Abs(earlierStep) / 2;
            bool isSafe = isConverging && proposed / half is >= 0 and < 1.5;
            if (isSafe && Math.Abs(proposed) <= tolerance && Math.Abs(fb) <= small)
            {
                return b + proposed;
            }
            if (Math.Abs(half) <= shortest && iteration > 0)
            {
                return b;
            }
            (earlierStep, step) = isSafe && Math.Abs(earlierStep) >= shortest ? (step, proposed) : (half, half);
            (a, fa) = (b, fb);
            b += Math.Abs(step) > shortest ? step : Math.CopySign(Math.Min(shortest, Math.Abs(half)), half);
            fb = function(b);
            if (fb == 0 || double.IsNaN(fb))
            {
                return b;
            }
            if ((fb < 0) == (fc < 0))
            {
                (c, fc) = (a, fa);
                earlierStep = step = b - a;
            }
        }
        return b;
    }

    /// <summary>1 where a value has risen to zero or past, -1 where it has fallen so, and otherwise 0. Leaving zero is neither.</summary>
    public static int Passage(double before, double after) => before < 0 && after >= 0 ? 1 : before > 0 && after <= 0 ? -1 : 0;

    /// <summary>A zero between each two neighbouring samples at which the sign differs, and whether the function rises there.</summary>
    public static IEnumerable<(double Zero, bool Rises)> Among(Func<double, double> function, double[] samples, double tolerance)
    {
        double[] values = [.. samples.Select(function)];
        return from k in Enumerable.Range(1, samples.Length - 1)
               where values[k - 1] < 0 != values[k] < 0
               select (Between(function, samples[k - 1], values[k - 1], samples[k], values[k], tolerance), values[k - 1] < 0);
    }

    /// <summary>The zero of the inverse parabola through the points at a, 0 and c, or of the line if a and c are one.</summary>
    private static double InverseInterpolation(double a, double fa, double f0, double c, double fc) => a == c
        ? a * (f0 / (f0 - fa))
        : a * (f0 / (f0 - fa)) * (fc / (fc - fa)) + c * (f0 / (f0 - fc)) * (fa / (fa - fc));
}
