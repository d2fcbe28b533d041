namespace Pacemaker.Waves;

/// <summary>
/// A branch of waves, followed until one unknown leaves its bounds or the wave ceases to be one. Its special points are its folds.
/// </summary>
internal sealed class WaveCurve(MovingFrame frame, Index varied, (double Low, double High) bounds)
    : CurveKind("A branch of waves", longestStep: 0.08)
{
    /// <summary>Where a branch is nearly upright, the sign of a smaller slope is lost in the error of the mesh.</summary>
    private const double ClearSlope = 1e-6;

    /// <summary>An unknown this near a bound is on it.</summary>
    public const double OnBound = 1e-8;

    /// <summary>
    /// At a true fold the unknown falls back on both sides by this many times the jumps that changes of mesh give it nearby.
    /// </summary>
    private const double ClearRetreat = 10;

    /// <summary>How many steps on either side of a fold count as nearby.</summary>
    private const int Nearby = 5;

    /// <summary>A value this near a wave's, as a part of the branch's span, is that wave's.</summary>
    private const double SameValue = 1e-10;

    private TestFunctions turns = null!;

    public static BranchEnd PastFold { get; } = WaveEndings.Because("it has passed a fold");

    /// <summary>Whether the branch ends as soon as it is clear that it has passed a fold.</summary>
    public bool EndsAtFold { get; init; }

    public static CurvePoint[] Solutions(SolutionCurve curve) => [curve.First, .. curve.Arcs.Select(arc => arc.End)];

    /// <summary>The points of a curve at which a function has a value.</summary>
    public static List<CurvePoint> Crossings(SolutionCurve curve, Func<CurvePoint, double> valueAt, double value)
    {
        CurvePoint[] points = Solutions(curve);
        double slack = SameValue * (points.Max(valueAt) - points.Min(valueAt));
        List<CurvePoint> found = [.. points.Where(point => Math.Abs(valueAt(point) - value) <= slack)];
        // The arcs share their work space.
        lock (curve)
        {
            foreach (Arc arc in curve.Arcs)
            {
                double before = valueAt(arc.Start) - value, after = valueAt(arc.End) - value;
                if (before * after < 0 && Math.Min(Math.Abs(before), Math.Abs(after)) > slack)
                {
                    found.Add(arc.Locate(point => valueAt(point) - value, before, after)?.Point
                        ?? throw new ComputationException($"Collocation failed on a wave near {arc.End.Parameters}."));
                }
            }
        }
        return found;
    }

    /// <summary>
    /// The turns of a curve that are folds. As a wave nears its end its branch may stand upright, and then each change of mesh
    /// moves it back or forth a little.
    /// </summary>
    public static IEnumerable<CurvePoint> Folds(SolutionCurve curve, Func<CurvePoint, double> valueAt)
    {
        IReadOnlyList<Arc> arcs = curve.Arcs;
        double[] values = [.. Solutions(curve).Select(valueAt)];
        foreach (CurvePoint turn in curve.Points.Select(point => point.Source))
        {
            int at = 1 + Enumerable.Range(0, arcs.Count).First(k => arcs[k].End.U == turn.U);
            double noise = Enumerable.Range(at - Nearby, 2 * Nearby).Where(k => k > 0 && k < arcs.Count)
                .Select(k => Math.Abs(valueAt(arcs[k].Start) - values[k])).Append(0).Max();
            double FirstClearChange(IEnumerable<double> side) =>
                side.Select(value => value - values[at]).FirstOrDefault(change => Math.Abs(change) > ClearRetreat * noise);
            double before = FirstClearChange(Enumerable.Reverse(values[..at])), after = FirstClearChange(values[(at + 1)..]);
            // Of several turns within the noise, the one that goes furthest stands for all.
            bool IsFurthest(IEnumerable<double> side) => side.Select(value => (value - values[at]) * Math.Sign(before))
                .TakeWhile(retreat => retreat <= ClearRetreat * noise).All(retreat => retreat >= -noise);
            if (before * after > 0 && IsFurthest(Enumerable.Reverse(values[..at])) && IsFurthest(values[(at + 1)..]))
            {
                yield return turn;
            }
        }
    }

    public override List<Cut>? CutsWithin(Arc arc)
    {
        double edge = Math.Clamp(arc.End.U[varied], bounds.Low, bounds.High);
        Cut? exit = null;
        if (Math.Abs(arc.End.U[varied] - edge) > OnBound)
        {
            bool startsOnEdge = Math.Abs(arc.Start.U[varied] - edge) < OnBound;
            exit = new Cut(startsOnEdge ? arc.Start : arc.Where(varied, edge) ?? arc.End, WaveEndings.AtBoundary, EndsCurve: true);
            arc = new Arc(arc.Start, exit.At);
        }
        CurvePoint? fold = turns.Along(arc, Follower).FirstOrDefault().Point;
        if (WaveEndings.Changed(arc.End) is { } state)
        {
            return [fold is null ? WaveEndings.Crossing(arc, state) : new Cut(fold, WaveEndings.Vanishing(state), EndsCurve: true)];
        }
        if (fold is { System: not ConnectionSystem } && Retraces(arc, fold))
        {
            BranchEnd junction = WaveEndings.Because("it joins a more symmetric train, such as one of half the wavelength");
            return [new Cut(fold, junction, EndsCurve: true)];
        }
        Cut? turn = fold is null ? null : new Cut(fold, BranchEnd.At(new SpecialPoint(Bifurcation.SN, fold, fold.Tangent[varied])));
        return [.. new[] { turn, exit }.OfType<Cut>()];
    }

    public override BranchEnd? EndAfter(Arc arc)
    {
        Follower.LimitNextStep(WaveEndings.LongestStepFrom(arc.End));
        if (EndsAtFold && Folds(Curve, point => point.U[varied]).Any())
        {
            return PastFold;
        }
        // The driver keeps to the bounds of the wave equations' own variables, but does not see those that totals have removed.
        if (frame.Tissue.Cell.Totals.Count > 0 && new Wave(frame, arc.End).Trespasser is not null)
        {
            return WaveEndings.AtBound;
        }
        return WaveEndings.Reached(frame, Curve);
    }

    public override BranchEnd Explain(BranchEnd end) => WaveEndings.Explain(frame, end, Curve.Last);

    protected override void Begin(CurvePoint start) => turns = new TestFunctions(point => [point.Tangent[varied]], start, ClearSlope);

    /// <summary>Whether the trains beyond a turn are those before it again, shifted or mirrored, so that the turn is no fold.</summary>
    private bool Retraces(Arc arc, CurvePoint turn)
    {
        const double WayBack = 0.9, Alike = 0.02;
        double nearer = new[] { arc.Start.U[varied], arc.End.U[varied] }.MinBy(value => Math.Abs(value - turn.U[varied]));
        double value = double.Lerp(turn.U[varied], nearer, WayBack);
        double[] Measures(CurvePoint point)
        {
            var wave = new Wave(frame, point);
            return [Math.Abs(wave.Speed) / wave.NaturalSpeed, .. wave.Profile.Extents.Select(extent => Math.Log(extent))];
        }
        return new Arc(arc.Start, turn).Where(varied, value) is { } before && new Arc(turn, arc.End).Where(varied, value) is { } after
            && Vectors.Distance(Measures(before), Measures(after)) < Alike * Vectors.Distance(Measures(before), Measures(turn));
    }
}
