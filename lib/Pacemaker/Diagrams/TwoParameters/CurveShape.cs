namespace Pacemaker.Diagramming;

/// <summary>
/// One named curve of a diagram, which its enlargements share. After a cancellation it is hurried: no further points are solved for.
/// </summary>
internal sealed class CurveShape(Bifurcation kind, Locus locus, Segment[] segments, bool isHurried)
{
    /// <summary>
    /// Refining a curve costs several times what following it did, so one that took more work than about a second's is left as it is.
    /// </summary>
    private const double Costly = 1e9;

    public Bifurcation Kind => kind;

    public string Name { get; private set; } = $"{kind}";

    public Locus Locus => locus;

    public Segment[] Segments => segments;

    public ScaledField Field => locus.Curve.First.System.Field.Plain;

    /// <summary>The shape of each segment.</summary>
    public PlanePath[] Paths
    {
        get
        {
            lock (Field)
            {
                return field ??= [.. segments.Select((segment, k) => new PlanePath(
                [
                    .. k == 0 && segment.From == locus.Curve.Start ? locus.Tails[0]?.Reversed().Cubics ?? [] : [],
                    .. PlanePath.Of(segment, _ => !isHurried && locus.Curve.Cost < Costly).Cubics,
                    .. k == segments.Length - 1 && segment.To == locus.Curve.End ? locus.Tails[1]?.Cubics ?? [] : [],
                ]))];
            }
        }
    }

    /// <summary>Cuts the curves of folds at their cusps and where they become SNICs, and names all curves.</summary>
    public static CurveShape[] Of(PlaneTracer tracer, bool isHurried = false)
    {
        bool IsOnCircle(Segment[] run) => tracer.Missing.IsOnCircle(run.MaxBy(segment => segment.Arcs.Count)!.Middle);
        Bifurcation KindOf(Locus locus, Segment[] run) =>
            locus.Kind == Bifurcation.SN && IsOnCircle(run) ? Bifurcation.SNIC : locus.Kind!.Value;
        CurveShape[] shapes =
        [
            .. from locus in tracer.Loci
               from run in Runs(locus)
               let shape = new CurveShape(KindOf(locus, run), locus, run, isHurried)
               let height = run.SelectMany(segment => segment.Arcs).Average(arc => arc.End.U[^1])
               orderby shape.Kind, height descending
               select shape,
        ];
        foreach (IGrouping<Bifurcation, CurveShape> group in shapes.GroupBy(shape => shape.Kind).Where(group => group.Count() > 1))
        {
            foreach ((int index, CurveShape shape) in group.Index())
            {
                shape.Name += index + 1;
            }
        }
        return shapes;
    }

    public Criticality? CriticalityOf(int segment)
    {
        lock (Field)
        {
            return kind == Bifurcation.HB ? Describe(segments[segment].Middle).Criticality : null;
        }
    }

    public SpecialPoint Describe(CurvePoint point)
    {
        lock (Field)
        {
            return point.System switch
            {
                FoldSystem => LocalPoints.Fold(point, 0, kind == Bifurcation.SNIC),
                HopfSystem when HopfSystem.PairAt(point) is var pair => LocalPoints.Hopf(point, new(pair.Sum / 2, pair.Omega)),
                ConnectionSystem => SpecialPoint.Homoclinic(kind, point, 0),
                CycleSystem => new SpecialPoint(kind, point, 0),
                _ => new SpecialPoint(kind, point, 0) { Equilibrium = new Equilibrium(Field, point.Signature, isDegenerate: true) },
            };
        }
    }

    private static IEnumerable<Segment[]> Runs(Locus locus)
    {
        bool IsJoint(BranchEnd end) => end.Point is { } point && Theory.Allows(locus.Kind!.Value, Contact.Divides, point);
        List<Segment> segments = [.. locus.Curve.Segments()];
        // A closed curve was entered at an arbitrary point.
        int turn = locus.Curve.End.Kind == EndKind.ClosedLoop ? segments.FindIndex(segment => IsJoint(segment.To)) + 1 : 0;
        List<Segment> run = [];
        foreach (Segment segment in segments[turn..].Concat(segments[..turn]))
        {
            run.Add(segment);
            if (IsJoint(segment.To))
            {
                yield return [.. run];
                run = [];
            }
        }
        if (run.Count > 0)
        {
            yield return [.. run];
        }
    }
}
