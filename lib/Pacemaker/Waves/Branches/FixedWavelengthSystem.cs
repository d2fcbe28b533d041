namespace Pacemaker.Waves;

/// <summary>Trains of one wavelength, as on a ring: the speed and one more parameter are free.</summary>
internal sealed class FixedWavelengthSystem(ScaledField field, TimeMesh mesh, double[] u)
    : CycleSystem(field, mesh, u, WaveSystem.MeshTolerance)
{
    public override DefiningSystem Rechart(double[][] vectors)
    {
        (ScaledField suited, TimeMesh adapted) = Remesh(vectors);
        return new FixedWavelengthSystem(suited, adapted, vectors[0]);
    }

    public override CycleSystem On(TimeMesh moved, double[] point) => new FixedWavelengthSystem(Field, moved, point);

    protected override List<double[]> BoundaryRows(double[] point)
    {
        // A row ends with its right-hand side, after log wavelength and the two parameters.
        double[] held = EmptyBoundaryRow(point);
        held[^4] = 1;
        return [.. base.BoundaryRows(point), held];
    }
}
