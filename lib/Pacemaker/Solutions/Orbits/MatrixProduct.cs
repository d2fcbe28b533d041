using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>The eigenvalues of a long product of square matrices, which may differ by hundreds of orders of magnitude.</summary>
internal static class MatrixProduct
{
    private const int MostSweeps = 3;

    /// <summary>
    /// Where a sweep turns the basis by less than this across a corner of the diagonal, the eigenvalues on its two sides have parted.
    /// </summary>
    private const double Parted = 1e-11;

    /// <summary>A product is scaled back to unit size when it leaves this range.</summary>
    private const double Tiny = 1e-60, Huge = 1e60;

    /// <summary>
    /// Orthogonal iteration around the cycle makes every factor triangular. Eigenvalues of very different size then lie in separate
    /// diagonal blocks, and only within a block, where it is harmless, are the factors multiplied.
    /// </summary>
    public static Complex[] LogEigenvalues(List<double[]> factors)
    {
        int n = (int)Math.Round(Math.Sqrt(factors[0].Length)), size = n * n;
        double[] basis = Vectors.Generic(size).AddScaled(0.5, Eigen.Identity(n)), next = new double[size];
        // The triangular factors, then the turn of the basis in one sweep.
        double[] triangles = new double[(factors.Count + 1) * size];
        Orthonormalise(basis, n, next);
        int[] cuts = [];
        for (int sweep = 0; sweep < MostSweeps && cuts.Length < n; sweep++)
        {
            double[] start = Eigen.Transposed(basis);
            for (int j = 0; j < factors.Count; j++)
            {
                Eigen.Multiply(factors[j], basis, next, n);
                Orthonormalise(next, n, triangles.AsSpan(j * size, size));
                (basis, next) = (next, basis);
            }
            double[] turn = Eigen.Product(start, basis);
            turn.CopyTo(triangles, factors.Count * size);
            bool IsCut(int end) => !Enumerable.Range(end * n, (n - end) * n).Any(k => k % n < end && Math.Abs(turn[k]) > Parted);
            cuts = [.. Enumerable.Range(1, n).Where(IsCut)];
        }
        IEnumerable<Complex> logarithms = cuts.SelectMany((end, k) => OfBlock(triangles, n, k == 0 ? 0 : cuts[k - 1], end));
        return [.. logarithms.OrderByDescending(value => value.Real)];
    }

    public static double[] Minor(ReadOnlySpan<double> matrix, int n, int first, int end, double[]? minor = null)
    {
        minor ??= new double[(end - first) * (end - first)];
        for (int i = first, at = 0; i < end; i++)
        {
            for (int j = first; j < end; j++)
            {
                minor[at++] = matrix[i * n + j];
            }
        }
        return minor;
    }

    /// <summary>The logarithms of the eigenvalues of the product of one diagonal block of each factor.</summary>
    private static IEnumerable<Complex> OfBlock(double[] factors, int n, int first, int end)
    {
        double[] product = Eigen.Identity(end - first), next = new double[product.Length], block = new double[product.Length];
        double logScale = 0;
        for (int at = 0; at < factors.Length; at += n * n)
        {
            Eigen.Multiply(Minor(factors.AsSpan(at), n, first, end, block), product, next, end - first);
            (product, next) = (next, product);
            if (Vectors.Norm(product) is (< Tiny or > Huge) and double norm)
            {
                logScale += Math.Log(norm);
                product = product.Times(1 / norm);
            }
        }
        return Eigen.Values(product.Normalised()).Select(value => Complex.Log(value) + logScale + Math.Log(Vectors.Norm(product)));
    }

    /// <summary>
    /// Modified Gram-Schmidt on the columns, in place. Writes the upper part of the triangular factor.
    /// The loops run along the rows, so that they take whole vectors.
    /// </summary>
    private static void Orthonormalise(double[] matrix, int n, Span<double> triangle)
    {
        for (int k = 0; k < n; k++)
        {
            Span<double> products = triangle.Slice(k * n + k, n - k);
            products.Clear();
            for (int at = k; at < n * n; at += n)
            {
                products.AddScaled(matrix[at], matrix.AsSpan(at, n - k));
            }
            double scale = 1 / Math.Sqrt(products[0]);
            foreach (ref double product in products)
            {
                product *= scale;
            }
            for (int at = k; at < n * n; at += n)
            {
                matrix[at] *= scale;
                matrix.AsSpan(at + 1).AddScaled(-matrix[at], products[1..]);
            }
        }
    }
}
