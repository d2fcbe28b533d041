namespace Pacemaker.Diagramming;

/// <summary>Cuts the curves of folds at their cusps and where they become SNICs, and names all curves.</summary>
internal static class NamedCurves
{
    /// <summary>After a cancellation they are hurried: no further points are solved for.</summary>
    public static BifurcationCurve[] Of(PlaneTracer tracer, bool isHurried = false)
    {
        bool IsOnCircle(Segment[] piece) => tracer.Missing.IsOnCircle(piece.MaxBy(segment => segment.Arcs.Count)!.Middle);
        Bifurcation KindOf(Locus locus, Segment[] piece) =>
            locus.Kind == Bifurcation.SN && IsOnCircle(piece) ? Bifurcation.SNIC : locus.Kind!.Value;
        BifurcationCurve[] curves =
        [
            .. from locus in tracer.Loci
               from piece in Pieces(locus)
               let curve = new BifurcationCurve(KindOf(locus, piece), locus, piece, isHurried)
               let height = piece.SelectMany(segment => segment.Arcs).Average(arc => arc.End.U[^1])
               orderby curve.Kind, height descending
               select curve,
        ];
        foreach (var likes in curves.GroupBy(curve => curve.Kind).Where(likes => likes.Count() > 1))
        {
            foreach ((int index, BifurcationCurve curve) in likes.Index())
            {
                curve.Name += index + 1;
            }
        }
        return curves;
    }

    private static IEnumerable<Segment[]> Pieces(Locus locus)
    {
        bool IsJoint(BranchEnd end) => end.Point is { } point && Theory.Allows(locus.Kind!.Value, Contact.Divides, point);
        List<Segment> segments = [.. locus.Curve.Segments()];
        // A closed curve was entered at an arbitrary point.
        int turn = locus.Curve.End.Kind == EndKind.ClosedLoop ? segments.FindIndex(segment => IsJoint(segment.To)) + 1 : 0;
        List<Segment> piece = [];
        foreach (Segment segment in segments[turn..].Concat(segments[..turn]))
        {
            piece.Add(segment);
            if (IsJoint(segment.To))
            {
                yield return [.. piece];
                piece = [];
            }
        }
        if (piece.Count > 0)
        {
            yield return [.. piece];
        }
    }
}
