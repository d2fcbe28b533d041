namespace Pacemaker.Integration;

/// <summary>
/// RODAS, the L-stable Rosenbrock pair of orders 4 and 3 of Hairer and Wanner. <paramref name="derivatives"/> gives the entries of <paramref name="jacobian"/>.
/// </summary>
internal sealed class Rosenbrock(RightHandSide rates, RightHandSide derivatives, SparseJacobian jacobian, ErrorNorm norm)
    : AdaptiveStepper(rates, jacobian.Pattern.Size, norm, 4)
{
    // The step times the fastest rate at which one of these steps costs as much as the explicit ones that it replaces.
    private const double BreakEvenReach = 5;

    private const double Gamma = 0.25;
    private static readonly double[] Nodes = [0, 0.386, 0.21, 0.63, 1, 1];
    private static readonly double[] TimeWeights = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];

    private static readonly double[][] Weights =
    [
        [],
        [1.544],
        [0.9466785280815826, 0.2557011698983284],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1, 1],
    ];

    private static readonly double[][] Couplings =
    [
        [],
        [-5.6688],
        [-2.430093356833875, -0.2063599157091915],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160],
        [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
    ];

    private static readonly double[][] InterpolantWeights =
    [
        [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662],
        [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872],
    ];

    private readonly double[][] stages = Vectors(6, jacobian.Pattern.Size);
    private readonly double[] entries = new double[jacobian.Places.Length];
    private readonly double[] timeSlopes = new double[jacobian.Pattern.Size];
    private readonly SparseLu lu = new(jacobian.Pattern);

    /// <summary>How many recent steps an explicit method would have taken more cheaply.</summary>
    public int ShortSteps { get; private set; }

    /// <summary>The work saved since this method took over, counted in its own steps.</summary>
    public double StepsSaved { get; private set; }

    public override void TakeOver(AdaptiveStepper other)
    {
        base.TakeOver(other);
        (ShortSteps, StepsSaved) = (0, 0);
    }

    protected override void Attempt(double h, bool retry)
    {
        int n = Dimension;
        if (!retry)
        {
            derivatives(Time, State, entries);
        }
        Factor(h);
        for (int s = 0; s < 6; s++)
        {
            Combine(State, 1, Weights[s], stages, Next);
            TrialRates(Time + Nodes[s] * h, Next, NextSlope);
            for (int i = 0; i < n; i++)
            {
                NextSlope[i] += h * TimeWeights[s] * timeSlopes[i];
            }
            Combine(NextSlope, 1 / h, Couplings[s], stages, stages[s]);
            lu.Solve(stages[s]);
        }
        stages[5].CopyTo(Error, 0);
        Combine(State, 1, Weights[6], stages, Next);
        TrialRates(Time + h, Next, NextSlope);
        Error[0] = IsFinite(NextSlope) ? Error[0] : double.NaN;
    }

    // Slopes amplify the error of a stiff variable, so the cubic comes from the stages.
    protected override void RefineInterpolant(double h)
    {
        Combine(null, 1, InterpolantWeights[0], stages, Interpolant.AsSpan(2 * Dimension, Dimension));
        Combine(null, 1, InterpolantWeights[1], stages, Interpolant.AsSpan(3 * Dimension, Dimension));
        double worth = Math.Abs(h) * FastestRate() / BreakEvenReach;
        ShortSteps = worth < 1 ? ShortSteps + 1 : 0;
        StepsSaved += worth - 1;
    }

    private void Factor(double h)
    {
        int n = Dimension;
        lu.Clear();
        for (int k = 0; k < entries.Length; k++)
        {
            // A root has no finite slope at zero. The step is then explicit in that entry, and its error is still controlled.
            entries[k] = double.IsFinite(entries[k]) ? entries[k] : 0;
            (int row, int column) = jacobian.Places[k];
            if (column == n)
            {
                timeSlopes[row] = entries[k];
            }
            else
            {
                lu.Matrix[row * n + column] = -entries[k];
            }
        }
        for (int i = 0; i < n; i++)
        {
            lu.Matrix[i * n + i] += 1 / (Gamma * h);
        }
        lu.Factor();
    }

    // The diagonal does not depend on the units. If it hides a fast mode, the explicit method soon hands back.
    private double FastestRate()
    {
        double fastest = 0;
        for (int k = 0; k < entries.Length; k++)
        {
            if (jacobian.Places[k].Row == jacobian.Places[k].Column)
            {
                fastest = double.MaxNative(fastest, Math.Abs(entries[k]));
            }
        }
        return fastest;
    }
}
