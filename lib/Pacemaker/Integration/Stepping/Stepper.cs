using System.Numerics;
using System.Runtime.InteropServices;

namespace Pacemaker.Integration;

/// <summary>y' = f(t, y).</summary>
internal delegate void RightHandSide(double time, ReadOnlySpan<double> state, Span<double> rates);

/// <summary>Advances an initial value problem one step at a time, forwards or backwards, and interpolates within the last step.</summary>
internal abstract class Stepper(RightHandSide rates, int dimension)
{
    /// <summary>The vectors that <see cref="Interpolant"/> holds.</summary>
    public const int InterpolantRows = 5;

    public double Time { get; protected set; }

    public double PreviousTime { get; protected set; }

    /// <summary>The span of <see cref="Interpolant"/>, which is more than the step if that was cut short.</summary>
    public double StepLength { get; private set; }

    public double[] State { get; } = new double[dimension];

    /// <summary>The rates at the current state.</summary>
    public double[] Slope { get; } = new double[dimension];

    /// <summary>Rows c0 to c4 of c0 + s(c1 + (1 - s)(c2 + s(c3 + (1 - s)c4))), where s is the fraction of the last step.</summary>
    public double[] Interpolant { get; } = new double[InterpolantRows * dimension];

    /// <summary>The first variable whose rate was not finite at a finite trial point of the last step, or -1.</summary>
    public int UndefinedVariable { get; protected set; } = -1;

    public RightHandSide Rates => rates;

    protected int Dimension => dimension;

    public static void Interpolate(ReadOnlySpan<double> c, double s, Span<double> state)
    {
        for (int i = 0, n = c.Length / InterpolantRows; i < n; i++)
        {
            state[i] = c[i] + s * (c[n + i] + (1 - s) * (c[2 * n + i] + s * (c[3 * n + i] + (1 - s) * c[4 * n + i])));
        }
    }

    /// <summary>Starts, or starts again after a jump in the state.</summary>
    public virtual void Start(double time, ReadOnlySpan<double> state)
    {
        PreviousTime = Time = time;
        state.CopyTo(State);
        rates(time, State, Slope);
    }

    /// <summary>
    /// Takes one step towards <paramref name="limit"/>, never past it. False, with the state unchanged, where no step succeeds.
    /// </summary>
    public abstract bool Step(double limit);

    public void Interpolate(double time, Span<double> state) => Interpolate(Interpolant, (time - PreviousTime) / StepLength, state);

    /// <summary>Ends the last step early. <see cref="Start"/> must follow.</summary>
    public void CutAt(double time)
    {
        Interpolate(time, State);
        Time = time;
    }

    /// <summary>The time in the last step at which a function of time and state, of opposite signs at its ends, is zero.</summary>
    public double Locate(Func<double, double[], double> function)
    {
        const double PartOfStep = 1e-14;
        double[] state = new double[dimension];
        double ValueAt(double time)
        {
            Interpolate(time, state);
            return function(time, state);
        }
        return Roots.Between(ValueAt, PreviousTime, ValueAt(PreviousTime), Time, ValueAt(Time), PartOfStep * Math.Abs(Time - PreviousTime));
    }

    /// <summary>
    /// Moves to the end of a step and fits the cubic through both ends' values and slopes.
    /// The last row is left to a method of higher order.
    /// </summary>
    protected void Accept(double time, double[] state, double[] slope)
    {
        double h = time - Time;
        int n = dimension;
        double[] c = Interpolant;
        for (int i = 0; i < n; i++)
        {
            double change = state[i] - State[i];
            (c[i], c[n + i]) = (State[i], change);
            c[2 * n + i] = h * Slope[i] - change;
            c[3 * n + i] = 2 * change - h * (slope[i] + Slope[i]);
            (State[i], Slope[i]) = (state[i], slope[i]);
        }
        (PreviousTime, Time, StepLength) = (Time, time, h);
    }

    /// <summary>
    /// result = start + scale * sum of weights[j] * vectors[j]. The vectors and the start are as long as the result, and apart from it.
    /// </summary>
    protected static void Combine(double[]? start, double scale, double[] weights, double[][] vectors, Span<double> result)
    {
        int width = Vector<double>.Count;
        // The last vector of lanes overlaps the one before, which is quicker than finishing one by one.
        for (int next = 0; next < result.Length && result.Length >= width; next += width)
        {
            int i = Math.Min(next, result.Length - width);
            Vector<double> sum = Vector<double>.Zero;
            for (int j = 0; j < weights.Length; j++)
            {
                sum += weights[j] * Vector.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(vectors[j]), (nuint)i);
            }
            ((start is null ? Vector<double>.Zero : new Vector<double>(start, i)) + scale * sum).StoreUnsafe(ref result[i]);
        }
        for (int i = 0; i < result.Length && result.Length < width; i++)
        {
            double sum = 0;
            for (int j = 0; j < weights.Length; j++)
            {
                sum += weights[j] * vectors[j][i];
            }
            result[i] = (start is null ? 0 : start[i]) + scale * sum;
        }
    }

    protected static double[][] Vectors(int count, int length) => [.. Enumerable.Range(0, count).Select(_ => new double[length])];
}
