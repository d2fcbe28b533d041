namespace Pacemaker.Continuation;

/// <summary>The one loop that follows a curve of any kind. It keeps to the budget and the bounds, and leaves no end unexplained.</summary>
internal static class Driver
{
    /// <summary>Seeds are taken this far inside the ends of a range, where a model is often degenerate or has a bifurcation.</summary>
    public const double Inset = 1e-5;

    /// <summary>With more variables than this each step's eigenvalues are so costly that work must be spared.</summary>
    public const int LargeModel = 60;

    /// <summary>A large model's steps may be this much longer. They still shorten at a turn, or where a test nears zero.</summary>
    private const double MostStretch = 3;

    /// <summary>One curve may use this share of the work that is left, so that an endless one never starves the others.</summary>
    private const double ShareOfBudget = 0.3;

    /// <summary>Progress is reported after this much work, about a tenth of a second.</summary>
    private const double ReportInterval = 1e8;

    /// <summary>Follows a curve to both sides of a seed.</summary>
    public static SolutionCurve Through(CurvePoint seed, CurveKind kind, double margin = 0)
    {
        SolutionCurve forward = From(seed, BranchEnd.Boundary, kind, margin);
        if (forward.End.Kind == EndKind.ClosedLoop)
        {
            forward.Start = forward.End;
            return forward;
        }
        return SolutionCurve.Joined(From(seed.Reversed(), BranchEnd.Boundary, kind, margin), forward);
    }

    /// <summary>
    /// Follows a curve in the direction of its start's tangent, up to a margin beyond the ranges.
    /// On cancellation it gives what it has, and the caller's next check throws.
    /// </summary>
    public static SolutionCurve From(CurvePoint start, BranchEnd origin, CurveKind kind, double margin = 0)
    {
        var curve = new SolutionCurve(start, origin, kind.Subject);
        Budget budget = start.Field.Budget;
        double before = budget.Spent;
        try
        {
            double stretch = Math.Clamp((double)start.Field.Dimension / LargeModel, 1, MostStretch);
            var follower = new Follower(start, stretch * kind.LongestStep, margin);
            if (!budget.TryWithin(ShareOfBudget, () => curve.End = Follow(curve, kind, follower)))
            {
                curve.End = BranchEnd.Stalled($"it has used its share of the work allowed. {Budget.Advice[..^1]}", WarningKind.Budget);
            }
        }
        catch (OperationCanceledException)
        {
            curve.End = BranchEnd.Stalled("the work was cancelled", WarningKind.Cancelled);
        }
        catch (ComputationException failure)
        {
            curve.End = BranchEnd.Stalled($"a computation failed there. {failure.Message.TrimEnd('.')}");
        }
        curve.Cost = budget.Spent - before;
        return curve;
    }

    /// <summary>
    /// A test has no sign on its own zero, so a point exactly on the end of a range is passed over. This takes a curve's last step again,
    /// and a little further, and makes a point that lies there the curve's end.
    /// </summary>
    public static void LabelEdges(SolutionCurve curve, Func<KnownPoints, CurveKind> kind, KnownPoints known)
    {
        // The accuracy to which bifurcations of cycles are located.
        const double OnEdge = 1e-7;
        BranchEnd Labelled(BranchEnd end, Arc last)
        {
            SolutionCurve? onward = end.Kind == EndKind.Boundary ? From(last.Start, end, kind(new KnownPoints([])), 10 * Inset) : null;
            SpecialPoint? point = onward?.Points.FirstOrDefault(found => Vectors.Distance(found.Source.Place, last.End.Place) < OnEdge);
            return point is null || curve.Points.Any(point.Repeats) ? end : BranchEnd.At(known.Canonical(point));
        }
        if (curve.Arcs.Count > 0)
        {
            curve.Start = Labelled(curve.Start, curve.Arcs[0].Reversed());
            curve.End = Labelled(curve.End, curve.Arcs[^1]);
        }
    }

    private static BranchEnd Follow(SolutionCurve curve, CurveKind kind, Follower follower)
    {
        Budget budget = curve.First.Field.Budget;
        double reported = budget.Spent;
        kind.Begin(curve, follower);
        foreach (Arc arc in follower.Arcs())
        {
            if (kind.CutsWithin(arc) is not { } cuts)
            {
                follower.Reject();
            }
            else if ((Append(curve, arc, cuts) ?? kind.EndAfter(arc)) is { } end)
            {
                return end;
            }
            if (budget.Spent > reported + ReportInterval)
            {
                reported = budget.Spent;
                Work.Report($"{kind.Subject}, at {arc.End.Parameters}");
            }
        }
        return kind.Explain(follower.End!);
    }

    /// <summary>Adds an arc, or the part of it before a point that ends the curve or a bound on the states. Gives that end.</summary>
    private static BranchEnd? Append(SolutionCurve curve, Arc arc, List<Cut> cuts)
    {
        if (arc.End.IsWithinBounds && !cuts.Exists(cut => cut.EndsCurve))
        {
            curve.Add(arc, cuts);
            return null;
        }
        int[] trespassers = [.. arc.End.Trespassers];
        double Clearance(CurvePoint point) => trespassers.Select(point.Clearance).DefaultIfEmpty(double.PositiveInfinity).Min();
        double error = arc.End.System.StateError;
        cuts = [.. cuts.TakeWhile(cut => Clearance(cut.At) > -error)];
        // A branch often leaves through a bound where it crosses another that lies in it, and there Newton's method is singular.
        if (cuts.FindIndex(cut => cut.EndsCurve || Clearance(cut.At) < error) is >= 0 and int last)
        {
            curve.Add(new Arc(arc.Start, cuts[last].At), cuts[..last]);
            return cuts[last].Mark;
        }
        if (Clearance(arc.Start) > error && arc.Locate(Clearance, Clearance(arc.Start), Clearance(arc.End)) is ({ } exit, _))
        {
            curve.Add(new Arc(arc.Start, exit), cuts);
        }
        return new BranchEnd(EndKind.StateBound);
    }
}
