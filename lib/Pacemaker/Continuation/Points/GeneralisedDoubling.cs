namespace Pacemaker.Continuation;

/// <summary>A period doubling whose Poincare map -w + c w^3 + e w^5 has c = 0. A curve of folds of the doubled cycle starts there.</summary>
internal sealed class GeneralisedDoubling() : PointKind(Bifurcation.GPD)
{
    public override double Test(CurvePoint point) => new ReturnMapSeries(point).OnLine(-1, degree: 3)[3, 0].Real;

    public override SpecialPoint? Describe(CurvePoint zero) => OfCycle(zero, ("e", new ReturnMapSeries(zero).OnLine(-1, degree: 5)[5, 0].Real));
}
