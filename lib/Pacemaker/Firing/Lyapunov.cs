namespace Pacemaker;

/// <summary>The test for chaos.</summary>
public static class Lyapunov
{
    // Far below the scatter of any window's mean.
    private const double Tolerance = 1e-7;

    /// <summary>
    /// The largest Lyapunov exponent over the window from <paramref name="discard"/> to <paramref name="until"/>, of the run from time 0
    /// or the file's <c>t0</c>. The rates may jump, but a model with resets is refused.
    /// </summary>
    /// <exception cref="ComputationException">The solution blows up, or slides along a jump in its rates.</exception>
    public static GrowthRate LyapunovExponent(this Model model, double discard, double until)
    {
        double start = model.Notes.Start;
        if (!(discard >= Math.Min(start, 0) && Math.Max(discard, start) < until && double.IsFinite(until)))
        {
            throw new InputException(
                $"The window must go from a time of at least {start.Show()} to a later, finite one, "
                + $"not from {discard.Show()} to {until.Show()}.");
        }
        model.RequireNoResets("Lyapunov exponent");
        int n = model.Dimension;
        // A direction with no pattern lies in no invariant subspace of a symmetric model. The growth starts at 1, to have a size for error
        // control.
        double[] state = [.. model.InitialState.Span, .. Enumerable.Range(1, n).Select(i => 1 + Math.Sin(i) / 2), 1];
        Model linearised = Disturbance.Linearised(model, keepsLength: true).StartingAt(state);
        var flow = new Flow(linearised, state, new SimulationOptions { Tolerance = Tolerance }, start);
        RateJumps? jumps = RateJumps.Of(model);
        double[] times = ParameterRange.Vary("time", Math.Max(discard, start), until).Values(Disturbance.Parts + 1);
        return Disturbance.Rate(times, Disturbance.Follow(start, times, limit =>
        {
            double before = flow.State[^1];
            if (!flow.Step(limit))
            {
                throw flow.Failure();
            }
            return (flow.Time, flow.State[^1] - before + (jumps is null ? 0 : CrossJumps(jumps, flow.Stepper, n)));
        }));
    }

    /// <summary>
    /// Corrects the disturbance for the jumps in the last step, which error control has made very short if it holds one.
    /// Returns the logarithm of the growth that they cause.
    /// </summary>
    private static double CrossJumps(RateJumps jumps, Stepper step, int n)
    {
        (double, double[]) At(double fraction)
        {
            double[] point = [.. step.State];
            if (fraction < 1)
            {
                Stepper.Interpolate(step.Interpolant, fraction, point);
            }
            return (double.Lerp(step.PreviousTime, step.Time, fraction), point[..n]);
        }
        RateJumps.Jump[] crossed = [.. jumps.Along(At)];
        if (crossed.Length == 0)
        {
            return 0;
        }
        double[] change = step.State[n..^1];
        double length = Vectors.Norm(change);
        Array.ForEach(crossed, jump => jumps.Deflect(jump, change));
        double growth = Vectors.Norm(change) / length;
        if (growth == 0)
        {
            throw new ComputationException(
                $"The Lyapunov exponent is minus infinity: at t = {step.Time.Show()} a jump in the rates merges neighbouring solutions.");
        }
        step.Start(step.Time, [.. step.State.AsSpan(0, n), .. change.Times(1 / growth), step.State[^1]]);
        return Math.Log(growth);
    }
}
