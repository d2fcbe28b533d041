using System.Numerics;

namespace Pacemaker.Continuation;

/// <summary>Describes the folds and Hopf points of equilibria that continuation has located.</summary>
internal static class LocalPoints
{
    /// <summary>A Lyapunov coefficient this small, in scaled variables, has no reliable sign.</summary>
    private const double Degeneracy = 1e-9;

    public static Equilibrium Degenerate(CurvePoint point) => new(point.Field, point.U, isDegenerate: true);

    /// <summary>A fold, given whether an invariant circle passes through it, or null where that is not known.</summary>
    public static SpecialPoint Fold(CurvePoint point, double residual, bool? onCircle) =>
        new(onCircle == true ? Bifurcation.SNIC : Bifurcation.SN, point, residual, ("a", Quadratic(point)))
        {
            MayBeOnCircle = onCircle != false,
        };

    /// <summary>The first Lyapunov coefficient, in the model's units and in scaled variables.</summary>
    public static (double Value, double Scaled) Lyapunov(ScaledField field, double[] point, double omega)
    {
        double l1 = new NormalForms(field, point).Lyapunov(omega, 1)[0];
        Complex[] mode = Eigen.Vector(field.JacobianAt(point), new Complex(0, omega));
        return (l1, l1 * mode.Select((x, i) => Math.Pow(x.Magnitude * field.Scales[i], 2)).Sum());
    }

    public static SpecialPoint Hopf(CurvePoint point, Complex eigenvalue)
    {
        double omega = Math.Abs(eigenvalue.Imaginary);
        (double l1, double scaled) = Lyapunov(point.Field, point.U, omega);
        return new SpecialPoint(Bifurcation.HB, point, eigenvalue.Real / omega, ("omega", omega), ("l1", l1))
        {
            Criticality = scaled switch
            {
                < -Degeneracy => Criticality.Supercritical,
                > Degeneracy => Criticality.Subcritical,
                _ => Criticality.Degenerate,
            },
        };
    }

    private static double Quadratic(CurvePoint fold) => new NormalForms(fold.Field, fold.U).Fold().A;
}
