using System.Numerics;

namespace Pacemaker.Common;

/// <summary>
/// The eigenvalues of a real matrix by balancing, reduction to Hessenberg form and Francis's double-shift QR steps
/// (Golub and Van Loan, chapter 7). MathNet's routine does not balance, which blurs a stiff model's small eigenvalues,
/// and always computes the vectors, which triples the cost.
/// </summary>
internal static class HessenbergQr
{
    /// <summary>An unusual shift every so many steps breaks the cycles that a symmetry can cause.</summary>
    private const int StepsPerUnusualShift = 10, MostSteps = 100;

    /// <summary>In no order. Null if the iteration does not converge.</summary>
    public static Complex[]? Values(double[] matrix, int n)
    {
        double[] a = [.. matrix];
        Balance(a, n);
        Reduce(a, n);
        var values = new Complex[n];
        double norm = Vectors.Norm(a);
        for (int high = n - 1, steps = 0; high >= 0;)
        {
            int low = high;
            while (low > 0 && Math.Abs(a[low * n + low - 1]) > Roots.Rounding * Neighbours(a, n, low, norm, steps))
            {
                low--;
            }
            if (high - low < 2)
            {
                double[] corners = [a[low * n + low], a[low * n + high], a[high * n + low], a[high * n + high]];
                Complex[] block = low == high ? [corners[0]] : Eigen.Values(corners);
                block.CopyTo(values, low);
                (high, steps) = (low - 1, 0);
            }
            else if (++steps > MostSteps)
            {
                return null;
            }
            else
            {
                FrancisStep(a, n, low, high, isUnusual: steps % StepsPerUnusualShift == 0);
            }
        }
        return values;
    }

    /// <summary>What a subdiagonal entry is negligible against: its diagonal neighbours or, after many steps, the whole matrix.</summary>
    private static double Neighbours(double[] a, int n, int row, double norm, int steps)
    {
        double size = Math.Abs(a[row * n + row]) + Math.Abs(a[(row - 1) * n + row - 1]);
        return size > 0 && steps < 3 * StepsPerUnusualShift ? size : norm;
    }

    /// <summary>Scales by powers of two until each row and its column are of one size.</summary>
    public static void Balance(double[] a, int n)
    {
        const int MostSweeps = 20;
        bool isChanged = true;
        for (int sweep = 0; isChanged && sweep < MostSweeps; sweep++)
        {
            isChanged = false;
            for (int i = 0; i < n; i++)
            {
                double column = 0, row = 0;
                for (int j = 0; j < n; j++)
                {
                    column += j == i ? 0 : Math.Abs(a[j * n + i]);
                    row += j == i ? 0 : Math.Abs(a[i * n + j]);
                }
                int exponent = column > 0 && row > 0 ? (Math.ILogB(row) - Math.ILogB(column)) / 2 : 0;
                isChanged |= exponent != 0;
                for (int j = 0; j < n && exponent != 0; j++)
                {
                    a[j * n + i] = Math.ScaleB(a[j * n + i], exponent);
                    a[i * n + j] = Math.ScaleB(a[i * n + j], -exponent);
                }
            }
        }
    }

    /// <summary>Clears all below the subdiagonal by Householder reflections. A clear column, as in a chain, costs nothing.</summary>
    private static void Reduce(double[] a, int n)
    {
        double[] mirror = new double[n], sums = new double[n];
        for (int k = 0; k < n - 2; k++)
        {
            int last = k + 1;
            for (int i = k + 1; i < n; i++)
            {
                mirror[i] = a[i * n + k];
                last = mirror[i] != 0 ? i : last;
            }
            Span<double> v = mirror.AsSpan((k + 1)..(last + 1));
            if (v.Length == 1 || !MakeMirror(v))
            {
                continue;
            }
            Span<double> products = sums.AsSpan(k..);
            products.Clear();
            for (int i = 0; i < v.Length; i++)
            {
                products.AddScaled(v[i], a.AsSpan((k + 1 + i) * n + k, n - k));
            }
            for (int i = 0; i < v.Length; i++)
            {
                a.AsSpan((k + 1 + i) * n + k).AddScaled(-v[i], products);
            }
            for (int i = 0; i < n; i++)
            {
                Span<double> row = a.AsSpan(i * n + k + 1, v.Length);
                row.AddScaled(-Vectors.Dot(row, v), v);
            }
        }
    }

    /// <summary>Turns a vector into the v of the reflection I - v v' that takes it to the first axis. False if it is zero.</summary>
    public static bool MakeMirror(Span<double> v)
    {
        double largest = 0, squares = 0;
        foreach (double entry in v)
        {
            largest = Math.Max(largest, Math.Abs(entry));
        }
        foreach (ref double entry in v)
        {
            entry /= largest;
            squares += entry * entry;
        }
        double norm = Math.CopySign(Math.Sqrt(squares), double.IsNaN(v[0]) ? 1 : v[0]);
        v[0] += norm;
        double scale = 1 / Math.Sqrt(norm * v[0]);
        foreach (ref double entry in v)
        {
            entry *= scale;
        }
        return largest > 0;
    }

    /// <summary>Makes a bulge from the two shifts at the top of the block, and chases it out at the bottom.</summary>
    private static void FrancisStep(double[] a, int n, int low, int high, bool isUnusual)
    {
        double At(int i, int j) => a[i * n + j];
        double spread = Math.Abs(At(high, high - 1)) + Math.Abs(At(high - 1, high - 2));
        // Wilkinson's choice, which has no meaning beyond being unrelated to the matrix.
        const double OddShift = 0.75, OddCoupling = -0.44;
        double p = (isUnusual ? At(high, high) + OddShift * spread : At(high - 1, high - 1)) - At(low, low);
        double q = isUnusual ? p : At(high, high) - At(low, low);
        double coupling = isUnusual ? OddCoupling * spread * spread : At(high, high - 1) * At(high - 1, high);
        double leading = (p * q - coupling) / At(low + 1, low) + At(low, low + 1);
        Span<double> bulge = [leading, At(low + 1, low + 1) - At(low, low) - p - q, At(low + 2, low + 1)];
        for (int k = low; k < high; k++)
        {
            bool hasThird = k + 2 <= high;
            if (k > low)
            {
                bulge[0] = At(k, k - 1);
                bulge[1] = At(k + 1, k - 1);
                bulge[2] = hasThird ? At(k + 2, k - 1) : 0;
            }
            if (!MakeMirror(bulge))
            {
                continue;
            }
            (double x, double y, double z) = (bulge[0], bulge[1], bulge[2]);
            int first = Math.Max(low, k - 1), third = hasThird ? 2 : 1;
            for (int at = k * n + first; at <= k * n + high; at++)
            {
                double along = x * a[at] + y * a[at + n] + z * a[at + third * n];
                a[at] -= along * x;
                a[at + n] -= along * y;
                a[at + third * n] -= along * z;
            }
            for (int at = low * n + k, end = Math.Min(high, k + 3) * n + k; at <= end; at += n)
            {
                double along = x * a[at] + y * a[at + 1] + z * a[at + third];
                a[at] -= along * x;
                a[at + 1] -= along * y;
                a[at + third] -= along * z;
            }
        }
    }
}
