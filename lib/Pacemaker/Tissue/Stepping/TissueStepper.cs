namespace Pacemaker.Tissues;

/// <summary>Everything that a <see cref="TissueStepper"/> needs in order to take the same steps again from one moment on.</summary>
internal sealed record Checkpoint(double Time, double[] State, double[] Largest, StepControl Control, InputSchedule[] Schedules);

/// <summary>
/// Advances a tissue with error control. Looking at a step, through <see cref="Within"/> or <see cref="ReadAt"/>, changes nothing,
/// so a run takes the same steps whatever is recorded of it.
/// </summary>
internal sealed class TissueStepper
{
    // A step below this part of the time is lost in its rounding.
    private const double ShortestStep = 1e-14;

    // Near time 0 there is no such rounding, so the time counts as at least this part of the way to go.
    private const double EarliestTime = 1e-6;

    // Time cannot place a jump in a rate more finely than this part of itself, so such a step may cross it.
    private const double JumpResolution = 1e-12;

    // A variable that has been zero so far is measured against this part of the largest other, or any first step would look inexact.
    private const double SizeOfZero = 1e-9;

    // No unit makes a variable smaller than this. The foot of a smooth stimulus is, down to numbers that have no relative precision.
    private const double SmallestSize = 1e-50;

    // Merson's change is five times the error. A method of order 2 takes more steps, whose errors add up, so each is allowed less.
    private const double MersonWeight = 0.2, ChebyshevWeight = 5;

    // An accepted step may overshoot zero by several times its estimated error.
    private const double SlackPerTolerance = 100;

    private readonly Tissue tissue;
    private readonly Lattice lattice;
    private readonly Reaction reaction;
    private readonly StageSweep sweep;
    private readonly bool mayJump;
    private readonly InputSchedule[] schedules;
    private readonly double tolerance, longestStep;
    private readonly double[] largest;

    // The lattice's copies by their use: the start of a step, its first stage, two that later stages take in turn, and its last stage.
    private readonly int[] copies = [.. Enumerable.Range(0, Lattice.Copies)];
    private readonly Stage[] chebyshev = new Stage[Stage.MostStages + 1];
    private StepControl control;
    private Attempted latest;
    private int worstVariable;

    public TissueStepper(Tissue tissue, TissueOptions options, double time, ReadOnlySpan<double> state, params SourceTerm[] sources)
    {
        this.tissue = tissue;
        tolerance = options.Tolerance;
        Time = PreviousTime = time;
        lattice = new Lattice(tissue);
        reaction = new Reaction(tissue, lattice, sources, options.Width);
        sweep = new StageSweep(tissue, lattice, reaction);
        largest = new double[tissue.Cell.Dimension];
        Model[] models = [.. sources.Select(source => source.Waveform.Model).OfType<Model>(), tissue.Cell];
        IEnumerable<Model> timed = models.Where(model => model.Equations.UsesTime);
        schedules = [.. timed.Select(model => new InputSchedule(model, time, findsPulses: true, tissue.Varying))];
        mayJump = schedules.Length + sources.Length > 0;
        longestStep = schedules.Select(schedule => schedule.LongestStep).Append(double.PositiveInfinity).Min();
        control = new StepControl(allowsImex: !tissue.Mesh.IsSheet);
        for (int i = 0; i < largest.Length; i++)
        {
            Write(i, state.Slice(i * Count, Count));
        }
    }

    public TissueStepper(Tissue tissue, TissueOptions options, Checkpoint checkpoint, SourceTerm[] sources)
        : this(tissue, options, checkpoint.Time, checkpoint.State, sources)
    {
        checkpoint.Largest.CopyTo(largest, 0);
        control = checkpoint.Control;
        schedules = CopyOf(checkpoint.Schedules);
    }

    public double Time { get; private set; }

    /// <summary>When the last step began.</summary>
    public double PreviousTime { get; private set; }

    public long Steps { get; private set; }

    public long Evaluations { get; private set; }

    private int Count => (int)tissue.Mesh.Count;

    private ImexMethod Imex => field ??= new ImexMethod(tissue, lattice, reaction, SetTime);

    /// <summary>Replaces a variable's values, and forgets how large it has been.</summary>
    public void Write(int variable, ReadOnlySpan<double> values)
    {
        lattice.Write(copies[0], variable, values);
        largest[variable] = 0;
    }

    /// <summary>Every variable at every node, one variable after another.</summary>
    public double[] Read(double[]? reuse = null) => Read(copies[0], reuse);

    public Checkpoint Save() => new(Time, Read(), [.. largest], control, CopyOf(schedules));

    /// <summary>Steps until the time is <paramref name="limit"/>, or until it has taken <paramref name="mostSteps"/>.</summary>
    public void Advance(double limit, long mostSteps = long.MaxValue)
    {
        for (long before = Steps; Time < limit && Steps - before < mostSteps;)
        {
            Step(limit);
        }
    }

    /// <summary>Takes one step towards <paramref name="limit"/>.</summary>
    public void Step(double limit)
    {
        limit = reaction.BeginStep(Time, limit);
        foreach (InputSchedule schedule in schedules)
        {
            schedule.Reach(Time);
            limit = Math.Min(limit, schedule.Stop);
        }
        double span = limit - Time;
        if (reaction.Rooted.Length > 0)
        {
            reaction.SetSlacks(Slack);
        }
        while (true)
        {
            Work.ThrowIfCancelled();
            if (control.NeedsRadii)
            {
                control.SetRadii(sweep.SpectralRadii(copies[0], Time));
            }
            (TissueMethod method, double h) = control.Plan(span, longestStep);
            latest = Attempt(method, copies, Time, h);
            double error = ErrorRatio(method);
            bool isAtResolution = h < JumpResolution * Math.Max(Time, tissue.Cell.Notes.Step);
            error = mayJump && isAtResolution && double.IsFinite(error) ? 0 : error;
            control.Update(method, h, error);
            if (error <= 1)
            {
                Accept(h == span ? limit : Time + h);
            }
            double next = Math.Min(control.Step, control.Longest(TissueMethod.Chebyshev));
            if (Time < limit && next < ShortestStep * Math.Max(Time, EarliestTime * span))
            {
                throw Failure();
            }
            if (error <= 1)
            {
                return;
            }
        }
    }

    /// <summary>A variable at one place over the last step. <see cref="ReadAt"/> must not have come between.</summary>
    public HermiteCubic Within(int variable, (int Node, double Weight)[] stencil)
    {
        (Slots slots, Stage last) = (latest.Slots, latest.LastStage);
        if (latest.LacksSlopes)
        {
            Imex.WriteSlopes(slots.Start, latest.Solution, slots.First, slots.Target, Time - PreviousTime);
            latest = latest with { LacksSlopes = false };
        }
        double ValueIn(int copy)
        {
            double sum = 0;
            foreach ((int node, double weight) in stencil)
            {
                sum += weight * lattice.Value(copy, variable, node);
            }
            return sum;
        }
        // The first stage gives the slope at the start, and the last stage that at the end.
        double start = ValueIn(slots.Start);
        double first = ValueIn(slots.First) - start;
        double known = last.First * first + last.Older * (ValueIn(slots.Older) - start) + last.Last * (ValueIn(slots.Last) - start);
        double endSlope = (ValueIn(slots.Target) - start - known) / last.Rate;
        return new HermiteCubic(start, ValueIn(latest.Solution), first / latest.FirstRate, endSlope);
    }

    /// <summary>
    /// The state at a time within the last step, by a shorter step from the same start, so it is as accurate as the step's end.
    /// </summary>
    public double[] ReadAt(double time)
    {
        if (time >= Time)
        {
            return WithoutOvershoot(Read());
        }
        // The step's start and end must survive, so the last stage takes its turn like the others.
        int start = latest.Slots.Start;
        int[] free = [start, .. copies.Skip(1).Where(copy => copy != start)];
        return WithoutOvershoot(Read(Attempt(latest.Method, free, PreviousTime, time - PreviousTime).Solution, null));
    }

    private static InputSchedule[] CopyOf(InputSchedule[] originals) => Array.ConvertAll(originals, schedule => schedule.Copy());

    private double Slack(int variable) =>
        SlackPerTolerance * tolerance
        * (largest[variable] > 0 ? largest[variable] : new TissueState(tissue, Time, Read()).Range(variable).High);

    private double[] WithoutOvershoot(double[] state)
    {
        foreach (int i in reaction.Rooted)
        {
            double slack = Slack(i);
            foreach (ref double value in state.AsSpan(i * Count, Count))
            {
                value = value < 0 && value >= -slack ? 0 : value;
            }
        }
        return state;
    }

    /// <summary>Sets the reaction's time, kept off the jumps at the ends of the step.</summary>
    private void SetTime(double time)
    {
        foreach (InputSchedule schedule in schedules)
        {
            time = schedule.Inside(time);
        }
        reaction.SetTime(time);
    }

    private double[] Read(int copy, double[]? reuse)
    {
        double[] state = reuse ?? new double[largest.Length * Count];
        for (int i = 0; i < largest.Length; i++)
        {
            lattice.Read(copy, i, state.AsSpan(i * Count));
        }
        return state;
    }

    private Attempted Attempt(TissueMethod method, int[] roles, double time, double h)
    {
        if (method == TissueMethod.Imex)
        {
            Imex.Step(roles[0], roles[2], time, h);
            Evaluations += ImexMethod.Cost;
            // Its slopes, once they are asked for, are kept as Euler steps from the start.
            var ofSlopes = new Slots(Start: roles[0], First: roles[1], Older: roles[0], Last: roles[0], Target: roles[3]);
            return new Attempted(method, roles[2], ofSlopes, FirstRate: 1, new Stage(0, 0, 0, 1), LacksSlopes: true);
        }
        ReadOnlySpan<Stage> stages = method == TissueMethod.Merson ? Stage.Merson : Stage.Chebyshev(h * control.Radius, chebyshev);
        int count = stages.Length;
        bool lastHasOwnCopy = roles.Length == Lattice.Copies;
        int Slot(int stage) => stage switch
        {
            <= 0 => roles[0],
            1 => roles[1],
            _ when stage == count && lastHasOwnCopy => roles[^1],
            _ => roles[2 + stage % 2],
        };
        Slots slots = default;
        // How far through the step the two stages before lie.
        double older = 0, last = 0;
        for (int j = 1; j <= count; j++)
        {
            Stage stage = stages[j - 1];
            slots = new Slots(roles[0], roles[j == 1 ? 0 : 1], Slot(j - 2), Slot(j - 1), Slot(j));
            SetTime(time + last * h);
            sweep.Run(stage with { Rate = h * stage.Rate }, slots, measure: j == count);
            double reached = stage.First * stages[0].Rate + stage.Older * older + stage.Last * last + stage.Rate;
            (older, last) = (last, reached);
        }
        Evaluations += count;
        int solution = method == TissueMethod.Merson ? slots.Target : slots.Last;
        return new Attempted(method, solution, slots, stages[0].Rate, stages[^1], LacksSlopes: false);
    }

    private void Accept(double end)
    {
        (PreviousTime, Time) = (Time, end);
        Steps++;
        copies[Array.IndexOf(copies, latest.Solution)] = copies[0];
        copies[0] = latest.Solution;
        for (int i = 0; i < largest.Length; i++)
        {
            largest[i] = Math.Max(largest[i], Measured(latest.Method, i).Size);
        }
    }

    private Extent Measured(TissueMethod method, int variable) =>
        method == TissueMethod.Imex ? Imex.Measured(variable) : sweep.Measured(variable);

    /// <summary>Each variable's error is measured against the largest size that it has had anywhere, so units do not matter.</summary>
    private double ErrorRatio(TissueMethod method)
    {
        double worst = 0, overall = 0;
        foreach (double size in largest)
        {
            overall = Math.Max(overall, size);
        }
        for (int i = 0; i < largest.Length; i++)
        {
            (double change, double size) = Measured(method, i);
            if (!double.IsFinite(change + size))
            {
                worstVariable = i;
                return double.PositiveInfinity;
            }
            double floor = largest[i] > 0 ? largest[i] : SizeOfZero * (overall > 0 ? overall : 1);
            double ratio = change / (tolerance * Math.Max(size, Math.Max(floor, SmallestSize)));
            if (ratio > worst)
            {
                (worst, worstVariable) = (ratio, i);
            }
        }
        return worst * method switch
        {
            TissueMethod.Merson => MersonWeight,
            TissueMethod.Chebyshev => ChebyshevWeight,
            _ => 1,
        };
    }

    private ComputationException Failure()
    {
        double[] values = Read()[(worstVariable * Count)..((worstVariable + 1) * Count)];
        int node = Enumerable.Range(0, Count).MaxBy(k => Math.Abs(values[k]));
        string name = tissue.Cell.Variables[worstVariable];
        return new ComputationException(
            $"In the tissue of {tissue.Cell.Name}, {name} blows up or its rate is not defined at t = {Time.Show()}. "
            + $"It is largest at {tissue.Mesh.Describe(node)}, where {name} = {values[node].Show()}.");
    }

    /// <summary>Where a step left its solution, and the stages from which its slopes follow.</summary>
    private readonly record struct Attempted(
        TissueMethod Method, int Solution, Slots Slots, double FirstRate, Stage LastStage, bool LacksSlopes);
}
