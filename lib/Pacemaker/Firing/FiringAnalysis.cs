namespace Pacemaker;

/// <summary>Spike trains of a model, at one point or over a grid of parameter values.</summary>
public static class FiringAnalysis
{
    /// <summary>Runs the model through the whole window, and classes its spikes.</summary>
    /// <exception cref="ComputationException">The solution blows up; the message says when, and in which variable.</exception>
    public static SpikeTrain Firing(this Model model, Spike spike, FiringOptions? options = null)
    {
        FiringPlan plan = FiringPlan.For(model, spike, options);
        SimulationOptions method = options?.Step is { } step ? new() { Method = IntegrationMethod.RungeKutta4, Step = step } : new();
        var flow = new Flow(model, model.InitialState.Span, method, plan.Start);
        // Adaptive steps do not blur spike times, whatever the file's dt.
        var judge = new FiringJudge(options?.Step is null ? plan with { Step = 0 } : plan, mayStopEarly: false);
        FiringPattern pattern = Follow(flow, plan, judge, fraction => Work.Report("simulating", fraction));
        return pattern.Class != FiringClass.BlownUp ? new SpikeTrain(model, judge.Spikes, pattern) : throw flow.Failure();
    }

    /// <summary>Classes the firing along one axis, with a point in each SIMD lane of each core.</summary>
    public static FiringSweep Sweep(this Model model, Spike spike, SweepAxis axis, FiringOptions? options = null) =>
        new(new SweepJob(model, spike, [axis], options));

    /// <summary>Classes the firing over a grid.</summary>
    public static FiringSweep Sweep(this Model model, Spike spike, SweepAxis x, SweepAxis y, FiringOptions? options = null) =>
        new(new SweepJob(model, spike, [x, y], options));

    /// <summary>Classes the firing at scattered points, exactly as a sweep would. Each point has a value for each name.</summary>
    public static IReadOnlyList<FiringPattern> FiringAt(
        this Model model,
        Spike spike,
        IReadOnlyList<string> names,
        IEnumerable<IReadOnlyList<double>> points,
        FiringOptions? options = null)
    {
        double[][] values = [.. points.Select(point => point.Count == names.Count && point.All(double.IsFinite)
            ? point.ToArray()
            : throw new InputException($"Each point needs a finite value for each of {string.Join(", ", names)}."))];
        var patterns = new FiringPattern[values.Length];
        new SweepRunner(model, names, FiringPlan.For(model, spike, options))
            .Run(Enumerable.Range(0, values.Length), values.Length, point => values[point], (point, pattern) => patterns[point] = pattern);
        return patterns;
    }

    /// <summary>An axis of a sweep, as in <c>Vary("Iext", 0.3, 0.7).Points(200)</c>.</summary>
    public static SweepAxis Points(this ParameterRange range, int count) => new(range, count);

    /// <summary>Steps a flow until the judge has a verdict.</summary>
    internal static FiringPattern Follow(Flow flow, FiringPlan plan, FiringJudge judge, Action<double> progress)
    {
        double[] state = new double[flow.State.Length];
        double Height(double time, double[] x) => x[plan.Variable] - plan.Threshold;
        for (int checkpoint = 1; ; checkpoint++)
        {
            double fraction = (double)checkpoint / FiringPlan.Checkpoints, time = plan.PartWay(fraction, plan.Until);
            while (flow.Time < time)
            {
                if (!flow.Step(plan.Until))
                {
                    return new FiringPattern(FiringClass.BlownUp);
                }
                // An interpolant's first row is the state at the start of its step, after any reset.
                if (Height(0, flow.Stepper.Interpolant) < 0 && Height(0, flow.State) >= 0)
                {
                    judge.AddSpike(flow.Stepper.Locate(Height));
                }
                Work.ThrowIfCancelled();
            }
            flow.Stepper.Interpolate(time, state);
            progress(fraction);
            if (judge.Check(time, state) is { } pattern)
            {
                return pattern;
            }
        }
    }
}
