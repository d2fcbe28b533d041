namespace Pacemaker.Continuation;

/// <summary>A homoclinic orbit whose saddle meets a fold. Beyond it the fold is a SNIC.</summary>
internal sealed class SaddleNodeHomoclinic() : PointKind(Bifurcation.NSH)
{
    public override double Test(CurvePoint point) => ((ConnectionSystem)point.System).Leading(point.U).Product;

    /// <summary>Both eigenvalues vanish where the orbit has shrunk into a Bogdanov-Takens point instead.</summary>
    public override SpecialPoint? Describe(CurvePoint zero)
    {
        const double FarSmaller = 1e-6;
        (double sigma, double product) = ((ConnectionSystem)zero.System).Leading(zero.U);
        return Math.Abs(product) < FarSmaller * sigma * sigma ? SpecialPoint.Homoclinic(Kind, zero, product) : null;
    }
}
