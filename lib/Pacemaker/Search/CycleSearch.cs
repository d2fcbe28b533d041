namespace Pacemaker.Search;

/// <summary>
/// Finds cycles by simulation at one value of the free parameter: forwards for stable ones and, in the plane, backwards for unstable ones.
/// A run that nearly repeats itself gives the guess, and collocation gives the cycle.
/// </summary>
/// <param name="field">The equations.</param>
/// <param name="parameter">The free parameter's fraction.</param>
/// <param name="tolerance">The mesh's tolerance.</param>
/// <param name="equilibria">The equilibria known there.</param>
/// <param name="cycles">The cycles known there.</param>
internal sealed partial class CycleSearch(ScaledField field, double parameter, double tolerance, IReadOnlyList<Equilibrium> equilibria, IReadOnlyList<Cycle> cycles)
{
    /// <summary>A run is on a known cycle if its period differs by less than this share, and it passes within this share of its diameter.</summary>
    private const double SamePeriod = 0.01, SameOrbit = 0.05;

    private const int MostSteps = 40_000;
    private const int MostPeaks = 300;

    /// <summary>A run that only looks for rest is given up after so many peaks.</summary>
    private const int PeaksBeforeRest = 5;

    /// <summary>A run this near an attracting equilibrium, in scaled variables, will stay there.</summary>
    private const double Captured = 1e-3;

    /// <summary>A run is first refined when it repeats itself to this fraction of a turn, and then each time it has settled so much further.</summary>
    private const double FirstCloseness = 3e-4, FurtherSettled = 15, LastCloseness = 1e-6;

    /// <summary>Most runs only have to reach an attractor that is known. One that must settle further goes on more closely.</summary>
    private static readonly SimulationOptions Rough = new() { Tolerance = 1e-5 }, Close = new() { Tolerance = 1e-6 };

    private readonly int n = field.Dimension;
    private readonly Model model = field.ModelAt([parameter]);

    /// <summary>They move to this search's own field, since searches run side by side and a field holds work space.</summary>
    private readonly List<Cycle> known = [.. cycles.Select(cycle => new Cycle(CycleSystem.In(field, cycle.Source, tolerance)))];

    /// <summary>Among tori or chaos every run nearly repeats itself, and none leads to a cycle.</summary>
    private int failuresLeft = 5;

    /// <summary>False where only the <see cref="Rests"/> are wanted.</summary>
    public bool SeeksCycles { get; init; } = true;

    /// <summary>The cycles that were not known.</summary>
    public List<Cycle> Found => known[cycles.Count..];

    /// <summary>The equilibria, not among those known, at which runs came to rest.</summary>
    public List<double[]> Rests { get; } = [];

    /// <summary>Whether a run forwards stayed bounded and neither came to rest nor repeated itself, as on a torus or in chaos.</summary>
    public bool HasUnsettledRun { get; private set; }

    /// <summary>In the plane, finds also the cycles too weak for a simulation to settle on. A diagram reaches those along their branches.</summary>
    public CycleSearch ScanReturnMaps()
    {
        foreach (Equilibrium centre in equilibria.Where(candidate => n == 2 && candidate.UnstableDirections != 1))
        {
            foreach ((double[] state, double period) in new ReturnMap(field, centre).FixedPoints())
            {
                Refine(state, period, forwards: true);
            }
        }
        return this;
    }

    /// <summary>Runs from one scaled state, both ways in time.</summary>
    public CycleSearch From(double[] start)
    {
        Try(start, forwards: true);
        Try(start, forwards: false);
        return this;
    }

    /// <summary>Runs from the initial state, from far away, and from beside each equilibrium and cycle that repels.</summary>
    public CycleSearch FromEveryStart()
    {
        const double FarAway = 2;
        double[] initial = field.Scaled(model.InitialState.ToArray());
        if (model.IsForced)
        {
            FromAveragedEquilibria();
        }
        Try(initial, forwards: true);
        // A large cycle may surround a rest state that holds the initial state in its basin.
        Try(initial.Plus(FarAway, Vectors.Generic(n).Normalised()), forwards: true);
        foreach (Equilibrium equilibrium in equilibria.Where(candidate => !candidate.IsStable || n == 2))
        {
            Leave(equilibrium);
        }
        // In the plane, nested cycles alternate in stability, so each leads to its neighbours on both sides.
        const int MostNested = 12;
        for (int k = 0; n == 2 && k < Math.Min(known.Count, MostNested); k++)
        {
            Cycle cycle = known[k];
            double[] peak = new double[n];
            cycle.Mesh.ShapeOf(cycle.Source.U)(cycle.Extreme(0, 1).Time, peak);
            peak = field.Scaled(cycle.System.Field.Unscaled(peak));
            // Of its diameter. The second finds a neighbour with which it is about to merge.
            const double Beside = 1e-2, JustBeside = 2e-4;
            foreach (double offset in (double[])[Beside, -Beside, JustBeside, -JustBeside])
            {
                Try([peak[0] + offset * OrbitShape.Diameter(cycle.Source), peak[1]], forwards: !cycle.IsStable);
            }
        }
        if (n > 2 && Drive.Driven(model) is [_, ..] driven)
        {
            FromKicks(driven);
        }
        return this;
    }

    /// <summary>Runs from random states around the known solutions. A variable keeps a sign that they share.</summary>
    public CycleSearch FromRandomStarts(Random random, int count)
    {
        const double Widening = 0.5;
        double[] initial = field.Scaled(model.InitialState.ToArray());
        double Draw(int i)
        {
            (double Low, double High)[] extents = [.. known.Select(cycle => cycle.System.Extent(cycle.Source.U, i))];
            double[] values = [initial[i], .. equilibria.Select(one => one.Point[i]), .. extents.SelectMany(extent => (double[])[extent.Low, extent.High])];
            double value = double.Lerp(values.Min() - Widening, values.Max() + Widening, random.NextDouble());
            return values.Min() >= 0 ? Math.Abs(value) : value;
        }
        for (int k = 0; k < count; k++)
        {
            Try([.. Enumerable.Range(0, n).Select(Draw)], forwards: true);
        }
        return this;
    }

    /// <summary>A run that creeps towards a loop of saddles can pass for a cycle, but its period is then set by the mesh.</summary>
    private static bool Persists(CurvePoint cycle)
    {
        const double Unmoved = 1e-4;
        return CycleSystem.Refined(cycle) is { } again && Math.Abs(again.U[^2] - cycle.U[^2]) < Unmoved;
    }

    private void Leave(Equilibrium equilibrium)
    {
        // Of the way to the nearest other equilibrium.
        const double OffFocus = 0.05, OffSaddle = 1e-4;
        double room = equilibria.Select(other => other == equilibrium ? 0.5 : Vectors.Distance(other.Point, equilibrium.Point)).Min();
        double[] state = equilibrium.Point[..n];
        if (equilibrium.UnstableDirections != 1)
        {
            Try(state.Plus(OffFocus * room, Vectors.Generic(n).Normalised()), forwards: !equilibrium.IsStable);
            return;
        }
        // A cycle that has just left a homoclinic orbit is reached only from close to the saddle's manifolds.
        foreach (bool forwards in n == 2 ? [true, false] : (bool[])[true])
        {
            double[] along = Eigen.RealVector(field.JacobianAt(equilibrium.Point), equilibrium.Eigenvalues[forwards ? 0 : 1].Real);
            TryManifold(state.Plus(OffSaddle * room, along), forwards);
            TryManifold(state.Plus(-OffSaddle * room, along), forwards);
        }
    }

    /// <summary>A manifold often lies where a species is absent. Rounding must not lift it off, and along a line it leads to no cycle.</summary>
    private void TryManifold(double[] start, bool forwards)
    {
        const double Speck = 1e-30;
        start = Array.ConvertAll(start, value => Math.Abs(value) < Speck ? 0 : value);
        bool isOnLine = n == 2 && !field.HasAngles && start.Zip(field.RatesAt([.. start, parameter])).Contains((0, 0));
        if (!isOnLine)
        {
            Try(start, forwards);
        }
    }

    private void Try(double[] start, bool forwards, PeakRecord? peaks = null)
    {
        // Backwards in time a cell's gates run away within a few steps, and then only crawl on.
        const double ReachForwards = 1000, ReachBackwards = 20;
        var flow = new Flow(model, field.Unscaled(start), field.HasAngles ? Close : Rough);
        peaks ??= new PeakRecord(field);
        double[] state = field.Wrap([.. start]), previous = [.. state];
        double limit = forwards ? ScaledField.Forever : -ScaledField.Forever, closeness = FirstCloseness;
        double reach = (forwards ? ReachForwards : ReachBackwards) * (1 + Vectors.Norm(start));
        Equilibrium[] attractors = [.. equilibria.Where(one => one.UnstableDirections == (forwards ? 0 : n))];
        for (int step = 0; step < MostSteps && failuresLeft > 0 && peaks.Count < MostPeaks && flow.Time != limit; step++)
        {
            if (field.Budget.IsSpent || !field.Step(flow, field.Horizon(flow, limit)))
            {
                return;
            }
            (previous, state) = (state, previous);
            for (int i = 0; i < state.Length; i++)
            {
                state[i] = flow.State[i] / field.Scales[i];
            }
            if (Vectors.Norm(field.Wrap(state)) > reach || IsCaptured(state, attractors))
            {
                return;
            }
            if (!peaks.Passes(flow, field.Distance(state, previous)))
            {
                continue;
            }
            if (LeadsToNoCycle(peaks, attractors, forwards))
            {
                return;
            }
            if (!SeeksCycles || peaks.Period(closeness) is not { } period)
            {
                continue;
            }
            if (IsOnKnownCycle(peaks.Latest, period, forwards))
            {
                return;
            }
            bool isTooLong = model.IsForced && Math.Round(period * model.ForcingFrequency / Math.Tau) > Subharmonics;
            if (isTooLong || (n == 2 && peaks.IsLeaving))
            {
                continue;
            }
            // Newton's method may fail, or fall onto a close neighbour of the other stability, until the run has settled further.
            closeness /= FurtherSettled;
            if (Refine(peaks.Latest, period, forwards)?.IsStable == forwards || closeness < LastCloseness)
            {
                return;
            }
            flow = new Flow(model, flow.State, Close, flow.Time);
        }
        if (forwards)
        {
            NoteEnd(state);
        }
        if (forwards && model.IsForced && field.Ranges[0] != ScaledField.Unused && Nearby.Count == 0)
        {
            SeekLockings(peaks);
        }
    }

    private bool LeadsToNoCycle(PeakRecord peaks, Equilibrium[] attractors, bool forwards) => peaks.IsAtPole
        || (!SeeksCycles && peaks.Count > PeaksBeforeRest)
        || Array.Exists(attractors, focus => peaks.IsSpirallingInto(focus, focus.Eigenvalues[forwards ? 0 : n - 1].Real));

    private bool IsOnKnownCycle(double[] state, double period, bool forwards) =>
        known.Exists(cycle => cycle.IsStable == forwards && Resembles(cycle, state, period));

    private void NoteEnd(double[] state)
    {
        if (new RootFinder(field).Converge([.. state, parameter]) is not ({ } root, bool isSimple) || field.Distance(state, root) > 100 * Captured)
        {
            HasUnsettledRun |= n > 2 || field.Periods is [> 0, > 0];
        }
        else if (isSimple && !equilibria.Select(one => one.Point).Concat(Rests).Any(other => EquilibriumSearch.AreSame(other, root)))
        {
            Rests.Add(root);
        }
    }

    private bool IsCaptured(double[] state, Equilibrium[] attractors)
    {
        foreach (Equilibrium equilibrium in attractors)
        {
            if (field.Distance(state, equilibrium.Point) < Captured)
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>The cycle near one turn of a run, if there is one. It is added to those known if it is new.</summary>
    private Cycle? Refine(double[] state, double period, bool forwards)
    {
        CurvePoint? near = SimulatedTurn.From(field, model, state, period, forwards) is var (mesh, orbit)
            ? CycleSystem.Near(field, mesh, orbit, period, parameter, tolerance)
            : null;
        // A run that spirals onto a cycle first repeats itself after several turns.
        if (CycleSystem.Once(near) is not { } point)
        {
            failuresLeft -= n > 2 ? 1 : 0;
            return null;
        }
        var cycle = new Cycle(point);
        // In chaos, which unstable cycle a run meets is chance.
        bool isChance = n > 2 && !cycle.IsStable;
        failuresLeft -= isChance ? 1 : 0;
        if (!isChance)
        {
            Keep(cycle);
        }
        return cycle;
    }

    private void Keep(Cycle cycle)
    {
        // A multiplier this near 1 means a family of closed orbits, as around a centre.
        const double Neutral = 1e-6;
        bool isIsolated = Array.TrueForAll(cycle.LeadingLogMultipliers, value => value.Magnitude > Neutral);
        if (isIsolated && !known.Exists(other => CycleSystem.AreSame(other.Source, cycle.Source)) && Persists(cycle.Source))
        {
            known.Add(cycle);
        }
    }

    /// <summary>Whether a run that nearly repeats itself is on its way to a cycle.</summary>
    private bool Resembles(Cycle cycle, double[] state, double period)
    {
        if (model.IsForced)
        {
            return ResemblesForced(cycle, state, period);
        }
        double reach = SameOrbit * OrbitShape.Diameter(cycle.Source);
        return Math.Abs(cycle.Period / period - 1) < SamePeriod
            && Enumerable.Range(0, cycle.Mesh.Intervals).Any(knot => field.Distance(OrbitShape.StateAt(cycle.Source, knot), state) < reach);
    }
}
