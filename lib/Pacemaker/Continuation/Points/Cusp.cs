namespace Pacemaker.Continuation;

/// <summary>A fold whose quadratic coefficient vanishes.</summary>
internal sealed class Cusp() : PointKind(Bifurcation.CP)
{
    /// <summary>The error of the differences that give the coefficient, in scaled variables, for rates of about 1.</summary>
    private const double Noise = 1e-10;

    public override double Test(CurvePoint point)
    {
        double curvature = ((FoldSystem)point.System).Curvature(point.U);
        return Math.Abs(curvature) > Noise ? curvature : 0;
    }

    public override SpecialPoint? Describe(CurvePoint zero) => With(zero, ("c", new NormalForms(zero.Field, zero.U).Fold().C));
}
