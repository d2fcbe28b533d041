namespace Pacemaker.Integration;

/// <summary>A model's solution from one state, advanced step by step. It uses the stiff method for as long as that pays.</summary>
internal sealed class Flow
{
    // Explicit steps held back by stability before the stiff method is tried: many at first, since its Jacobian must be compiled.
    private const int FirstPatience = 200;
    private const int LeastPatience = 25;
    private const int MostPatience = 3200;

    // Stiff steps that an explicit method could have matched, before it takes over again.
    private const int ShortStepsBeforeReturn = 25;

    // The Jacobian is derived entry by entry, at a cost that grows with the square of the size.
    private const int MostStiffVariables = 1000;

    // A variable that has grown by this factor when its run fails is said to blow up.
    private const double HugeGrowth = 1e3;

    private readonly Model model;
    private readonly SimulationOptions options;
    private readonly ErrorNorm norm;
    private readonly InputSchedule? inputs;
    private readonly ResetWatch? resets;
    private readonly double longestStep;
    private DormandPrince? explicitStepper;
    private Rosenbrock? stiffStepper;
    private int patience = FirstPatience;

    public Flow(Model model, ReadOnlySpan<double> state, SimulationOptions options, double start = 0)
    {
        (this.model, this.options) = (model.WithoutIdleTerms(), options);
        norm = new ErrorNorm(this.model, options.Tolerance);
        bool hasEvents = this.model.Equations.UsesTime || model.Equations.Resets.Count > 0;
        bool mayHidePulses = hasEvents && TimeInputs.Of(this.model.Equations).DependsOnState;
        longestStep = options.Step ?? (mayHidePulses ? model.Notes.Step : double.PositiveInfinity);
        if ((Clocks.AsTime(this.model, state, start) ?? (hasEvents ? this.model : null)) is { } timed)
        {
            inputs = new InputSchedule(timed, start, findsPulses: options.Method != IntegrationMethod.RungeKutta4);
        }
        Stepper = options.Method switch
        {
            IntegrationMethod.RungeKutta4 => new RungeKutta4(Rates(), model.Dimension, options.Step ?? model.Notes.Step),
            IntegrationMethod.Rosenbrock => Stiff,
            _ => Explicit,
        };
        Stepper.Start(start, state);
        resets = model.Equations.Resets.Count > 0 ? new ResetWatch(this.model, Stepper) : null;
    }

    public Stepper Stepper { get; private set; }

    public double Time => Stepper.Time;

    public double[] State => Stepper.State;

    private DormandPrince Explicit => explicitStepper ??= new(Rates(), model.Dimension, norm) { LongestStep = longestStep };

    private Rosenbrock Stiff
    {
        get
        {
            SparseJacobian jacobian = RateAnalysis.Jacobian(model.Equations);
            return stiffStepper ??= new(Rates(), Bind(jacobian.Kernel, model, inputs), jacobian, norm) { LongestStep = longestStep };
        }
    }

    /// <summary>A kernel whose inputs are the variables and time, at the model's parameters. For one thread at a time.</summary>
    public static RightHandSide Bind(Kernel kernel, Model model, InputSchedule? schedule = null)
    {
        double[] constants = kernel.Bind(model.Parameters.Span);
        double[] inputs = new double[model.Dimension + 1];
        return (time, state, outputs) =>
        {
            // For a few variables a loop is quicker than a call to copy them.
            for (int i = 0; i < state.Length; i++)
            {
                inputs[i] = state[i];
            }
            inputs[^1] = schedule?.Inside(time) ?? time;
            kernel.Evaluate(inputs, constants, outputs);
        };
    }

    /// <summary>
    /// One step towards <paramref name="limit"/>, which is backwards only if the model does not use t. False where the solution cannot
    /// be continued.
    /// </summary>
    public bool Step(double limit)
    {
        // The run goes on from the next instant, so that the states before and after a jump each have a time of their own.
        resets?.Jump(Stepper, Math.BitIncrement(Time) < limit ? Math.BitIncrement(Time) : Time);
        if (inputs is not null && limit > Time)
        {
            if (inputs.Reach(Time))
            {
                Stepper.Start(Time, State);
            }
            limit = Math.Min(limit, inputs.Stop);
        }
        if (options.Method == IntegrationMethod.Automatic && model.Dimension <= MostStiffVariables)
        {
            ChooseMethod();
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
        // Of the variables that are running away, the culprit has the shortest time scale.
        double Pace(int k) => Math.Abs(Stepper.Slope[k]) / Math.Max(Math.Abs(State[k]), norm.SizeNearZero(k));
        int fastest = Enumerable.Range(0, model.Dimension).MaxBy(Pace);
        bool blowsUp = Math.Abs(State[fastest]) > HugeGrowth * (1 + Math.Abs(model.InitialState[fastest]));
        int undefined = Array.FindIndex(Stepper.Slope, rate => !double.IsFinite(rate));
        if (undefined < 0 && !blowsUp)
        {
            undefined = Stepper.UndefinedVariable;
        }
        int i = undefined >= 0 ? undefined : fastest;
        string name = model.Variables[i];
        string fault = blowsUp && i == fastest ? "blows up" : "cannot be continued, as its rate is not finite or not defined just ahead,";
        string advice = Stepper is RungeKutta4 ? " A smaller step may help." : "";
        string where = $"{name} = {State[i].Show()} and its rate is {Stepper.Slope[i].Show()}";
        return new ComputationException($"In {model.Name}, {name} {fault} at t = {Time.Show()}, where {where}.{advice}");
    }

    private RightHandSide Rates() => Bind(model.Equations.RateKernel, model, inputs);

    private void ChooseMethod()
    {
        // Deriving a large Jacobian costs as much as many further steps.
        const int VariablesSquaredPerStep = 20;
        if (Stepper is DormandPrince fast && fast.StiffSteps > patience + model.Dimension * model.Dimension / VariablesSquaredPerStep)
        {
            Stiff.TakeOver(fast);
            Stepper = Stiff;
        }
        else if (Stepper is Rosenbrock stiff && stiff.ShortSteps > ShortStepsBeforeReturn)
        {
            patience = stiff.StepsSaved > 0 ? LeastPatience : Math.Min(2 * patience, MostPatience);
            Explicit.TakeOver(stiff);
            Stepper = Explicit;
        }
    }
}
