namespace Pacemaker.Integration;

/// <summary>
/// The times at which a stepper must stop so that it misses no input in t: at each jump, and often enough that no pulse lies
/// unseen between two stops. They are found ahead of the run by interval arithmetic, which unlike sampling cannot miss a narrow pulse.
/// A stepper calls <see cref="Reach"/> before each step, steps no further than <see cref="Stop"/>, and evaluates its rates at
/// <see cref="Inside"/>.
/// </summary>
internal sealed class InputSchedule
{
    // A compiled rate may round a time differently, so a jump is placed only to this fraction of it.
    private const double Rounding = 2e-15;

    // Each stretch is first tried at this multiple of the last.
    private const double Growth = 4;

    // Bounds can be too wide to settle anything. After this much work in vain, what is narrower than the file's dt is let go.
    private const int MostInVain = 2000;

    // A stretch is at least this many margins long, so that rounding cannot swallow it.
    private const int FewestMargins = 2000;

    private readonly TimeInputs inputs;
    private readonly double fileStep;
    private readonly bool findsPulses;
    private Interval[] symbols;
    private double stretch;
    private double earliest = double.NegativeInfinity;
    private double searchedTo;
    private Interval? jump;
    private double lastJump = double.NaN;
    private double jumpBefore = double.NaN;
    private int shortStretches;
    private int bisections;

    /// <param name="model">The model, at its parameter values.</param>
    /// <param name="start">The time at which the run starts. It goes forwards.</param>
    /// <param name="findsPulses">False for a method with a fixed step, which stops at jumps alone.</param>
    /// <param name="unknownParameters">Those that have no one value, as in a heterogeneous tissue.</param>
    public InputSchedule(Model model, double start, bool findsPulses = true, params IReadOnlyList<string> unknownParameters)
    {
        inputs = TimeInputs.Of(model.Equations, stopsAtTurns: findsPulses, unknownParameters);
        symbols = [.. model.Parameters.Select(parameter => (Interval)parameter.Value), start];
        this.findsPulses = findsPulses;
        stretch = fileStep = model.Notes.Step;
        searchedTo = start;
        if (inputs.HasSwitches)
        {
            searchedTo = earliest = start + Margin(start);
        }
        Plan(start);
    }

    /// <summary>The time that the next step must not pass.</summary>
    public double Stop { get; private set; }

    /// <summary>The file's <c>dt</c> if something can happen that no schedule foresees, and otherwise infinite.</summary>
    public double LongestStep => inputs.DependsOnState ? fileStep : double.PositiveInfinity;

    /// <summary>The time, kept off the jumps on either side, so that a step sees one smooth piece of the input even at its ends.</summary>
    public double Inside(double time) => Math.Max(earliest, jump is { } next ? Math.Min(time, next.Low) : time);

    /// <summary>Moves on if the stop has been reached. True if the rates have jumped there, and must be evaluated again.</summary>
    public bool Reach(double time)
    {
        if (time < Stop)
        {
            return false;
        }
        bool hasJumped = time >= jump?.High;
        if (hasJumped)
        {
            (jumpBefore, lastJump) = (lastJump, time);
            earliest = time;
            jump = null;
            shortStretches = 0;
        }
        Plan(time);
        return hasJumped;
    }

    /// <summary>A schedule that carries on from here just as this one will.</summary>
    public InputSchedule Copy()
    {
        var copy = (InputSchedule)MemberwiseClone();
        copy.symbols = [.. symbols];
        return copy;
    }

    private double Margin(double time) => Rounding * Math.Max(Math.Abs(time), fileStep);

    private void Plan(double time)
    {
        double shortest = shortStretches > MostInVain ? fileStep : FewestMargins * Margin(time);
        stretch = Math.Max(Growth * stretch, shortest);
        if (jump is null && inputs.HasSwitches && time + stretch > searchedTo)
        {
            bisections = 0;
            // The search runs past the stop, so that the stop is never on a jump that has not been found.
            double end = time + 2 * stretch;
            jump = NextJump(searchedTo, end);
            searchedTo = jump?.High ?? end;
        }
        double from = Inside(time);
        stretch = Math.Min(stretch, Math.Max(Growth * (jump?.High - time) ?? stretch, fileStep));
        while (findsPulses && stretch > shortest && !HidesNothing(from, Inside(time + stretch)))
        {
            stretch = Math.Max(Math.Min(stretch, Inside(time + stretch) - time) / 2, shortest);
        }
        shortStretches = stretch <= fileStep ? shortStretches + 1 : 0;
        Stop = jump is { } next && time + stretch >= next.Low ? next.High : time + stretch;
    }

    private bool HidesNothing(double from, double to) =>
        inputs.HidesNothing(inputs.Shapes(Over(from, from)), inputs.Shapes(Over(from, to)), inputs.Shapes(Over(to, to)));

    // The points of a table are equally spaced, and a guess from that saves most of the bisection.
    private Interval? NextJump(double from, double to)
    {
        const double MarginsAroundGuess = 4;
        double guess = 2 * lastJump - jumpBefore;
        (double early, double late) = (guess - MarginsAroundGuess * Margin(guess), guess + MarginsAroundGuess * Margin(guess));
        return early > from && late < to ? FirstJump(from, early) ?? FirstJump(early, late) ?? FirstJump(late, to) : FirstJump(from, to);
    }

    /// <summary>A bracket, with margins, of the first time at which a comparison changes its outcome.</summary>
    private Interval? FirstJump(double from, double to)
    {
        Interval[] inside = inputs.Outcomes(Over(from, to));
        if (!inputs.MayJump(inside))
        {
            return null;
        }
        bool isFinest = to - from <= Margin(from);
        if (isFinest || (++bisections > MostInVain && to - from <= fileStep))
        {
            Work.ThrowIfCancelled();
            if (!inputs.Jumps(inputs.Outcomes(Over(from, from)), inside, inputs.Outcomes(Over(to, to))))
            {
                return null;
            }
        }
        double middle = (from + to) / 2;
        return isFinest ? new Interval(from - Margin(from), to + Margin(to)) : FirstJump(from, middle) ?? FirstJump(middle, to);
    }

    private Interval[] Over(double from, double to)
    {
        symbols[^1] = new Interval(from, Math.Max(from, to));
        return symbols;
    }
}
