namespace Pacemaker;

/// <summary>A curve that theory calls for and that has not been found, with the points of known curves near which to look in each round.</summary>
internal sealed record MissingCurve(string Warning, Func<int, IEnumerable<CurvePoint>> Probes);

/// <summary>A homoclinic curve starts at each BT and at each end of a SNIC, and a curve of folds of cycles at each GH and RHom.</summary>
internal sealed class MissingCurves(ScaledField field, IReadOnlyList<Locus> loci)
{
    private static readonly double[] ProbeDistances = [0.01, 0.04, 0.002, 0.15, 3e-4, 4e-5];

    private readonly Dictionary<double[], bool> circles = [];

    public static int Rounds => ProbeDistances.Length;

    public IEnumerable<MissingCurve> Lacks() =>
        loci.SelectMany(locus => locus.Curve.Points).Distinct().Select(AtPoint).Concat(Segments(Bifurcation.SN).Select(AtEndOfCircle)).OfType<MissingCurve>();

    public bool IsOnCircle(CurvePoint fold)
    {
        if (!circles.TryGetValue(fold.U, out bool isOn))
        {
            circles[fold.U] = isOn = InvariantCircle.PassesThrough(field, fold.U) == true;
        }
        return isOn;
    }

    private IEnumerable<Segment> Segments(Bifurcation kind) => loci.Where(locus => locus.Kind == kind).SelectMany(locus => locus.Curve.Segments());

    private MissingCurve? AtPoint(SpecialPoint point)
    {
        Bifurcation wanted = point.Kind == Bifurcation.BT ? Bifurcation.HC : Bifurcation.SNC;
        if (point.Kind is not (Bifurcation.BT or Bifurcation.GH or Bifurcation.RHom) || loci.Any(locus => locus.Kind == wanted && locus.EndsOn(point)))
        {
            return null;
        }
        Segment[] neighbours = [.. Segments(point.Kind == Bifurcation.RHom ? Bifurcation.HC : Bifurcation.HB)];
        return new MissingCurve(
            $"No curve of {wanted} was found from the {point.Kind} at {point.Parameters}.",
            round => neighbours.SelectMany(segment => segment.Beside(point, ProbeDistances[round])).Where(probe => IsPromising(point, probe)));
    }

    /// <summary>A fold that becomes a SNIC with no point marked between has passed an NSH.</summary>
    private MissingCurve? AtEndOfCircle(Segment folds)
    {
        CurvePoint[] samples = [.. folds.Arcs.SkipLast(1).Where((_, k) => k % 4 == 1).Select(arc => arc.End)];
        if (samples.Zip(samples.Skip(1)).FirstOrDefault(pair => IsOnCircle(pair.First) != IsOnCircle(pair.Second)) is not ({ } first, { } second))
        {
            return null;
        }
        CurvePoint[] between = [.. folds.Samples(4).SkipWhile(point => point.U != first.U).TakeWhile(point => point.U != second.U), second];
        CurvePoint[] plain = [.. (IsOnCircle(first) ? between : between.Reverse()).SkipWhile(IsOnCircle)];
        return new MissingCurve($"No curve of HC was found from the end of the SNIC at {plain[0].Parameters}.", round => plain.Skip(2 * round).Take(1));
    }

    /// <summary>The folds of cycles lie on the side of a Bautin point where the two Lyapunov coefficients differ in sign.</summary>
    private bool IsPromising(SpecialPoint origin, CurvePoint probe) => origin.Kind != Bifurcation.GH
        || LocalPoints.Lyapunov(field, probe.U, Math.Sqrt(((HopfSystem)probe.System).Pair(probe.U).Product)).Scaled * origin.Coefficients["l2"] <= 0;
}
