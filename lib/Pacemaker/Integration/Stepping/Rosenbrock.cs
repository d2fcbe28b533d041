namespace Pacemaker.Integration;

/// <summary>
/// Rodas5P, Steinebach's stiffly accurate Rosenbrock pair of orders 5 and 4, with its interpolant of order 4.
/// <paramref name="derivatives"/> gives the entries of <paramref name="jacobian"/>.
/// </summary>
internal sealed class Rosenbrock(RightHandSide rates, RightHandSide derivatives, SparseJacobian jacobian, ErrorNorm norm)
    : AdaptiveStepper(rates, jacobian.Pattern.Size, norm, 5)
{
    // The step times the fastest rate at which one of these steps costs as much as the explicit ones that it replaces.
    private const double BreakEvenReach = 5;

    private const double Gamma = 0.21193756319429014;
    private static readonly double[] Nodes =
        [0, 0.6358126895828704, 0.4095798393397535, 0.9769306725060716, 0.4288403609558664, 1, 1, 1, 1];

    private static readonly double[] TimeWeights =
        [Gamma, -0.42387512638858027, -0.3384627126235924, 1.8046452872882734, 2.325825639765069, 0, 0, 0];

    // The last stages each correct the one before, so the very last is the error of the solution of order 4.
    private static readonly double[] SixthWeights =
        [-7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256, 0.030198172008377946];

    private static readonly double[][] Weights =
    [
        [],
        [3],
        [2.849394379747939, 0.45842242204463923],
        [-6.954028509809101, 2.489845061869568, -10.358996098473584],
        [2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641],
        SixthWeights,
        [.. SixthWeights, 1],
        [.. SixthWeights, 1, 1],
        [.. SixthWeights, 1, 1, 1],
    ];

    private static readonly double[][] Couplings =
    [
        [],
        [-14.155112264123755],
        [-17.97296035885952, -2.859693295451294],
        [147.12150275711716, -1.41221402718213, 71.68940251302358],
        [165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306],
        [24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125, -0.6610691825249471],
        [30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783, -19.097331116725623, -28.087943162872662],
        [
            37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047,
            -40.06618937091002, -54.66780262877968, -9.48861652309627,
        ],
    ];

    // Rows 2 to 4 of the interpolant. The published rows H1, H2 and H3 are here H1, H2 + H3 and -H3.
    private static readonly double[][] InterpolantWeights =
    [
        [
            25.948786856663858, -2.5579724845846235, 10.433815404888879, -2.3679251022685204,
            0.524948541321073, 1.1241088310450404, 0.4272876194431874, -0.17202221070155493,
        ],
        [
            1.5042150689705522, 1.918970055202184, 75.96518368425814, 55.62989378001063,
            -31.89673303144361, -43.80927263842078, -6.944867146247393, -1.8271488842096497,
        ],
        [
            -11.419903575922262, -2.8879645146136994, -72.92137995996029, -80.12511834622643,
            52.072871366152654, 59.78993625266729, 0.15582684282751913, -4.883087185713722,
        ],
    ];

    private readonly double[][] stages = Vectors(Couplings.Length, jacobian.Pattern.Size);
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
        Slope.CopyTo(NextSlope, 0);
        for (int s = 0; s < stages.Length; s++)
        {
            for (int i = 0; i < n; i++)
            {
                NextSlope[i] += h * TimeWeights[s] * timeSlopes[i];
            }
            Combine(NextSlope, 1 / h, Couplings[s], stages, stages[s]);
            lu.Solve(stages[s]);
            Combine(State, 1, Weights[s + 1], stages, Next);
            TrialRates(Time + Nodes[s + 1] * h, Next, NextSlope);
        }
        stages[^1].CopyTo(Error, 0);
        Error[0] = IsFinite(NextSlope) ? Error[0] : double.NaN;
    }

    // Slopes amplify the error of a stiff variable, so the interpolant comes from the stages.
    protected override void RefineInterpolant(double h)
    {
        for (int row = 0; row < InterpolantWeights.Length; row++)
        {
            Combine(null, 1, InterpolantWeights[row], stages, Interpolant.AsSpan((2 + row) * Dimension, Dimension));
        }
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
