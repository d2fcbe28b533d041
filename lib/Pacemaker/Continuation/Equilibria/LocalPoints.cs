using System.Numerics;

namespace Pacemaker;

/// <summary>Describes the folds and Hopf points of equilibria that continuation has located.</summary>
internal static class LocalPoints
{
    public static Equilibrium Degenerate(CurvePoint point) => new(point.System.Field, point.U, isDegenerate: true);

    public static SpecialPoint Fold(CurvePoint point)
    {
        bool? onCircle = InvariantCircle.PassesThrough(point.System.Field, point.U);
        return new SpecialPoint(onCircle == true ? Bifurcation.SNIC : Bifurcation.SN, point, point.Tangent[^1], ("a", new NormalForms(point.System.Field, point.U).Fold().A))
        {
            Equilibrium = Degenerate(point),
            MayBeOnCircle = onCircle != false,
        };
    }

    public static SpecialPoint Hopf(CurvePoint point, Complex eigenvalue)
    {
        ScaledField field = point.System.Field;
        double omega = Math.Abs(eigenvalue.Imaginary), l1 = new NormalForms(field, point.U).Lyapunov(omega, 1)[0];
        Complex[] mode = Eigen.Vector(field.JacobianAt(point.U), eigenvalue);
        double scaled = l1 * mode.Select((x, i) => Math.Pow(x.Magnitude * field.Scales[i], 2)).Sum();
        return new SpecialPoint(Bifurcation.HB, point, eigenvalue.Real / omega, ("omega", omega), ("l1", l1))
        {
            Equilibrium = Degenerate(point),
            Criticality = scaled < -1e-9 ? Criticality.Supercritical : scaled > 1e-9 ? Criticality.Subcritical : Criticality.Degenerate,
        };
    }
}
