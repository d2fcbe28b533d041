namespace Pacemaker;

/// <summary>
/// Test functions watched along a curve. Where one heads for zero the steps shorten,
/// so that two zeros close together do not hide inside one step.
/// </summary>
/// <param name="tests">The functions' values at a point. Anything within <paramref name="noise"/> of zero has no sign.</param>
/// <param name="start">Where the curve starts.</param>
/// <param name="noise">The rounding level of the functions.</param>
internal sealed class TestFunctions(Func<CurvePoint, double[]> tests, CurvePoint start, double noise = 0)
{
    private const double ShortestApproach = 2e-4;

    /// <summary>The latest values that had a sign.</summary>
    public double[] Values { get; } = tests(start);

    /// <summary>The zeros within the next arc, in order. A zero that could not be located has no point.</summary>
    public List<(int Test, CurvePoint? Point, double Fraction)> Along(Arc arc, Follower follower) => Locate(arc, Changes(arc, follower));

    public List<(int Test, CurvePoint? Point, double Fraction)> Locate(Arc arc, List<(int Test, double Before, double After)> changes) =>
    [
        .. from change in changes
           let zero = arc.Locate(point => tests(point)[change.Test], change.Before, change.After)
           orderby zero?.Fraction ?? 0.5
           select (change.Test, zero?.Point, zero?.Fraction ?? 0.5),
    ];

    /// <summary>The functions that change sign within the next arc.</summary>
    public List<(int Test, double Before, double After)> Changes(Arc arc, Follower follower)
    {
        var changes = new List<(int, double, double)>();
        double[] latest = tests(arc.End);
        for (int k = 0; k < latest.Length; k++)
        {
            (double before, double after) = (Values[k], latest[k]);
            if (!(Math.Abs(after) > noise))
            {
                continue;
            }
            if (Math.Abs(before) > noise && (before < 0) != (after < 0))
            {
                changes.Add((k, before, after));
            }
            else if (Math.Abs(after) < Math.Abs(before))
            {
                follower.LimitNextStep(Math.Max(1.5 * arc.Length * Math.Abs(after / (before - after)), Math.Min(ShortestApproach, arc.Length)));
            }
            Values[k] = after;
        }
        return changes;
    }
}
