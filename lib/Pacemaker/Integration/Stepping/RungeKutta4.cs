namespace Pacemaker.Integration;

/// <summary>The classical fourth-order method with a fixed step.</summary>
internal sealed class RungeKutta4(RightHandSide rates, int dimension, double step) : Stepper(rates, dimension)
{
    // The last step is stretched by up to this fraction, so that rounding leaves no tiny one after it.
    private const double Sliver = 1e-9;

    private static readonly double[][] Weights = [[0.5], [0, 0.5], [0, 0, 1], [1 / 6.0, 1 / 3.0, 1 / 3.0, 1 / 6.0]];
    private static readonly double[] Nodes = [0.5, 0.5, 1, 1];

    private readonly double[][] stages = Vectors(5, dimension);
    private readonly double[] next = new double[dimension];
    private double origin;
    private long taken;

    public override void Start(double time, ReadOnlySpan<double> state)
    {
        base.Start(time, state);
        (origin, taken) = (time, 0);
    }

    public override bool Step(double limit)
    {
        bool isLast = Math.Abs(limit - Time) <= step * (1 + Sliver);
        taken++;
        // Counting steps keeps rounding errors out of the times.
        double end = isLast ? limit : origin + Math.CopySign(taken * step, limit - Time);
        double h = end - Time;
        Slope.CopyTo(stages[0], 0);
        for (int s = 0; s < 4; s++)
        {
            Combine(State, h, Weights[s], stages, next);
            Rates(Time + Nodes[s] * h, next, stages[s + 1]);
        }
        for (int i = 0; i < next.Length; i++)
        {
            if (!double.IsFinite(next[i] + stages[4][i]))
            {
                // A rate that is not a number spreads to others in the later stages.
                UndefinedVariable = stages.Select(stage => Array.FindIndex(stage, double.IsNaN)).FirstOrDefault(index => index >= 0, -1);
                return false;
            }
        }
        Accept(end, next, stages[4]);
        (origin, taken) = end == limit ? (end, 0) : (origin, taken);
        return true;
    }
}
