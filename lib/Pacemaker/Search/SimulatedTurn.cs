namespace Pacemaker.Search;

/// <summary>One period of a run, on a mesh that resolves it: the guess from which collocation finds a cycle.</summary>
internal static class SimulatedTurn
{
    private const int MostSteps = 40_000;

    /// <summary>Null if the run fails before the period is over.</summary>
    public static (TimeMesh Mesh, Shape Orbit)? From(ScaledField field, Model model, double[] state, double period, bool forwards)
    {
        var flow = new Flow(model, field.Unscaled(state), new SimulationOptions { Tolerance = 1e-8 });
        var steps = new List<double> { 0 };
        var pieces = new List<double[]>();
        double end = forwards ? period : -period;
        while (flow.Time != end && field.Step(flow, field.Horizon(flow, end)) && steps.Count < MostSteps)
        {
            steps.Add(Math.Abs(flow.Time) / period);
            pieces.Add([.. flow.Stepper.Interpolant]);
        }
        if (steps[^1] != 1)
        {
            return null;
        }
        void Orbit(double time, Span<double> scaled)
        {
            double along = forwards ? time : 1 - time;
            int found = steps.BinarySearch(along);
            int k = Math.Min(found >= 0 ? found : ~found - 1, pieces.Count - 1);
            Stepper.Interpolate(pieces[k], (along - steps[k]) / (steps[k + 1] - steps[k]), scaled);
            field.Scale(scaled);
        }
        double[] times = forwards ? [.. steps] : [.. steps.Select(time => 1 - time).Reverse()];
        TimeMesh mesh = TimeMesh.Like(field.Dimension, times, Math.Clamp(times.Length / 3, 2 * TimeMesh.Block, TimeMesh.MostIntervals));
        return (mesh, Orbit);
    }
}
