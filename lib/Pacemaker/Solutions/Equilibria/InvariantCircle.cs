namespace Pacemaker;

/// <summary>Tells a SNIC from a plain fold by following the one orbit that leaves the saddle-node along its centre manifold.</summary>
internal static class InvariantCircle
{
    private const int MostSteps = 6000;

    /// <summary>An orbit that barely moves for so many steps, however long the integrator makes them, has come to rest elsewhere.</summary>
    private const int StillSteps = 30;

    /// <summary>
    /// Whether that orbit comes back along the other half of the centre manifold. Null where the other eigenvalues lie on both sides
    /// of the imaginary axis, so that no simulation can follow it.
    /// </summary>
    public static bool? PassesThrough(ScaledField field, double[] fold)
    {
        int n = field.Dimension;
        double[] jacobian = field.JacobianAt(fold), others = [.. Eigen.Values(jacobian).OrderBy(value => value.Magnitude).Skip(1).Select(value => value.Real)];
        bool forwards = Array.TrueForAll(others, rate => rate < 0);
        if (!forwards && !Array.TrueForAll(others, rate => rate > 0))
        {
            return null;
        }
        var forms = new NormalForms(field, fold);
        (double a, double c) = forms.Fold();
        // The direction in which the orbit leaves, as long as the neighbourhood in which the quadratic term rules.
        double[] outward = forms.NullVector(), left = Eigen.RealVector(Eigen.Transposed(jacobian), 0);
        outward = outward.Times(Math.CopySign(Math.Min(0.01 / Vectors.Norm(outward), 0.1 * Math.Abs(a / c)), forwards ? a : -a));
        double reach = Vectors.Norm(outward), limit = forwards ? 1e15 : -1e15, furthest = 0, travelled = 0;
        left = left.Times(1 / Vectors.Dot(left, outward));
        if (!(reach > 1e-7))
        {
            return false;
        }
        var accuracy = new SimulationOptions { Tolerance = Math.Clamp(1e-5 * reach, 1e-11, 1e-7) };
        var flow = new Flow(field.ModelAt(fold), field.Unscaled(outward.Plus(1, fold.AsSpan(0, n))), accuracy);
        double[] offset = [.. outward], previous = new double[n];
        bool IsLost() => travelled > 60 * furthest || furthest > 100;
        for (int step = 0, still = 0; step < MostSteps && still < StillSteps && !IsLost() && flow.Time != limit && flow.Step(limit); step++)
        {
            (offset, previous) = (previous, offset);
            for (int i = 0; i < n; i++)
            {
                double change = flow.State[i] - fold[i] * field.Scales[i];
                offset[i] = (field.Periods.ElementAtOrDefault(i) is > 0 and double period ? Math.IEEERemainder(change, period) : change) / field.Scales[i];
            }
            double along = Vectors.Dot(left, offset), distance = Vectors.Norm(offset);
            double moved = Vectors.Distance(offset, previous);
            (furthest, travelled, still) = (Math.Max(furthest, distance), travelled + moved, distance > 3 * reach && moved < 1e-5 * distance ? still + 1 : 0);
            if (furthest > 3 * reach && Math.Abs(along) < 1 && Vectors.Norm(offset.Plus(-along, outward)) < 0.3 * Math.Abs(along) * reach)
            {
                return along < 0;
            }
        }
        return false;
    }
}
