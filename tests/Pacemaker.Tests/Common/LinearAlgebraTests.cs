using System.Numerics;

namespace Pacemaker.Tests;

/// <summary>Eigenvalues and linear systems.</summary>
public class LinearAlgebraTests
{
    [Fact]
    public void Entries_whose_squares_overflow_keep_their_eigenvalues()
    {
        // The companion matrix of (x - 1)(x - 2)(x - 3).
        double[] companion = [6, -11, 6, 1, 0, 0, 0, 1, 0];
        Assert.Equal([3.0, 2, 1], Eigen.Values(companion.Times(1e200)).Select(value => Math.Round(value.Real / 1e200, 10)));
    }

    [Fact]
    public void Complex_eigenvalues_have_the_traces_of_their_matrix_also_where_they_repeat()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 3000; trial++)
        {
            // Small whole numbers with many zeros make defective and cyclic matrices common.
            int n = 1 + trial % 7;
            Complex Entry(int _) => random.Next(3) > 0 ? 0 : new Complex(random.Next(-1, 2), trial % 2 * random.Next(2));
            Complex[] matrix = [.. Enumerable.Range(0, n * n).Select(Entry)];
            Complex[] values = ComplexEigen.Values(matrix), power = matrix;
            for (int k = 1; k <= n; k++)
            {
                Complex trace = Enumerable.Range(0, n).Aggregate(Complex.Zero, (sum, i) => sum + power[i * n + i]);
                Complex sum = values.Select(value => Enumerable.Repeat(value, k).Aggregate(Complex.Multiply)).Aggregate(Complex.Add);
                Assert.InRange((trace - sum).Magnitude, 0, 1e-9 * (1 + trace.Magnitude));
                Complex[][] rows = [.. power.Chunk(n)];
                power = [.. power.Select((_, at) => Vectors.Dot(rows[at / n], [.. matrix.Chunk(n).Select(row => row[at % n])]))];
            }
        }
    }

    [Fact]
    public void Complex_eigenvalues_do_not_depend_on_the_units()
    {
        double[] companion = [6, -11, 6, 1, 0, 0, 0, 1, 0], units = [1e-40, 1, 1e40];
        Complex[] matrix = [.. companion.Select((entry, k) => new Complex(entry, entry) * units[k / 3] / units[k % 3])];
        Assert.Equal([new(3, 3), new(2, 2), new(1, 1)], ComplexEigen.Values(matrix), (Complex a, Complex b) => (a - b).Magnitude < 1e-10);
    }

    [Fact]
    public void Linear_systems_of_every_small_size_are_solved_with_pivoting()
    {
        var random = new Random(2);
        for (int n = 1; n <= 12; n++)
        {
            // The diagonal is zero, and the rows differ in size.
            double[] matrix = [.. Enumerable.Range(0, n * n).Select(k => n > 1 && k / n == k % n ? 0 : Math.Pow(1e3, k / n) * (random.NextDouble() - 0.5))];
            double[][] solutions = [Vectors.Generic(n), Vectors.Axis(n, 0)];
            double[] Image(double[] x) => [.. matrix.Chunk(n).Select(row => Vectors.Dot(row, x))];
            var lu = new DenseLu(n);
            matrix.CopyTo(lu.Matrix, 0);
            double[] sides = [.. solutions.SelectMany(Image)];
            Assert.True(lu.FactorAndSolve(sides));
            Assert.Equal(0, Vectors.Distance(sides, [.. solutions.SelectMany(x => x)]), 1e-10);
        }
    }
}
