namespace Pacemaker.Tests;

public class HugeMatrixTests
{
    [Fact]
    public void Entries_whose_squares_overflow_keep_their_eigenvalues()
    {
        // The companion matrix of (x - 1)(x - 2)(x - 3).
        double[] companion = [6, -11, 6, 1, 0, 0, 0, 1, 0];
        Assert.Equal([3.0, 2, 1], Eigen.Values(companion.Times(1e200)).Select(value => Math.Round(value.Real / 1e200, 10)));
    }
}
