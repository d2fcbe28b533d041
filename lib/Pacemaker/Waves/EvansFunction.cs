using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace Pacemaker;

/// <summary>
/// A disturbance exp(λt) Y(ζ) of a wave obeys Y' = A(ζ, λ) Y. The solutions that decay ahead are carried back through the wave, and
/// E(λ) is the determinant of their parts that would grow behind it. So E is zero exactly at the eigenvalues. For one thread at a time.
/// </summary>
internal sealed class EvansFunction
{
    private const int TaylorDegree = 8;

    private readonly int size, decaying;
    private readonly int[] values, slopes;
    private readonly Matrix<Complex> ahead, behind, growth;
    private readonly List<(double Length, bool IsAhead, double[] Matrix)> pieces = [];
    private readonly double[] growthEntries;
    private readonly Complex[] exponent, basis, carried;
    private Complex[] propagator, spare;

    /// <summary>Takes <paramref name="subdivisions"/> steps of a commutator-free Magnus method of order 4 in each interval of the wave's mesh.</summary>
    public EvansFunction(Wave wave, int subdivisions)
    {
        MovingFrame frame = wave.Frame;
        Model model = wave.Model;
        (size, decaying) = (model.Dimension, frame.Tissue.Mobile.Length);
        values = [.. frame.Tissue.Mobile.Select(i => frame.Slots[i])];
        slopes = [.. values.Select(slot => slot + 1)];
        double[] units = wave.Profile.Extents;
        Matrix<double> Balanced(Matrix<double> matrix) => matrix.MapIndexed((i, j, entry) => entry * units[j] / units[i]);
        Matrix<double> JacobianAt(double[] state) => Balanced(frame.Square(model.Jacobian(state)));
        (ahead, behind) = (JacobianAt(wave.Profile.Ends[1]).ToComplex(), JacobianAt(wave.Profile.Ends[0]).ToComplex());
        Matrix<double> perGrowth = Balanced(frame.GrowthMatrix(wave.Speed));
        (growth, growthEntries) = (perGrowth.ToComplex(), perGrowth.ToRowMajorArray());
        double[] mesh = wave.Profile.Refined(subdivisions * wave.Profile.Intervals);
        double gauss = Math.Sqrt(3) / 6;
        for (int k = mesh.Length - 1; k > 0; k--)
        {
            double h = mesh[k] - mesh[k - 1], middle = mesh[k] - h / 2;
            Matrix<double> first = JacobianAt(wave.Profile.At(middle + gauss * h));
            Matrix<double> second = JacobianAt(wave.Profile.At(middle - gauss * h));
            Matrix<double> mean = (first + second) / 2, tilt = 2 * gauss * (first - second);
            pieces.Add((h / 2, middle > 0, (mean + tilt).ToRowMajorArray()));
            pieces.Add((h / 2, middle > 0, (mean - tilt).ToRowMajorArray()));
        }
        (exponent, propagator, spare) = (new Complex[size * size], new Complex[size * size], new Complex[size * size]);
        (basis, carried) = (new Complex[size * decaying], new Complex[size * decaying]);
    }

    /// <summary>The eigenvalues μ of a matrix A, by falling real part.</summary>
    public static Complex[] Rates(Matrix<Complex> matrix) => ComplexEigen.Values(matrix.ToRowMajorArray());

    /// <summary>log E(λ), with the growth that the two end states would give taken out.</summary>
    public Complex Log(Complex lambda)
    {
        (Complex[] ratesAhead, Matrix<Complex> filterAhead) = Split(ahead, lambda);
        (Complex[] ratesBehind, Matrix<Complex> filterBehind) = Split(behind, lambda);
        int[] all = [.. Enumerable.Range(0, size)];
        Block(filterAhead, all, slopes).ToRowMajorArray().CopyTo(basis, 0);
        // This makes E equal to 1 for a uniform state.
        Complex log = LogMinor(filterAhead) - LogMinor(filterAhead * filterAhead) - LogMinor(filterBehind);
        foreach ((double length, bool isAhead, double[] matrix) in pieces)
        {
            log += Carry(matrix, lambda, length, isAhead ? ratesAhead : ratesBehind);
        }
        return log + Complex.Log((Block(filterBehind, values, all) * Matrix<Complex>.Build.DenseOfRowMajor(size, decaying, basis)).Determinant());
    }

    /// <summary>
    /// The logarithm of the minors with which the bases are normalised. Where they have no zero, E has no pole and no false zero.
    /// That is always so for a pulse, where they cancel, and where one variable diffuses.
    /// </summary>
    public Complex LogDivisor(Complex lambda) => LogMinor(Split(ahead, lambda).Filter) + LogMinor(Split(behind, lambda).Filter);

    private static Matrix<Complex> Block(Matrix<Complex> matrix, int[] rows, int[] columns) =>
        Matrix<Complex>.Build.Dense(rows.Length, columns.Length, (i, j) => matrix[rows[i], columns[j]]);

    private Complex LogMinor(Matrix<Complex> filter) => Complex.Log(Block(filter, values, slopes).Determinant());

    /// <summary>
    /// The decaying rates of an end state, and the product of A - μ over its other eigenvalues. That matrix is analytic in λ even where
    /// eigenvalues meet; its columns span the decaying solutions, and its rows annihilate the rest.
    /// </summary>
    private (Complex[] Rates, Matrix<Complex> Filter) Split(Matrix<Complex> end, Complex lambda)
    {
        Matrix<Complex> matrix = end + growth * lambda;
        Matrix<Complex> identity = Matrix<Complex>.Build.DenseIdentity(size);
        Complex[] rates = Rates(matrix);
        return (rates[^decaying..], rates[..^decaying].Aggregate(identity, (product, rate) => product * (matrix - identity * rate)));
    }

    /// <summary>
    /// Carries the basis back over one piece and keeps it orthonormal. Returns the logarithm of the growth in its volume, beyond the end state's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex Carry(double[] matrix, Complex lambda, double length, Complex[] rates)
    {
        // Within one application the fastest solution must not swamp the slowest.
        int repeats = 1 + (int)(length * (rates[0].Real - rates[^1].Real) / 12);
        for (int k = 0; k < exponent.Length; k++)
        {
            exponent[k] = -length / repeats * (matrix[k] + lambda * growthEntries[k] - (k % (size + 1) == 0 ? rates[^1] : 0));
        }
        Exponentiate();
        Complex log = 0;
        foreach (Complex rate in rates)
        {
            log += length * (rate - rates[^1]);
        }
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            Multiply(propagator, basis, carried, decaying);
            carried.CopyTo(basis, 0);
            log += Orthonormalise();
        }
        return log;
    }

    // By scaling and squaring, so the cost grows only with the logarithm of the stiffness.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exponentiate()
    {
        double norm = 0;
        foreach (Complex entry in exponent)
        {
            norm += entry.Real * entry.Real + entry.Imaginary * entry.Imaginary;
        }
        int squarings = Math.Max(0, Math.ILogB(Math.Sqrt(norm) + 1e-3) + 4);
        double shrink = Math.ScaleB(1, -squarings);
        exponent.CopyTo(spare, 0);
        for (int term = TaylorDegree; term > 0; term--)
        {
            double factor = shrink / term;
            for (int k = 0; k < spare.Length; k++)
            {
                propagator[k] = spare[k] * factor;
            }
            for (int k = 0; k < spare.Length; k += size + 1)
            {
                propagator[k] += 1;
            }
            if (term > 1)
            {
                Multiply(exponent, propagator, spare, size);
            }
        }
        for (int k = 0; k < squarings; k++)
        {
            Multiply(propagator, propagator, spare, size);
            (propagator, spare) = (spare, propagator);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(Complex[] square, Complex[] right, Complex[] product, int columns)
    {
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                Complex sum = 0;
                for (int k = 0; k < size; k++)
                {
                    sum += square[i * size + k] * right[k * columns + j];
                }
                product[i * columns + j] = sum;
            }
        }
    }

    /// <summary>Gram-Schmidt. Returns the logarithm of the volume that it removed.</summary>
    private double Orthonormalise()
    {
        double log = 0;
        for (int j = 0; j < decaying; j++)
        {
            for (int earlier = 0; earlier < j; earlier++)
            {
                Complex overlap = Overlap(earlier, j);
                for (int row = 0; row < basis.Length; row += decaying)
                {
                    basis[row + j] -= overlap * basis[row + earlier];
                }
            }
            double squaredLength = Overlap(j, j).Real;
            for (int row = 0; row < basis.Length; row += decaying)
            {
                basis[row + j] /= Math.Sqrt(squaredLength);
            }
            log += Math.Log(squaredLength) / 2;
        }
        return log;
    }

    /// <summary>The inner product of two columns of the basis.</summary>
    private Complex Overlap(int first, int second)
    {
        Complex sum = 0;
        for (int row = 0; row < basis.Length; row += decaying)
        {
            sum += Complex.Conjugate(basis[row + first]) * basis[row + second];
        }
        return sum;
    }
}
