namespace Pacemaker.Tests;

public class NumericalToolTests
{
    [Fact]
    public void Entries_whose_squares_overflow_keep_their_eigenvalues()
    {
        // The companion matrix of (x - 1)(x - 2)(x - 3).
        double[] companion = [6, -11, 6, 1, 0, 0, 0, 1, 0];
        Assert.Equal([3.0, 2, 1], Eigen.Values(companion.Times(1e200)).Select(value => Math.Round(value.Real / 1e200, 10)));
    }

    [Fact]
    public void A_zero_is_found_in_few_evaluations_however_the_function_swells_around_it()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            (double zero, double swelling, double size) = (random.NextDouble(), 60 * random.NextDouble() - 30, Math.Pow(10, random.Next(-20, 20)));
            int evaluations = 0;
            double Function(double x)
            {
                evaluations++;
                return size * (x - zero) * Math.Exp(swelling * x);
            }
            Assert.Equal(zero, Roots.Between(Function, 0, Function(0), 1, Function(1), 1e-10), 2e-10);
            Assert.InRange(evaluations, 3, 25);
        }
    }

    [Fact]
    public void A_pole_a_jump_and_a_flat_zero_are_closed_in_on()
    {
        foreach (Func<double, double> function in new Func<double, double>[] { x => 1 / (x - 0.3), x => x < 0.3 ? -1 : 1e9, x => Math.Pow(x - 0.3, 3), x => Math.Sinh(200 * (x - 0.3)) })
        {
            Assert.Equal(0.3, Roots.Between(function, 0, function(0), 1, function(1), 1e-10), 1e-9);
        }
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

    [Fact]
    public void A_quartic_moves_between_meshes_unchanged()
    {
        static void Quartic(double time, Span<double> state) => (state[0], state[1]) = (Math.Pow(time - 0.3, 4), 1 - time * time);
        TimeMesh from = TimeMesh.Like(2, [0, 0.01, 0.5, 1], 16), to = TimeMesh.Like(2, [0, 0.9, 1], 40);
        Assert.Equal(0, Vectors.Distance(to.Sample(Quartic, [7]), to.Resample(from, from.Sample(Quartic, [7]))), 1e-13);
    }
}
