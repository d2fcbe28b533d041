namespace Pacemaker.Search;

/// <summary>
/// The first return of a planar flow to the ray that leads from an equilibrium along the first variable. A cycle lies wherever
/// the return changes from outwards to inwards, however weakly it attracts or repels.
/// </summary>
internal sealed class ReturnMap(ScaledField field, Equilibrium centre)
{
    /// <summary>How closely a fixed point's radius is found, and the gain below which it is one and no jump.</summary>
    private const double Located = 1e-8, Closed = 1e-5;

    private const int MostSteps = 2000;
    private const int Radii = 60;

    /// <summary>A scaled state on each cycle that the scan brackets, with its period.</summary>
    public IEnumerable<(double[] State, double Period)> FixedPoints()
    {
        (double inner, double innerGain) = (0, double.NaN);
        foreach (double radius in Enumerable.Range(1, Radii).Select(k => 2 * Math.Pow((double)k / Radii, 2)))
        {
            double gain = Return(radius).Gain;
            if (gain * innerGain < 0)
            {
                double root = Roots.Between(r => Return(r).Gain, inner, innerGain, radius, gain, Located);
                // The return also changes sign by a jump, across a saddle's stable manifold.
                if (Return(root) is var (miss, period) && Math.Abs(miss) < Closed)
                {
                    yield return ([centre.Point[0] + root, centre.Point[1]], period);
                }
            }
            (inner, innerGain) = (radius, gain);
        }
    }

    /// <summary>How much further out, relatively, an orbit comes back, and when. NaN if it does not.</summary>
    private (double Gain, double Time) Return(double radius)
    {
        double[] start = [centre.Point[0] + radius, centre.Point[1], .. centre.Point[2..]], origin = field.Unscaled(centre.Point);
        double way = Math.Sign(field.RatesAt(start)[1]), height = 0;
        var flow = new Flow(field.ModelAt(centre.Point), field.Unscaled(start), new SimulationOptions { Tolerance = 1e-9 });
        for (int step = 0; step < MostSteps && flow.Time < ScaledField.Forever && field.Step(flow, ScaledField.Forever); step++)
        {
            double before = height;
            height = way * (flow.State[1] - origin[1]);
            if (before < 0 && height >= 0)
            {
                double time = flow.Stepper.Locate((_, state) => state[1] - origin[1]);
                flow.Stepper.Interpolate(time, start);
                return (start[0] > origin[0] ? (start[0] - origin[0]) / field.Scales[0] / radius - 1 : double.NaN, time);
            }
        }
        return (double.NaN, 0);
    }
}
