namespace Pacemaker.Common;

internal static class Roots
{
    /// <summary>
    /// A zero between two points whose values are known and of opposite sign, by the Anderson-Björck method.
    /// Unlike MathNet's solvers it does not evaluate the ends again, which here may cost a boundary-value problem each.
    /// It returns the last point evaluated, and stops there if the value is not a number.
    /// </summary>
    public static double Between(Func<double, double> function, double a, double fa, double b, double fb, double tolerance)
    {
        double previous = double.NaN;
        for (int iteration = 0; iteration < 200; iteration++)
        {
            double secant = b - fb * (b - a) / (fb - fa);
            // Regular bisection bounds the work where the function jumps or is very flat.
            double x = iteration % 6 == 5 || !(secant >= Math.Min(a, b) && secant <= Math.Max(a, b)) ? (a + b) / 2 : secant;
            double fx = function(x);
            if (fx == 0 || double.IsNaN(fx) || Math.Abs(x - previous) <= tolerance)
            {
                return x;
            }
            (a, fa) = fx * Math.Sign(fb) < 0 ? (b, fb) : (a, fa * (fx / fb < 1 ? 1 - fx / fb : 0.5));
            (b, fb, previous) = (x, fx, x);
        }
        return b;
    }
}
