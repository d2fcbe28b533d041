namespace Pacemaker.Tissues;

/// <summary>Keeps each step of a run at one place.</summary>
internal sealed class ProbeRecorder(Tissue tissue, Site site)
{
    private readonly (int Node, double Weight)[] stencil = tissue.Mesh.Stencil(site);
    private readonly DensePath path = new(tissue.Cell.Dimension);
    private readonly double[] interpolant = new double[Stepper.InterpolantRows * tissue.Cell.Dimension];

    /// <summary>The memory that it has taken so far. A step also has its start and its length.</summary>
    public double Bytes => sizeof(double) * (interpolant.Length + 2.0) * path.Steps;

    public void Record(TissueStepper stepper)
    {
        for (int i = 0; i < tissue.Cell.Dimension; i++)
        {
            stepper.Within(i, stencil).WriteTo(interpolant, i);
        }
        path.Add(stepper.PreviousTime, stepper.Time, stepper.Time - stepper.PreviousTime, interpolant);
    }

    public Probe Finish(double end, double tolerance)
    {
        Model cell = tissue.Cell.With(tissue.Heterogeneities.Select(varying => (varying.Parameter, varying.ValueAt(site.X, site.Y))));
        return new Probe(tissue, site, new Trajectory(cell, path, end, every: null), tolerance);
    }
}
