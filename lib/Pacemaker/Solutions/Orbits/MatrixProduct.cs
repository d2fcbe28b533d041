using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>The eigenvalues of a long product of square matrices, which may differ by hundreds of orders of magnitude.</summary>
internal static class MatrixProduct
{
    private const int Sweeps = 3;

    /// <summary>Neighbouring factors are multiplied out until they have stretched one direction this much more than another.</summary>
    private const double SafeCondition = 1e3;

    /// <summary>
    /// Orthogonal iteration around the cycle makes every factor triangular. Eigenvalues of very different size then lie in separate
    /// diagonal blocks, and only within a block, where it is harmless, are the factors multiplied.
    /// </summary>
    public static Complex[] LogEigenvalues(double[][] factors)
    {
        int n = (int)Math.Round(Math.Sqrt(factors[0].Length));
        factors = Grouped(factors, n);
        double[] basis = Vectors.Generic(n * n).AddScaled(0.5, Eigen.Identity(n)), start = basis;
        Orthonormalise(basis, n);
        var triangles = new double[factors.Length][];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            start = basis;
            for (int j = 0; j < factors.Length; j++)
            {
                triangles[j] = Orthonormalise(basis = Eigen.Product(factors[j], basis), n);
            }
        }
        double[] turn = Eigen.Product(Eigen.Transposed(start), basis);
        var logarithms = new List<Complex>();
        for (int first = 0, end = 1; end <= n; end++)
        {
            if (Enumerable.Range(end * n, (n - end) * n).Any(k => k % n < end && Math.Abs(turn[k]) > 1e-11))
            {
                continue;
            }
            double[] product = Eigen.Identity(end - first);
            double logScale = 0;
            foreach (double[] factor in triangles.Append(turn))
            {
                product = Eigen.Product(Minor(factor, n, first, end), product);
                logScale += Math.Log(Vectors.Norm(product));
                product = product.Normalised();
            }
            logarithms.AddRange(Eigen.Values(product).Select(value => Complex.Log(value) + logScale));
            first = end;
        }
        return [.. logarithms.OrderByDescending(value => value.Real)];
    }

    private static double[][] Grouped(double[][] factors, int n)
    {
        var groups = new List<double[]> { factors[0] };
        var lu = new DenseLu(n);
        foreach (double[] factor in factors.AsSpan(1))
        {
            groups[^1].CopyTo(lu.Matrix, 0);
            // The norm to the power n over the determinant bounds the condition number.
            double volume = lu.Factor() ? Math.Exp(lu.LogDeterminant.Log) : 0;
            if (volume is > 1e-30 and < 1e30 && Math.Pow(Vectors.Dot(groups[^1], groups[^1]) / n, n / 2.0) < SafeCondition * volume)
            {
                groups[^1] = Eigen.Product(factor, groups[^1]);
            }
            else
            {
                groups.Add(factor);
            }
        }
        return [.. groups];
    }

    public static double[] Minor(double[] matrix, int n, int first, int end)
    {
        double[] minor = new double[(end - first) * (end - first)];
        for (int i = first; i < end; i++)
        {
            matrix.AsSpan(i * n + first, end - first).CopyTo(minor.AsSpan((i - first) * (end - first)));
        }
        return minor;
    }

    /// <summary>Modified Gram-Schmidt on the columns, in place. Returns the triangular factor.</summary>
    private static double[] Orthonormalise(double[] matrix, int n)
    {
        double[] triangle = new double[n * n];
        for (int k = 0; k < n; k++)
        {
            for (int j = k; j < n; j++)
            {
                double dot = 0;
                for (int i = 0; i < n * n; i += n)
                {
                    dot += matrix[i + k] * matrix[i + j];
                }
                triangle[k * n + j] = dot = j == k ? Math.Sqrt(dot) : dot;
                for (int i = 0; i < n * n; i += n)
                {
                    matrix[i + j] = j == k ? matrix[i + j] / dot : matrix[i + j] - dot * matrix[i + k];
                }
            }
        }
        return triangle;
    }
}
