using Located = (Pacemaker.Solutions.CurvePoint Point, double Fraction);

namespace Pacemaker.Continuation;

/// <summary>One test function's change of sign over a step.</summary>
internal readonly record struct SignChange(int Test, double Before, double After)
{
    /// <summary>How far along the step the zero would lie if the function were linear.</summary>
    public double Fraction => Before / (Before - After);
}

/// <summary>
/// Test functions watched along a curve. Where one heads for zero the steps shorten,
/// so that two zeros close together do not hide inside one step.
/// </summary>
/// <param name="tests">The functions' values at a point. One that is NaN, or within <paramref name="noise"/> of zero, has no sign.</param>
/// <param name="start">Where the curve starts.</param>
/// <param name="noise">The rounding level of the functions.</param>
/// <param name="shortestApproach">Steps are not shortened below this, so that a function that only touches zero is passed.</param>
internal sealed class TestFunctions(Func<CurvePoint, double[]> tests, CurvePoint start, double noise = 0, double shortestApproach = 2e-4)
{
    /// <summary>A step aims this far past the zero that a function heads for, as a multiple of the way there.</summary>
    private const double Overshoot = 1.5;

    private double[] earlier = [];
    private ArcSearch search = null!;

    /// <summary>The latest values that had a sign.</summary>
    public double[] Values { get; private set; } = tests(start);

    /// <summary>Moves on to the end of an arc, and gives the functions that change sign within it.</summary>
    public List<SignChange> Changes(Arc arc, Follower follower)
    {
        var changes = new List<SignChange>();
        search = new ArcSearch(arc);
        earlier = Values;
        Values = tests(arc.End);
        for (int k = 0; k < Values.Length; k++)
        {
            (double before, double after) = (earlier[k], Values[k]);
            if (!(Math.Abs(after) > noise))
            {
                Values[k] = before;
            }
            else if (Math.Abs(before) > noise && (before < 0) != (after < 0))
            {
                changes.Add(new SignChange(k, before, after));
            }
            else if (Math.Abs(after) < Math.Abs(before))
            {
                double toZero = arc.Length * Math.Abs(after / (before - after));
                follower.LimitNextStep(Math.Max(Overshoot * toZero, Math.Min(shortestApproach, arc.Length)));
            }
        }
        return changes;
    }

    /// <summary>As <see cref="Changes"/>, with the zeros located and in order. One that could not be located has no point.</summary>
    public List<(int Test, CurvePoint? Point, double Fraction)> Along(Arc arc, Follower follower) =>
    [
        .. from change in Changes(arc, follower)
           let zero = Locate(change)
           let fraction = zero?.Fraction ?? change.Fraction
           orderby fraction
           select (change.Test, zero?.Point, fraction),
    ];

    /// <summary>Goes back to the start of the latest arc, for a step that is to be taken again.</summary>
    public void Undo() => Values = earlier;

    /// <summary>The zero of a function that changes sign in the latest arc, and how far along. Null if Newton's method fails.</summary>
    public Located? Locate(SignChange change) => Locate(point => tests(point)[change.Test], change.Before, change.After);

    /// <summary>The same for any function, with its values at that arc's ends.</summary>
    public Located? Locate(Func<CurvePoint, double> test, double before, double after) => search.Locate(test, before, after);
}
