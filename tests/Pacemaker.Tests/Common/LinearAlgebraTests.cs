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
