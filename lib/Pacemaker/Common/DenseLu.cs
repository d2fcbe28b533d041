using System.Runtime.CompilerServices;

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
    public bool Factor() => Eliminate([]);

    /// <summary>
    /// Scales the rows to one size, factors, and solves for right-hand sides stored one after another.
    /// False, with the solutions NaN, where the matrix is singular.
    /// </summary>
    public bool FactorAndSolve(Span<double> sides)
    {
        int n = size;
        for (int i = 0; i < n; i++)
        {
            Span<double> row = Matrix.AsSpan(i * n, n);
            double largest = double.Epsilon;
            foreach (double entry in row)
            {
                largest = double.MaxNative(largest, Math.Abs(entry));
            }
            rowSizes[i] = largest;
            double scale = 1 / largest;
            foreach (ref double entry in row)
            {
                entry *= scale;
            }
            for (int at = i; at < sides.Length; at += n)
            {
                sides[at] *= scale;
            }
        }
        if (!Eliminate(sides))
        {
            sides.Fill(double.NaN);
            return false;
        }
        for (int at = 0; at < sides.Length; at += n)
        {
            SubstituteBack(sides.Slice(at, n));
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
        SubstituteBack(x[..size]);
    }

    /// <summary>Gaussian elimination with partial pivoting, which the right-hand sides undergo too.</summary>
    private bool Eliminate(Span<double> sides)
    {
        int n = size;
        Span<double> a = Matrix;
        for (int k = 0, diagonal = 0; k < n; k++, diagonal += n + 1)
        {
            int best = k;
            double pivot = a[diagonal];
            for (int i = k + 1, at = diagonal + n; i < n; i++, at += n)
            {
                if (Math.Abs(a[at]) > Math.Abs(pivot))
                {
                    (best, pivot) = (i, a[at]);
                }
            }
            pivots[k] = best;
            if (pivot == 0 || !double.IsFinite(pivot))
            {
                return false;
            }
            if (best != k)
            {
                Swap(a[..((k + 1) * n)], a, k * n, best * n, stride: 1);
                Swap(sides, sides, k, best, stride: n);
            }
            for (int i = k + 1, at = diagonal + n; i < n; i++, at += n)
            {
                if (a[at] == 0)
                {
                    continue;
                }
                double factor = a[at] /= pivot;
                a[(at + 1)..].AddScaled(-factor, a.Slice(diagonal + 1, n - k - 1));
                for (int side = 0; side < sides.Length; side += n)
                {
                    sides[side + i] -= factor * sides[side + k];
                }
            }
        }
        return true;
    }

    /// <summary>Exchanges entries a stride apart, from two starts on, until the first span ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Swap(Span<double> first, Span<double> second, int from, int to, int stride)
    {
        for (; from < first.Length; from += stride, to += stride)
        {
            (first[from], second[to]) = (second[to], first[from]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SubstituteBack(Span<double> x)
    {
        double[] a = Matrix;
        for (int i = x.Length - 1; i >= 0; i--)
        {
            double rest = x[i];
            for (int j = x.Length - 1; j > i; j--)
            {
                rest -= a[i * x.Length + j] * x[j];
            }
            x[i] = rest / a[i * x.Length + i];
        }
    }
}
