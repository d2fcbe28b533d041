namespace Pacemaker.Continuation;

/// <summary>A Hopf point whose first Lyapunov coefficient vanishes.</summary>
internal sealed class Bautin() : PointKind(Bifurcation.GH)
{
    /// <summary>The rounding level of the coefficient in scaled variables, as all along a curve of centres.</summary>
    private const double Noise = 1e-12;

    /// <summary>
    /// The coefficient has poles where omega or another eigenvalue passes through zero. These factors keep its sign there.
    /// </summary>
    public override double Test(CurvePoint point)
    {
        CriticalPair pair = HopfSystem.PairAt(point);
        double l1 = pair.Product > 0 ? LocalPoints.Lyapunov(point.Field, point.U, pair.Omega).Scaled : 0;
        int sign = pair.Others.Count(value => value.Real < 0) % 2 == 0 ? 1 : -1;
        return Math.Abs(l1) > Noise ? sign * l1 * pair.Product : 0;
    }

    public override SpecialPoint? Describe(CurvePoint zero)
    {
        double omega = HopfSystem.PairAt(zero).Omega;
        return With(zero, ("omega", omega), ("l2", new NormalForms(zero.Field, zero.U).Lyapunov(omega, 2)[1]));
    }
}
