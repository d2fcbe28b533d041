namespace Pacemaker.Tissues;

/// <summary>
/// Takes the steps of a run again, to the last bit, from the nearest of a few checkpoints. So a measurement made afterwards sees
/// every step, and not only the frames, even where the run is chaotic.
/// </summary>
internal sealed class Replay(Tissue tissue, TissueOptions options, SourceTerm[] sources, double end, IReadOnlyList<Checkpoint> checkpoints)
{
    // Often enough for a progress bar, and seldom enough to cost nothing.
    public const int StepsPerReport = 200;

    public SourceTerm[] Sources => sources;

    /// <summary>The stepper after each step, from the one that reaches a time to the end of the run.</summary>
    public IEnumerable<TissueStepper> From(double time)
    {
        Checkpoint nearest = checkpoints.LastOrDefault(checkpoint => checkpoint.Time < time) ?? checkpoints[0];
        var stepper = new TissueStepper(tissue, options, nearest, sources);
        while (stepper.Time < end)
        {
            stepper.Step(end);
            if (stepper.Steps % StepsPerReport == 0)
            {
                Work.Report("Measuring the run", stepper.Time / end);
            }
            if (stepper.Time >= time)
            {
                yield return stepper;
            }
        }
    }

    /// <summary>Step by step, each passage of a variable through any of some levels at any of some places.</summary>
    public IEnumerable<(int Site, double Level, double Time, bool Rises)> Crossings(int variable, double[] levels, params Site[] sites)
    {
        (int Node, double Weight)[][] stencils = Array.ConvertAll(sites, tissue.Mesh.Stencil);
        foreach (TissueStepper stepper in From(0))
        {
            for (int site = 0; site < stencils.Length; site++)
            {
                HermiteCubic cubic = stepper.Within(variable, stencils[site]);
                foreach (double level in levels)
                {
                    foreach ((double fraction, bool rises) in cubic.Crossings(level))
                    {
                        yield return (site, level, double.Lerp(stepper.PreviousTime, stepper.Time, fraction), rises);
                    }
                }
            }
        }
    }
}
