namespace Pacemaker;

/// <summary>The mean rate at which a small disturbance of a tissue run grows.</summary>
public sealed class TissueLyapunov
{
    // A disturbance may grow a good deal while it only aligns itself, so chaos needs more than a significant mean.
    private const double StandardErrors = 3, LeastGrowth = 1000;

    internal TissueLyapunov(Tissue tissue, double[] times, double[] growth)
    {
        (Tissue, Times, Growth) = (tissue, times, growth);
        (Exponent, StandardError) = Disturbance.Rate(times, growth);
    }

    /// <summary>The tissue.</summary>
    public Tissue Tissue { get; }

    /// <summary>The largest Lyapunov exponent, per unit of time.</summary>
    public double Exponent { get; }

    /// <summary>Its standard error, from ten equal stretches of the run.</summary>
    public double StandardError { get; }

    /// <summary>Whether the exponent is three standard errors above zero, and the disturbance grew at least a thousandfold.</summary>
    public bool IsChaotic => Exponent > StandardErrors * StandardError && Growth[^1] > Math.Log(LeastGrowth);

    /// <summary>The times at which the disturbance was measured.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The natural logarithm of its growth since the first of them.</summary>
    public IReadOnlyList<double> Growth { get; }

    /// <inheritdoc/>
    public override string ToString() =>
        $"Largest Lyapunov exponent {Exponent.Show(3)} ± {StandardError.Show(1)} from t = {Times[0].Show()} to {Times[^1].Show()}: "
        + (IsChaotic ? "chaotic." : "no evidence of chaos.");
}

/// <summary>Tests a tissue run for chaos.</summary>
public static class TissueChaos
{
    private const int Measurements = 20 * Disturbance.Parts;

    // Few enough that the disturbance neither overflows nor sinks below the stepper's tolerance.
    private const int StepsPerRenormalisation = 40;

    // A disturbance that has vanished is given this length, so that its logarithm and its reciprocal stay finite.
    private const double ShortestLength = 1e-150;

    /// <summary>
    /// Repeats the run together with its linearised equations, from a fixed pseudo-random disturbance. The time up to
    /// <paramref name="discard"/>, by default a fifth of the run, lets the pattern form and the disturbance align.
    /// </summary>
    /// <exception cref="InputException">The run crosses a jump in the rates that depends on the state, such as heav(v).</exception>
    public static TissueLyapunov Lyapunov(this TissueRun run, double? discard = null)
    {
        double end = run.FinalState.Time;
        double start = discard ?? end / 5;
        if (!(start >= 0 && start < end))
        {
            throw new InputException($"The time to discard, {start.Show()}, must be from 0 to before the end of the run, {end.Show()}.");
        }
        RequireNoJumps(run);
        Tissue tissue = run.Tissue, linearised = tissue.Linearised();
        TissueSimulation.RequireMemory(linearised, 1, run.Options);
        int n = tissue.Cell.Dimension, count = (int)tissue.Mesh.Count;
        static double Size((double Low, double High) range) => Math.Max(range.High, -range.Low) is > 0 and double size ? size : 1;
        double[] sizes = [.. Enumerable.Range(0, n).Select(run.Range).Select(Size)];
        var random = new Random(1);
        IEnumerable<double> noise = Enumerable.Range(0, n * count).Select(i => sizes[i / count] * (random.NextDouble() - 0.5));
        double[] state = [.. run.Frames[0].All, .. noise];
        var stepper = new TissueStepper(linearised, run.Options, 0, state, run.Replay.Sources);
        double[] times = ParameterRange.Vary("time", start, end).Values(Measurements + 1);
        Renormalise();
        return new TissueLyapunov(tissue, times, Disturbance.Follow(0, times, limit =>
        {
            stepper.Advance(limit, StepsPerRenormalisation);
            return (stepper.Time, Renormalise());
        }));

        // Brings the disturbance back to unit length, and returns the logarithm of the length that it had.
        double Renormalise()
        {
            Span<double> tangent = stepper.Read(state).AsSpan(n * count);
            double sum = 0;
            for (int i = 0; i < tangent.Length; i++)
            {
                double scaled = tangent[i] / sizes[i / count];
                sum += scaled * scaled;
            }
            double length = Math.Max(Math.Sqrt(sum), ShortestLength);
            foreach (ref double value in tangent)
            {
                value /= length;
            }
            for (int i = 0; i < n; i++)
            {
                stepper.Write(n + i, tangent.Slice(i * count, count));
            }
            return Math.Log(length);
        }
    }

    /// <summary>
    /// The stepper does not stop where each node crosses a jump, so the disturbance cannot be corrected there as it is in a cell.
    /// </summary>
    private static void RequireNoJumps(TissueRun run)
    {
        Model cell = run.Tissue.Cell;
        if (RateJumps.Of(cell) is not { } jumps)
        {
            return;
        }
        int count = (int)run.Tissue.Mesh.Count;
        double[] StateAt(TissueState frame, int node) => [.. Enumerable.Range(0, cell.Dimension).Select(i => frame.All[i * count + node])];
        foreach ((int k, TissueState frame) in run.Frames.Index())
        {
            Work.ThrowIfCancelled();
            for (int node = 0; node < count; node++)
            {
                // A jump lies between a node and its neighbour, or between its states in two frames.
                double[] here = StateAt(frame, node);
                double[][] others = [StateAt(frame, Math.Max(node - 1, 0)), StateAt(run.Frames[Math.Max(k - 1, 0)], node)];
                var crossed = others.SelectMany(other => jumps.Along(s => (frame.Time, here.Times(1 - s).AddScaled(s, other))));
                if (crossed.FirstOrDefault() is { } jump)
                {
                    throw new InputException(
                        $"The tissue of {cell.Name} has no Lyapunov exponent here: the rate of {cell.Variables[jump.Variable]} jumps at "
                        + $"{new NamedValues(cell.Variables, jump.State)}, which the run crosses. Write the jump as a steep sigmoid.");
                }
            }
        }
    }
}
