namespace Pacemaker.Integration;

/// <summary>The explicit pair of orders 5 and 4 of Dormand and Prince, with its interpolant of order 4.</summary>
internal sealed class DormandPrince(RightHandSide rates, int dimension, ErrorNorm norm) : AdaptiveStepper(rates, dimension, norm, 5)
{
    // The step times the dominant eigenvalue beyond which stability, which ends at 3.3, is what holds the step back.
    private const double StiffReach = 2;

    private readonly double[][] stages = Vectors(5, dimension);
    private readonly double[] sixthPoint = new double[dimension];

    // The interpolant's last row, before the slope at the end is added to it.
    private readonly double[] fourthOrderTerm = new double[dimension];

    /// <summary>How many recent steps were limited by stability and not by accuracy.</summary>
    public int StiffSteps { get; private set; }

    public override void TakeOver(AdaptiveStepper other)
    {
        base.TakeOver(other);
        StiffSteps = 0;
    }

    // The stages are written out, one variable at a time. The rates come one at a time too, and a vector would have to wait for them.
    protected override void Attempt(double h, bool retry)
    {
        double[] y = State, point = Next, error = Error;
        double[] k1 = Slope, k2 = stages[0], k3 = stages[1], k4 = stages[2], k5 = stages[3], k6 = stages[4], k7 = NextSlope;
        for (int i = 0; i < y.Length; i++)
        {
            point[i] = y[i] + h * (1 / 5.0 * k1[i]);
        }
        TrialRates(Time + 1 / 5.0 * h, point, k2);
        for (int i = 0; i < y.Length; i++)
        {
            point[i] = y[i] + h * (3 / 40.0 * k1[i] + 9 / 40.0 * k2[i]);
        }
        TrialRates(Time + 3 / 10.0 * h, point, k3);
        for (int i = 0; i < y.Length; i++)
        {
            point[i] = y[i] + h * (44 / 45.0 * k1[i] - 56 / 15.0 * k2[i] + 32 / 9.0 * k3[i]);
        }
        TrialRates(Time + 4 / 5.0 * h, point, k4);
        for (int i = 0; i < y.Length; i++)
        {
            point[i] = y[i] + h * (19372 / 6561.0 * k1[i] - 25360 / 2187.0 * k2[i] + 64448 / 6561.0 * k3[i] - 212 / 729.0 * k4[i]);
        }
        TrialRates(Time + 8 / 9.0 * h, point, k5);
        for (int i = 0; i < y.Length; i++)
        {
            sixthPoint[i] = y[i] + h * (9017 / 3168.0 * k1[i] - 355 / 33.0 * k2[i] + 46732 / 5247.0 * k3[i]
                + 49 / 176.0 * k4[i] - 5103 / 18656.0 * k5[i]);
        }
        TrialRates(Time + h, sixthPoint, k6);
        // The second stage has no weight here, but one that is not finite must still fail the step.
        for (int i = 0; i < y.Length; i++)
        {
            point[i] = y[i] + h * (35 / 384.0 * k1[i] + 0 * k2[i] + 500 / 1113.0 * k3[i] + 125 / 192.0 * k4[i]
                - 2187 / 6784.0 * k5[i] + 11 / 84.0 * k6[i]);
        }
        TrialRates(Time + h, point, k7);
        for (int i = 0; i < y.Length; i++)
        {
            error[i] = h * (71 / 57600.0 * k1[i] - 71 / 16695.0 * k3[i] + 71 / 1920.0 * k4[i]
                - 17253 / 339200.0 * k5[i] + 22 / 525.0 * k6[i] - 1 / 40.0 * k7[i]);
            fourthOrderTerm[i] = -12715105075 / 11282082432.0 * k1[i] + 87487479700 / 32700410799.0 * k3[i]
                - 10690763975 / 1880347072.0 * k4[i] + 701980252875 / 199316789632.0 * k5[i] - 1453857185 / 822651844.0 * k6[i];
        }
    }

    protected override void RefineInterpolant(double h)
    {
        for (int j = 0; j < fourthOrderTerm.Length; j++)
        {
            Interpolant[4 * Dimension + j] = h * (fourthOrderTerm[j] + 69997945 / 29380423.0 * NextSlope[j]);
        }
        // The last two stages share a time, so their difference quotient estimates the dominant eigenvalue.
        int i = Norm.WorstVariable;
        bool isStiff = Math.Abs(h * (NextSlope[i] - stages[4][i])) > StiffReach * Math.Abs(Next[i] - sixthPoint[i]);
        StiffSteps = Math.Max(0, StiffSteps + (isStiff ? 1 : -1));
    }
}
