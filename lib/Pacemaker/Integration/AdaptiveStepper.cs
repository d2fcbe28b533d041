namespace Pacemaker;

/// <summary>
/// Step-size control for a method with an error estimate. Each variable's error is measured against
/// the largest size that it has had, so the tolerance means the same in any units.
/// </summary>
internal abstract class AdaptiveStepper(RightHandSide rates, int dimension, double tolerance, int errorOrder) : Stepper(rates, dimension)
{
    // How far below its largest size a variable may fall before its error stops being relative.
    private const double RelativeRange = 1e-3;

    private readonly double[] largest = new double[dimension];

    /// <summary>The size of the next step to try; 0 lets the stepper choose.</summary>
    public double NextStep { get; set; }

    public double LongestStep { get; init; } = double.PositiveInfinity;

    /// <summary>The variable whose error limited the last attempt.</summary>
    public int WorstVariable { get; private set; }

    protected double[] Next { get; } = new double[dimension];

    protected double[] NextSlope { get; } = new double[dimension];

    protected double[] Error { get; } = new double[dimension];

    /// <summary>Carries on from where another stepper has got to.</summary>
    public void TakeOver(AdaptiveStepper other)
    {
        Start(other.Time, other.State);
        other.largest.CopyTo(largest, 0);
        NextStep = other.NextStep;
    }

    public override bool Step(double limit)
    {
        double span = Math.Abs(limit - Time);
        double size = Math.Min(LongestStep, NextStep > 0 ? NextStep : FirstStep(span));
        double smallest = Math.Max(4e-16 * Math.Abs(Time), 1e-40 * size);
        for (double growth = 6; size > smallest; growth = 1)
        {
            double end = size >= span ? limit : Time + Math.CopySign(size, limit - Time);
            double h = end - Time;
            Attempt(h, retry: growth == 1);
            double error = ErrorRatio();
            size = Math.Min(size, span) * Math.Clamp(0.87 * Math.Pow(error, -1.0 / errorOrder), 0.15, growth);
            // Time cannot resolve a jump in a rate more finely than the smallest step, so that step may cross it.
            bool crossesJump = size <= smallest && double.IsFinite(error) && Math.Abs(h * Slope[WorstVariable]) <= tolerance * Math.Abs(State[WorstVariable]);
            if (error <= 1 || crossesJump)
            {
                NextStep = Math.Max(end == limit ? Math.Max(size, NextStep) : size, 10 * smallest);
                Accept(end, Next, NextSlope);
                RefineInterpolant(h);
                return true;
            }
        }
        return false;
    }

    /// <summary>Fills <see cref="Next"/>, <see cref="NextSlope"/> and <see cref="Error"/> for a step of this length.</summary>
    protected abstract void Attempt(double h, bool retry);

    protected abstract void RefineInterpolant(double h);

    private double FirstStep(double span)
    {
        double step = Math.Min(1e-4 * span, 1e-2);
        for (int i = 0; i < Dimension; i++)
        {
            step = State[i] != 0 && Math.Abs(Slope[i] * step) > Math.Abs(State[i]) ? Math.Abs(State[i] / Slope[i]) : step;
        }
        return Math.Max(step, 1e-12 * Math.Abs(Time));
    }

    private double ErrorRatio()
    {
        double worst = 0, overall = 0;
        for (int i = 0; i < Dimension; i++)
        {
            largest[i] = Math.Max(largest[i], Math.Abs(State[i]));
            overall = Math.Max(overall, largest[i]);
        }
        for (int i = 0; i < Dimension; i++)
        {
            // A variable that has been zero so far has no size of its own, and any first step would look inexact.
            double floor = largest[i] > 0 ? RelativeRange * largest[i] : 1e-9 * (overall > 0 ? overall : 1);
            double ratio = Math.Abs(Error[i]) / (tolerance * Math.Max(Math.Max(Math.Abs(State[i]), Math.Abs(Next[i])), Math.Max(floor, 1e-16 * overall)));
            if (!double.IsFinite(ratio + Next[i]) || !double.IsFinite(NextSlope[i]))
            {
                return double.PositiveInfinity;
            }
            (worst, WorstVariable) = ratio > worst ? (ratio, i) : (worst, WorstVariable);
        }
        return worst;
    }
}
