using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>A place at which a region's count is in doubt, with a scaled state on each solution that was seen there.</summary>
internal sealed record Doubt(Region Region, Complex Place, double[][] States);

/// <summary>
/// Divides a window into regions, and counts each on a slice through it, which reaches unstable cycles along their branches.
/// A slice serves all the regions that it crosses at a fair width, so few new ones are needed.
/// </summary>
internal sealed class RegionCounter(PlaneTracer tracer, PlaneWindow window, BifurcationCurve[] curves)
{
    /// <summary>The share of the work that is left which the new slices may use. Little comes after them.</summary>
    private const double Share = 0.8;

    /// <summary>A slice is too near a region's border if it crosses less than this share of the width at its inner point.</summary>
    private const double FairShare = 0.3;

    /// <summary>A crossing this wide, as a fraction of the ranges, is clear of any error.</summary>
    private const double Wide = 0.01;

    /// <summary>A part narrower than this, among curves that were left out, has no one count. It is left out too.</summary>
    private const double Sliver = 0.1 * PlaneWindow.Pixel;

    private readonly Dictionary<Region, (Part Part, Slice Slice)> counted = [];

    /// <summary>A region before it is counted, in fractions of the ranges.</summary>
    private sealed record Part(Complex[][] Polygons, Complex Inside)
    {
        public Slice Own => new(0, Inside.Imaginary);

        public double Width => field > 0 ? field : field = Widest(Own).Width;

        /// <summary>The fraction of a slice at which to count this part, if the slice serves.</summary>
        public double? On(Slice slice) =>
            slice == Own ? Inside.Real : Widest(slice) is var span && span.Width > Math.Min(Wide, FairShare * Width) ? span.Middle : null;

        private (double Width, double Middle) Widest(Slice slice) => Polygons
            .SelectMany(polygon => slice.Crossings(polygon).Order().Chunk(2))
            .Select(ends => (ends[^1] - ends[0], ends.Average())).DefaultIfEmpty().Max();
    }

    /// <summary>From the top down.</summary>
    public Region[] Regions => [.. counted.Keys.OrderByDescending(region => region.Parameters[1])];

    /// <summary>Finds and counts the regions. Gives the slices that were new.</summary>
    public SliceDiagram[] Count()
    {
        if (Parts() is not { } parts)
        {
            tracer.Log.Add(WarningKind.Truncated, "The curves are too many and too close for the regions between them to be found.");
            return [];
        }
        List<SliceDiagram> usable = tracer.Slices.FindAll(CanCount);
        Part[] uncounted = [.. parts.Where(part => !usable.Exists(found => part.On(found.Slice) is not null))];
        SliceDiagram[] added = tracer.Examine(Cover(uncounted), Share, usesReserve: true);
        // A new slice may lack what it was not asked for. Otherwise a later one knew more of the diagram.
        SliceDiagram[] byTrust = [.. usable.Concat(added).OrderBy(found => (CanCount(found), !IsCutShort(found))).Reverse()];
        foreach (Part part in parts)
        {
            // A search misses a branch far more often than it finds one twice.
            int Equilibria(SliceDiagram one) => one.EquilibriaAt(part.On(one.Slice)!.Value).Count();
            SliceDiagram found = byTrust.Where(one => part.On(one.Slice) is not null).MaxBy(Equilibria)!;
            counted[Counted(part, found, part.On(found.Slice)!.Value)] = (part, found.Slice);
        }
        return added;
    }

    /// <summary>Counts regions again, each on slices through the place where it is in doubt. Gives those slices.</summary>
    public SliceDiagram[] Recount(IEnumerable<Doubt> doubts)
    {
        Doubt[] open = [.. doubts.Where(doubt => doubt.States.Length > 0 || counted[doubt.Region].Slice.Level != doubt.Place.Imaginary)];
        open = [.. open.DistinctBy(doubt => doubt.Region)];
        // A solution that the region lacks may end on a curve in either direction.
        IEnumerable<SlicePlan> Plans(Doubt doubt) =>
            from varying in (int[])(doubt.States.Length > 0 ? [0, 1] : [0])
            let along = varying == 0 ? doubt.Place.Real : doubt.Place.Imaginary
            let slice = new Slice(varying, varying == 0 ? doubt.Place.Imaginary : doubt.Place.Real)
            let seeds = Array.ConvertAll(doubt.States, state => (double[])[.. state, along])
            select Plan(slice, seeds.Length > 0 ? [] : [along], seeds);
        SliceDiagram[] added = tracer.Examine(open.SelectMany(Plans));
        foreach (Doubt doubt in open)
        {
            if (Array.Find(added, one => one.Slice == new Slice(0, doubt.Place.Imaginary) && !IsCutShort(one)) is { } found)
            {
                counted.Remove(doubt.Region, out var earlier);
                counted[Counted(earlier.Part, found, doubt.Place.Real)] = (earlier.Part, found.Slice);
            }
        }
        return added;
    }

    private Part[]? Parts()
    {
        // Curves that end on one point miss it by their error, which an enlargement magnifies.
        const double WidestGap = 1e-3;
        IEnumerable<Segment> borders = tracer.Borders.SelectMany(border => border.Curve.Segments());
        PlanePath[] paths = [.. curves.SelectMany(curve => curve.Paths), .. borders.Select(segment => PlanePath.Of(segment))];
        IEnumerable<PlanePath> bridged = paths.Concat(Junctions.Bridges(tracer, paths));
        IEnumerable<List<Complex>> lines = bridged.SelectMany(path => path.Within(window, Partition.Blur));
        double gap = Math.Min(WidestGap, 2 * Partition.Blur / Math.Min(window.Size.Real, window.Size.Imaginary));
        Complex[] Outward(Complex[] polygon) => Array.ConvertAll(polygon, window.Outward);
        // This has an allowance of its own, so that curves that used up the work still get their regions.
        return Partition.Divide(lines, gap, new Budget(Budget.Standard))
            ?.Select(part => new Part(Array.ConvertAll(part.Polygons, Outward), window.Outward(part.Inside)))
            .Where(part => part.Width > Sliver || !tracer.IsAmongHidden(part.Inside)).ToArray();
    }

    /// <summary>
    /// Whether a slice was searched in full, clear of the window's edge, and has all that the curves and slices across it have.
    /// </summary>
    private bool CanCount(SliceDiagram found)
    {
        int Crossings(Locus locus) => locus.Across(found.Slice).Count();
        bool Meets(IGrouping<Bifurcation?, Locus> kind) =>
            found.Tracer.Points.Count(point => Locus.KindThrough(point) == kind.Key) >= kind.Sum(Crossings);
        bool isSearched = found.Plan.Searches && (found.Plan.RunPlaces is [_, ..] || !tracer.Options.Cycles);
        bool HasEquilibria() =>
            EquilibriaOn(found.Slice) is not [var first, ..] known || found.EquilibriaAt(first[^1]).Count() >= known.Length;
        return isSearched && found.Slice.Level is > PlaneWindow.Pixel and < 1 - PlaneWindow.Pixel
            && !IsCutShort(found) && tracer.Loci.GroupBy(locus => locus.Kind).All(Meets) && HasEquilibria();
    }

    /// <summary>A branch that the budget cut short inside the window may have had cycles anywhere.</summary>
    private bool IsCutShort(SliceDiagram found) => PlaneWarnings.Inside(found.Warnings, tracer.Field).Has(WarningKind.Budget);

    /// <summary>Slices that serve all these parts. The narrowest choose first, since few slices serve them.</summary>
    private IEnumerable<SlicePlan> Cover(Part[] parts)
    {
        List<Part> left = [.. parts.OrderBy(part => part.Width)];
        while (left.Count > 0)
        {
            Slice slice = left[0].Own;
            double[] places = [.. left.Select(part => part.On(slice)).OfType<double>()];
            left.RemoveAll(part => part.On(slice) is not null);
            yield return Plan(slice, places);
        }
    }

    /// <summary>A new slice is given the cycles of the curves that cross it, and the solutions of the slices that do.</summary>
    private SlicePlan Plan(Slice slice, double[] places, params double[][] seeds)
    {
        const int MostPassed = 2;
        IEnumerable<CycleGuess> passed =
            from other in tracer.Slices
            where other.Slice.Varying != slice.Varying
            from cycle in other.CyclesAt(slice.Level).Take(MostPassed)
            select CycleGuess.From(cycle, other.Slice.Level);
        CycleGuess[] cycles = [.. tracer.Loci.SelectMany(locus => locus.CyclesOn(slice)), .. passed];
        return new(slice, places, [.. seeds, .. EquilibriaOn(slice)]) { Cycles = cycles };
    }

    /// <summary>The most equilibria that another slice has where it crosses this one, each followed by its fraction of this.</summary>
    private double[][] EquilibriaOn(Slice slice) => tracer.Slices.Where(other => other.Slice.Varying != slice.Varying)
        .Select(other => other.EquilibriaAt(slice.Level).Select(point => (double[])[.. point.U[..^1], other.Slice.Level]).ToArray())
        .MaxBy(states => states.Length) ?? [];

    private Region Counted(Part part, SliceDiagram found, double fraction)
    {
        ScaledField plane = tracer.Field;
        Census census = found.Tracer.CensusAt(fraction);
        census = census with { CyclesUnknown = census.CyclesUnknown || IsCutShort(found) };
        Model model = plane.ModelAt([part.Inside.Real, part.Inside.Imaginary]).AsWritten();
        (double, double)[][] polygons = [.. part.Polygons.Select(polygon => Array.ConvertAll(polygon, plane.Values))];
        return new Region(census, plane.ParametersAt(part.Inside), model, polygons) { Inside = part.Inside, Width = part.Width };
    }
}
