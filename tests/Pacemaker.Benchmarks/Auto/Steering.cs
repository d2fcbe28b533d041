namespace Pacemaker.Benchmarks;

/// <summary>What AUTO did on part of a route.</summary>
/// <param name="Repeat">Does the same again, and gives its seconds.</param>
/// <param name="Gaps">How far it put each point that it found from ours, as a fraction of the ranges.</param>
/// <param name="Faults">The points that it missed, and the end if it did not get there.</param>
internal sealed record Leg(Func<double> Repeat, double[] Gaps, string[] Faults)
{
    /// <summary>Whether it got to the end, and placed well every point that it saw.</summary>
    public bool LacksOnlyUnseenPoints { get; init; }

    /// <summary>The point of a curve that it was asked for, if it did not put that where we do.</summary>
    public SpecialPoint? Disputed { get; init; }
}

/// <summary>
/// Steers AUTO along a route with hindsight. It starts from our solution in the middle and goes once to each end, with our longest step,
/// on the coarsest mesh that puts the points where we do, and with shorter steps only if it needs them.
/// The trials that find its start, its mesh and its number of steps are not timed.
/// </summary>
internal sealed class Steering(AutoProgram auto, Route route, int dimension)
{
    /// <summary>Points agree if they are within this fraction of the ranges.</summary>
    public const double Agreement = 1e-6;

    // A point that is further off than this is another point.
    private const double Near = 1e-3;

    // Mesh intervals, and the longest step as a share of ours, from the cheapest on.
    private static readonly (int Mesh, double Share)[] Settings = [(20, 1), (40, 1), (80, 1), (80, 0.5), (160, 0.5)];
    private static readonly (int Mesh, double Share)[] SettingsWithoutMesh = [(1, 1), (1, 0.5), (1, 0.25), (1, 0.1)];

    private readonly Waypoint[] waypoints = route.Waypoints;

    private double LongestStep => (route.IsPeriodic, route.Curve) switch
    {
        (false, null) => 0.03,
        (false, _) => 0.04,
        (true, null) => 0.08,
        (true, _) => 0.1,
    };

    private string OneParameter => route.IsPeriodic ? "ICP=[1,11], ISW=1" : "ICP=[1], ISW=1";

    /// <summary>The two legs. Each takes the first setting without a fault, or else the first with the fewest.</summary>
    public IEnumerable<Leg> Follow()
    {
        // AUTO sees no point within its first step. Elsewhere in the middle half, the solution at which the parameters move most is the furthest from a fold.
        const int Clearance = 4;
        int IndexOf(Place place) => Enumerable.Range(0, waypoints.Length).MinBy(k => (waypoints[k].Place - place).Length);
        int[] marked = [.. route.Points.Select(point => IndexOf(point.Place))];
        bool IsClear(int k) => Array.TrueForAll(marked, index => Math.Abs(index - k) > Clearance);
        double Movement(int k) => (waypoints[Math.Min(k + 1, waypoints.Length - 1)].Place - waypoints[Math.Max(k - 1, 0)].Place).Span;
        int start = Enumerable.Range(waypoints.Length / 4, Math.Max(1, waypoints.Length / 2)).MaxBy(k => (IsClear(k), Movement(k)));
        ILookup<bool, (string, Place)> ahead = route.Points.ToLookup(point => IndexOf(point.Place) > start);
        foreach (bool forwards in (bool[])[true, false])
        {
            Waypoint[] way = forwards ? waypoints[start..] : [.. waypoints.Take(start + 1).Reverse()];
            List<Leg> trials = [];
            foreach (var setting in (route.IsPeriodic ? Settings : SettingsWithoutMesh).TakeWhile(_ => way.Length > 1 && MayImprove(trials)))
            {
                trials.Add(Along(way, [.. ahead[forwards]], setting));
            }
            if (trials.MinBy(trial => trial.Faults.Length) is { } best)
            {
                yield return best;
            }
        }
    }

    /// <summary>The fraction of the first range at which AUTO's curve, from the middle of the route, first reaches this fraction of the second.</summary>
    public double Crossing(double level, int mesh)
    {
        (string constants, AutoRun? restart) = Start(waypoints[waypoints.Length / 2], (mesh, 1)) ?? throw new ComputationException($"AUTO finds no {route.Curve} point to start from.");
        AutoRun? shorter = ((int[])[1, -1]).Select(sign => auto.Run($"{constants}, DS={sign}e-2, EPSS=1e-9, NMX=40, UZSTOP={{2:{level.Show(17)}}}", restart))
            .Where(run => run.Steps is [.., { Type: "UZ" }]).MinBy(run => run.Steps.Length);
        return PlaceOf(shorter?.Steps[^1] ?? throw new ComputationException($"AUTO's curve of {route.Curve} ends too soon.")).X;
    }

    /// <summary>A finer mesh is costly, and does not bring a point that AUTO has twice passed without seeing.</summary>
    private bool MayImprove(List<Leg> trials) => trials switch
    {
        [.., { Faults: [] }] => false,
        [.., { LacksOnlyUnseenPoints: true } before, { LacksOnlyUnseenPoints: true } last] when route.IsPeriodic => last.Faults.Length < before.Faults.Length,
        _ => true,
    };

    private Leg Along(Waypoint[] way, (string Name, Place Place)[] points, (int Mesh, double Share) setting)
    {
        string end = $"an end of {route.Curve?.ToString() ?? (route.IsPeriodic ? "cycles" : "equilibria")}";
        int middle = (way.Length + 1) / 2;
        if (Start(way[0], setting) is not (string constants, var restart))
        {
            return new Leg(() => 0, [], [.. points.Select(point => point.Name), "a start", end]) { Disputed = way[middle].Point };
        }
        AutoStep[] probe = auto.Run($"{constants}, DS=1e-4, NMX=3", restart).Steps;
        bool isForwards = probe.Length < 2 || (PlaceOf(probe[^1]) - PlaceOf(probe[^2])).Dot(way[1].Place - way[0].Place) > 0;
        constants += $", DS={(isForwards ? "" : "-")}0.01, {Bounds(way)}";
        if (route.Curve is not null)
        {
            // A curve may have no point on it, so AUTO is also asked for one that we have, across the parameter that moves more.
            (Place check, Place heading) = (way[middle].Place, way[middle].Place - way[middle - 1].Place);
            constants += Math.Abs(heading.X) > Math.Abs(heading.Y) ? $", UZR={{1:{check.X.Show(17)}}}" : $", UZR={{2:{check.Y.Show(17)}}}";
            points = [.. points, ($"a point of {route.Curve}", check)];
        }

        const int MostTriplings = 3;
        AutoStep[] steps;
        int? arrival;
        int allowed = (int)((way.Length / 2 + 15) / setting.Share), triplings = 0;
        do
        {
            steps = [.. auto.Run($"{constants}, NMX={allowed}", restart).Steps.TakeWhile(step => double.IsFinite(PlaceOf(step).X))];
            arrival = Arrival(steps, points, way[^1].Place);
            allowed *= 3;
        }
        while (arrival is null && steps.Length >= allowed / 3 && triplings++ < MostTriplings);

        int count = arrival + 1 ?? steps.Length;
        double[] gaps = Array.ConvertAll(points, point => steps.Select(step => Gap(step, point.Place)).Append(double.PositiveInfinity).Min());
        string[] missed = [.. points.Where((_, k) => gaps[k] > Agreement).Select(point => point.Name)];
        double Repeat()
        {
            WriteOrbit(way[0]);
            return auto.Run($"{constants}, NMX={count}", restart).Seconds;
        }
        return new Leg(Repeat, Array.FindAll(gaps, gap => gap <= Agreement), arrival is null ? [.. missed, end] : missed)
        {
            Disputed = route.Curve is not null && gaps[^1] > Agreement ? way[middle].Point : null,
            LacksOnlyUnseenPoints = arrival is not null && !Array.Exists(gaps, gap => gap is > Agreement and < Near),
        };
    }

    /// <summary>AUTO's constants for the route, and the run that they start from. Null if AUTO does not find the curve's bifurcation.</summary>
    private (string Constants, AutoRun? From)? Start(Waypoint from, (int Mesh, double Share) setting)
    {
        string problem = $"NDIM={dimension}, IPS={(route.IsPeriodic ? 2 : 1)}, NTST={setting.Mesh}, DSMAX={(setting.Share * LongestStep).Show()}, EPSS=1e-6";
        string given = WriteOrbit(from) ? "dat='orbit'" : $"U={{{string.Join(',', from.Rows()[0].Select((value, i) => $"{i + 1}:{value.Show(17)}"))}}}";
        string fresh = $"{problem}, IRS=0, PAR={{1:{from.Place.X.Show(17)},2:{from.Place.Y.Show(17)}}}\n{given}\n";
        string? type = route.Curve switch
        {
            null or Bifurcation.HC => null,
            Bifurcation.SN or Bifurcation.SNIC or Bifurcation.SNC => "LP",
            Bifurcation.NS => "TR",
            var kind => kind.ToString(),
        };
        if (type is null)
        {
            return (fresh + (route.Curve is null ? $"{OneParameter}, ILP=1, ISP=2" : "ICP=[1,2], ISW=1, ILP=0, ISP=0"), null);
        }

        // AUTO follows only a bifurcation that it has found itself, so it steps away from ours and comes back. At a fold of cycles the period must lead.
        AutoRun away = auto.Run($"{fresh}{(route.Curve == Bifurcation.SNC ? "ICP=[11,1], ISW=1" : OneParameter)}, ILP=0, ISP=0, DS=1e-3, DSMAX=1e-3, NMX=5");
        AutoRun? found = away.Steps is not [.., { Type: "EP" } last] ? null : ((int[])[-1, 1])
            .Select(sign => auto.Run($"{problem}, {OneParameter}, IRS={last.Label}, ILP=1, ISP=2, DS={sign}e-3, DSMAX=7e-4, NMX=20, STOP=['{type}1']", away))
            .FirstOrDefault(run => run.Find(type).Length > 0);
        if (found is null)
        {
            return null;
        }
        if (!route.IsPeriodic)
        {
            return ($"{problem}, IRS='{type}1', ICP=[1,2], ISW=2, ILP=0, ISP=2", found);
        }
        // The null vectors that follow the state are left out of the step's length.
        string weights = string.Join(',', Enumerable.Range(dimension + 1, (type == "TR" ? 2 : 1) * dimension).Select(i => $"{i}:0.0"));
        string curve = $"{problem}, ICP=[1,2,11], ISW=2, ILP=0, ISP=0";
        AutoRun prepared = auto.Run($"{curve}, IRS='{type}1', DS=0.01", found);
        return prepared.Steps is [.., { Type: "EP" } ready] ? ($"{curve}, THU={{{weights}}}, THL={{11:0.0,12:0.0,13:0.0,14:0.0}}, IRS={ready.Label}", prepared) : null;
    }

    private bool WriteOrbit(Waypoint from)
    {
        auto.WriteOrbit(route.IsPeriodic ? from.Rows() : []);
        return route.IsPeriodic;
    }

    /// <summary>Stops a trial that has run well past the end.</summary>
    private string Bounds(Waypoint[] way)
    {
        const double Margin = 0.25;
        string range = $"[{(-Margin).Show()},{(1 + Margin).Show()}]";
        string period = route.IsPeriodic && route.Curve != Bifurcation.HC ? $",11:{Math.Exp(way.Max(point => point.Place.Measure) + Margin).Show()}" : "";
        return $"UZSTOP={{1:{range},2:{range}{period}}}";
    }

    /// <summary>The first step, from the last of the points on, that is within a step's length of the end, and nearer to it than the next.</summary>
    private int? Arrival(AutoStep[] steps, (string Name, Place Place)[] points, Place end)
    {
        Place[] path = Array.ConvertAll(steps, PlaceOf);
        int first = points.Select(point => Array.FindIndex(steps, step => Gap(step, point.Place) < Near)).Append(1).Max();
        for (int k = first; k < path.Length; k++)
        {
            Place next = path[Math.Min(k + 1, path.Length - 1)];
            double distance = (path[k] - end).Length;
            if (distance <= (next - end).Length && distance <= Near + Math.Max((path[k] - path[k - 1]).Length, (next - path[k]).Length))
            {
                return k;
            }
        }
        return null;
    }

    /// <summary>How far a labelled step is from a point, in the parameters. It is infinite for any other step.</summary>
    private double Gap(AutoStep step, Place point)
    {
        // Beside a fold the measure is far less accurate than the parameters, so it serves only to tell solutions apart.
        const double SameSolution = 0.05;
        Place offset = PlaceOf(step) - point;
        return step.Type is not ("" or "EP" or "MX") && offset.Length < SameSolution ? offset.Span : double.PositiveInfinity;
    }

    private Place PlaceOf(AutoStep step) => new(step["PAR(1)"], step["PAR(2)"],
        route.Curve == Bifurcation.HC ? 0 : route.IsPeriodic ? Math.Log(step["PERIOD"]) : step["L2-NORM"]);
}
