namespace Pacemaker.Continuation;

/// <summary>
/// A curve of one bifurcation in two parameters. It watches its tests in <see cref="Theory"/>, and labels each confirmed zero.
/// </summary>
/// <param name="kind">The bifurcation.</param>
/// <param name="longestStep">In arclength.</param>
/// <param name="known">The diagram's points so far.</param>
/// <param name="labelsPoints">False to look only for the points that end it.</param>
internal abstract class LabelledCurve(Bifurcation kind, double longestStep, KnownPoints known, bool labelsPoints = true)
    : CurveKind($"A curve of {kind}", longestStep)
{
    /// <summary>
    /// The other tests may have no value on a point that ends the curve, so they are last read at this fraction of the way to it.
    /// </summary>
    private const double JustBefore = 0.97;

    /// <summary>A step over an end that cannot be located is taken again, until it is this short.</summary>
    private const double ShortestRetry = 1e-5;

    /// <summary>The first step away from a point, near which other points tend to lie.</summary>
    private const double FirstStepFromPoint = 1e-5;

    private readonly PointKind[] endings = Theory.Tests(kind, ending: true);
    private readonly PointKind[] passed = labelsPoints ? Theory.Tests(kind, ending: false) : [];
    private TestFunctions endingTests = null!;
    private TestFunctions passedTests = null!;

    protected Bifurcation Kind => kind;

    protected KnownPoints Known => known;

    /// <summary>The fraction of a step to which a zero is located before it is <see cref="Refined"/>.</summary>
    protected virtual double FirstAccuracy => ArcSearch.Accuracy;

    public override List<Cut>? CutsWithin(Arc arc)
    {
        foreach ((int test, CurvePoint? at, double fraction) in endingTests.Along(arc, Follower))
        {
            PointKind ending = endings[test];
            if (at is not null && !ending.Applies(at))
            {
                continue;
            }
            if (at is not null && Confirmed(ending, at) is { } point)
            {
                List<Cut> before = arc.At(JustBefore * fraction) is { } last ? PassedWithin(new Arc(arc.Start, last)) : [];
                return [.. before, new Cut(at, BranchEnd.At(point), EndsCurve: true)];
            }
            if (arc.Length > ShortestRetry && at is null)
            {
                endingTests.Undo();
                return null;
            }
            string cause = $"it seems to end on a {ending.Kind} point, which could not be confirmed";
            var stall = BranchEnd.Stalled(cause, WarningKind.Unconfirmed);
            return [new Cut(at ?? arc.Start, stall, EndsCurve: true)];
        }
        return PassedWithin(arc);
    }

    protected override void Begin(CurvePoint start)
    {
        // On a point the tests are rounding error, or have no value.
        bool startsOnPoint = known.All.Any(point => Vectors.Distance(point.Source.Place, start.Place) < 0.01 * SpecialPoint.Accuracy);
        bool HasSigns(CurvePoint point) => !(startsOnPoint && ReferenceEquals(point, start)) && CanTest(point);
        double[] Values(PointKind[] kinds, CurvePoint point) => Array.ConvertAll(kinds, one => HasSigns(point) ? one.Test(point) : 0);
        TestFunctions Watching(PointKind[] kinds) => new(point => Values(kinds, point), start);
        (endingTests, passedTests) = (Watching(endings), Watching(passed));
        Follower.LimitNextStep(startsOnPoint ? FirstStepFromPoint : LongestStep);
    }

    /// <summary>False where a solution is too inaccurate for any test on it.</summary>
    protected virtual bool CanTest(CurvePoint point) => true;

    /// <summary>A zero without the error of the discretisation, if there is one. Null if it does not persist.</summary>
    protected virtual CurvePoint? Refined(PointKind pointKind, CurvePoint zero) => zero;

    private SpecialPoint? Confirmed(PointKind pointKind, CurvePoint zero) =>
        Confirmation.PassesThroughZero(pointKind.Test, zero)
        && Refined(pointKind, zero) is { } refined
        && pointKind.Describe(refined) is { } point
            ? known.Canonical(point.Confirmed())
            : null;

    private List<Cut> PassedWithin(Arc arc)
    {
        var cuts = new List<(double Fraction, Cut Cut)>();
        foreach (SignChange change in passedTests.Changes(arc, Follower))
        {
            PointKind pointKind = passed[change.Test];
            var located = CanTest(arc.Start) ? arc.Locate(pointKind.Test, change.Before, change.After, FirstAccuracy) : null;
            (CurvePoint? zero, double fraction) = (located?.Point, located?.Fraction ?? 0);
            double largest = Math.Max(Math.Abs(change.Before), Math.Abs(change.After));
            bool isPole = zero is not null && !(Math.Abs(pointKind.Test(zero)) <= largest);
            if (isPole || (zero is not null && !pointKind.Applies(zero)))
            {
                continue;
            }
            if (zero is not null && Confirmed(pointKind, zero) is { } point)
            {
                cuts.Add((fraction, new Cut(zero, point)));
            }
            else if (Confirmation.IsClear(pointKind.Test, arc.End, change.After))
            {
                string text = $"{Subject} may have a {pointKind.Kind} point near {WarningLog.Place}, which could not be confirmed.";
                Curve.Warnings.Add(WarningKind.Unconfirmed, text, (zero ?? arc.Interpolate(change.Fraction)).Parameters);
            }
        }
        return [.. cuts.OrderBy(found => found.Fraction).Select(found => found.Cut)];
    }
}
