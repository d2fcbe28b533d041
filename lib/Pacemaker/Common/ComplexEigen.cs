using System.Numerics;
using System.Runtime.CompilerServices;

namespace Pacemaker.Common;

/// <summary>
/// Eigenvalues of a complex matrix by the shifted QR algorithm (Golub and Van Loan, Matrix Computations, sections 7.4 and 7.5).
/// MathNet's has no limit on its iterations, and never returns from some matrices with a repeated eigenvalue.
/// </summary>
internal static class ComplexEigen
{
    // An eigenvalue takes two or three iterations, and a defective one a few dozen.
    private const int MostIterations = 300;

    // A symmetry can make Wilkinson's shift go round in a circle, so now and then another is taken.
    private const int ExceptionalPeriod = 10;
    private static readonly Complex ExceptionalShift = new(0.75, 0.4);

    /// <summary>The eigenvalues by falling real part; all NaN where the matrix, stored row by row, is not finite.</summary>
    public static Complex[] Values(Complex[] matrix)
    {
        int n = Eigen.Order(matrix);
        if (!Array.TrueForAll(matrix, Complex.IsFinite))
        {
            return [.. Enumerable.Repeat(Complex.NaN, n)];
        }
        Complex[] a = Balanced(matrix, n);
        for (int column = 0; column < n - 2; column++)
        {
            for (int row = n - 1; row > column + 1; row--)
            {
                Rotate(a, n, row - 1, a[(row - 1) * n + column], a[row * n + column], (column, n - 1), (0, n - 1));
            }
        }
        for (int last = n - 1, iterations = 0; last > 0;)
        {
            int first = last;
            while (first > 0 && Size(a[first * n + first - 1]) > Roots.Rounding * NeighbouringSize(a, n, first))
            {
                first--;
            }
            if (first == last)
            {
                (last, iterations) = (last - 1, 0);
                continue;
            }
            if (++iterations > MostIterations)
            {
                throw new ComputationException($"The eigenvalues of a matrix of order {n} do not converge.");
            }
            Complex shift = iterations % ExceptionalPeriod == 0
                ? a[last * n + last] + ExceptionalShift * Size(a[last * n + last - 1])
                : WilkinsonShift(a[(last - 1) * (n + 1)], a[(last - 1) * n + last], a[last * n + last - 1], a[last * n + last]);
            // The first rotation makes a bulge below the subdiagonal, and the others chase it out.
            (Complex diagonal, Complex below) = (a[first * n + first], a[(first + 1) * n + first]);
            Rotate(a, n, first, diagonal - shift, below, (first, last), (first, Math.Min(first + 2, last)));
            for (int k = first + 1; k < last; k++)
            {
                Rotate(a, n, k, a[k * n + k - 1], a[(k + 1) * n + k - 1], (k - 1, last), (first, Math.Min(k + 2, last)));
            }
        }
        return Eigen.Sorted([.. Enumerable.Range(0, n).Select(i => a[i * n + i])]);
    }

    private static double Size(Complex z) => Math.Abs(z.Real) + Math.Abs(z.Imaginary);

    /// <summary>What the subdiagonal entry of a row is compared with: the diagonal entries beside it, and its mirror image.</summary>
    private static double NeighbouringSize(Complex[] a, int n, int row) =>
        Size(a[row * n + row]) + Size(a[(row - 1) * (n + 1)]) + Roots.Rounding * Size(a[(row - 1) * n + row]);

    /// <summary>The eigenvalue of [[a, b], [c, d]] that is nearer d.</summary>
    private static Complex WilkinsonShift(Complex a, Complex b, Complex c, Complex d)
    {
        Complex half = (a - d) / 2, root = Complex.Sqrt(half * half + b * c);
        Complex larger = Size(half + root) > Size(half - root) ? half + root : half - root;
        return larger == 0 ? d : d - b * c / larger;
    }

    /// <summary>Scales by powers of 2 until each row is about as large as its column, so that the variables' units do not matter.</summary>
    private static Complex[] Balanced(Complex[] matrix, int n)
    {
        double[] sizes = Array.ConvertAll(matrix, Size);
        HessenbergQr.Balance(sizes, n);
        return [.. matrix.Zip(sizes, (entry, size) => entry == 0 ? entry : entry * (size / Size(entry)))];
    }

    /// <summary>The similarity by the Givens rotation of k and k + 1 that takes (x, y) to (r, 0), in these columns and rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate(Complex[] a, int n, int k, Complex x, Complex y, (int First, int Last) columns, (int First, int Last) rows)
    {
        if (y == 0)
        {
            return;
        }
        double length = double.Hypot(x.Magnitude, y.Magnitude);
        Complex c = x / length, s = y / length, cBar = Complex.Conjugate(c), sBar = Complex.Conjugate(s);
        for (int at = k * n + columns.First; at <= k * n + columns.Last; at++)
        {
            (a[at], a[at + n]) = (cBar * a[at] + sBar * a[at + n], c * a[at + n] - s * a[at]);
        }
        for (int at = rows.First * n + k; at <= rows.Last * n + k; at += n)
        {
            (a[at], a[at + 1]) = (c * a[at] + s * a[at + 1], cBar * a[at + 1] - sBar * a[at]);
        }
    }
}
