namespace Pacemaker;

/// <summary>
/// LU factors of a small square matrix, reused from step to step. MathNet's allocates on every call
/// and answers a singular matrix with NaN.
/// </summary>
internal sealed class DenseLu(int size)
{
    private readonly int[] pivots = new int[size];
    private double rowScales = 1;

    /// <summary>The matrix row by row; <see cref="Factor"/> overwrites it.</summary>
    public double[] Matrix { get; } = new double[size * size];

    public double Determinant
    {
        get
        {
            double product = rowScales;
            for (int k = 0; k < size; k++)
            {
                product *= pivots[k] == k ? this[k, k] : -this[k, k];
            }
            return product;
        }
    }

    public ref double this[int row, int column] => ref Matrix[row * size + column];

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
                for (int j = k + 1; factor != 0 && j < size; j++)
                {
                    this[i, j] -= factor * this[k, j];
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
        rowScales = 1;
        for (int i = 0; i < size; i++)
        {
            double largest = double.Epsilon;
            for (int j = 0; j < size; j++)
            {
                largest = double.MaxNative(largest, Math.Abs(this[i, j]));
            }
            rowScales *= largest;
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
            for (int j = 0; j < i; j++)
            {
                x[i] -= this[i, j] * x[j];
            }
        }
        for (int i = size - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < size; j++)
            {
                x[i] -= this[i, j] * x[j];
            }
            x[i] /= this[i, i];
        }
    }
}
