using System.Numerics;
using System.Runtime.CompilerServices;

namespace Pacemaker.Waves;

/// <summary>
/// A disturbance exp(λt) Y(ζ) of a wave obeys Y' = A(ζ, λ) Y. This carries a set of its solutions back through the wave, by a
/// commutator-free Magnus method of order 4 (Blanes and Moan 2006, Appl Numer Math 56), and keeps them orthonormal. For one thread at a
/// time.
/// </summary>
internal sealed class SpatialFlow
{
    // At a norm of 1/8 or less, the series is then right to 1e-14.
    private const int TaylorDegree = 8;

    // The most e-folds by which one solution may outgrow another before they are made orthogonal again. It costs 5 of 16 digits.
    private const double MostSpread = 12;

    private readonly Model model;
    private readonly double[] units;
    private readonly Complex[] exponent;
    private Complex[] propagator, spare;

    /// <summary>Takes <paramref name="subdivisions"/> steps in each interval of the wave's mesh.</summary>
    public SpatialFlow(Wave wave, int subdivisions)
    {
        (model, units, Size) = (wave.Model, wave.Profile.Extents, wave.Model.Dimension);
        PerGrowth = Balanced(wave.Frame.GrowthMatrix(wave.Speed).ToRowMajorArray());
        double[] mesh = wave.Profile.Refined(subdivisions * wave.Profile.Intervals);
        double gauss = Math.Sqrt(3) / 6;
        for (int k = mesh.Length - 1; k > 0; k--)
        {
            double h = mesh[k] - mesh[k - 1], middle = mesh[k] - h / 2;
            double[] first = MatrixAt(wave.Profile.At(middle + gauss * h)), second = MatrixAt(wave.Profile.At(middle - gauss * h));
            double near = 0.5 + 2 * gauss, far = 0.5 - 2 * gauss;
            Pieces.Add(new Piece(h / 2, middle > 0, first.Times(near).AddScaled(far, second)));
            Pieces.Add(new Piece(h / 2, middle > 0, first.Times(far).AddScaled(near, second)));
        }
        (exponent, propagator, spare) = (new Complex[Size * Size], new Complex[Size * Size], new Complex[Size * Size]);
    }

    /// <summary>A stretch over which A(ζ, 0) is taken to be one matrix, and whether it lies ahead of the wave's edge.</summary>
    public sealed record Piece(double Length, bool IsAhead, double[] Matrix);

    public int Size { get; }

    /// <summary>The derivative of A with respect to λ.</summary>
    public double[] PerGrowth { get; }

    /// <summary>By falling ζ.</summary>
    public List<Piece> Pieces { get; } = [];

    /// <summary>A(ζ, 0) at a state of the wave equations, with each variable measured by its extent in the wave.</summary>
    public double[] MatrixAt(double[] state) => Balanced(model.Jacobian(state));

    /// <summary>Carries a basis back over one piece. Returns the logarithm of the growth in its volume.</summary>
    /// <param name="piece">The piece.</param>
    /// <param name="lambda">λ.</param>
    /// <param name="basis">
    /// The solutions as columns, stored row by row. Rows past <see cref="Size"/> are not carried, but share in the mixing.
    /// </param>
    /// <param name="columns">How many solutions there are.</param>
    /// <param name="shift">A rate that is taken out of A.</param>
    /// <param name="spread">How much faster one solution may grow than another, per unit of ζ.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Carry(Piece piece, Complex lambda, Complex[] basis, int columns, Complex shift, double spread)
    {
        int repeats = 1 + (int)(piece.Length * spread / MostSpread);
        for (int k = 0; k < exponent.Length; k++)
        {
            exponent[k] = -piece.Length / repeats * (piece.Matrix[k] + lambda * PerGrowth[k] - (k % (Size + 1) == 0 ? shift : 0));
        }
        Exponentiate();
        double log = 0;
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            Multiply(propagator, basis, spare, columns);
            spare.AsSpan(0, Size * columns).CopyTo(basis);
            log += Orthonormalise(basis, columns);
        }
        return log;
    }

    /// <summary>Gram-Schmidt. Returns the logarithm of the volume that it removed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Orthonormalise(Complex[] basis, int columns)
    {
        double log = 0;
        for (int j = 0; j < columns; j++)
        {
            for (int earlier = 0; earlier < j; earlier++)
            {
                Complex overlap = Overlap(basis, columns, earlier, j);
                for (int row = 0; row < basis.Length; row += columns)
                {
                    basis[row + j] -= overlap * basis[row + earlier];
                }
            }
            double length = Math.Sqrt(Overlap(basis, columns, j, j).Real);
            for (int row = 0; row < basis.Length; row += columns)
            {
                basis[row + j] *= 1 / length;
            }
            log += Math.Log(length);
        }
        return log;
    }

    /// <summary>The inner product of two columns of a basis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Overlap(Complex[] basis, int columns, int first, int second)
    {
        Complex sum = 0;
        for (int row = 0; row < basis.Length; row += columns)
        {
            sum += Complex.Conjugate(basis[row + first]) * basis[row + second];
        }
        return sum;
    }

    private double[] Balanced(double[] matrix)
    {
        for (int k = 0; k < matrix.Length; k++)
        {
            matrix[k] *= units[k % Size] / units[k / Size];
        }
        return matrix;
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
        // Enough halvings to bring the norm below 1/8. The small term keeps the logarithm finite.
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
            for (int k = 0; k < spare.Length; k += Size + 1)
            {
                propagator[k] += 1;
            }
            if (term > 1)
            {
                Multiply(exponent, propagator, spare, Size);
            }
        }
        for (int k = 0; k < squarings; k++)
        {
            Multiply(propagator, propagator, spare, Size);
            (propagator, spare) = (spare, propagator);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(Complex[] square, Complex[] right, Complex[] product, int columns)
    {
        for (int i = 0, size = Size; i < size; i++)
        {
            ReadOnlySpan<Complex> row = square.AsSpan(i * size, size);
            for (int j = 0; j < columns; j++)
            {
                Complex sum = 0;
                for (int k = 0, at = j; k < row.Length; k++, at += columns)
                {
                    sum += row[k] * right[at];
                }
                product[i * columns + j] = sum;
            }
        }
    }
}
