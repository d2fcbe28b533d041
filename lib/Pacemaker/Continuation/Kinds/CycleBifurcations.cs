using System.Numerics;

namespace Pacemaker;

/// <summary>Watches the multipliers along one branch of cycles, and locates its folds, branch points, doublings and tori.</summary>
internal sealed class CycleBifurcations(SolutionCurve curve, IReadOnlyList<SpecialPoint> known)
{
    /// <summary>The rounding level of the logarithm of a multiplier.</summary>
    public const double Neutral = 1e-8;

    /// <summary>The tests for 1 and for -1 come first. They catch a multiplier that runs from far below -1 to far above 1 within a step.</summary>
    private const int FirstRank = 2;

    private readonly TestFunctions watch = new(Tests, curve.First, Neutral);

    /// <summary>How many multipliers lie outside the unit circle at the end of the latest arc.</summary>
    public int Unstable => watch.Values.Skip(FirstRank).Count(value => value > 0);

    /// <summary>
    /// The bifurcations within the next arc. Null if the step must be shorter, since it may have jumped between two branches that come close.
    /// </summary>
    public List<(CurvePoint At, SpecialPoint Point)>? Along(Arc arc, Follower follower)
    {
        double[] earlier = [.. watch.Values];
        List<(int Test, double Before, double After)> changes = watch.Changes(arc, follower);
        // On a canard, or beside a homoclinic orbit, the parameter's rate is lost in rounding, so only a clear rate rules out a fold.
        bool runsOn = arc.Start.ParameterRate * arc.End.ParameterRate > 0
            && Math.Min(Math.Abs(arc.Start.ParameterRate), Math.Abs(arc.End.ParameterRate)) > 1e-4;
        // Beyond the plane a symmetry makes true crossings common, and the mesh opens each into a gap that a short step would fall into.
        if (runsOn && changes is [{ Test: 0 }, ..] && arc.Length > (arc.End.System.Field.Dimension == 2 ? 1e-3 : 2e-2))
        {
            earlier.CopyTo(watch.Values, 0);
            return null;
        }
        // Real multipliers explain one change of rank each; a complex pair makes two more.
        bool seeksTorus = changes.Count(change => change.Test >= FirstRank) > changes.Count(change => change.Test < FirstRank);
        var cuts = new List<(double Fraction, CurvePoint At, SpecialPoint Point)>();
        foreach ((int test, double before, double after) in changes.Where(change => change.Test < FirstRank || seeksTorus))
        {
            double Test(CurvePoint point) => Tests(point)[test];
            Bifurcation kind = test == 0 ? (runsOn ? Bifurcation.BP : Bifurcation.SNC) : test == 1 ? Bifurcation.PD : Bifurcation.NS;
            var zero = kind == Bifurcation.BP ? Crossing(arc, Test, before, after) : arc.Locate(Test, before, after);
            if (zero is not ({ } at, double fraction) || !(Math.Abs(Test(at)) < 1e-2))
            {
                curve.Doubt($"A multiplier of a cycle crosses the unit circle near {arc.End.Parameters}, but too fast for the bifurcation to be located.");
                continue;
            }
            bool isRealAfterAll = kind == Bifurcation.NS && MultiplierTests.IsReal(new Cycle(at).LogMultipliers[test - FirstRank]);
            if (!isRealAfterAll && !cuts.Exists(cut => cut.Point.Kind == kind && cut.Point.IsAt(at)))
            {
                cuts.Add((fraction, at, Describe(kind, kind is Bifurcation.PD or Bifurcation.NS ? Sharpened(at, Test) ?? at : at, Test)));
            }
        }
        return [.. cuts.OrderBy(cut => cut.Fraction).Select(cut => (cut.At, cut.Point))];
    }

    private SpecialPoint Describe(Bifurcation kind, CurvePoint at, Func<CurvePoint, double> test) =>
        known.FirstOrDefault(point => point.Kind == kind && point.IsAt(at)) ?? new SpecialPoint(kind, at, test(at)) { Cycle = new Cycle(at) };

    private static double[] Tests(CurvePoint point)
    {
        Complex[] logarithms = Floquet.LogMultipliers((OrbitSystem)point.System, point.U);
        return [MultiplierTests.Fold(logarithms), MultiplierTests.Doubling(logarithms), .. logarithms.Select(value => value.Real)];
    }

    /// <summary>Newton's method is singular where two branches cross, so the point is interpolated between solutions close by on both sides.</summary>
    private static (CurvePoint Point, double Fraction)? Crossing(Arc arc, Func<CurvePoint, double> test, double before, double after)
    {
        double rough = Roots.Between(s => test(arc.Interpolate(s)), 0, before, 1, after, 1e-4), reach = Math.Min(0.3, 4e-3 / arc.Length);
        Arc narrow = arc.At(rough - reach) is { } first && arc.At(rough + reach) is { } last && test(first) * test(last) < 0 ? new Arc(first, last) : arc;
        return (narrow.Interpolate(Roots.Between(s => test(narrow.Interpolate(s)), 0, test(narrow.Start), 1, test(narrow.End), 1e-10)), rough);
    }

    /// <summary>
    /// A multiplier is less accurate than its cycle, and away from a fold that error moves the parameter. So the point is located again on a finer mesh.
    /// </summary>
    private static CurvePoint? Sharpened(CurvePoint point, Func<CurvePoint, double> test)
    {
        const double Reach = 1e-4;
        double[][] vectors = [point.U, point.Tangent];
        CycleSystem fine = ((CycleSystem)point.System).Finer(vectors);
        CurvePoint? Beside(double distance) => fine.Correct(vectors[0].Plus(distance, vectors[1]), vectors[1], Arc.Precision);
        return Beside(-Reach) is { } before && Beside(Reach) is { } after && test(before) * test(after) < 0
            ? new Arc(before, after).Locate(test, test(before), test(after))?.Point
            : null;
    }
}
