namespace Pacemaker.Continuation;

/// <summary>Second tests, which keep rounding error from becoming a label.</summary>
internal static class Confirmation
{
    /// <summary>A function vanishes at a point if it is below this share of its values beside it.</summary>
    public const double FarSmaller = 0.1;

    /// <summary>How far to look to either side: enough to stand clear of rounding, or little enough to leave out a neighbour.</summary>
    private static readonly double[] Reaches = [1e-3, 5e-5, 2e-2, 2e-6];

    /// <summary>About a thousand rounding errors, and so more than the error of a converged solution.</summary>
    private const double Perturbation = 2e-13;

    /// <summary>A value is clear if that perturbation, or a finer mesh, changes it by less than this fraction.</summary>
    private const double Steadiness = 0.1;

    /// <summary>
    /// Whether a function passes through zero at a point of a curve: on new solutions to either side it has opposite signs, both clear of
    /// rounding error, and at the point it is far smaller, which it is not at a pole or a jump.
    /// </summary>
    /// <param name="function">The test.</param>
    /// <param name="point">Its supposed zero.</param>
    /// <param name="step">The length of the step that passed it. At a hairpin no longer reach meets the curve.</param>
    public static bool PassesThroughZero(Func<CurvePoint, double> function, CurvePoint point, double step = double.PositiveInfinity)
    {
        double atPoint = Math.Abs(function(point));
        foreach (double reach in step < Reaches.Min() ? [.. Reaches, step / 2] : Reaches)
        {
            if (point.Beside(-reach) is not { } before || point.Beside(reach) is not { } after)
            {
                continue;
            }
            (double left, double right) = (function(before), function(after));
            bool crosses = Math.Min(left, right) < 0 && Math.Max(left, right) > 0;
            bool vanishes = !(atPoint > FarSmaller * Math.Min(Math.Abs(left), Math.Abs(right)));
            if (crosses && vanishes && IsClear(function, before, left) && IsClear(function, after, right))
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>Whether a function's value stands clear of rounding error, which a slightly perturbed solution brings out.</summary>
    public static bool IsClear(Func<CurvePoint, double> function, CurvePoint point, double value)
    {
        double[] perturbed = Vectors.Generic(point.U.Length);
        for (int i = 0; i < perturbed.Length; i++)
        {
            perturbed[i] = point.U[i] + Perturbation * perturbed[i] * Math.Max(1, Math.Abs(point.U[i]));
        }
        return Agrees(function(new CurvePoint(point.System, perturbed, point.Tangent)), value);
    }

    /// <summary>Whether a value is nearly unchanged when it is computed in another way.</summary>
    public static bool Agrees(double again, double value) => Math.Abs(again - value) < Steadiness * Math.Abs(value);
}
