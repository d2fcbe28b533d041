namespace Pacemaker.Integration;

/// <summary>The explicit pair of orders 5 and 4 of Dormand and Prince, with its interpolant of order 4.</summary>
internal sealed class DormandPrince(RightHandSide rates, int dimension, ErrorNorm norm) : AdaptiveStepper(rates, dimension, norm, 5)
{
    // The step times the dominant eigenvalue beyond which stability, which ends at 3.3, is what holds the step back.
    private const double StiffReach = 2;

    private static readonly double[] Nodes = [1 / 5.0, 3 / 10.0, 4 / 5.0, 8 / 9.0, 1, 1];

    private static readonly double[][] Weights =
    [
        [1 / 5.0],
        [3 / 40.0, 9 / 40.0],
        [44 / 45.0, -56 / 15.0, 32 / 9.0],
        [19372 / 6561.0, -25360 / 2187.0, 64448 / 6561.0, -212 / 729.0],
        [9017 / 3168.0, -355 / 33.0, 46732 / 5247.0, 49 / 176.0, -5103 / 18656.0],
        [35 / 384.0, 0, 500 / 1113.0, 125 / 192.0, -2187 / 6784.0, 11 / 84.0],
    ];

    private static readonly double[] ErrorWeights = [71 / 57600.0, 0, -71 / 16695.0, 71 / 1920.0, -17253 / 339200.0, 22 / 525.0, -1 / 40.0];

    private static readonly double[] InterpolantWeights =
    [
        -12715105075 / 11282082432.0, 0, 87487479700 / 32700410799.0, -10690763975 / 1880347072.0,
        701980252875 / 199316789632.0, -1453857185 / 822651844.0, 69997945 / 29380423.0,
    ];

    private readonly double[][] stages = Vectors(7, dimension);
    private readonly double[] sixthPoint = new double[dimension];

    /// <summary>How many recent steps were limited by stability and not by accuracy.</summary>
    public int StiffSteps { get; private set; }

    public override void TakeOver(AdaptiveStepper other)
    {
        base.TakeOver(other);
        StiffSteps = 0;
    }

    protected override void Attempt(double h, bool retry)
    {
        Slope.AsSpan().CopyTo(stages[0]);
        stages[6] = NextSlope;
        for (int s = 0; s < 6; s++)
        {
            double[] point = s == 4 ? sixthPoint : Next;
            Combine(State, h, Weights[s], stages, point);
            TrialRates(Time + Nodes[s] * h, point, stages[s + 1]);
        }
        Combine(null, h, ErrorWeights, stages, Error);
    }

    protected override void RefineInterpolant(double h)
    {
        Combine(null, h, InterpolantWeights, stages, Interpolant.AsSpan(4 * Dimension));
        // The last two stages share a time, so their difference quotient estimates the dominant eigenvalue.
        int i = Norm.WorstVariable;
        bool isStiff = Math.Abs(h * (stages[6][i] - stages[5][i])) > StiffReach * Math.Abs(Next[i] - sixthPoint[i]);
        StiffSteps = Math.Max(0, StiffSteps + (isStiff ? 1 : -1));
    }
}
