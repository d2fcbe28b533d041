namespace Pacemaker.Tests;

public class PatternMapTests
{
    // The period is from a separate program, on three meshes.
    [Fact]
    public void The_patch_beats_in_place_in_cells_that_have_no_cycle()
    {
        Model cell = SmoothMuscle.Dimensionless.With(("v1", -0.225), ("psi", 0.2313));
        TissueRun run = cell.Diffusing("V", 1e-4).Cable(0, 0.6, 151).Simulate(Stimulus.Gaussian(0.3, 0.1), 2000, new() { Probes = [0, 0.11] });
        Assert.Equal(28.32, run.Probes[0].Period(-0.35), 0.005);
        Assert.DoesNotContain(run.Probes[1].Crossings(-0.5), time => time > 1000);
        Assert.Empty(cell.Cycles());
    }

    [Fact]
    public void The_stored_map_changes_with_mesh_and_time_only_beside_a_border()
    {
        const int Rows = 25;
        IReadOnlyList<PatternSample> map = SmoothMuscle.StoredPatterns;
        IEnumerable<string> Around(int k) => map
            .Where((_, other) => Math.Abs(other / Rows - k / Rows) <= 1 && Math.Abs(other % Rows - k % Rows) <= 1)
            .Select(sample => sample.Pattern);
        Assert.Equal(23 * Rows, map.Count);
        Assert.All(map, (sample, k) => Assert.Subset(Around(k).ToHashSet(), new HashSet<string> { sample.Finer, sample.Longer }));
    }
}
