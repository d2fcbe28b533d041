using System.Numerics;

namespace Pacemaker;

/// <summary>A part of a curve to draw: it lies within the diagram's window, and has no special point inside it.</summary>
/// <param name="Points">Values of the two parameters, close enough to look smooth in that window.</param>
/// <param name="Criticality">For Hopf points, which way they go.</param>
public sealed record CurvePart(IReadOnlyList<(double X, double Y)> Points, Criticality? Criticality)
{
    /// <inheritdoc/>
    public override string ToString() => $"{Criticality} curve in {Points.Count} points".Trim();
}

/// <summary>
/// The curve on which one kind of bifurcation occurs as two parameters vary. A curve of folds ends at a cusp, and where it becomes a SNIC.
/// </summary>
public sealed class BifurcationCurve
{
    /// <summary>Of the window: far less than a pixel.</summary>
    private const double DrawingError = 2e-5;

    /// <summary>
    /// Refining a curve costs several times what following it did, so one that took more work than about a second's is left as it is.
    /// </summary>
    private const double Costly = 1e9;

    private readonly bool isHurried;
    private PlaneWindow window = PlaneWindow.Whole;
    private PlanePath[]? paths;

    internal BifurcationCurve(Bifurcation kind, Locus locus, Segment[] segments, bool isHurried) =>
        (Kind, Name, Locus, Segments, this.isHurried) = (kind, $"{kind}", locus, segments, isHurried);

    /// <summary>The kind of bifurcation.</summary>
    public Bifurcation Kind { get; }

    /// <summary>Its label, such as HB, or SN2 where a diagram has several.</summary>
    public string Name { get; internal set; }

    /// <summary>For a periodically forced model, the period in forcing cycles of the cycles that bifurcate. Otherwise null.</summary>
    public int? ForcingCycles => Segments[0].Arcs[0].End is { System: CycleSystem } cycle ? new Cycle(cycle).ForcingCycles : null;

    /// <summary>How it starts. An enlargement keeps the ends that the curve has in the whole diagram.</summary>
    public BranchEnd Start => Segments[0].From;

    /// <summary>How it ends.</summary>
    public BranchEnd End => Segments[^1].To;

    /// <summary>What the window shows of it.</summary>
    public IReadOnlyList<CurvePart> Parts => field ??=
    [
        .. from k in Enumerable.Range(0, Segments.Length)
           from line in Paths[k].Within(window, DrawingError)
           select new CurvePart([.. line.Select(point => Field.Values(window.Outward(point)))], CriticalityOf(Segments[k])),
    ];

    /// <summary>
    /// The bifurcation at each step of the continuation within the window, with its equilibrium or cycle and its coefficients.
    /// </summary>
    public IReadOnlyList<SpecialPoint> Samples => field ??=
        [.. Segments.SelectMany(segment => segment.Arcs.SkipLast(1))
            .Where(arc => window.Contains(PlanePath.Place(arc.End.U))).Select(arc => Describe(arc.End))];

    internal Locus Locus { get; }

    internal Segment[] Segments { get; }

    /// <summary>The shape of each segment.</summary>
    internal PlanePath[] Paths
    {
        get
        {
            lock (Field)
            {
                return paths ??= [.. Segments.Select((segment, k) => new PlanePath(
                [
                    .. k == 0 && segment.From == Locus.Curve.Start ? Locus.Tails[0]?.Reversed().Cubics ?? [] : [],
                    .. PlanePath.Of(segment, _ => !isHurried && Locus.Curve.Cost < Costly).Cubics,
                    .. k == Segments.Length - 1 && segment.To == Locus.Curve.End ? Locus.Tails[1]?.Cubics ?? [] : [],
                ]))];
            }
        }
    }

    private ScaledField Field => Locus.Curve.First.System.Field.Plain;

    /// <summary>
    /// The points at which one of the two parameters has this value, solved for.
    /// There are none where folds of cycles lie within rounding of a homoclinic orbit.
    /// </summary>
    public IReadOnlyList<SpecialPoint> Where(string parameter, double value)
    {
        int axis = Field.Axis(parameter);
        double level = Field.Ranges[axis].FractionWithin(value);
        Index unknown = ^(2 - axis);
        lock (Field)
        {
            return
            [
                .. Segments.SelectMany(segment => segment.Arcs).SelectMany(arc => arc.CutAtTurn(unknown))
                    .Where(arc => (arc.Start.U[unknown] < level) != (arc.End.U[unknown] < level))
                    .Select(arc => arc.Where(unknown, level)).OfType<CurvePoint>()
                    .Concat(OnClosing(Segments[0].Arcs[0].Start.Reversed(), Start, axis, level))
                    .Concat(OnClosing(Segments[^1].Arcs[^1].End, End, axis, level))
                    .Where(point => window.Contains(PlanePath.Place(point.U))).Select(Describe),
            ];
        }
    }

    /// <summary>The lowest and highest values that one of the two parameters takes on it within the window.</summary>
    public (double Low, double High) Extent(string parameter)
    {
        int axis = Field.Axis(parameter);
        IEnumerable<List<Complex>> lines = Paths.SelectMany(path => path.Within(window, Arc.Precision));
        Complex[] places = [.. lines.SelectMany(line => line).Select(window.Outward)];
        double[] values = Array.ConvertAll(places, place => Field.Ranges[axis].At(axis == 0 ? place.Real : place.Imaginary));
        return (values.Min(), values.Max());
    }

    /// <inheritdoc/>
    public override string ToString() => $"{Name} curve " + (ForcingCycles is { } cycles ? $"of period {cycles} " : "")
        + (End.Kind == EndKind.ClosedLoop ? "in a closed loop" : $"from {Start} to {End}");

    /// <summary>The same curve in an enlargement.</summary>
    internal BifurcationCurve In(PlaneWindow part) => new(Kind, Locus, Segments, isHurried) { Name = Name, window = part, paths = Paths };

    internal SpecialPoint Describe(CurvePoint point)
    {
        lock (Field)
        {
            return point.System switch
            {
                FoldSystem => LocalPoints.Fold(point, 0, Kind == Bifurcation.SNIC),
                HopfSystem when HopfSystem.PairAt(point) is var pair => LocalPoints.Hopf(point, new(pair.Sum / 2, pair.Omega)),
                ConnectionSystem => SpecialPoint.Homoclinic(Kind, point, 0),
                CycleSystem => new SpecialPoint(Kind, point, 0),
                _ => new SpecialPoint(Kind, point, 0) { Equilibrium = new Equilibrium(Field, point.Signature, isDegenerate: true) },
            };
        }
    }

    private Criticality? CriticalityOf(Segment segment)
    {
        lock (Field)
        {
            return Kind == Bifurcation.HB ? Describe(segment.Middle).Criticality : null;
        }
    }

    /// <summary>The crossing, if any, of the last part of a curve whose orbits shrink into a point.</summary>
    private static IEnumerable<CurvePoint> OnClosing(CurvePoint last, BranchEnd end, int axis, double level)
    {
        foreach (Cubic closing in PlanePath.Closing(last, end))
        {
            double Excess(double fraction) => (axis == 0 ? closing.At(fraction).Real : closing.At(fraction).Imaginary) - level;
            if (Excess(0) * Excess(1) < 0)
            {
                Complex place = closing.At(Roots.Between(Excess, 0, Excess(0), 1, Excess(1), tolerance: 1e-14));
                yield return OrbitCurve.Shrunk(last, end.Point!, place, held: ^(2 - axis));
            }
        }
    }
}
