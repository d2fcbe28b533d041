namespace Pacemaker.Integration;

/// <summary>Step-size control for a method with an error estimate.</summary>
internal abstract class AdaptiveStepper(RightHandSide rates, int dimension, ErrorNorm norm, int errorOrder) : Stepper(rates, dimension)
{
    // The usual controller: aim a little under the tolerance, and change the step by bounded factors.
    private const double Safety = 0.87;
    private const double MostGrowth = 6;
    private const double MostShrinkage = 0.15;

    // The shortest step: two units in the last place of the time or, at time 0, this fraction of the first attempt.
    private const double TimeResolution = 4e-16;
    private const double DeepestCut = 1e-40;

    // Within this factor of the shortest step, what holds a tiny variable back is a source that has just switched on.
    private const double NearShortest = 1e4;

    // A step is never planned within this factor of the shortest, so that it has room to shrink.
    private const double AboveShortest = 10;

    private readonly double[] clipped = new double[dimension];
    private bool staysInDomain;

    /// <summary>The size of the next step to try; 0 lets the stepper choose.</summary>
    public double NextStep { get; set; }

    public double LongestStep { get; init; } = double.PositiveInfinity;

    protected ErrorNorm Norm => norm;

    protected double[] Next { get; } = new double[dimension];

    protected double[] NextSlope { get; } = new double[dimension];

    protected double[] Error { get; } = new double[dimension];

    /// <summary>Carries on from where another stepper has got to.</summary>
    public virtual void TakeOver(AdaptiveStepper other)
    {
        Start(other.Time, other.State);
        NextStep = other.NextStep;
    }

    public override bool Step(double limit)
    {
        double span = Math.Abs(limit - Time);
        double size = Math.Min(LongestStep, NextStep > 0 ? NextStep : FirstStep(span));
        double shortest = Math.Max(TimeResolution * Math.Abs(Time), DeepestCut * size);
        size = Math.Max(size, 2 * shortest);
        norm.Observe(State);
        (staysInDomain, UndefinedVariable) = (false, -1);
        for (int attempt = 1; size > shortest; attempt++)
        {
            double end = size >= span ? limit : Time + Math.CopySign(size, limit - Time);
            double h = end - Time;
            Attempt(h, retry: attempt > 1);
            bool followsDips = size > NearShortest * shortest;
            double error = norm.Ratio(Time, h, State, Next, Error, attempt, followsDips);
            if (!staysInDomain && !double.IsFinite(error))
            {
                staysInDomain = true;
                continue;
            }
            if (staysInDomain && double.IsFinite(error))
            {
                error = Math.Max(error, ClipToDomain(h));
            }
            // Single precision is ample for the next step's length, and much quicker.
            double change = Safety * MathF.Pow((float)error, -1f / errorOrder);
            size = Math.Min(size, span) * Math.Clamp(change, MostShrinkage, attempt > 1 ? 1 : MostGrowth);
            if (error <= 1 || (size <= shortest && double.IsFinite(error) && MayCrossJump(h)))
            {
                // A step that the limit cut short is no reason to shorten the next.
                double planned = end == limit ? Math.Max(size, NextStep) : size;
                NextStep = Math.Max(planned, AboveShortest * shortest);
                FlushUnderflow(end);
                Accept(end, Next, NextSlope);
                RefineInterpolant(h);
                return true;
            }
        }
        return false;
    }

    /// <summary>
    /// Fills <see cref="Next"/>, <see cref="NextSlope"/> and <see cref="Error"/> for a step of this length.
    /// The error is not finite if the slope is not.
    /// </summary>
    protected abstract void Attempt(double h, bool retry);

    protected abstract void RefineInterpolant(double h);

    /// <summary>
    /// The rates at a trial point. A stage may overshoot zero however short the step is, which takes a root or a fractional power
    /// out of its domain. Once an attempt has failed, such variables are held at zero.
    /// </summary>
    protected void TrialRates(double time, double[] point, double[] slope)
    {
        Rates(time, point, slope);
        if (staysInDomain)
        {
            RatesInDomain(time, point, slope);
        }
    }

    protected static bool IsFinite(double[] values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }
        return double.IsFinite(sum);
    }

    private void RatesInDomain(double time, double[] point, double[] slope)
    {
        point.CopyTo(clipped, 0);
        if (IsFinite(slope) || !IsFinite(point))
        {
            return;
        }
        UndefinedVariable = Array.FindIndex(slope, rate => !double.IsFinite(rate));
        int[] overshot = [.. Enumerable.Range(0, Dimension).Where(i => State[i] >= 0 && point[i] < 0)];
        Array.ForEach(overshot, i => clipped[i] = 0);
        // Those that do no harm go back to their values.
        foreach (int i in overshot)
        {
            clipped[i] = point[i];
            Rates(time, clipped, slope);
            clipped[i] = IsFinite(slope) ? point[i] : 0;
        }
        Rates(time, clipped, slope);
    }

    /// <summary>
    /// Moves the step's end to where its rates were taken, and returns that change as an error ratio.
    /// It is infinite if the flow itself leaves the domain.
    /// </summary>
    private double ClipToDomain(double h)
    {
        double worst = 0;
        for (int i = 0; i < Dimension; i++)
        {
            if (clipped[i] != Next[i])
            {
                bool isLeaving = h * NextSlope[i] < 0;
                worst = Math.Max(worst, isLeaving ? double.PositiveInfinity : -Next[i] / (norm.Tolerance * norm.SizeNearZero(i)));
                Next[i] = 0;
            }
        }
        return worst;
    }

    // Time cannot resolve a jump in a rate more finely than the shortest step, so that step may cross it,
    // unless the variable is running away.
    private bool MayCrossJump(double h) =>
        Math.Abs(h * Slope[norm.WorstVariable]) <= norm.Tolerance * Math.Abs(State[norm.WorstVariable]);

    private void FlushUnderflow(double end)
    {
        double[] next = Next;
        for (int i = 0; i < next.Length; i++)
        {
            if (Math.Abs(next[i]) < ErrorNorm.Smallest && Math.Abs(next[i]) < Math.Abs(State[i]))
            {
                next[i] = 0;
                Rates(end, Next, NextSlope);
            }
        }
    }

    /// <summary>A small part of the span, in which no variable changes by more than its own size.</summary>
    private double FirstStep(double span)
    {
        const double PartOfSpan = 1e-4, Longest = 1e-2, PartOfTime = 1e-12;
        double step = Math.Min(PartOfSpan * span, Longest);
        for (int i = 0; i < Dimension; i++)
        {
            if (State[i] != 0 && Math.Abs(Slope[i] * step) > Math.Abs(State[i]))
            {
                step = Math.Abs(State[i] / Slope[i]);
            }
        }
        return Math.Max(step, PartOfTime * Math.Abs(Time));
    }
}
