namespace Pacemaker.Continuation;

/// <summary>A fold of cycles whose quadratic coefficient vanishes. There the curve comes to a point in the plane, and turns back.</summary>
internal sealed class CycleCusp() : PointKind(Bifurcation.CPC)
{
    /// <summary>Along a canard the curve barely moves in the plane, and below this rate its direction is the mesh's error.</summary>
    private const double Noise = 1e-6;

    public override double Test(CurvePoint point)
    {
        double rate = Vectors.Dot(((CriticalCycleSystem)point.System).Heading, point.Tangent.AsSpan(^2..));
        return Math.Abs(rate) > Noise ? rate : 0;
    }

    /// <summary>At a 1:1 resonance a second multiplier is 1, and the map has no such normal form.</summary>
    public override bool Applies(CurvePoint zero)
    {
        const double BesideResonance = 1e-2;
        return zero.Spectrum.Count(logarithm => logarithm.Magnitude < BesideResonance) < 2;
    }

    /// <summary>The Poincare map w + b w^2 + c w^3 must bear it out: b is far smaller than nearby.</summary>
    public override SpecialPoint? Describe(CurvePoint zero)
    {
        const double Nearby = 1e-2;
        static Jet Map(CurvePoint fold) => new ReturnMapSeries(fold).OnLine(1, degree: 3);
        Jet map = Map(zero);
        bool vanishes = zero.Beside(Nearby) is { } other && map[2, 0].Magnitude < Confirmation.FarSmaller * Map(other)[2, 0].Magnitude;
        return vanishes ? With(zero, ("c", map[3, 0].Real)) : null;
    }
}
