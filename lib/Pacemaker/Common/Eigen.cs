using System.Numerics;

namespace Pacemaker.Common;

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
    public static double Cost(int order) => order <= 2 ? 50 : (3.0 * order + 100) * order * order;

    /// <summary>A unit eigenvector of a simple eigenvalue.</summary>
    public static Complex[] Vector(double[] matrix, Complex value)
    {
        int n = Order(matrix);
        Complex[] vector = SolveShifted(matrix, value, [.. new Complex[n], 1], Vectors.Generic(n).AsComplex())[..n];
        double norm = Math.Sqrt(vector.Sum(x => x.Magnitude * x.Magnitude));
        return Array.ConvertAll(vector, x => x / norm);
    }

    public static double[] RealVector(double[] matrix, double value) => Array.ConvertAll(Vector(matrix, value), x => x.Real);

    /// <summary>
    /// Solves (shift - A) x = b, or with borders Q the system (shift - A) x + Q c = b, Q* x = b's last entries, for (x, c).
    /// </summary>
    public static Complex[] SolveShifted(double[] matrix, Complex shift, Complex[] right, params Complex[][] borders)
    {
        int n = Order(matrix), m = right.Length;
        static bool IsReal(Complex[] vector) => Array.TrueForAll(vector, x => x.Imaginary == 0);
        // Real and imaginary parts alternate, which keeps a banded matrix banded. A real matrix takes them as two right-hand sides.
        int parts = shift.Imaginary == 0 && Array.TrueForAll(borders, IsReal) ? 1 : 2;
        (int stride, int toImaginary) = parts == 1 ? (1, m) : (2, 1);
        var lu = new DenseLu(parts * m);
        double[] x = new double[2 * m];
        for (int i = 0; i < m; i++)
        {
            (x[stride * i], x[stride * i + toImaginary]) = (right[i].Real, right[i].Imaginary);
            for (int j = 0; j < m; j++)
            {
                Complex entry = (i < n, j < n) switch
                {
                    (true, true) => (i == j ? shift : 0) - matrix[i * n + j],
                    (true, false) => borders[j - n][i],
                    (false, true) => Complex.Conjugate(borders[i - n][j]),
                    _ => 0,
                };
                lu[stride * i, stride * j] = entry.Real;
                if (parts == 2)
                {
                    lu[2 * i, 2 * j + 1] = -entry.Imaginary;
                    lu[2 * i + 1, 2 * j] = entry.Imaginary;
                    lu[2 * i + 1, 2 * j + 1] = entry.Real;
                }
            }
        }
        lu.FactorAndSolve(x);
        var solution = new Complex[m];
        for (int i = 0; i < m; i++)
        {
            solution[i] = new Complex(x[stride * i], x[stride * i + toImaginary]);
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
        double[] product = new double[a.Length];
        Multiply(a, b, product, Order(a));
        return product;
    }

    public static void Multiply(double[] a, double[] b, double[] product, int n)
    {
        Array.Clear(product, 0, n * n);
        for (int i = 0; i < n * n; i += n)
        {
            for (int k = 0; k < n; k++)
            {
                product.AsSpan(i).AddScaled(a[i + k], b.AsSpan(k * n, n));
            }
        }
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

    /// <summary>Sorts in place, by falling real part and then by falling imaginary part.</summary>
    public static Complex[] Sorted(Complex[] values)
    {
        Array.Sort(values, (a, b) => (b.Real, b.Imaginary).CompareTo((a.Real, a.Imaginary)));
        return values;
    }

    public static int Order(Array matrix) => (int)Math.Round(Math.Sqrt(matrix.Length));

    private static Complex[] General(double[] matrix, int n)
    {
        // The iterations square the entries, which must not overflow.
        const double Huge = 1e100;
        if (matrix.Max(Math.Abs) is > Huge and double largest)
        {
            return Array.ConvertAll(General(matrix.Times(1 / largest), n), value => value * largest);
        }
        const double Speck = 1e-14;
        // Real shifts can stall on a matrix with a symmetry. Complex ones leave a real eigenvalue with a speck of an imaginary part.
        Complex WithoutSpeck(Complex value) => Math.Abs(value.Imaginary) < Speck * Vectors.Norm(matrix) ? value.Real : value;
        return Sorted(HessenbergQr.Values(matrix, n) ?? Array.ConvertAll(ComplexEigen.Values(matrix.AsComplex()), WithoutSpeck));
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
            // The convergence is quadratic, so this change leaves rounding error alone.
            const double Converged = 1e-9;
            if (!(Vectors.Distance(matrix, previous) > Converged * Vectors.Norm(matrix)))
            {
                break;
            }
        }
        return matrix;
    }
}
