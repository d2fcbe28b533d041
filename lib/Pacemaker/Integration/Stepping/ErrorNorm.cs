namespace Pacemaker.Integration;

/// <summary>
/// Measures a step's error against the size of each variable, so the tolerance means the same in any units. That holds at any depth
/// of a dip, since what is tiny may grow again. The exceptions are variables whose small values are rounding error or cannot matter.
/// </summary>
internal sealed class ErrorNorm(Model model, double tolerance)
{
    /// <summary>A variable that falls below this is set to zero, before underflow takes its precision and its sign.</summary>
    public const double Smallest = 1e-280;

    // No variable is allowed more error than it would be at this fraction of the largest size that it has had.
    private const double RelativeRange = 1e-3;

    // The size, against the largest of all variables, of one that has been zero so far; and of one that is still rising from zero.
    private const double SizeOfZero = 1e-9;
    private const double SizeOfNearZero = 1e-16;

    // A variable that its rate makes from larger terms that cancel is measured against this fraction of their effect in the step.
    private const double ShareOfTerms = 1e-4;

    // The relative error allowed in a decay that nothing can reverse: enough to keep its sign.
    private const double DecayTolerance = 1e-3;

    // An error ratio below this does not hold the step back, and is not worth refining.
    private const double Harmless = 0.01;

    // Most runs never need the sizes of the terms, which take time to compile.
    private const int AttemptsBeforeSuspectingRounding = 3;
    private const double Precision = 1.1e-16;

    // Across a jump in a rate, the true error of a Dormand-Prince step is up to this many times its estimate.
    private const double UnderestimateAtJump = 170;

    private readonly Switches? switches = Switches.Of(model);
    private readonly double[] largest = new double[model.Dimension];
    private readonly TermSizes terms = new(model);
    private bool[]? startedAtZero;
    private bool[]? isFreeLinear;
    private double overall;

    public double Tolerance => tolerance;

    /// <summary>The variable whose error was largest in the last <see cref="Ratio"/>.</summary>
    public int WorstVariable { get; private set; }

    /// <summary>The size against which a variable is measured as it passes through zero.</summary>
    public double SizeNearZero(int i) =>
        largest[i] > 0 ? Math.Max(RelativeRange * largest[i], SizeOfNearZero * overall) : SizeOfZero * (overall > 0 ? overall : 1);

    /// <summary>Takes note of the state from which a step starts.</summary>
    public void Observe(double[] state)
    {
        terms.Forget();
        startedAtZero ??= Array.ConvertAll(state, value => value == 0);
        for (int i = 0; i < state.Length; i++)
        {
            if (Math.Abs(state[i]) > largest[i])
            {
                largest[i] = Math.Abs(state[i]);
                overall = Math.Max(overall, largest[i]);
            }
        }
    }

    /// <summary>
    /// The largest error as a multiple of what is allowed, at this <paramref name="attempt"/> of a step.
    /// Without <paramref name="followsDips"/>, no size is below <see cref="SizeNearZero"/>.
    /// </summary>
    public double Ratio(double time, double h, double[] state, double[] next, double[] error, int attempt, bool followsDips)
    {
        double worst = 0, perError = 1 / tolerance;
        for (int i = 0; i < state.Length; i++)
        {
            // The sum is not a number if the new value is not finite, and then fails the test.
            double sizeNeeded = Math.Abs(error[i]) * perError + (next[i] - next[i]);
            double size = double.MaxNative(Math.Abs(state[i]), Math.Abs(next[i]));
            if (sizeNeeded <= worst * size)
            {
                continue;
            }
            if (!double.IsFinite(sizeNeeded))
            {
                return double.PositiveInfinity;
            }
            size = double.MaxNative(size, Smallest);
            double floor = SizeNearZero(i);
            bool isNew = state[i] == 0 || (startedAtZero![i] && Math.Abs(state[i]) == largest[i]);
            if (size < floor && followsDips && !isNew && sizeNeeded > Harmless * size)
            {
                isFreeLinear ??= RateAnalysis.FreeLinearVariables(model.Equations);
                double own = isFreeLinear[i] ? size * DecayTolerance / tolerance : ShareOfTerms * Math.Abs(h) * terms.Of(i, time, state);
                floor = double.MinNumber(floor, own);
            }
            size = double.MaxNative(size, floor);
            if (sizeNeeded > size && (terms.IsCompiled(i) || attempt >= AttemptsBeforeSuspectingRounding))
            {
                // No step can be asked to do better than the rounding error of its rates.
                double rounding = Precision * Math.Abs(h) * terms.Of(i, time, state) / tolerance;
                size = double.IsFinite(rounding) ? Math.Max(size, rounding) : size;
            }
            if (sizeNeeded > worst * size)
            {
                (worst, WorstVariable) = (sizeNeeded / size, i);
            }
        }
        bool mayHideJump = followsDips && worst <= 1 && switches?.AreCrossed(time, h, state, next) == true;
        return mayHideJump ? UnderestimateAtJump * worst : worst;
    }
}
