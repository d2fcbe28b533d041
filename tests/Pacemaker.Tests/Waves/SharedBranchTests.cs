namespace Pacemaker.Tests;

public class SharedBranchTests
{
    // Nagumo's front has the speed (1 - 2a)/√2.
    [Fact]
    public void Many_threads_may_take_waves_from_one_branch()
    {
        WaveBranch branch = Examples.Of("par a=0.25; u'=u*(1-u)*(u-a)").Diffusing("u", 1).Front().Follow(Vary("a", 0.1, 0.4));
        Parallel.ForEach(Vary("a", 0.11, 0.39).Values(400), new ParallelOptions { MaxDegreeOfParallelism = 8 }, a =>
            Assert.Equal((1 - 2 * a) / Math.Sqrt(2), Assert.Single(branch.At(a)).Speed, 1e-7));
    }
}
