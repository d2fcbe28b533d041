namespace Pacemaker;

/// <summary>
/// Pseudo-arclength continuation of any defining system, in the direction of its start's tangent,
/// until the free parameters leave their ranges, the curve closes, or no step succeeds.
/// </summary>
internal sealed class Follower(CurvePoint start, double longestStep)
{
    private const double ShortestStep = 1e-9;
    private const double TargetTurn = 0.14;
    private const int MostRestarts = 20;
    private const int MostSteps = 20_000;

    /// <summary>How many unknowns the points of one curve may hold between them. It bounds memory, to about 300 MB, and time.</summary>
    private const int MostUnknowns = 8_000_000;

    /// <summary>A caller that sees trouble ahead may bound the next step.</summary>
    private double nextLimit = double.PositiveInfinity;

    private bool isRejected;

    /// <summary>Why the curve ended, once it has. Null if the caller stopped first.</summary>
    public BranchEnd? End { get; private set; }

    public void LimitNextStep(double length) => nextLimit = length < nextLimit ? Math.Max(length, 10 * ShortestStep) : nextLimit;

    /// <summary>Takes back the step just yielded, to try a shorter one.</summary>
    public void Reject() => isRejected = true;

    /// <summary>Yields the steps as they are taken. The last one ends exactly on the boundary, or on the start of a closed loop.</summary>
    public IEnumerable<Arc> Arcs()
    {
        CurvePoint from = start, reached = start;
        double[]? bend = null;
        double step = longestStep / 4, travelled = 0;
        int count = 0, restarts = 0;
        Drift? drift = null;
        for (int held = 0; count < MostSteps && held < MostUnknowns; count++, held += from.U.Length)
        {
            Work.ThrowIfCancelled();
            drift = drift is not null || (count > 2 && step < 0.3 * longestStep) ? from.System.DriftFrom(from) : null;
            (step, nextLimit) = (Math.Min(step, Math.Min(longestStep / (drift?.Pace ?? 1), nextLimit)), double.PositiveInfinity);
            if (IsLeaving(from))
            {
                End = new BranchEnd(EndKind.Boundary);
                yield break;
            }
            if ((Advance(from, bend, drift, ref step) ?? (restarts++ < MostRestarts ? Restart(reached, from, ref step) : null)) is not { } arc)
            {
                End = BranchEnd.Stalled("Newton's method fails even for the shortest step, so the equations may be singular or not smooth there");
                yield break;
            }
            if (travelled > 3 * arc.Length && arc.Find(start) is { } closing && Vectors.Distance(closing.Signature, arc.Start.Signature) > 0)
            {
                (arc, End) = (new Arc(arc.Start, closing), new BranchEnd(EndKind.ClosedLoop));
            }
            arc = CutAtBoundary(arc);
            yield return arc;
            if (isRejected)
            {
                (step, isRejected, End) = (0.3 * arc.Length, false, null);
                continue;
            }
            (travelled, reached) = (travelled + arc.Length, arc.End);
            if (End is not null)
            {
                yield break;
            }
            (from, bend) = Rechart(arc);
        }
        End = BranchEnd.Stalled($"it has taken {count} steps, the most allowed for solutions of its size");
    }

    /// <summary>An arc's end in the chart that suits it, and the curve's second derivative there, which a drifting step does not give.</summary>
    private static (CurvePoint From, double[]? Bend) Rechart(Arc arc)
    {
        double[][] vectors = arc.Start.System == arc.End.System
            ? [arc.End.U, arc.End.Tangent, arc.End.Tangent.Plus(-1, arc.Start.Tangent)]
            : [arc.End.U, arc.End.Tangent];
        DefiningSystem chart = arc.End.System.Rechart(vectors);
        double length = chart.Length(vectors[1]);
        var from = new CurvePoint(chart, vectors[0], vectors[1].Times(1 / length), 0, arc.End.LastCorrection);
        return (chart.Adopt(from), vectors.ElementAtOrDefault(2)?.Times(1 / (arc.Length * length * length)));
    }

    private static bool IsLeaving(CurvePoint point)
    {
        for (int k = 1; k <= point.System.Field.FreeCount; k++)
        {
            if ((point.U[^k] < 1e-10 && point.Tangent[^k] < -1e-9) || (point.U[^k] > 1 - 1e-10 && point.Tangent[^k] > 1e-9))
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>Takes one step, shortened as need be, and leaves in <paramref name="step"/> the length to try next.</summary>
    private Arc? Advance(CurvePoint from, double[]? bend, Drift? drift, ref double step)
    {
        for (; step >= ShortestStep; step *= 0.4, bend = null)
        {
            (DefiningSystem chart, double[] guess) = drift?.Predict(step) ?? (from.System, from.U.Plus(step, from.Tangent).AddScaled(step * step / 2, bend));
            CurvePoint? to = chart.Correct(drift is null ? guess : [.. guess], from.Tangent, Math.Clamp(1e-3 * step, 1e-10, 2e-5));
            if (to is null || ((to.Iterations > 3 || drift is not null) && !chart.Resolves(to.U)))
            {
                continue;
            }
            var arc = new Arc(from, to);
            double turn = Math.Max(chart.Turn(from.Tangent, to.Tangent), drift is null ? 0 : chart.Length(guess.AddScaled(-1, to.U)) / longestStep);
            // A long chord means that Newton's method jumped to another curve. A turn that no short step removes is a corner.
            if ((turn <= 2.5 * TargetTurn && (drift is not null || arc.Length <= 1.1 * step + 1e-4)) || (step < 1e-6 && arc.Length < 1e-3))
            {
                step *= Math.Clamp(TargetTurn / turn, 0.5, to.Iterations > 4 ? 0.8 : to.Iterations > 3 ? 1.2 : 2);
                return arc;
            }
        }
        return null;
    }

    /// <summary>A new chart can leave a point off the curve by more than a short step. This tries the old chart again, and then puts the point back.</summary>
    private Arc? Restart(CurvePoint inOldChart, CurvePoint inNewChart, ref double step)
    {
        step = longestStep / 4;
        if (Advance(inOldChart, null, null, ref step) is { } arc)
        {
            return arc;
        }
        step = longestStep / 4;
        return inNewChart.System.Settle(inNewChart.U, inNewChart.Tangent) is { } settled ? Advance(settled, null, null, ref step) : null;
    }

    private Arc CutAtBoundary(Arc arc)
    {
        for (int k = 1; k <= arc.End.System.Field.FreeCount; k++)
        {
            double edge = Math.Clamp(arc.End.U[^k], 0, 1);
            if (Math.Abs(arc.End.U[^k] - edge) > 1e-10)
            {
                (arc, End) = (new Arc(arc.Start, arc.Where(^k, edge) ?? arc.End), new BranchEnd(EndKind.Boundary));
            }
        }
        return arc;
    }
}
