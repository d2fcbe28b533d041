namespace Pacemaker.Diagramming;

/// <summary>Makes <see cref="Excursion"/>s beyond the range, and hands the cycles that come in to the tracer.</summary>
internal sealed class OutsideExplorer(ScaledField field, CycleTracer tracer, DiagramOptions options)
{
    /// <summary>How many of the Hopf points outside are started from, the nearest first, and how many branch points.</summary>
    private const int MostOrigins = 4;

    private readonly Excursion excursion = new();

    /// <summary>How many of the tracer's branches have been followed on from their ends.</summary>
    private int explored;

    public void Explore(Func<IEnumerable<SpecialPoint>> hopfPoints)
    {
        FromEnds();
        FromHopfPoints(hopfPoints());
        foreach (CurvePoint crossing in Located(excursion.Crossings).Take(MostOrigins))
        {
            Array.ForEach(CycleTracer.Halves(crossing), half => From(half));
            FromEnds();
        }
        IEnumerable<CurvePoint?> doubled = Located(excursion.Doublings).Where(doubling => !excursion.HasReached(doubling))
            .Select(doubling => ((CycleSystem)doubling.System).Doubled(doubling.U));
        // A cascade that leads away from the range only grows more costly.
        foreach (CurvePoint start in doubled.OfType<CurvePoint>().Where(Excursion.HeadsIn).Take(options.Doublings))
        {
            From(start, isDoubled: true);
            FromEnds();
        }
    }

    /// <summary>Cycles that set out away from the range seldom come back, so they do not displace those that head for it.</summary>
    private void FromHopfPoints(IEnumerable<SpecialPoint> nearestFirst)
    {
        int tried = 0, headingIn = 0;
        IEnumerable<SpecialPoint> unreached = nearestFirst.Where(point => !excursion.HasReached(point));
        foreach (SpecialPoint hopf in unreached.TakeWhile(_ => headingIn < MostOrigins && !field.Budget.IsSpent))
        {
            CurvePoint? start = tracer.BesideHopf(hopf);
            bool headsIn = start is not null && Excursion.HeadsIn(start);
            headingIn += headsIn ? 1 : 0;
            if (tried++ < MostOrigins || headsIn)
            {
                From(start);
                FromEnds();
            }
        }
    }

    /// <summary>The points of a queue, those that join it meanwhile too.</summary>
    private IEnumerable<CurvePoint> Located<TRank>(PriorityQueue<Func<CurvePoint?>, TRank> passed)
    {
        while (!field.Budget.IsSpent && passed.TryDequeue(out Func<CurvePoint?>? locate, out _))
        {
            if (locate() is { } point)
            {
                yield return point;
            }
        }
    }

    private void FromEnds()
    {
        for (; explored < tracer.Curves.Count; explored++)
        {
            SolutionCurve curve = tracer.Curves[explored];
            Array.ForEach(curve.Ends, end => From(end.End.Kind == EndKind.Boundary ? end.Solution : null, curve.Doublings > 0));
        }
    }

    private void From(CurvePoint? start, bool isDoubled = false)
    {
        if (start is null || field.Budget.IsSpent || tracer.IsVertical(start))
        {
            return;
        }
        excursion.IsDoubled = isDoubled;
        Driver.From(CycleSystem.In(field, start, Excursion.Tolerance), BranchEnd.Boundary, excursion, Excursion.Margin);
        CurvePoint? rough = excursion.Entry is null ? null : CycleSystem.In(field, excursion.Entry, options.Tolerance);
        if (CycleSystem.Once(rough?.System.Settle(rough.U, Vectors.Axis(rough.U.Length, ^1))) is { } entry)
        {
            tracer.FollowFrom([new Cycle(entry)], doublings: isDoubled ? 1 : 0);
        }
        // This ends, since each parent has half the period of the last.
        From(excursion.Parent);
    }
}
