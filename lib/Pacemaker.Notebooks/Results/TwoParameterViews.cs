using System.Numerics;
using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>Figures and tables of diagrams in two parameters.</summary>
public static class TwoParameterViews
{
    // A region is numbered in the figure only if its inner point is this far, as a fraction of the window, from every curve and edge.
    private const double RoomForNumber = 0.018;

    // The kinds of region of Table 3 of Fatoyinbo et al. 2020 keep its numbers, and one colour, in every diagram.
    private static readonly (Census Census, Ink Ink)[] CommonKinds =
    [
        (new(1, 0, 0, 0), new(0xF1F1F1)), (new(2, 1, 0, 0), new(0xC3DDF4)), (new(1, 2, 0, 0), new(0xCDEBD0)),
        (new(0, 1, 1, 0), new(0xFFF0B3)), (new(2, 1, 0, 1), new(0xBFAEE6)), (new(2, 1, 1, 1), new(0xF28E8E)),
        (new(1, 0, 1, 1), new(0xFDBE7A)), (new(1, 2, 1, 0), new(0x6FD0C4)),
    ];

    private static readonly Ink CrossingOfCycles = new(0x00696B);

    private static readonly Ink[] FurtherInks =
        [new(0xD9CDBF), new(0xF8D3E8), new(0xC9D678), new(0x8FB4E3), new(0xB5B5B5), new(0xE39BD0), new(0x8CC98F), new(0xE0B040)];

    /// <summary>
    /// Draws the regions, the curves and the points of codimension two. A region's number and colour say what the model has in it.
    /// </summary>
    public static Figure Plot(this TwoParameterDiagram diagram)
    {
        Figure figure = Figure.Over(diagram.Model, diagram.Horizontal, diagram.Vertical).Sized(880, 560);
        List<string> kinds = Kinds(diagram.Regions);
        foreach (Region region in diagram.Regions)
        {
            int kind = kinds.IndexOf(region.Contents);
            (double x, double y) = (region.Parameters[0], region.Parameters[1]);
            (double X, double Y)[] rings = [.. region.Polygons.SelectMany(polygon => polygon.Append((double.NaN, double.NaN)))];
            string legend = $"{Numeral(kind)} {region.Contents}";
            figure = figure.Fill(rings.Select(point => point.X), rings.Select(point => point.Y), InkOf(kind), legend);
            figure = HasRoom(diagram, region) ? figure.Label(x, y, Numeral(kind), Ink.Black, pinned: true) : figure;
        }
        var parts = diagram.Curves.SelectMany(curve => curve.Parts.Select(part => (curve.Kind, curve.Locus.IsOfOrbits, part)));
        foreach (var (kind, isOfOrbits, part) in parts.OrderBy(drawn => (drawn.Kind, drawn.IsOfOrbits, drawn.part.Criticality)))
        {
            bool isCrossingOfCycles = kind == Bifurcation.BP && isOfOrbits;
            string name = isCrossingOfCycles ? "BP of cycles" : $"{kind}";
            string legend = part.Criticality is { } way ? $"{SolutionViews.Words(way)} {name}" : name;
            Dash dash = part.Criticality == Criticality.Subcritical ? Dash.Dashed : Dash.Solid;
            Ink ink = isCrossingOfCycles ? CrossingOfCycles : InkOf(kind);
            figure = figure.Line(part.Points, ink, dash, legend, width: kind == Bifurcation.SNIC ? 2.2 : 1.4);
        }
        foreach (SpecialPoint point in diagram.Points)
        {
            (double x, double y) = (point.Parameters[0], point.Parameters[1]);
            figure = figure.Point(x, y, shape: ShapeOf(point.Kind)).Name(x, y, point);
        }
        return figure;
    }

    /// <summary>The points of every curve. A curve is drawn in parts, which are numbered through the table.</summary>
    public static DataFrame Table(this TwoParameterDiagram diagram)
    {
        var parts = diagram.Curves.SelectMany(curve => curve.Parts.Select(part => (curve.Name, part.Criticality, part.Points)));
        var rows = parts.SelectMany((part, k) => part.Points.Select(at => (part.Name, Part: k + 1, part.Criticality, at.X, at.Y)))
            .ToArray();
        return Tables.Of(
            Tables.Column("curve", rows.Select(row => row.Name)),
            Tables.Column("part", rows.Select(row => row.Part)),
            Tables.Column(diagram.Horizontal.Name, rows.Select(row => row.X)),
            Tables.Column(diagram.Vertical.Name, rows.Select(row => row.Y)),
            Tables.Column("criticality", rows.Select(row => row.Criticality is { } way ? SolutionViews.Words(way) : "")));
    }

    /// <summary>Each region's number in the figure, a point inside it, and its counts.</summary>
    public static DataFrame Table(this IEnumerable<Region> regions)
    {
        List<string> kinds = Kinds(regions);
        Region[] all = [.. regions.OrderBy(region => kinds.IndexOf(region.Contents))];
        static double? IfKnown(Region region, int cycles) => region.Census.CyclesUnknown ? null : cycles;
        IEnumerable<string> simulated = all.Select(region => string.Join(", ", region.Simulated).ToLowerInvariant());
        return Tables.Of(
        [
            Tables.Column("kind", all.Select(region => kinds.IndexOf(region.Contents) + 1)),
            .. Tables.Columns(all.Select(region => region.Parameters)),
            Tables.Column("stable equilibria", all.Select(region => region.Census.StableEquilibria)),
            Tables.Column("unstable equilibria", all.Select(region => region.Census.UnstableEquilibria)),
            Tables.Column("stable cycles", all.Select(region => IfKnown(region, region.Census.StableCycles))),
            Tables.Column("unstable cycles", all.Select(region => IfKnown(region, region.Census.UnstableCycles))),
            .. all.Any(region => region.Simulated.Count > 0) ? [Tables.Column("simulated", simulated)] : (DataFrameColumn[])[],
        ]);
    }

    /// <summary>Each kind of excitability with its interval.</summary>
    public static DataFrame Table(this IEnumerable<ExcitabilityInterval> intervals) =>
        intervals.Select(interval => new { excitability = interval.Excitability, from = interval.Low, to = interval.High }).ToTable();

    private static List<string> Kinds(IEnumerable<Region> regions)
    {
        static (int, int, int, int) Rank(Census count) => (
            count.StableEquilibria + count.UnstableEquilibria, count.StableCycles + count.UnstableCycles,
            count.UnstableEquilibria, count.UnstableCycles);
        IEnumerable<string> found = regions.OrderBy(region => Rank(region.Census)).Select(region => region.Contents);
        return [.. CommonKinds.Select(kind => $"{kind.Census}").Union(found)];
    }

    private static string Numeral(int kind) => CircledNumbers.Of(kind + 1);

    private static Ink InkOf(int kind) =>
        kind < CommonKinds.Length ? CommonKinds[kind].Ink : FurtherInks[(kind - CommonKinds.Length) % FurtherInks.Length];

    private static Ink InkOf(Bifurcation curve) => curve switch
    {
        Bifurcation.HB => Ink.Blue,
        Bifurcation.SNIC => Ink.Green,
        Bifurcation.SNC => Ink.Purple,
        Bifurcation.HC => Ink.Red,
        Bifurcation.PD => Ink.Orange,
        Bifurcation.NS => Ink.Sky,
        Bifurcation.BP => Ink.Grey,
        // Black and magenta stay with equilibria and cycles, which often share a legend with these curves.
        Bifurcation.SN => new Ink(0x7A4E1D),
        _ => throw new ArgumentException($"A curve of {curve} has no colour.", nameof(curve)),
    };

    /// <summary>A point of cycles has the shape of its like among equilibria.</summary>
    private static Marker ShapeOf(Bifurcation point) => point switch
    {
        Bifurcation.CP or Bifurcation.CPC => Marker.Square,
        Bifurcation.BT or Bifurcation.R1 or Bifurcation.R2 or Bifurcation.R3 or Bifurcation.R4 => Marker.Diamond,
        Bifurcation.GH or Bifurcation.GPD or Bifurcation.CH => Marker.Triangle,
        Bifurcation.ZH or Bifurcation.HH => Marker.Cross,
        Bifurcation.RHom => Marker.Ring,
        _ => Marker.Dot,
    };

    private static bool HasRoom(TwoParameterDiagram diagram, Region region)
    {
        Vector2 Placed((double X, double Y) point) =>
            new((float)diagram.Horizontal.FractionAt(point.X), (float)diagram.Vertical.FractionAt(point.Y));
        var inside = Placed((region.Parameters[0], region.Parameters[1]));
        float Distance(Vector2 from, Vector2 to)
        {
            Vector2 side = to - from;
            float along = side.LengthSquared() == 0 ? 0 : Vector2.Dot(inside - from, side) / side.LengthSquared();
            return Vector2.Distance(inside, from + Math.Clamp(along, 0, 1) * side);
        }
        var sides = diagram.Curves.SelectMany(curve => curve.Parts).SelectMany(part => part.Points.Zip(part.Points.Skip(1)));
        return Math.Max(Math.Abs(inside.X - 0.5), Math.Abs(inside.Y - 0.5)) < 0.5 - RoomForNumber
            && sides.All(side => Distance(Placed(side.First), Placed(side.Second)) > RoomForNumber);
    }
}
