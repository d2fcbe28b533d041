namespace Pacemaker;

/// <summary>
/// Pseudo-arclength continuation of any defining system, in the direction of its start's tangent,
/// until the free parameters leave their ranges, the curve closes, or no step succeeds.
/// </summary>
internal sealed class Follower(CurvePoint start, double longestStep)
{
    private const double ShortestStep = 1e-9;
    private const double TargetTurn = 0.14;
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
        CurvePoint from = start;
        double[] bend = new double[start.U.Length];
        double step = longestStep / 4, travelled = 0;
        int count = 0;
        for (int held = 0; count < MostSteps && held < MostUnknowns; count++, held += from.U.Length)
        {
            Work.ThrowIfCancelled();
            (step, nextLimit) = (Math.Min(step, Math.Min(longestStep, nextLimit)), double.PositiveInfinity);
            if (IsLeaving(from))
            {
                End = new BranchEnd(EndKind.Boundary);
                yield break;
            }
            if (Advance(from, bend, ref step) is not { } arc)
            {
                End = BranchEnd.Stalled("Newton's method fails even for the shortest step, so the equations may be singular or not smooth there");
                yield break;
            }
            if (travelled > 3 * arc.Length && arc.Find(start) is { } closing && Vectors.Distance(closing.Signature, arc.Start.Signature) > 0)
            {
                (arc, End) = (new Arc(from, closing), new BranchEnd(EndKind.ClosedLoop));
            }
            arc = CutAtBoundary(arc);
            yield return arc;
            if (isRejected)
            {
                (step, isRejected, End) = (0.3 * arc.Length, false, null);
                continue;
            }
            travelled += arc.Length;
            if (End is not null)
            {
                yield break;
            }
            double[][] vectors = [[.. arc.End.U], arc.End.Tangent, arc.End.Tangent.Plus(-1, from.Tangent).Times(1 / arc.Length)];
            DefiningSystem chart = from.System.Rechart(vectors);
            double length = chart.Length(vectors[1]);
            from = chart.Adopt(new CurvePoint(chart, vectors[0], vectors[1].Times(1 / length), 0, arc.End.LastCorrection));
            bend = vectors[2].Times(1 / (length * length));
        }
        End = BranchEnd.Stalled($"it has taken {count} steps, the most allowed for solutions of its size");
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
    private static Arc? Advance(CurvePoint from, double[] bend, ref double step)
    {
        for (bool first = true; step >= ShortestStep; step *= 0.4, first = false)
        {
            double[] guess = from.U.Plus(step, from.Tangent).AddScaled(first ? step * step / 2 : 0, bend);
            if (from.System.Correct(guess, from.Tangent, Math.Clamp(1e-3 * step, 1e-10, 2e-5)) is not { } to)
            {
                continue;
            }
            var arc = new Arc(from, to);
            double turn = from.System.Turn(from.Tangent, to.Tangent);
            // A long chord means that Newton's method jumped to another curve. A turn that no short step removes is a corner.
            if ((turn <= 2.5 * TargetTurn && arc.Length <= 1.1 * step + 1e-4) || (step < 1e-6 && arc.Length < 1e-3))
            {
                step *= Math.Clamp(TargetTurn / turn, 0.5, to.Iterations > 4 ? 0.8 : to.Iterations > 3 ? 1.2 : 2);
                return arc;
            }
        }
        return null;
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
