namespace Pacemaker.Solutions;

/// <summary>
/// Finds zeros within one step. Each solution on the way serves those after it: it narrows the bracket of every test,
/// and its departure from the interpolant improves the guesses beside it.
/// </summary>
internal sealed class ArcSearch(Arc arc)
{
    /// <summary>The usual accuracy of a zero, as a fraction of the step.</summary>
    public const double Accuracy = 1e-10;

    /// <summary>By rising fraction.</summary>
    private readonly List<Sample> samples = [];

    private sealed record Sample(double Fraction, CurvePoint Point, double[] Departure);

    /// <summary>The zero of a test with opposite signs at the ends, and how far along it is. Null if Newton's method fails.</summary>
    public (CurvePoint Point, double Fraction)? Locate(
        Func<CurvePoint, double> test, double atStart, double atEnd, double tolerance = Accuracy)
    {
        (double Fraction, double Value) left = (0, atStart), right = (1, atEnd);
        for (int k = 0; k < samples.Count && right.Fraction == 1; k++)
        {
            double value = test(samples[k].Point);
            left = value * atStart > 0 ? (samples[k].Fraction, value) : left;
            right = value * atStart <= 0 ? (samples[k].Fraction, value) : right;
        }
        bool hasFailed = false;
        double ValueAt(double fraction)
        {
            CurvePoint? point = At(fraction);
            hasFailed = point is null;
            return point is null ? double.NaN : test(point);
        }
        double zero = Roots.Between(ValueAt, left.Fraction, left.Value, right.Fraction, right.Value, tolerance);
        // The answer itself is solved for only if no solution so far is as good.
        CurvePoint? found = hasFailed ? null : samples.MinBy(sample => Math.Abs(sample.Fraction - zero)) is { } nearest
            && Math.Abs(nearest.Fraction - zero) <= tolerance ? nearest.Point : At(zero);
        return found is null ? null : (found, zero);
    }

    private CurvePoint? At(double fraction)
    {
        (DefiningSystem chart, double[] interpolant) = arc.End.System.Within(arc, fraction);
        int place = samples.FindLastIndex(sample => sample.Fraction < fraction) + 1;
        Sample? before = samples.ElementAtOrDefault(place - 1);
        Sample? after = samples.ElementAtOrDefault(place);
        (double from, double to) = (before?.Fraction ?? 0, after?.Fraction ?? 1);
        double share = to > from ? (fraction - from) / (to - from) : 0;
        double[] guess = interpolant.Plus(1 - share, before?.Departure).AddScaled(share, after?.Departure);
        CurvePoint? point = chart.Correct(guess, arc.Start.Tangent, Arc.Precision);
        if (point is not null)
        {
            samples.Insert(place, new Sample(fraction, point, point.U.Plus(-1, interpolant)));
        }
        return point;
    }
}
