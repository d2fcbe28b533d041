namespace Pacemaker.Continuation;

/// <summary>
/// Keller's pseudo-arclength continuation of any defining system, in the direction of its start's tangent,
/// until the free parameters leave their ranges, the curve closes, or no step succeeds.
/// </summary>
/// <param name="start">The first solution.</param>
/// <param name="longestStep">In arclength.</param>
/// <param name="margin">How far beyond its range a parameter may go, as a multiple of that range.</param>
internal sealed class Follower(CurvePoint start, double longestStep, double margin = 0)
{
    private const double ShortestStep = 1e-9;

    /// <summary>The angle by which a step should turn the tangent: small enough for a smooth plot and a close predictor.</summary>
    private const double TargetTurn = 0.14;

    /// <summary>A step that turns further than this may have cut off a feature.</summary>
    private const double LargestTurn = 2.5 * TargetTurn;

    /// <summary>A turn that a step this short does not remove is a corner, and is passed.</summary>
    private const double CornerStep = 1e-6;

    /// <summary>A step that failed, or that the caller rejected, is tried again at these fractions of its length.</summary>
    private const double AfterFailure = 0.4, AfterRejection = 0.3;

    /// <summary>A curve that so many steps, or so many restarts, carry less far than one of the longest is lost in its error.</summary>
    private const int MostIdleSteps = 300, MostRestarts = 4;

    private const string Singular = "so the equations may be singular or not smooth there";

    private const int MostSteps = 20_000;

    /// <summary>How many unknowns the points of one curve may hold between them. It bounds memory, to about 300 MB.</summary>
    private const int MostUnknowns = 8_000_000;

    /// <summary>A caller that sees trouble ahead may bound the next step.</summary>
    private double nextLimit = double.PositiveInfinity;

    private double step = longestStep / 4;

    /// <summary>How far from the start's signature the curve has been.</summary>
    private double farthest;

    /// <summary>Why the curve ended, once it has. Null if the caller stopped first.</summary>
    public BranchEnd? End { get; private set; }

    private bool IsRejected { get; set; }

    public void LimitNextStep(double length) => nextLimit = length < nextLimit ? Math.Max(length, 10 * ShortestStep) : nextLimit;

    /// <summary>Takes back the step just yielded, to try a shorter one.</summary>
    public void Reject() => IsRejected = true;

    /// <summary>Yields the steps as they are taken. The last one ends exactly on the boundary, or on the start of a closed loop.</summary>
    public IEnumerable<Arc> Arcs()
    {
        CurvePoint from = start, reached = start;
        double[]? bend = null;
        (double Length, int Steps, int Restarts) lately = default;
        Drift? drift = null;
        for (int count = 0, held = 0; count < MostSteps && held < MostUnknowns; count++, held += from.U.Length)
        {
            if (IsLeaving(from))
            {
                End = BranchEnd.Boundary;
                yield break;
            }
            lately = lately.Length < longestStep ? lately : default;
            if (++lately.Steps > MostIdleSteps)
            {
                End = BranchEnd.Stalled($"its steps make no headway, {Singular}");
                yield break;
            }
            // A moving chart is worth its cost only where steps are short, or Newton's method is slow.
            const double Crawl = 0.3;
            bool isCrawling = (count > 2 && step < Crawl * longestStep) || reached.Iterations > 2;
            drift = drift is not null || isCrawling ? from.System.DriftFrom(from) : null;
            step = Math.Min(step, Math.Min(longestStep / (drift?.Pace ?? 1), nextLimit));
            nextLimit = double.PositiveInfinity;
            Arc? advanced = Advance(from, bend, drift);
            if (advanced is null && lately.Restarts++ < MostRestarts)
            {
                // A new chart can leave a point more than a short step off the curve, so the old one is tried.
                step = longestStep / 4;
                advanced = Advance(reached, null, null);
            }
            if (advanced is null)
            {
                End = BranchEnd.Stalled($"Newton's method fails even for the shortest step, {Singular}");
                yield break;
            }
            Arc? arc = CutAtBoundary(CutAtStart(advanced));
            if (arc is not null)
            {
                yield return arc;
            }
            if (arc is null || IsRejected)
            {
                step = AfterRejection * (arc ?? advanced).Length;
                (IsRejected, End) = (false, null);
                continue;
            }
            if (End is not null)
            {
                yield break;
            }
            lately.Length += arc.Length;
            reached = arc.End;
            (from, bend) = Rechart(arc);
        }
        End = BranchEnd.Stalled("it has taken the most steps allowed for solutions of its size", WarningKind.Truncated);
    }

    /// <summary>An arc's end in the chart that suits it, and the curve's second derivative there, unless the step drifted.</summary>
    private static (CurvePoint From, double[]? Bend) Rechart(Arc arc)
    {
        double[][] vectors = arc.Start.System == arc.End.System
            ? [arc.End.U, arc.End.Tangent, arc.End.Tangent.Plus(-1, arc.Start.Tangent)]
            : [arc.End.U, arc.End.Tangent];
        DefiningSystem chart = arc.End.System.Rechart(vectors);
        double length = chart.Length(vectors[1]);
        var from = new CurvePoint(chart, vectors[0], vectors[1].Times(1 / length), 0, arc.End.LastCorrection) { Reached = arc.End };
        return (chart.Adopt(from), vectors.ElementAtOrDefault(2)?.Times(1 / (arc.Length * length * length)));
    }

    /// <summary>How far the k-th parameter from the last may go. It stops just short of any of its <see cref="Singularities"/>.</summary>
    private (double Low, double High) Limits(int k)
    {
        (double low, double high) = (-margin, 1 + margin);
        foreach (double singular in start.Field.SingularValues[^k])
        {
            low = singular < start.U[^k] ? Math.Min(singular + Singularities.Margin, start.U[^k]) : low;
            high = singular >= start.U[^k] ? Math.Min(high, Math.Max(singular - Singularities.Margin, start.U[^k])) : high;
        }
        return (low, high);
    }

    private bool IsLeaving(CurvePoint point)
    {
        const double Outwards = 1e-9;
        for (int k = 1; k <= point.Field.FreeCount; k++)
        {
            (double low, double high) = Limits(k);
            bool leavesBelow = point.U[^k] < low + SolutionCurve.SameValue && point.Tangent[^k] < -Outwards;
            bool leavesAbove = point.U[^k] > high - SolutionCurve.SameValue && point.Tangent[^k] > Outwards;
            if (leavesBelow || leavesAbove)
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>Takes one step, shortened as need be, and sets the length to try next.</summary>
    private Arc? Advance(CurvePoint from, double[]? bend, Drift? drift)
    {
        // The last correction need only be small beside the step.
        const double ShareOfStep = 1e-3, Tightest = 1e-10, Loosest = 2e-5;
        // A longer chord than this means that Newton's method jumped to another curve.
        const double LongestChord = 1.1, ChordSlack = 1e-4;
        double[] Parabola() => from.U.Plus(step, from.Tangent).AddScaled(step * step / 2, bend);
        for (; step >= ShortestStep; step *= AfterFailure, bend = null)
        {
            (DefiningSystem chart, double[] guess) = drift?.Predict(step) ?? (from.System, Parabola());
            double lastCorrection = Math.Clamp(ShareOfStep * step, Tightest, Loosest);
            CurvePoint? to = chart.Correct(drift is null ? guess : [.. guess], from.Tangent, lastCorrection);
            if (to is null || ((to.Iterations > 3 || drift is not null) && !chart.Resolves(to.U)))
            {
                continue;
            }
            var arc = new Arc(from, to);
            double driftError = drift is null ? 0 : chart.Length(guess.AddScaled(-1, to.U)) / longestStep;
            double turn = Math.Max(chart.Turn(from.Tangent, to.Tangent), driftError);
            bool hasJumped = drift is null && arc.Length > LongestChord * step + ChordSlack;
            const double CornerChord = 1e-3;
            bool isCorner = step < CornerStep && arc.Length < CornerChord;
            if ((turn <= LargestTurn && !hasJumped) || isCorner)
            {
                // A step that took many iterations is near the edge of Newton's basin.
                double mostGrowth = to.Iterations switch { > 4 => 0.8, 4 => 1.2, _ => 2 };
                step *= Math.Clamp(TargetTurn / turn, 0.5, mostGrowth);
                return chart.Adjust(to) is var adjusted && ReferenceEquals(adjusted, to) ? arc : new Arc(from, adjusted);
            }
        }
        return null;
    }

    private Arc CutAtStart(Arc arc)
    {
        // Where only a spike slides, many steps in a row have nearly one signature, and have not come back to anything.
        const double Away = 1e-3;
        farthest = Math.Max(farthest, Vectors.Distance(arc.Start.Signature, start.Signature));
        bool hasLeft = farthest > Away && farthest > Vectors.Distance(arc.Start.Signature, arc.End.Signature);
        CurvePoint? closing = hasLeft ? arc.Find(start) : null;
        if (closing is null || !IsStart(closing))
        {
            return arc;
        }
        End = new BranchEnd(EndKind.ClosedLoop);
        return new Arc(arc.Start, closing);
    }

    /// <summary>A connecting orbit is known by its ends and parameters alone, which its curve can pass twice, or turn back on.</summary>
    private bool IsStart(CurvePoint point)
    {
        const double Alike = 2e-3;
        bool hasTurnedBack = start.Place.Length == 2 && Vectors.Dot(point.Tangent.AsSpan(^2..), start.Tangent.AsSpan(^2..)) < 0;
        static double Width(CurvePoint solution, int i) => solution.System.Extent(solution.U, i) is var (low, high) ? high - low : 0;
        bool IsAlike(int i) => start.Field.Turn(i) > 0 || Math.Abs(Width(point, i) - Width(start, i)) <= Alike * (1 + Width(point, i));
        return !hasTurnedBack && Enumerable.Range(0, start.Field.Dimension).All(IsAlike);
    }

    /// <summary>Null if the step must be shorter for its end on the boundary to be found.</summary>
    private Arc? CutAtBoundary(Arc arc)
    {
        for (int k = 1; k <= arc.End.Field.FreeCount; k++)
        {
            double edge = Math.Clamp(arc.End.U[^k], Limits(k).Low, Limits(k).High);
            if (Math.Abs(arc.End.U[^k] - edge) <= SolutionCurve.SameValue)
            {
                continue;
            }
            CurvePoint? last = arc.Where(^k, edge);
            bool isOnEdge = last is not null && Math.Abs(last.U[^k] - edge) < CornerStep;
            if (!isOnEdge && arc.Length > CornerStep)
            {
                return null;
            }
            arc = new Arc(arc.Start, isOnEdge ? last! : arc.End);
            End = BranchEnd.Boundary;
        }
        return arc;
    }
}
