namespace Pacemaker.Search;

/// <summary>
/// Makes plain runs at one value of the free parameter: forwards for what attracts and, in the plane, backwards for unstable cycles.
/// A run that repeats itself gives the guess, and collocation gives the cycle. Every run forwards is kept, whatever it came to.
/// </summary>
/// <param name="field">The equations.</param>
/// <param name="parameter">The free parameter's fraction.</param>
/// <param name="tolerance">The mesh's tolerance.</param>
/// <param name="equilibria">The equilibria known there.</param>
/// <param name="cycles">The cycles known there.</param>
internal sealed partial class CycleSearch(
    ScaledField field, double parameter, double tolerance, IReadOnlyList<Equilibrium> equilibria, IReadOnlyList<Cycle> cycles)
{
    public const int UsualPeriods = 400;

    /// <summary>
    /// A run heads for a cycle if its period differs by less than this share, and it passes within this share of its size.
    /// </summary>
    private const double SamePeriod = 0.01, SameOrbit = 0.05;

    /// <summary>One run may use this share of the work that is left, so that those after it get some.</summary>
    private const double ShareOfWork = 0.6;

    /// <summary>A run that only looks for rest is given up after the first number of returns, and one backwards after the second.</summary>
    private const int ReturnsBeforeRest = 5, ReturnsBackwards = 300;

    private readonly int n = field.Dimension;
    private readonly Model model = field.ModelAt([parameter]);

    /// <summary>They move to this search's own field, since searches run side by side and a field holds work space.</summary>
    private readonly List<Cycle> known = [.. cycles.Select(cycle => new Cycle(CycleSystem.In(field, cycle.Source, tolerance)))];

    private readonly List<Run> finished = [];

    /// <summary>False where only runs that come to rest are wanted.</summary>
    public bool SeeksCycles { get; init; } = true;

    /// <summary>Which runs have their cycle solved for. The others stay as they were simulated.</summary>
    public Func<Run, bool> SolvesFor { get; init; } = _ => true;

    /// <summary>A run that nearly repeats but still drifts is given up after so many periods.</summary>
    public int MostPeriods { get; init; } = UsualPeriods;

    public double Parameter => parameter;

    /// <summary>Whether a start was left out for lack of work.</summary>
    public bool IsCutShort { get; private set; }

    /// <summary>The cycles that were not known.</summary>
    public List<Cycle> Found => known[cycles.Count..];

    /// <summary>The runs forwards. One that joined an earlier one is listed as that one again.</summary>
    public List<Run> Runs => finished.FindAll(run => run.IsForwards);

    public IEnumerable<Run> Motions => finished.Where(run => run.IsForwards && run.IsMotion);

    private double[] Initial { get; } = field.Scaled(field.Model.InitialState.Span);

    /// <summary>
    /// In the plane, finds also the cycles too weak for a run to settle on. A diagram reaches those along their branches.
    /// </summary>
    public CycleSearch ScanReturnMaps()
    {
        foreach (Equilibrium centre in equilibria.Where(candidate => n == 2 && candidate.UnstableDirections != 1))
        {
            foreach ((double[] state, double period) in new ReturnMap(field, centre).FixedPoints())
            {
                Keep(Solve(state, period));
            }
        }
        return this;
    }

    public CycleSearch Forwards(double[] start)
    {
        Try(start);
        return this;
    }

    /// <summary>Runs from one scaled state, and in the plane both ways in time.</summary>
    public CycleSearch From(double[] start)
    {
        Try(start);
        if (n == 2)
        {
            Try(start, forwards: false);
        }
        return this;
    }

    /// <summary>Runs from the initial state, from far away, and from beside each physical equilibrium and each cycle that repels.</summary>
    /// <param name="farStarts">How many from far away.</param>
    /// <param name="begun">The run from the initial state, if it is under way.</param>
    public CycleSearch FromEveryStart(int farStarts, Run? begun = null)
    {
        if (model.IsForced)
        {
            FromAveragedEquilibria();
        }
        Finish(begun ?? new Run(field, [.. Initial, parameter], equilibria));
        FromFarStarts(farStarts);
        foreach (Equilibrium equilibrium in equilibria.Where(candidate => (!candidate.IsStable || n == 2) && candidate.IsPhysical))
        {
            Leave(equilibrium);
        }
        if (n == 2)
        {
            FromBesideCycles();
        }
        if (n > 2 && Drive.Driven(model) is [_, ..] driven && known.Exists(IsDriven))
        {
            SeekResonances(driven, farStarts);
        }
        if (model.IsForced && field.Ranges[0] != ScaledField.Unused && Nearby.Count == 0 && Motions.FirstOrDefault() is { } slipping)
        {
            SeekLockings(slipping.Returns);
        }
        return this;
    }

    /// <summary>Runs from seeded states, near the known solutions and well beyond them.</summary>
    public CycleSearch FromFarStarts(int count)
    {
        foreach (double[] start in FarStarts.Around(field, parameter, equilibria, Seeded()).Take(count))
        {
            Try(start);
        }
        return this;
    }

    /// <summary>Takes a run on until it is on a cycle or over, or has used its share of the work.</summary>
    public Run Finish(Run run)
    {
        double ceiling = field.Budget.Spent + ShareOfWork * field.Budget.Left;
        int mostReturns = !SeeksCycles ? ReturnsBeforeRest : run.IsForwards ? int.MaxValue : ReturnsBackwards;
        // Newton's method can cut a long drift short, but costs as much as about so many periods.
        double nextAttempt = 24;
        while (true)
        {
            run = run.Revived(field);
            bool repeats = SeeksCycles && run.Fate is Fate.Repeating or Fate.Periodic;
            run.Cycle = repeats ? Reached(run) : null;
            bool isDue = run.Fate == Fate.Periodic || run.Elapsed >= nextAttempt * run.Period;
            if (repeats && run.Cycle is null && isDue && IsWorthSolving(run))
            {
                nextAttempt = 2 * run.Elapsed / run.Period!.Value;
                SolveFor(run);
            }
            Run? joined = run.IsMotion ? finished.Find(earlier => earlier.IsForwards == run.IsForwards && HasJoined(run, earlier)) : null;
            bool isSettledBurst = run is { Fate: Fate.Periodic, TimesPeriodic: > 1 } && !IsWorthSolving(run);
            bool isGivenUp = field.Budget.Spent >= ceiling || run.Returns.Count > mostReturns || run.HasDrifted(MostPeriods);
            if (run.Cycle is not null || joined is not null || run.IsOver || isSettledBurst || isGivenUp)
            {
                finished.Add(joined ?? run);
                return joined ?? run;
            }
            run.Advance(field);
        }
    }

    /// <summary>The known cycle that a run heads for, which nearly repeats.</summary>
    public Cycle? Reached(Run run) => known.Find(cycle => cycle.IsStable == run.IsForwards && HeadsFor(run, cycle));

    /// <summary>Solves for the cycle near a run's last period, and gives it to the run if the run heads for it.</summary>
    public void SolveFor(Run run)
    {
        Cycle? cycle = Solve(run.Guess(), run.Period!.Value, run.IsForwards);
        // In chaos, which unstable cycle a run meets is chance. One that it stays on lies where a species is absent, or cells are alike.
        bool holds = cycle is not null && (cycle.IsStable == run.IsForwards || run.IsOver);
        Cycle? kept = holds || n == 2 ? Keep(cycle) : null;
        run.Cycle = holds && kept is not null && HeadsFor(run, kept) ? kept : null;
    }

    /// <summary>A run that creeps towards a loop of saddles can pass for a cycle, but its period is then set by the mesh.</summary>
    private static bool Persists(CurvePoint cycle)
    {
        const double Unmoved = 1e-4;
        return CycleSystem.Refined(cycle) is { } again && Math.Abs(again.LogPeriod - cycle.LogPeriod) < Unmoved;
    }

    /// <summary>Whether a run drifts in the track of an earlier one, or has come to cover the ground of its motion.</summary>
    private static bool HasJoined(Run run, Run earlier) => (!run.IsOver && run.Returns.Trails(earlier.Returns)) || run.Fate switch
    {
        Fate.Moving => earlier.IsLasting && run.Extent.Matches(earlier.Extent, SameOrbit, negligible: 1e-4),
        Fate.Repeating => earlier is { IsMotion: true, Fate: Fate.Repeating } && run.IsLike(earlier.Extent),
        _ => false,
    };

    /// <summary>The seed ignores the last digits of the parameter, which differ between processors.</summary>
    private Random Seeded() => new((int)Math.Round(parameter / SpecialPoint.Accuracy));

    private bool IsWorthSolving(Run run) =>
        SolvesFor(run) && !(model.IsForced && Math.Round(run.Period!.Value * model.ForcingFrequency / Math.Tau) > Subharmonics);

    private void Try(double[] start, bool forwards = true)
    {
        IsCutShort = field.Budget.IsSpent;
        if (!IsCutShort && field.IsWithinBounds([.. start, parameter]))
        {
            Finish(new Run(field, [.. start, parameter], equilibria, forwards));
        }
    }

    private void Leave(Equilibrium equilibrium)
    {
        // Of the way to the nearest other equilibrium.
        const double OffFocus = 0.05, OffSaddle = 1e-4;
        double room = equilibria.Select(other => other == equilibrium ? 0.5 : Vectors.Distance(other.Point, equilibrium.Point)).Min();
        double[] state = equilibrium.Point[..n];
        if (equilibrium.UnstableDirections != 1)
        {
            Try(Inside(state.Plus(OffFocus * room, Vectors.Generic(n).Normalised())), forwards: !equilibrium.IsStable);
            return;
        }
        // A cycle that has just left a homoclinic orbit is reached only from close to the saddle's manifolds.
        double[] jacobian = field.JacobianAt(equilibrium.Point);
        foreach (bool forwards in n == 2 ? [true, false] : (bool[])[true])
        {
            double rate = equilibrium.Eigenvalues[forwards ? 0 : 1].Real;
            double[] along = Eigen.RealVector(jacobian, rate);
            state = n == 2 ? state : state.Plus(1, Lift(along, left: Eigen.RealVector(Eigen.Transposed(jacobian), rate)));
            TryManifold(state.Plus(OffSaddle * room, along), forwards);
            TryManifold(state.Plus(-OffSaddle * room, along), forwards);
        }
    }

    /// <summary>
    /// A saddle often lies where a species is absent. One half of a manifold then leaves the physical states, or in the plane both may
    /// be a line, which holds no cycle.
    /// </summary>
    private void TryManifold(double[] start, bool forwards)
    {
        const double Speck = 1e-30;
        start = n == 2 ? Array.ConvertAll(start, value => Math.Abs(value) < Speck ? 0 : value) : start;
        bool isOnLine = n == 2 && !field.HasAngles && start.Zip(field.RatesAt([.. start, parameter])).Contains((0, 0));
        if (!isOnLine && start.Index().All(one => one.Item >= FarStarts.Limits(field, one.Index).Low))
        {
            Try(start, forwards);
        }
    }

    /// <summary>
    /// A small step off any plane on which a species is absent or cells are alike, since that may repel. It keeps to the saddle's stable
    /// directions, so that it takes no start to the other half of the manifold.
    /// </summary>
    private double[] Lift(double[] along, double[] left)
    {
        const double Small = 1e-5;
        double[] lift = Array.ConvertAll(Vectors.Generic(n), way => Small * Math.Abs(way));
        return lift.Plus(-Vectors.Dot(left, lift) / Vectors.Dot(left, along), along);
    }

    /// <summary>A start, mirrored in the lower bounds that it is below.</summary>
    private double[] Inside(double[] start) =>
        [.. start.Select((value, i) => field.Model.BoundsOf(i).Low / field.Scales[i] is var low && value < low ? 2 * low - value : value)];

    /// <summary>In the plane, nested cycles alternate in stability, so each leads to its neighbours on both sides.</summary>
    private void FromBesideCycles()
    {
        const int MostNested = 12;
        // Of its diameter. The second finds a neighbour with which it is about to merge.
        const double Beside = 1e-2, JustBeside = 2e-4;
        for (int k = 0; k < Math.Min(known.Count, MostNested); k++)
        {
            Cycle cycle = known[k];
            double[] peak = new double[n];
            cycle.Mesh.ShapeOf(cycle.Source.U)(cycle.Extreme(0, 1).Time, peak);
            peak = field.Scaled(cycle.System.Field.Unscaled(peak));
            foreach (double offset in (double[])[Beside, -Beside, JustBeside, -JustBeside])
            {
                Try([peak[0] + offset * OrbitShape.Diameter(cycle.Source), peak[1]], forwards: !cycle.IsStable);
            }
        }
    }

    /// <summary>The cycle near one period of a run from a scaled state, at its least period.</summary>
    private Cycle? Solve(double[] state, double period, bool forwards = true)
    {
        CurvePoint? near = SimulatedTurn.From(field, model, state, period, forwards) is var (mesh, orbit)
            ? CycleSystem.Near(field, mesh, orbit, period, parameter, tolerance)
            : null;
        return CycleSystem.Once(near) is { } point ? new Cycle(point) : null;
    }

    /// <summary>The known cycle that is this one, which it becomes if there is none. Null unless it is isolated and persists.</summary>
    private Cycle? Keep(Cycle? cycle)
    {
        // A multiplier this near 1 means a family of closed orbits, as around a centre.
        const double Neutral = 1e-6;
        if (cycle is null || Array.Exists(cycle.LeadingLogMultipliers, value => value.Magnitude <= Neutral))
        {
            return null;
        }
        Cycle? same = Same(cycle);
        if (same is null && Persists(cycle.Source))
        {
            known.Add(same = cycle);
        }
        return same;
    }

    private Cycle? Same(Cycle cycle) => known.Find(other => CycleSystem.AreSame(other.Source, cycle.Source));

    /// <summary>Whether a run that nearly repeats has a cycle's period and lies near it, with no variable drifting away from it.</summary>
    private bool HeadsFor(Run run, Cycle cycle)
    {
        const double Outside = 1e-3;
        double[] state = run.Returns.Latest;
        // A forced model may stay at rest, and that cycle has no size.
        double reach = Math.Max(SameOrbit * OrbitShape.Diameter(cycle.Source), model.IsForced ? Outside : 0);
        bool IsNear() => model.IsForced
            ? cycle.System.StatesAt(cycle.Source.U, state[^1]).Any(there => field.Distance(there, state) < reach)
            : OrbitShape.DistanceTo(cycle.Source, state) < reach;
        bool DriftsAway(int i)
        {
            (double low, double high) = cycle.System.Extent(cycle.Source.U, i);
            double excess = state[i] - Math.Clamp(state[i], low - Outside, high + Outside);
            return field.Turn(i) == 0 && excess * run.Drift[i] > 0;
        }
        // A run that spirals onto a cycle first repeats itself after several turns.
        double turns = Math.Max(1, Math.Round(run.Period!.Value / cycle.Period));
        bool hasPeriod = Math.Abs(turns * cycle.Period / run.Period.Value - 1) < SamePeriod;
        return hasPeriod && IsNear() && (run.Fate == Fate.Periodic || !Enumerable.Range(0, n).Any(DriftsAway));
    }
}
