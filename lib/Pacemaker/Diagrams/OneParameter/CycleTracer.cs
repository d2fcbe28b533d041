namespace Pacemaker;

/// <summary>Follows the branches of cycles that start at Hopf points, at SNICs and at bifurcations of other cycles, then those that simulation finds.</summary>
internal sealed class CycleTracer(ScaledField scaledField, List<SolutionCurve> equilibria, DiagramOptions options)
{
    private const double LongestStep = 0.08;
    private const double SurveySpacing = 0.08;
    private const int MostBranches = 30;
    private const int BranchesPerDoubling = 2;

    private readonly List<SpecialPoint> points = [.. equilibria.SelectMany(curve => curve.Points).Distinct()];

    /// <summary>The points at which a branch of cycles already starts or ends.</summary>
    private readonly HashSet<SpecialPoint> reached = [];

    private readonly PriorityQueue<SpecialPoint, (int Doublings, int Order)> forks = new();
    private int doubled;

    public List<SolutionCurve> Curves { get; } = [];

    public List<string> Warnings { get; } = [];

    public void Run(double[]? surveyed)
    {
        foreach (SpecialPoint hopf in points.FindAll(point => point.Kind == Bifurcation.HB))
        {
            StartAt(hopf, () => CycleSystem.FromHopf(scaledField, hopf.Source.U, hopf.Coefficients["omega"], options.Tolerance), doublings: 0);
        }
        points.FindAll(point => point.Kind == Bifurcation.SNIC).ForEach(StartAtCircle);
        FollowForks();
        Work.Report("Looking for other cycles");
        var surveys = (surveyed ?? SurveyValues()).Select(parameter => (Parameter: parameter, Known: Present(parameter))).ToList();
        Sow(Work.InParallel(surveys, survey => Search(scaledField.Freeing(scaledField.Ranges), survey.Parameter, survey.Known)).SelectMany(found => found));
        if (points.FindAll(point => point.Kind == Bifurcation.PD && !reached.Contains(point)) is [{ } first, ..] left)
        {
            Warnings.Add($"The doubled cycles are not followed from {left.Count} of the PD points, first from that at {first.Parameters}. "
                + $"Only stable cascades are, for as many Doublings as the options give ({options.Doublings}).");
        }
    }

    /// <summary>Simulates from the fold's state, just to either side of it.</summary>
    private void StartAtCircle(SpecialPoint fold)
    {
        foreach (double offset in ((double[])[1e-3, -1e-3, 1e-5, -1e-5]).TakeWhile(_ => !reached.Contains(fold)))
        {
            double parameter = Math.Clamp(fold.Source.Parameter + offset, 0, 1);
            Sow(Search(scaledField, parameter, Present(parameter), fold.Source.U[..^1]));
        }
        // The angle's own warning covers cycles that wind around it.
        if (!reached.Contains(fold) && !scaledField.AngleWarnings().Any())
        {
            Warnings.Add($"The cycles born at the SNIC at {fold.Parameters} could not be followed up to it.");
        }
    }

    /// <summary>Both ends, and values across each interval between the bifurcations found so far.</summary>
    private IEnumerable<double> SurveyValues()
    {
        double[] cuts = [0, .. points.Select(point => point.Source.Parameter).Order(), 1];
        return cuts.Zip(cuts.Skip(1)).SelectMany(interval =>
        {
            double width = interval.Second - interval.First;
            int count = (int)Math.Ceiling((width - 0.02) / SurveySpacing);
            return Enumerable.Range(0, count).Select(k => interval.First + width * (k + 0.47) / count);
        }).Prepend(0).Append(1);
    }

    private (Equilibrium[] Equilibria, Cycle[] Cycles) Present(double parameter) =>
    (
        [.. equilibria.SelectMany(curve => curve.At(parameter)).Select(point => new Equilibrium(scaledField, point.U))],
        [.. Curves.SelectMany(curve => curve.At(parameter)).Select(point => new Cycle(point))]
    );

    private List<Cycle> Search(ScaledField field, double parameter, (Equilibrium[] Equilibria, Cycle[] Cycles) present, double[]? start = null) =>
        CycleSearch.Run(field, parameter, options.Tolerance, present.Equilibria, present.Cycles, start);

    private void Sow(IEnumerable<Cycle> found)
    {
        // Shorter periods come first, so that a doubled cycle is reached from its parent.
        foreach (Cycle cycle in found.OrderBy(cycle => cycle.Period))
        {
            Sow(cycle.Source with { System = new CycleSystem(scaledField, cycle.Mesh, cycle.Source.U, options.Tolerance) }, doublings: 0);
            FollowForks();
        }
    }

    private void Sow(CurvePoint seed, int doublings)
    {
        if (!Curves.Exists(curve => curve.At(seed.Parameter).Any(known => CycleSystem.AreSame(known, seed))) && HasRoom(seed))
        {
            Keep(SolutionCurve.Through(seed, start => Follow(start, new BranchEnd(EndKind.Boundary))), doublings);
        }
    }

    private void StartAt(SpecialPoint origin, Func<CurvePoint?> branchOff, int doublings)
    {
        if (reached.Contains(origin) || !HasRoom(origin.Source))
        {
            return;
        }
        if (branchOff() is not { } start)
        {
            Warnings.Add($"No branch of cycles could be started from the {origin.Kind} at {origin.Parameters}.");
        }
        else if (origin.Criticality == Criticality.Degenerate && IsVertical(start))
        {
            Warnings.Add($"The Hopf point at {origin.Parameters} is a centre: its closed orbits all lie at that one value, and are not followed.");
        }
        else
        {
            Keep(Follow(start, BranchEnd.At(origin)), doublings);
        }
    }

    private static bool IsVertical(CurvePoint start) =>
        new Follower(start, LongestStep).Arcs().Take(3).All(arc => Math.Abs(arc.End.Parameter - start.Parameter) < 1e-9
            && new Cycle(arc.End).LogMultipliers.Any(value => value.Magnitude < CycleBifurcations.Neutral));

    private bool HasRoom(CurvePoint start)
    {
        Work.Report($"Cycles from {start.Parameters}");
        if (Curves.Count >= MostBranches)
        {
            Warnings.Add($"There are more than {MostBranches} branches of cycles, and the rest are not followed.");
        }
        return Curves.Count < MostBranches;
    }

    /// <summary>Adds a branch, unless it repeats one, and then the branches that start on it.</summary>
    private void Keep(SolutionCurve curve, int doublings)
    {
        SpecialPoint[] ends = [.. ((SpecialPoint?[])[curve.Start.Point, curve.End.Point]).OfType<SpecialPoint>()];
        if (curve.Arcs.Count == 0 || ends.Any(end => end.Kind != Bifurcation.HC && reached.Contains(end)))
        {
            return;
        }
        Curves.Add(curve);
        reached.UnionWith(ends);
        SpecialPoint[] fresh = [.. curve.Points.Except(points)];
        points.AddRange(fresh);
        foreach (SpecialPoint point in fresh.Where(point => point.Kind is Bifurcation.PD or Bifurcation.BP))
        {
            forks.Enqueue(point, (doublings, points.IndexOf(point)));
        }
    }

    /// <summary>
    /// Follows the branches that start on other cycles, the least doubled first, since a cascade has no end.
    /// Past its first step only a stable cascade is followed.
    /// </summary>
    private void FollowForks()
    {
        while (forks.TryDequeue(out SpecialPoint? point, out (int Doublings, int) rank))
        {
            var system = (CycleSystem)point.Source.System;
            if (point.Kind == Bifurcation.BP)
            {
                if (system.Crossing(point.Source) is { } other && !IsVertical(other))
                {
                    Sow(other, rank.Doublings);
                }
            }
            else if (!reached.Contains(point) && rank.Doublings < options.Doublings && (rank.Doublings == 0 || point.Cycle!.LogMultipliers[0].Real < 1e-3)
                && doubled++ < BranchesPerDoubling * options.Doublings)
            {
                StartAt(point, () => system.Doubled(point.Source.U), rank.Doublings + 1);
            }
        }
    }

    private SolutionCurve Follow(CurvePoint start, BranchEnd origin)
    {
        var curve = new SolutionCurve(start, origin);
        var follower = new Follower(start, LongestStep);
        var endings = new CycleEndings(follower, curve, points);
        var bifurcations = new CycleBifurcations(curve, points);
        BranchEnd? end = null;
        foreach (Arc arc in follower.Arcs())
        {
            var margins = CycleEndings.Margins(arc.End);
            if (endings.Overshoots(margins) || bifurcations.Along(arc, follower) is not { } cuts)
            {
                follower.Reject();
                continue;
            }
            curve.Add(arc, cuts);
            if (curve.Arcs.Count % 50 == 0 || arc.End.U.Length > 5000)
            {
                Work.Report($"Cycles at {arc.End.Parameters}");
            }
            if ((end = endings.After(arc, margins, bifurcations.Unstable)) is not null)
            {
                break;
            }
        }
        if (endings.Parent is { } parent)
        {
            // The doubling on which this branch ends lies on its parent.
            Sow(parent, doublings: 0);
            end = endings.AtKnownDoubling(curve.Last) ?? end;
        }
        curve.End = end ?? (follower.End!.Kind == EndKind.Stalled ? endings.AtStall() : null) ?? follower.End!;
        return curve;
    }
}
