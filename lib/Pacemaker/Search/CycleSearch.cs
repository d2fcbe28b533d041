namespace Pacemaker;

/// <summary>
/// Finds cycles by simulation: forwards for stable ones and, in the plane, backwards for unstable ones.
/// A run that nearly repeats itself gives the guess, and collocation gives the cycle.
/// </summary>
internal sealed class CycleSearch
{
    private const int MostSteps = 40_000;
    private const int MostPeaks = 300;

    private readonly ScaledField field;
    private readonly double parameter;
    private readonly double tolerance;
    private readonly Model model;
    private readonly IReadOnlyList<Equilibrium> equilibria;
    private readonly List<Cycle> known;

    /// <summary>Among tori or chaos every run nearly repeats itself, and none leads to a cycle.</summary>
    private int failuresLeft = 5;

    private CycleSearch(ScaledField field, double parameter, double tolerance, IReadOnlyList<Equilibrium> equilibria, IEnumerable<Cycle> known)
    {
        (this.field, this.parameter, this.tolerance) = (field, parameter, tolerance);
        (model, this.equilibria, this.known) = (field.ModelAt([parameter]), equilibria, [.. known]);
    }

    /// <summary>
    /// The cycles at one value of the free parameter that are not among those <paramref name="known"/> there. Given a scaled start, it tries that alone.
    /// </summary>
    public static List<Cycle> Run(
        ScaledField field, double parameter, double tolerance, IReadOnlyList<Equilibrium> equilibria, IReadOnlyList<Cycle> known, double[]? start = null)
    {
        var search = new CycleSearch(field, parameter, tolerance, equilibria, known);
        if (start is not null)
        {
            search.Try(start, forwards: true);
            search.Try(start, forwards: false);
        }
        else if (field.Dimension > 1)
        {
            search.TryEveryStart();
        }
        return search.known[known.Count..];
    }

    /// <summary>
    /// As <see cref="Run"/>, and in the plane also the cycles too weak for a simulation to settle on. A diagram reaches those along their branches.
    /// </summary>
    public static List<Cycle> Thorough(ScaledField field, double tolerance, IReadOnlyList<Equilibrium> equilibria)
    {
        var search = new CycleSearch(field, 0, tolerance, equilibria, []);
        foreach (Equilibrium centre in equilibria.Where(candidate => field.Dimension == 2 && candidate.UnstableDirections != 1))
        {
            foreach ((double[] state, double period) in new ReturnMap(field, centre).FixedPoints())
            {
                search.Refine(state, period, forwards: true);
            }
        }
        return [.. search.known, .. Run(field, 0, tolerance, equilibria, search.known)];
    }

    private void TryEveryStart()
    {
        int n = field.Dimension;
        double[] initial = field.Scaled(model.InitialState.ToArray());
        Try(initial, forwards: true);
        // A large cycle may surround a rest state that holds the initial state in its basin.
        Try(initial.Plus(2, Vectors.Generic(n).Normalised()), forwards: true);
        foreach (Equilibrium equilibrium in equilibria.Where(candidate => !candidate.IsStable || n == 2))
        {
            double room = equilibria.Select(other => other == equilibrium ? 0.5 : Vectors.Distance(other.Point, equilibrium.Point)).Min();
            if (equilibrium.UnstableDirections != 1)
            {
                Try(equilibrium.Point[..n].AddScaled(0.05 * room, Vectors.Generic(n).Normalised()), forwards: !equilibrium.IsStable);
                continue;
            }
            // A cycle that has just left a homoclinic orbit is reached only from close to the saddle's manifolds.
            foreach (bool forwards in n == 2 ? [true, false] : (bool[])[true])
            {
                double[] along = Eigen.RealVector(field.JacobianAt(equilibrium.Point), equilibrium.Eigenvalues[forwards ? 0 : 1].Real);
                Try(equilibrium.Point[..n].AddScaled(1e-4 * room, along), forwards);
                Try(equilibrium.Point[..n].AddScaled(-1e-4 * room, along), forwards);
            }
        }
        // In the plane, nested cycles alternate in stability, so each leads to its neighbours on both sides.
        for (int k = 0; n == 2 && k < Math.Min(known.Count, 12); k++)
        {
            Cycle cycle = known[k];
            (double time, _) = cycle.Extreme(0, 1);
            double[] peak = field.Scaled(cycle.At(time * cycle.Period).ToArray());
            foreach (double offset in (double[])[1e-2, -1e-2, 2e-4, -2e-4])
            {
                Try([peak[0] + offset * cycle.Mesh.Diameter(cycle.Source.U), peak[1]], forwards: !cycle.IsStable);
            }
        }
    }

    private void Try(double[] start, bool forwards)
    {
        Work.ThrowIfCancelled();
        var flow = new Flow(model, field.Unscaled(start), new SimulationOptions { Tolerance = 1e-6 });
        var peaks = new PeakRecord(field, parameter);
        double[] state = [.. start], previous = [.. start];
        double limit = forwards ? 1e15 : -1e15, closeness = 3e-4;
        // Backwards in time a cell's gates run away within a few steps, and then only crawl on.
        double reach = (forwards ? 1000 : 20) * (1 + Vectors.Norm(start));
        for (int step = 0; step < MostSteps && failuresLeft > 0 && peaks.Count < MostPeaks && flow.Time != limit && flow.Step(limit); step++)
        {
            (previous, state) = (state, previous);
            for (int i = 0; i < state.Length; i++)
            {
                state[i] = flow.State[i] / field.Scales[i];
            }
            if (Vectors.Norm(state) > reach || IsCaptured(state, forwards))
            {
                return;
            }
            if (!peaks.Passes(flow, Vectors.Distance(state, previous)) || peaks.Period(closeness) is not { } period)
            {
                continue;
            }
            if (known.Exists(cycle => cycle.IsStable == forwards && Math.Abs(cycle.Period / period - 1) < 0.01 && Passes(cycle, peaks.Latest)))
            {
                return;
            }
            if (field.Dimension == 2 && peaks.IsLeaving)
            {
                continue;
            }
            // Newton's method may fail, or fall onto a close neighbour of the other stability, until the run has settled further.
            closeness /= 15;
            if (Refine(peaks.Latest, period, forwards)?.IsStable == forwards || closeness < 1e-6)
            {
                return;
            }
        }
    }

    private bool IsCaptured(double[] state, bool forwards)
    {
        foreach (Equilibrium equilibrium in equilibria)
        {
            if (equilibrium.UnstableDirections == (forwards ? 0 : state.Length) && Vectors.Distance(state, equilibrium.Point) < 1e-3)
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>The cycle near one turn of a run, if there is one. It is added to those known if it is new.</summary>
    private Cycle? Refine(double[] state, double period, bool forwards)
    {
        var flow = new Flow(model, field.Unscaled(state), new SimulationOptions { Tolerance = 1e-8 });
        var steps = new List<double> { 0 };
        var pieces = new List<double[]>();
        for (double end = forwards ? period : -period; flow.Time != end && flow.Step(end) && steps.Count < MostSteps;)
        {
            steps.Add(Math.Abs(flow.Time) / period);
            pieces.Add([.. flow.Stepper.Interpolant]);
        }
        void Orbit(double time, Span<double> scaled)
        {
            double along = forwards ? time : 1 - time;
            int found = steps.BinarySearch(along), k = Math.Min(found >= 0 ? found : ~found - 1, pieces.Count - 1);
            Stepper.Interpolate(pieces[k], (along - steps[k]) / (steps[k + 1] - steps[k]), scaled);
            field.Scaled(scaled.ToArray()).CopyTo(scaled);
        }
        double[] times = forwards ? [.. steps] : [.. steps.Select(time => 1 - time).Reverse()];
        TimeMesh Mesh() => TimeMesh.Like(field.Dimension, times, Math.Clamp(times.Length / 3, 16, TimeMesh.MostIntervals));
        if (steps[^1] != 1 || Once(CycleSystem.Near(field, Mesh(), Orbit, period, parameter, tolerance)) is not { } point)
        {
            failuresLeft -= field.Dimension > 2 ? 1 : 0;
            return null;
        }
        var cycle = new Cycle(point);
        failuresLeft -= field.Dimension > 2 && !cycle.IsStable ? 1 : 0;
        // A multiplier of 1 means a family of closed orbits, as around a centre. In chaos, which unstable cycle a run meets is chance.
        bool isIsolated = Array.TrueForAll(cycle.LogMultipliers, value => value.Magnitude > 1e-6);
        if (isIsolated && (field.Dimension == 2 || cycle.IsStable) && !known.Exists(other => CycleSystem.AreSame(other.Source, point)))
        {
            known.Add(cycle);
        }
        return cycle;
    }

    /// <summary>A run that spirals onto a cycle first repeats itself after several turns, and a cycle run several times solves the same equations.</summary>
    private static CurvePoint? Once(CurvePoint? cycle)
    {
        for (int turns = PeakRecord.MostPerPeriod; cycle is not null && turns > 1; turns--)
        {
            if (OrbitShape.Asymmetry(cycle, turns) < 1e-4 * OrbitShape.Amplitude(cycle))
            {
                return CycleSystem.Part(cycle, turns);
            }
        }
        return cycle;
    }

    private static bool Passes(Cycle cycle, double[] state)
    {
        double reach = 0.05 * cycle.Mesh.Diameter(cycle.Source.U);
        return Enumerable.Range(0, cycle.Mesh.Intervals).Any(knot => Vectors.Distance(cycle.Mesh.StateAtKnot(cycle.Source.U, knot), state) < reach);
    }
}
