namespace Pacemaker.Continuation;

/// <summary>A homoclinic orbit whose saddle is neutral.</summary>
internal sealed class ResonantHomoclinic() : PointKind(Bifurcation.RHom)
{
    /// <summary>A saddle quantity this small beside the eigenvalues is rounding error, as where the saddle is neutral all along.</summary>
    private const double Noise = 1e-9;

    public override double Test(CurvePoint point)
    {
        (double sigma, double product) = ((ConnectionSystem)point.System).Leading(point.U);
        return sigma * sigma > -Noise * Noise * product ? sigma : 0;
    }

    public override SpecialPoint? Describe(CurvePoint zero) => SpecialPoint.Homoclinic(Kind, zero, Test(zero));
}
