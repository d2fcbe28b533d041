namespace Pacemaker.Firing;

/// <summary>
/// Classes many points on all cores. A lane takes the next point when its own has settled. Every point is looked at after the
/// same numbers of its own steps, so its result does not depend on its lane, its thread or the other points.
/// </summary>
internal sealed class SweepRunner
{
    // For a model with inputs in t. It is tighter than what a fixed step of dt usually gives.
    private const double Tolerance = 1e-7;

    private readonly Model model;
    private readonly IReadOnlyList<string> varied;
    private readonly FiringPlan plan;

    public SweepRunner(Model model, IReadOnlyList<string> varied, FiringPlan plan)
    {
        (this.varied, this.plan) = (Spelt(model, varied), plan);
        this.model = model.WithoutIdleTerms(this.varied);
    }

    public int Threads { get; init; } = Environment.ProcessorCount;

    public int Width { get; init; } = Kernel.NativeWidth;

    /// <summary>A reset, a jump in time or a pulse decides where a step must end, which lanes cannot do apart.</summary>
    private bool NeedsOwnSteps =>
        model.Equations.Resets.Count > 0 || (model.Equations.UsesTime && !TimeInputs.Of(model.Equations).IsHarmonic);

    /// <summary>
    /// Whether the rules of release 0.1.0 may have given this verdict wrongly. They could take firing for rest, wait on a variable that
    /// drives nothing, and step over the peak of a gated input.
    /// </summary>
    public bool Doubts(FiringPattern stored) =>
        stored.Class is FiringClass.Rest or FiringClass.Undecided || (NeedsOwnSteps && TimeInputs.Of(model.Equations).GatesAnInput);

    /// <summary>The names as the model spells them. Each must be a parameter, or a variable whose initial value is to vary.</summary>
    public static string[] Spelt(Model model, IReadOnlyList<string> names)
    {
        string[] known = [.. model.Parameters.Names, .. model.Variables];
        string[] spelt = [.. names.Select(name => known[model.ValueIndex(name)])];
        return spelt.Distinct().Count() == spelt.Length
            ? spelt
            : throw new InputException($"The names to vary must differ, not be {string.Join(" and ", names)}.");
    }

    /// <summary>
    /// Classes <paramref name="count"/> numbered points. Calls of <paramref name="finished"/> never overlap, and come in any order.
    /// </summary>
    public void Run(IEnumerable<int> points, int count, Func<int, double[]> valuesOf, Action<int, FiringPattern> finished)
    {
        var gate = new Lock();
        using IEnumerator<int> queue = points.GetEnumerator();
        int threads = Math.Clamp(count, 1, Threads);
        int done = 0;
        bool hasFailed = false;
        int? Next()
        {
            lock (gate)
            {
                return !hasFailed && queue.MoveNext() ? queue.Current : null;
            }
        }
        void Finish(int point, FiringPattern pattern)
        {
            lock (gate)
            {
                finished(point, pattern);
                Work.Report("sweeping", ++done / (double)count);
            }
        }
        Work.InParallel(Enumerable.Range(0, threads), thread =>
        {
            try
            {
                if (NeedsOwnSteps)
                {
                    RunSingly(Next, valuesOf, Finish);
                }
                else
                {
                    RunInLanes((count - 1) / threads + 1, Next, valuesOf, Finish);
                }
                return thread;
            }
            catch
            {
                hasFailed = true;
                throw;
            }
        });
    }

    // A forced model may do anything later on, however still it is now.
    private FiringJudge NewJudge() => new(plan, mayStopEarly: !model.Equations.UsesTime);

    private void RunInLanes(int share, Func<int?> next, Func<int, double[]> valuesOf, Action<int, FiringPattern> finish)
    {
        var stepper = new LaneStepper(model, varied, plan, Width);
        var lanes = new List<(int Point, FiringJudge Judge)>();
        double[] state = new double[model.Dimension];
        while (true)
        {
            while (lanes.Count < Math.Min(LaneStepper.Capacity, share) && next() is { } point)
            {
                stepper.Start(lanes.Count, valuesOf(point));
                lanes.Add((point, NewJudge()));
            }
            if (lanes.Count == 0)
            {
                return;
            }
            stepper.Advance(lanes.Count, plan.StepsBetweenCheckpoints, (lane, time) => lanes[lane].Judge.AddSpike(time));
            for (int lane = lanes.Count - 1; lane >= 0; lane--)
            {
                stepper.CopyState(lane, state);
                if (lanes[lane].Judge.Check(stepper.Time(lane), state) is { } pattern)
                {
                    // Lanes take no limits, so what overflowed harmlessly in one is run again.
                    var fixedStep = new SimulationOptions { Method = IntegrationMethod.RungeKutta4, Step = plan.Step };
                    FiringPattern verdict = pattern.Class == FiringClass.BlownUp ? RunOne(valuesOf(lanes[lane].Point), fixedStep) : pattern;
                    finish(lanes[lane].Point, verdict);
                    // Busy lanes stay together, so that the last points of a sweep need fewer vectors.
                    stepper.Move(lanes.Count - 1, lane);
                    lanes[lane] = lanes[^1];
                    lanes.RemoveAt(lanes.Count - 1);
                }
            }
        }
    }

    private void RunSingly(Func<int?> next, Func<int, double[]> valuesOf, Action<int, FiringPattern> finish)
    {
        bool isTimedByState = TimeInputs.Of(model.Equations).DependsOnState;
        SimulationOptions method = isTimedByState ? new() { Step = plan.Step } : new() { Tolerance = Tolerance };
        while (next() is { } point)
        {
            finish(point, RunOne(valuesOf(point), method));
        }
    }

    private FiringPattern RunOne(double[] values, SimulationOptions method)
    {
        Model at = model.With(varied.Zip(values));
        return FiringAnalysis.Follow(new Flow(at, at.InitialState.Span, method, plan.Start), plan, NewJudge(), _ => { });
    }
}
