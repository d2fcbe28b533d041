namespace Pacemaker.Common;

/// <summary>
/// LU factors of a small square matrix, reused from step to step. MathNet's allocates on every call
/// and answers a singular matrix with NaN.
/// </summary>
internal sealed class DenseLu(int size)
{
    private readonly int[] pivots = new int[size];
    private readonly double[] rowSizes = new double[size];

    /// <summary>The matrix row by row; <see cref="Factor"/> overwrites it.</summary>
    public double[] Matrix { get; } = new double[size * size];

    /// <summary>The determinant as a sign and the logarithm of its size, since that of a large matrix overflows.</summary>
    public (int Sign, double Log) LogDeterminant
    {
        get
        {
            int sign = 1;
            double log = Array.TrueForAll(rowSizes, largest => largest == 0) ? 0 : rowSizes.Sum(Math.Log);
            for (int k = 0; k < size; k++)
            {
                sign *= (pivots[k] == k) == (this[k, k] > 0) ? 1 : -1;
                log += Math.Log(Math.Abs(this[k, k]));
            }
            return (sign, log);
        }
    }

    public ref double this[int row, int column] => ref Matrix[row * size + column];

    /// <summary>The work of <see cref="FactorAndSolve"/>, in the units of a <see cref="Budget"/>.</summary>
    public static double Cost(int size) => 200 + (0.1 * size + 8) * size * size;

    /// <summary>False where the matrix is singular or not finite.</summary>
    public bool Factor()
    {
        for (int k = 0; k < size; k++)
        {
            int best = k;
            for (int i = k + 1; i < size; i++)
            {
                best = Math.Abs(this[i, k]) > Math.Abs(this[best, k]) ? i : best;
            }
            pivots[k] = best;
            for (int j = 0; best != k && j < size; j++)
            {
                (this[k, j], this[best, j]) = (this[best, j], this[k, j]);
            }
            if (this[k, k] == 0 || !double.IsFinite(this[k, k]))
            {
                return false;
            }
            for (int i = k + 1; i < size; i++)
            {
                double factor = this[i, k] /= this[k, k];
                if (factor != 0)
                {
                    Matrix.AsSpan(i * size + k + 1).AddScaled(-factor, Matrix.AsSpan(k * size + k + 1, size - k - 1));
                }
            }
        }
        return true;
    }

    /// <summary>
    /// Scales the rows to one size, factors, and solves for right-hand sides stored one after another.
    /// False, with the solutions NaN, where the matrix is singular.
    /// </summary>
    public bool FactorAndSolve(Span<double> sides)
    {
        for (int i = 0; i < size; i++)
        {
            double largest = double.Epsilon;
            for (int j = 0; j < size; j++)
            {
                largest = double.MaxNative(largest, Math.Abs(this[i, j]));
            }
            rowSizes[i] = largest;
            double scale = 1 / largest;
            for (int j = 0; j < size; j++)
            {
                this[i, j] *= scale;
            }
            for (int k = i; k < sides.Length; k += size)
            {
                sides[k] *= scale;
            }
        }
        if (!Factor())
        {
            sides.Fill(double.NaN);
            return false;
        }
        for (int k = 0; k < sides.Length; k += size)
        {
            Solve(sides.Slice(k, size));
        }
        return true;
    }

    /// <summary>Replaces the right-hand side by the solution.</summary>
    public void Solve(Span<double> x)
    {
        for (int i = 0; i < size; i++)
        {
            (x[i], x[pivots[i]]) = (x[pivots[i]], x[i]);
            x[i] -= Vectors.Dot(Matrix.AsSpan(i * size, i), x);
        }
        for (int i = size - 1; i >= 0; i--)
        {
            x[i] = (x[i] - Vectors.Dot(Matrix.AsSpan(i * size + i + 1, size - i - 1), x[(i + 1)..])) / this[i, i];
        }
    }
}
