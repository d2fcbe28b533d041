namespace Pacemaker;

/// <summary>
/// Finds cycles by simulation: forwards for stable ones and, in the plane, backwards for unstable ones.
/// A run that nearly repeats itself gives the guess, and collocation gives the cycle.
/// </summary>
internal sealed class CycleSearch
{
    private const int MostSteps = 40_000;
    private const int MostPeaks = 300;
    private const int MostPeaksPerPeriod = 40;

    private readonly ScaledField field;
    private readonly double parameter;
    private readonly double tolerance;
    private readonly Model model;
    private readonly IReadOnlyList<Equilibrium> equilibria;
    private readonly List<Cycle> known;

    private CycleSearch(ScaledField field, double parameter, double tolerance, IReadOnlyList<Equilibrium> equilibria, IEnumerable<Cycle> known) =>
        (this.field, this.parameter, this.tolerance, model, this.equilibria, this.known) = (field, parameter, tolerance, field.ModelAt([parameter]), equilibria, [.. known]);

    /// <summary>The cycles at one value of the free parameter that are not among those <paramref name="known"/> there. Given a scaled start, it tries that alone.</summary>
    public static List<Cycle> Run(ScaledField field, double parameter, double tolerance, IReadOnlyList<Equilibrium> equilibria, IReadOnlyList<Cycle> known, double[]? start = null)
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
            double[] away = Vectors.Generic(n).Normalised().Times(0.05 * room);
            foreach (int side in equilibrium.UnstableDirections == 1 ? [1, -1] : (int[])[1])
            {
                Try(equilibrium.Point[..n].AddScaled(side, away), forwards: !equilibrium.IsStable);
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
        var peaks = new List<(double Time, double[] State, double Travelled)>();
        double[] state = [.. start], previous = [.. start];
        double limit = forwards ? 1e15 : -1e15, travelled = 0, climb = 0, reach = 1e3 * (1 + Vectors.Norm(start));
        for (int step = 0; step < MostSteps && peaks.Count < MostPeaks && flow.Time != limit && flow.Step(limit); step++)
        {
            (previous, state) = (state, previous);
            for (int i = 0; i < state.Length; i++)
            {
                state[i] = flow.State[i] / field.Scales[i];
            }
            // Backwards in time a cell's gates run away within a few steps, and then only crawl on.
            if (Vectors.Norm(state) > (forwards ? reach : 0.02 * reach) || IsCaptured(state, forwards))
            {
                return;
            }
            travelled += Vectors.Distance(state, previous);
            double before = climb;
            climb = Climb(flow.Stepper.Slope);
            if (before > 0 && climb <= 0)
            {
                peaks.Add(Peak(flow, before, climb, travelled));
                if (Recurrence(peaks) is { } period && Refine(peaks[^1].State, period, forwards))
                {
                    return;
                }
            }
        }
    }

    /// <summary>The rate of a mixture of the variables, so that some variable's oscillation always shows in it.</summary>
    private double Climb(ReadOnlySpan<double> rates)
    {
        double sum = 0;
        for (int i = 0; i < rates.Length; i++)
        {
            sum += rates[i] / field.Scales[i] * (i == 0 ? 1 : 0.01);
        }
        return sum;
    }

    private (double Time, double[] State, double Travelled) Peak(Flow flow, double before, double after, double travelled)
    {
        double[] state = new double[field.Dimension];
        double ClimbAt(double time)
        {
            flow.Stepper.Interpolate(time, state);
            return Climb(field.Unscaled(field.RatesAt([.. field.Scaled(state), parameter])));
        }
        double start = flow.Stepper.PreviousTime;
        return (Roots.Between(ClimbAt, start, before, flow.Time, after, 1e-3 * Math.Abs(flow.Time - start)), field.Scaled(state), travelled);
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

    /// <summary>The shortest time after which the latest peak nearly repeats an earlier one, once any repeats closely.</summary>
    private static double? Recurrence(List<(double Time, double[] State, double Travelled)> peaks)
    {
        double? shortest = null;
        for (int lag = 1; lag < Math.Min(peaks.Count, MostPeaksPerPeriod + 1); lag++)
        {
            double loop = (peaks[^1].Travelled - peaks[^(lag + 1)].Travelled) / lag, miss = Vectors.Distance(peaks[^1].State, peaks[^(lag + 1)].State) / loop;
            shortest ??= miss < 2e-3 ? Math.Abs(peaks[^1].Time - peaks[^(lag + 1)].Time) : null;
            if (miss < 3e-4 && loop > 1e-5)
            {
                return shortest;
            }
        }
        return null;
    }

    /// <summary>Whether the run is done with: it has reached a cycle, new or known, or is creeping where there is none.</summary>
    private bool Refine(double[] state, double period, bool forwards)
    {
        if (known.Exists(cycle => cycle.IsStable == forwards && Math.Abs(cycle.Period / period - 1) < 0.01 && Passes(cycle, state)))
        {
            return true;
        }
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
        if (steps[^1] == 1
            && Once(CycleSystem.Near(field, TimeMesh.Like(field.Dimension, times, Math.Clamp(times.Length / 2, 16, TimeMesh.MostIntervals)), Orbit, period, parameter, tolerance)) is { } point
            && !known.Exists(cycle => Vectors.Distance(cycle.Source.Signature, point.Signature) < 1e-4 * (1 + Vectors.Norm(point.Signature))))
        {
            var cycle = new Cycle(point);
            // A multiplier of 1 means a family of closed orbits, as around a centre, and no limit cycle.
            bool isIsolated = Array.TrueForAll(cycle.LogMultipliers, value => value.Magnitude > 1e-6);
            // Chaos passes close to endless unstable cycles, and which of them a run meets is chance.
            known.AddRange(isIsolated && (field.Dimension == 2 || cycle.IsStable) ? [cycle] : []);
        }
        return true;
    }

    /// <summary>A run that spirals onto a cycle first repeats itself after several turns, and a cycle run several times solves the same equations.</summary>
    private static CurvePoint? Once(CurvePoint? cycle) =>
        cycle is not null && Enumerable.Range(2, MostPeaksPerPeriod).Reverse().FirstOrDefault(turns => OrbitShape.Asymmetry(cycle, turns) < 1e-4 * OrbitShape.Amplitude(cycle)) is > 0 and int most
            ? CycleSystem.Part(cycle, most)
            : cycle;

    private static bool Passes(Cycle cycle, double[] state)
    {
        double reach = 0.05 * cycle.Mesh.Diameter(cycle.Source.U);
        return Enumerable.Range(0, cycle.Mesh.Intervals).Any(knot => Vectors.Distance(cycle.Mesh.StateAtKnot(cycle.Source.U, knot), state) < reach);
    }
}
