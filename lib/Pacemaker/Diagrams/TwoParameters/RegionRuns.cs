using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>
/// Holds the regions against Newton's method and plain runs, which start afresh and know nothing of the diagram.
/// Each run lies on a solution that its region counts, or is noted there as simulated, or has escaped, or is a warning.
/// </summary>
internal sealed class RegionRuns(PlaneTracer tracer, AuditTally tally)
{
    private const int SeededPlaces = 12, NewtonStarts = 12, FarStarts = 4, MostRegions = 40;

    /// <summary>The share of the work that is left which one round of runs may use.</summary>
    private const double Share = 0.3;

    private readonly ScaledField plane = tracer.Field;
    private readonly List<Finding> findings = [];

    /// <summary>What was found at one place, within the bounds. Motions are the runs that came to no rest and to no cycle.</summary>
    private sealed record Finding(Complex Place, Equilibrium[] Rests, Cycle[] Cycles, Run[] Motions)
    {
        /// <summary>How many runs came to one of the solutions, how many escaped, and how many were made in all.</summary>
        public required (int Settled, int Escaped, int All) Runs { get; init; }

        public double[][] States =>
            [.. Rests.Select(rest => rest.Point[..^1]), .. Cycles.Select(cycle => OrbitShape.StateAt(cycle.Source, 0))];

        public bool Exceeds(Census counted) => Rests.Count(rest => rest.IsStable) > counted.StableEquilibria
            || Rests.Count(rest => !rest.IsStable) > counted.UnstableEquilibria
            || (Cycles.Length > counted.StableCycles && !counted.CyclesUnknown);
    }

    /// <summary>The places at which a region counts less than was found.</summary>
    public IEnumerable<Doubt> Doubts(Region[] regions) =>
        from visit in Visit(regions)
        where visit.Finding.Exceeds(visit.Region.Census)
        select new Doubt(visit.Region, visit.Finding.Place, visit.Finding.States);

    /// <summary>Enters every run in the finished regions. Gives how many had not settled, beside an attractor that is known.</summary>
    public int Account(Region[] regions)
    {
        int open = 0;
        foreach ((Finding finding, Region region) in Visit(regions))
        {
            bool exceeds = finding.Exceeds(region.Census);
            if (exceeds)
            {
                string text = $"At {WarningLog.Place} the model has solutions that its region does not count, so a curve may be missing.";
                tracer.Log.Add(WarningKind.Missing, text, plane.ParametersAt(finding.Place));
            }
            // A run that has not settled, or whose cycle could not be solved for, may be on its way to a solution that is counted.
            bool IsNew(Behaviour behaviour) => behaviour switch
            {
                Behaviour.Undecided => region.Census.Attractors + finding.Cycles.Length == 0,
                Behaviour.Periodic => region.Census.StableCycles == 0,
                _ => true,
            };
            Behaviour[] seen = [.. finding.Motions.Select(BehaviourOf).Where(IsNew)];
            region.Note(finding.Cycles.Length > region.Census.StableCycles ? [.. seen, Behaviour.Periodic] : seen);
            tally.Drawn += exceeds ? 0 : finding.Runs.Settled;
            tally.Unsettled += exceeds ? finding.Runs.Settled : 0;
            tally.Simulated += seen.Length;
            tally.Escaped += finding.Runs.Escaped;
            open += finding.Runs.All - finding.Runs.Settled - finding.Runs.Escaped - seen.Length;
        }
        foreach ((Complex place, Run run) in tracer.Slices.SelectMany(slice => slice.Motions))
        {
            // A slice may run along an edge or beside a curve, where one that repeats or lingers says nothing of its region.
            bool isConclusive = run.Behaviour is Behaviour.Bursting or Behaviour.Irregular;
            Region.At(regions, plane.Values(place))?.Note(isConclusive ? [BehaviourOf(run)] : []);
            tally.Simulated += isConclusive ? 1 : 0;
            open += isConclusive ? 0 : 1;
        }
        return open;
    }

    /// <summary>A response that is longer than the subharmonics that are sought stands for the torus on which it lies.</summary>
    private Behaviour BehaviourOf(Run run)
    {
        bool isTooLong = plane.Model.IsForced && run.Period * plane.Model.ForcingFrequency / Math.Tau > tracer.Options.Subharmonics + 0.5;
        return isTooLong && run.Behaviour != Behaviour.Undecided ? Behaviour.Irregular : run.Behaviour;
    }

    /// <summary>Each finding with its region, once each of the widest regions holds one besides those at the seeded places.</summary>
    private (Finding Finding, Region Region)[] Visit(Region[] regions)
    {
        Region? Holding(Complex place) => Region.At(regions, plane.Values(place));
        IEnumerable<(double X, double Y)> seeded = Enumerable.Range(0, findings.Count == 0 ? SeededPlaces : 0).Select(AuditTally.Place);
        List<Complex> places = [.. seeded.Select(place => new Complex(place.X, place.Y))];
        HashSet<Region?> visited = [.. findings.Skip(SeededPlaces).Select(finding => Holding(finding.Place))];
        IEnumerable<Region> widest = regions.OrderByDescending(region => region.Width).Take(MostRegions);
        places.AddRange(widest.Where(region => !visited.Contains(region)).Select(region => region.Inside));
        findings.AddRange(plane.Budget.Divide(Share, places.Index(), (place, budget) => SearchAt(place.Item, place.Index, budget)));
        tally.Places += places.Count;
        return [.. from finding in findings let region = Holding(finding.Place) where region is not null select (finding, region)];
    }

    private Finding SearchAt(Complex place, int index, Budget budget)
    {
        ScaledField field = new Slice(0, place.Imaginary).Field(plane, budget);
        var newton = new EquilibriumSearch(field, seed: 2 + index);
        IEnumerable<Root> roots = newton.At(place.Real, newton.Affordable(NewtonStarts)).Where(root => root.IsSimple);
        List<Equilibrium> rests = [.. roots.Select(root => new Equilibrium(field, root.Point))];
        bool seeksCycles = tracer.Options.Cycles && field.MayHaveCycles;
        var search = new CycleSearch(field, place.Real, tracer.Options.Tolerance, [.. rests], [])
        {
            SeeksCycles = seeksCycles,
            SolvesFor = run => !run.HasBursts,
        };
        search.Forwards(field.Scaled(field.Model.InitialState.Span)).FromFarStarts(FarStarts);
        Run[] runs = [.. search.Runs.Where(run => run.Fate != Fate.Escaped && Ledger.IsWithinBounds(field, run))];
        foreach (Equilibrium rest in runs.Select(run => run.Rest).OfType<Equilibrium>())
        {
            rests.AddRange(rests.Exists(known => EquilibriumSearch.AreSame(known.Point, rest.Point)) ? [] : [rest]);
        }
        Equilibrium[] inside = [.. rests.Where(rest => rest.IsHyperbolic && field.IsWithinBounds(rest.Point))];
        Cycle[] cycles = [.. search.Found.Where(cycle => cycle.IsStable && cycle.Source.IsWithinBounds)];
        int settled = runs.Count(run => run.Cycle is not null || run.Rest is { IsHyperbolic: true });
        return new Finding(place, inside, cycles, [.. runs.Where(run => seeksCycles && search.Motions.Contains(run))])
        {
            Runs = (settled, search.Runs.Count - runs.Length, search.Runs.Count),
        };
    }
}
