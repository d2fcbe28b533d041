namespace Pacemaker.Continuation;

/// <summary>
/// A period doubling whose Poincare map -w + c w^3 + e w^5 has c = 0. A curve of folds of the doubled cycle starts there.
/// </summary>
internal sealed class GeneralisedDoubling() : PointKind(Bifurcation.GPD)
{
    /// <summary>The rounding level of the test, as all along the doublings of a linear model.</summary>
    private const double Noise = 1e-6;

    /// <summary>
    /// The size of w is that of its mode along the whole cycle, since at any one phase that can change by decades in a step.
    /// The coefficient has poles where another multiplier is 1 or -1. The two factors keep its sign there.
    /// </summary>
    public override double Test(CurvePoint point)
    {
        var series = new ReturnMapSeries(point);
        double cubic = series.OnLine(-1, degree: 3)[3, 0].Real / series.MeanSquareOfMode;
        return Math.Abs(cubic) > Noise ? cubic * MultiplierTests.Fold(point.Spectrum) * MultiplierTests.Double(point.Spectrum, -1) : 0;
    }

    public override SpecialPoint? Describe(CurvePoint zero) =>
        With(zero, ("e", new ReturnMapSeries(zero).OnLine(-1, degree: 5)[5, 0].Real));
}
