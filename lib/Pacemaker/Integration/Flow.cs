namespace Pacemaker;

/// <summary>A model's solution from one state, advanced step by step. It changes to the stiff method when that pays.</summary>
internal sealed class Flow
{
    private const int StiffStepsBeforeChange = 200;

    // The stiff method keeps a dense Jacobian, whose cost grows with the square of the size.
    private const int MostStiffVariables = 1000;

    private readonly Model model;
    private readonly SimulationOptions options;
    private readonly ResetWatch? resets;

    public Flow(Model model, ReadOnlySpan<double> state, SimulationOptions options, double start = 0)
    {
        (this.model, this.options) = (model, options);
        Stepper = options.Method switch
        {
            IntegrationMethod.RungeKutta4 => new RungeKutta4(RatesOf(model), model.Dimension, options.Step ?? FileStep(model)),
            IntegrationMethod.Rosenbrock => Stiff(),
            _ => new DormandPrince(RatesOf(model), model.Dimension, options.Tolerance) { LongestStep = LongestStep },
        };
        Stepper.Start(start, state);
        resets = model.Equations.Resets.Count > 0 ? new ResetWatch(model, Stepper) : null;
    }

    public Stepper Stepper { get; private set; }

    public double Time => Stepper.Time;

    public double[] State => Stepper.State;

    private double LongestStep => options.Step ?? LongestSafeStep(model);

    /// <summary>A pulse in time, or the crossing that sets off a reset, can lie wholly inside a long step, where no error estimate sees it.</summary>
    public static double LongestSafeStep(Model model) =>
        (model.Equations.UsesTime && model.Equations.HasJumps) || model.Equations.Resets.Count > 0 ? FileStep(model) : double.PositiveInfinity;

    public static RightHandSide RatesOf(Model model) => Bind(model.Equations.RateKernel, model);

    /// <summary>A kernel whose inputs are the variables and time, at the model's parameters. For one thread at a time.</summary>
    public static RightHandSide Bind(Kernel kernel, Model model)
    {
        double[] constants = kernel.Bind(model.Parameters.Span);
        double[] inputs = new double[model.Dimension + 1];
        return (time, state, outputs) =>
        {
            state.CopyTo(inputs);
            inputs[^1] = time;
            kernel.Evaluate(inputs, constants, outputs);
        };
    }

    /// <summary>One step towards <paramref name="limit"/>. False where the solution cannot be continued.</summary>
    public bool Step(double limit)
    {
        // The run goes on from the next instant, so that the states before and after a jump each have a time of their own.
        resets?.Jump(Stepper, Math.BitIncrement(Time) < limit ? Math.BitIncrement(Time) : Time);
        if (options.Method == IntegrationMethod.Automatic && model.Dimension <= MostStiffVariables
            && Stepper is DormandPrince explicitStepper && explicitStepper.StiffSteps > StiffStepsBeforeChange + model.Dimension * model.Dimension / 20)
        {
            Rosenbrock stiff = Stiff();
            stiff.TakeOver(explicitStepper);
            Stepper = stiff;
        }
        bool succeeded = Stepper.Step(limit);
        if (succeeded)
        {
            resets?.Inspect(Stepper);
        }
        return succeeded;
    }

    /// <summary>Says when a step failed, and in which variable.</summary>
    public ComputationException Failure()
    {
        int undefined = Array.FindIndex(Stepper.Slope, double.IsNaN);
        // Of the variables that are running away, the culprit has the shortest time scale.
        int i = undefined >= 0 ? undefined : Enumerable.Range(0, model.Dimension).MaxBy(k => Math.Abs(Stepper.Slope[k]) / Math.Max(Math.Abs(State[k]), 1e-300));
        string name = model.Variables[i];
        string advice = Stepper is RungeKutta4 ? " A smaller step may help." : "";
        bool isHuge = Math.Abs(State[i]) > 1e3 * (1 + Math.Abs(model.InitialState[i]));
        string fault = isHuge ? "blows up" : "cannot be continued, as its rate is not finite or not defined just ahead,";
        return new ComputationException(
            $"In {model.Name}, {name} {fault} at t = {Time.Show()}, where {name} = {State[i].Show()} and its rate is {Stepper.Slope[i].Show()}.{advice}");
    }

    public static double FileStep(Model model) => Math.Abs(model.Notes.Number("dt") ?? 0) is > 0 and double step ? step : 0.05;

    private Rosenbrock Stiff()
    {
        // Only the entries that are not zero are compiled, since a large model has few.
        Equations equations = model.Equations;
        var (kernel, places) = equations.Cached("sparse jacobian", () =>
        {
            Expr[] entries = Graph.Jacobian(equations.Rates, equations.Inputs);
            int[] used = [.. Enumerable.Range(0, entries.Length).Where(k => k == 0 || !entries[k].Is(0))];
            return Tuple.Create(new Kernel([.. used.Select(k => entries[k])], equations.Inputs, equations.Parameters), used);
        });
        RightHandSide evaluate = Bind(kernel, model);
        double[] values = new double[places.Length];
        void Jacobian(double time, ReadOnlySpan<double> state, Span<double> matrix)
        {
            evaluate(time, state, values);
            for (int k = 0; k < places.Length; k++)
            {
                matrix[places[k]] = values[k];
            }
        }
        return new Rosenbrock(RatesOf(model), Jacobian, model.Dimension, options.Tolerance) { LongestStep = LongestStep };
    }
}
