namespace Pacemaker;

/// <summary>Integration of a model in time.</summary>
public static class Simulation
{
    // About 400 MB of interpolants.
    private const int MostStoredValues = 50_000_000;

    // Below this, rounding error is all that the estimate sees.
    private const double TightestTolerance = 1e-14;

    private const int StepsBetweenReports = 4096;

    // A run makes no headway if, at the pace of its last few million steps, the rest would take hours even for the smallest model.
    private const int StepsThatShowPace = 1024 * StepsBetweenReports;
    private const double MostStepsAhead = 2e10;

    /// <summary>
    /// Integrates from the initial state at time 0, or the file's <c>t0</c>, to <paramref name="until"/>;
    /// by default for the file's <c>total</c>.
    /// </summary>
    /// <exception cref="ComputationException">The solution blows up; the message says when, and in which variable.</exception>
    public static Trajectory Simulate(this Model model, double? until = null, SimulationOptions? options = null)
    {
        options ??= new SimulationOptions();
        double start = model.Notes.Start, end = until ?? start + model.Notes.Total;
        RequireEndAfterStart(start, end);
        Require.Positive(options.Step ?? 1, "The step");
        Require.Positive(options.Every ?? 1, "The spacing of the reported times");
        if (!(options.Tolerance is >= TightestTolerance and < 1))
        {
            throw new InputException($"The tolerance must be at least 1e-14 and below 1, not {options.Tolerance.Show()}.");
        }
        if (options.Every is { } every && (end - start) / every * model.Dimension > MostStoredValues)
        {
            throw new InputException($"A row every {every.Show()} until {end.Show()} is more than the limit of {MostStoredValues} values.");
        }

        var flow = new Flow(model, model.InitialState.Span, options, start);
        var path = new DensePath(model.Dimension);
        bool TryKeepingOnlyRows()
        {
            double? spacing = path.HoldsAllTimes && options.StopAt is null ? options.Every : null;
            if (spacing is not null && TimesToKeep(model, start, end, spacing.Value) is { } times)
            {
                path.KeepOnly(times);
                return true;
            }
            return false;
        }
        if (options.KeepsOnlyRows)
        {
            TryKeepingOnlyRows();
        }
        StopCondition? stop = options.StopAt is null ? null : new StopCondition(model, options.StopAt, flow.Stepper);
        double lastMark = start;
        for (long steps = 1; flow.Time < end; steps++)
        {
            if (!flow.Step(end))
            {
                throw flow.Failure();
            }
            end = stop?.Within(flow.Stepper) ?? end;
            path.Add(flow.Stepper);
            if (steps % StepsBetweenReports == 0)
            {
                Work.Report("simulating", (flow.Time - start) / (end - start));
            }
            if (steps % StepsThatShowPace == 0 && flow.Stepper is not RungeKutta4)
            {
                RequireHeadway(model, lastMark, flow.Time, end);
                lastMark = flow.Time;
            }
            if ((long)path.Steps * model.Dimension * Stepper.InterpolantRows > MostStoredValues && !TryKeepingOnlyRows())
            {
                string advice = options.Every is null ? "Set Every to keep only regular rows, simulate" : "Simulate";
                throw new ComputationException(
                    $"{model.Name} has taken {steps} steps to reach t = {flow.Time.Show()}, the most that a run keeps. "
                    + $"{advice} a shorter time, or check for a rate that jumps back and forth.");
            }
        }
        return new Trajectory(model, path, end, options.Every, start);
    }

    private static void RequireHeadway(Model model, double from, double to, double end)
    {
        double step = (to - from) / StepsThatShowPace;
        if (end - to > MostStepsAhead * step)
        {
            throw new ComputationException(
                $"{model.Name} makes no headway at t = {to.Show()}: its steps have long been about {step.Show(2)}. "
                + "Simulate a shorter time, or check for a rate that jumps back and forth.");
        }
    }

    /// <summary>The reported times, and those to which the outputs look back from them; null where these cannot be foreseen.</summary>
    private static double[]? TimesToKeep(Model model, double start, double end, double every)
    {
        double[] rows = Trajectory.RegularTimes(start, end, every);
        return Observable.Lags(model) is { } lags
            ? [.. lags.Prepend(0).SelectMany(lag => rows.Select(time => time - lag)).Where(time => time >= start).Order().Distinct()]
            : null;
    }

    internal static void RequireEndAfterStart(double start, double end) =>
        Require.Positive(end - start, start == 0 ? "The end time" : $"The time from the file's t0, {start.Show()}, to the end");
}
