using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Pacemaker.Waves;

/// <summary>
/// The disturbances of a pulse or a front that decay ahead are carried back through the wave, and E(λ) is the determinant of their parts
/// that would grow behind it. So E is zero exactly at the eigenvalues (Sandstede 2002, Stability of travelling waves). For one thread at a
/// time.
/// </summary>
internal sealed class EvansFunction
{
    private readonly SpatialFlow flow;
    private readonly int size, decaying;
    private readonly int[] values, slopes;
    private readonly Matrix<Complex> ahead, behind, growth;

    public EvansFunction(Wave wave, int subdivisions)
    {
        MovingFrame frame = wave.Frame;
        flow = new SpatialFlow(wave, subdivisions);
        (size, decaying) = (flow.Size, frame.Tissue.Mobile.Length);
        values = [.. frame.Tissue.Mobile.Select(i => frame.Slots[i])];
        slopes = [.. values.Select(slot => slot + 1)];
        behind = frame.Square(flow.MatrixAt(wave.Profile.Ends[0])).ToComplex();
        ahead = frame.Square(flow.MatrixAt(wave.Profile.Ends[1])).ToComplex();
        growth = frame.Square(flow.PerGrowth).ToComplex();
    }

    /// <summary>The eigenvalues μ of a matrix A, by falling real part.</summary>
    public static Complex[] Rates(Matrix<Complex> matrix) => ComplexEigen.Values(matrix.ToRowMajorArray());

    /// <summary>log E(λ), with the growth that the two end states would give taken out.</summary>
    public Complex Log(Complex lambda)
    {
        (Complex[] ratesAhead, Matrix<Complex> filterAhead) = Split(ahead, lambda);
        (Complex[] ratesBehind, Matrix<Complex> filterBehind) = Split(behind, lambda);
        int[] all = [.. Enumerable.Range(0, size)];
        Complex[] basis = Block(filterAhead, all, slopes).ToRowMajorArray();
        // This makes E equal to 1 for a uniform state.
        Complex log = LogMinor(filterAhead) - LogMinor(filterAhead * filterAhead) - LogMinor(filterBehind);
        foreach (SpatialFlow.Piece piece in flow.Pieces)
        {
            Complex[] rates = piece.IsAhead ? ratesAhead : ratesBehind;
            log += flow.Carry(piece, lambda, basis, decaying, shift: rates[^1], spread: rates[0].Real - rates[^1].Real);
            foreach (Complex rate in rates)
            {
                log += piece.Length * (rate - rates[^1]);
            }
        }
        Matrix<Complex> carried = Matrix<Complex>.Build.DenseOfRowMajor(size, decaying, basis);
        return log + Complex.Log((Block(filterBehind, values, all) * carried).Determinant());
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
}
