using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Pacemaker;

/// <summary>Eigenvalues and invariant subspaces of small real matrices, stored row by row.</summary>
internal static class Eigen
{
    /// <summary>The eigenvalues by falling real part; all NaN where the matrix is not finite.</summary>
    public static Complex[] Values(double[] matrix)
    {
        int n = Order(matrix);
        if (!Array.TrueForAll(matrix, double.IsFinite))
        {
            return [.. Enumerable.Repeat(Complex.NaN, n)];
        }
        if (n != 2)
        {
            return n == 1 ? [matrix[0]] : General(matrix, n);
        }
        double mean = (matrix[0] + matrix[3]) / 2, half = (matrix[0] - matrix[3]) / 2, square = half * half + matrix[1] * matrix[2];
        if (square < 0)
        {
            return [new(mean, Math.Sqrt(-square)), new(mean, -Math.Sqrt(-square))];
        }
        double large = mean + Math.CopySign(Math.Sqrt(square), mean);
        double small = large == 0 ? 0 : (matrix[0] * matrix[3] - matrix[1] * matrix[2]) / large;
        return [Math.Max(large, small), Math.Min(large, small)];
    }

    /// <summary>The work of <see cref="Values(double[])"/>, in the units of a <see cref="Budget"/>.</summary>
    public static double Cost(int order) => order <= 2 ? 50 : (6.0 * order + 150) * order * order;

    /// <summary>A unit eigenvector of a simple eigenvalue.</summary>
    public static Complex[] Vector(double[] matrix, Complex value)
    {
        int n = Order(matrix);
        Complex[] vector = SolveShifted(matrix, value, [.. new Complex[n], 1], [.. Vectors.Generic(n).Select(x => new Complex(x, 0))])[..n];
        double norm = Math.Sqrt(vector.Sum(x => x.Magnitude * x.Magnitude));
        return Array.ConvertAll(vector, x => x / norm);
    }

    public static double[] RealVector(double[] matrix, double value) => Array.ConvertAll(Vector(matrix, value), x => x.Real);

    /// <summary>Solves (shift - A) x = b, or with a border q the system (shift - A) x + c q = b, q* x = b's last entry, for (x, c).</summary>
    public static Complex[] SolveShifted(double[] matrix, Complex shift, Complex[] right, Complex[]? border = null)
    {
        int n = Order(matrix), m = right.Length;
        var lu = new DenseLu(2 * m);
        double[] x = new double[2 * m];
        for (int i = 0; i < m; i++)
        {
            (x[i], x[m + i]) = (right[i].Real, right[i].Imaginary);
            for (int j = 0; j < m; j++)
            {
                Complex entry = i < n && j < n ? (i == j ? shift : 0) - matrix[i * n + j] : i < n ? border![i] : j < n ? Complex.Conjugate(border![j]) : 0;
                (lu[i, j], lu[i, m + j], lu[m + i, j], lu[m + i, m + j]) = (entry.Real, -entry.Imaginary, entry.Imaginary, entry.Real);
            }
        }
        lu.FactorAndSolve(x);
        var solution = new Complex[m];
        for (int i = 0; i < m; i++)
        {
            solution[i] = new Complex(x[i], x[m + i]);
        }
        return solution;
    }

    /// <summary>
    /// Orthonormal rows that measure a vector's part in the invariant subspace of the <paramref name="split"/> eigenvalues furthest right,
    /// or of the others. They come from the matrix sign function, which needs no eigenvectors and so allows repeated eigenvalues.
    /// </summary>
    public static double[][] LeftSubspace(double[] matrix, int split, bool rightmost)
    {
        int n = Order(matrix);
        Complex[] values = Values(matrix);
        double[] sign = split == 0 || split == n
            ? Identity(n).Times(split == 0 ? -1 : 1)
            : Sign(matrix.Plus(-(values[split - 1].Real + values[split].Real) / 2, Identity(n)));
        double[][] projector = [.. Identity(n).AddScaled(rightmost ? 1 : -1, sign).Chunk(n)];
        var basis = new double[rightmost ? split : n - split][];
        for (int k = 0; k < basis.Length; k++)
        {
            basis[k] = projector.MaxBy(row => Vectors.Norm(row))!.Normalised();
            foreach (double[] row in projector)
            {
                row.AddScaled(-Vectors.Dot(row, basis[k]), basis[k]);
            }
        }
        return basis;
    }

    public static double[] Transposed(double[] matrix)
    {
        int n = Order(matrix);
        double[] result = new double[n * n];
        for (int k = 0; k < result.Length; k++)
        {
            result[k] = matrix[k % n * n + k / n];
        }
        return result;
    }

    public static double[] Product(double[] a, double[] b)
    {
        int n = Order(a);
        double[] result = new double[n * n];
        for (int i = 0; i < n; i++)
        {
            for (int k = 0; k < n; k++)
            {
                for (int j = 0; j < n; j++)
                {
                    result[i * n + j] += a[i * n + k] * b[k * n + j];
                }
            }
        }
        return result;
    }

    public static double[] Identity(int n)
    {
        double[] result = new double[n * n];
        for (int i = 0; i < n; i++)
        {
            result[i * n + i] = 1;
        }
        return result;
    }

    private static int Order(double[] matrix) => (int)Math.Round(Math.Sqrt(matrix.Length));

    private static Complex[] General(double[] matrix, int n)
    {
        try
        {
            return [.. Matrix<double>.Build.Dense(n, n, [.. matrix]).Evd(Symmetricity.Asymmetric).EigenValues
                .OrderByDescending(x => x.Real).ThenByDescending(x => x.Imaginary)];
        }
        catch (MathNet.Numerics.NonConvergenceException)
        {
            // Real shifts can stall on a matrix with a symmetry. Complex ones leave a real eigenvalue with a speck of an imaginary part.
            double speck = 1e-14 * Vectors.Norm(matrix);
            return Array.ConvertAll(ComplexEigen.Values([.. matrix.Select(x => (Complex)x)]), z => Math.Abs(z.Imaginary) < speck ? z.Real : z);
        }
    }

    /// <summary>Newton's iteration for the sign function, with determinant scaling.</summary>
    private static double[] Sign(double[] matrix)
    {
        int n = Order(matrix);
        var lu = new DenseLu(n);
        for (int iteration = 0; iteration < 40; iteration++)
        {
            Transposed(matrix).CopyTo(lu.Matrix, 0);
            double[] inverse = Identity(n);
            lu.FactorAndSolve(inverse);
            double scale = Math.Exp(-lu.LogDeterminant.Log / n);
            double[] previous = matrix.Times(scale);
            matrix = previous.Times(0.5).AddScaled(0.5 / scale, inverse);
            if (!(Vectors.Distance(matrix, previous) > 1e-9 * Vectors.Norm(matrix)))
            {
                break;
            }
        }
        return matrix;
    }
}
