using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>Which of the warnings that arose in the work on a plane are worth reading, and in which order.</summary>
internal static class PlaneWarnings
{
    private const int MostInSummary = 4;

    /// <summary>Those that could change a conclusion about the stable behaviour come first.</summary>
    public static WarningLog Of(PlaneTracer tracer)
    {
        var all = new WarningLog();
        all.Include(tracer.Log);
        ForcingJumps.Report(tracer.Field, all);
        Singularities.Warn(tracer.Field, all);
        ReportCurves(tracer, all, ofAttractors: true);
        tracer.Borders.ForEach(border => border.Curve.Report(all));
        tracer.Slices.ForEach(found => all.Include(Unexplained(found, tracer)));
        var motions = tracer.Slices.Where(_ => !tracer.Options.Regions).SelectMany(slice => slice.Motions);
        foreach ((Complex place, _) in motions.Where(motion => motion.Run.IsLasting))
        {
            const string Text = $"At {WarningLog.Place} runs burst, are irregular or repeat on no branch. Only regions show that.";
            all.Add(WarningKind.Truncated, Text, tracer.Field.ParametersAt(place));
        }
        ReportCurves(tracer, all, ofAttractors: false);
        // A label that is lacking changes no curve and no region.
        WarningLog ranked = all.Where((kind, _) => kind != WarningKind.Unconfirmed);
        ranked.Include(all.Where((kind, _) => kind == WarningKind.Unconfirmed));
        return ranked;
    }

    /// <summary>Leaves out what was met outside the window or on its edge, where a model is often degenerate.</summary>
    public static WarningLog Inside(WarningLog log, ScaledField plane) =>
        log.Where((_, place) => place is null || PlaneWindow.ToEdge(Place(plane, place)) > PlaneWindow.Pixel);

    /// <summary>The first few warnings, each with what to do.</summary>
    public static IEnumerable<string> Summary(IReadOnlyList<AnalysisWarning> warnings)
    {
        static string Line(AnalysisWarning warning) => $"Warning: {warning.Message} {Advice(warning)}".TrimEnd();
        IEnumerable<string> first = warnings.Take(MostInSummary).Select(Line);
        int rest = warnings.Count - MostInSummary;
        return rest > 0 ? first.Append($"{rest} more of less weight {(rest == 1 ? "is" : "are")} in Warnings (--json).") : first;
    }

    private static string Advice(AnalysisWarning warning) => warning.Places is not [{ Count: 2 } place, ..] ? "" : warning.Kind switch
    {
        WarningKind.Stalled or WarningKind.Missing or WarningKind.Degenerate or WarningKind.Unsupported =>
            $"The diagram in {place.Names[0]} alone, at {place.Names[1]} = {place[1].Show()}, shows what changes there.",
        WarningKind.Unconfirmed => "A smaller window round that place may settle it.",
        WarningKind.Unbounded => "Bounds on the states (Within, --within) end it sooner.",
        WarningKind.Truncated => "Simulate beside that place to see what attracts.",
        WarningKind.Budget or WarningKind.Cancelled => "",
        _ => throw new ArgumentException($"There is no advice on a warning of the kind {warning.Kind}.", nameof(warning)),
    };

    private static void ReportCurves(PlaneTracer tracer, WarningLog log, bool ofAttractors)
    {
        Complex[] labelled = [.. tracer.Points.Select(point => PlanePath.Place(point.Source.U))];
        foreach (Locus locus in tracer.Loci.Where(locus => locus.BoundsAttractor == ofAttractors))
        {
            // One point often makes the test for another jump. A loop of two orbits marks no gap if both have their curves.
            IEnumerable<CurvePoint> loose = from end in locus.Curve.Ends where end.End.Kind == EndKind.Stalled select end.Solution;
            Complex[] stalls = [.. loose.Select(last => PlanePath.Place(last.U))];
            bool IsSettled(WarningKind kind, Complex place) =>
                (kind == WarningKind.Unconfirmed && IsNear(labelled, place) && !IsNear(stalls, place))
                || (kind == WarningKind.Unsupported && tracer.Missing.HasBothLoops(locus, place));
            var own = new WarningLog();
            locus.Curve.Report(own);
            log.Include(own.Where((kind, place) => place is null || !IsSettled(kind, Place(tracer.Field, place))));
        }
        foreach (CurveSeed seed in tracer.Unfollowed.Where(seed => seed.Attracts == ofAttractors))
        {
            string text = seed.IsHidden
                ? $"Further curves of cycles lie within a pixel of those drawn, as at {WarningLog.Place}, and are left out."
                : $"A curve of {seed.Kind} passes through {WarningLog.Place}, but could not be followed.";
            log.Add(seed.IsHidden ? WarningKind.Truncated : WarningKind.Stalled, text, tracer.Field.ParametersAt(seed.Place));
        }
    }

    /// <summary>
    /// A slice's trouble on a curve that is drawn marks no gap, since the regions on its two sides are compared.
    /// Solutions that were left unfollowed from there are lacking further off, though.
    /// </summary>
    private static WarningLog Unexplained(SliceDiagram found, PlaneTracer tracer)
    {
        bool IsOnCurve(NamedValues place) => tracer.Loci.Exists(locus => locus.IsNear(Place(tracer.Field, place), PlaneWindow.Pixel));
        bool ReachesFurther(WarningKind kind) => kind is WarningKind.Budget or WarningKind.Truncated or WarningKind.Cancelled;
        return Inside(found.Warnings, tracer.Field).Where((kind, place) => place is null || ReachesFurther(kind) || !IsOnCurve(place));
    }

    private static bool IsNear(Complex[] points, Complex place) => points.Any(point => (point - place).Magnitude < PlaneWindow.Pixel);

    private static Complex Place(ScaledField plane, NamedValues values) =>
        new(plane.Ranges[0].FractionAt(values[0]), plane.Ranges[1].FractionAt(values[1]));
}
