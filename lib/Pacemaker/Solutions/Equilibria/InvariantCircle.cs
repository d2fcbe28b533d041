namespace Pacemaker.Solutions;

/// <summary>Tells a SNIC from a plain fold by following the one orbit that leaves the saddle-node along its centre manifold.</summary>
internal static class InvariantCircle
{
    /// <summary>A fast variable that rests at zero can keep the steps short all through the slow passage.</summary>
    private const int MostSteps = 40_000;

    /// <summary>An orbit that barely moves for so many steps, however long the integrator makes them, has come to rest elsewhere.</summary>
    private const int StillSteps = 30;

    /// <summary>The orbit starts within this distance of the fold, and this share of the way to where the cubic term takes over.</summary>
    private const double FurthestStart = 0.01, QuadraticShare = 0.1;

    /// <summary>A start nearer than this cannot be told from the fold, as beside a cusp.</summary>
    private const double NearestStart = 1e-7;

    /// <summary>It has left once it is this many times as far away as it started.</summary>
    private const double LeavingRadius = 3;

    /// <summary>A step that moves it by less than this share of its distance counts as still.</summary>
    private const double RestingPace = 1e-5;

    /// <summary>It is lost if it goes this far in scaled variables, or travels this many times its furthest distance.</summary>
    private const double LostDistance = 100, LostTravel = 60;

    /// <summary>It is on a cycle if it repeats to this share of a turn. One that drifts so slowly is lost before it comes back.</summary>
    private const double OnCycle = 1e-4;

    /// <summary>It is back on the centre manifold when its distance from that is this share of its distance along it.</summary>
    private const double Cone = 0.3;

    /// <summary>It must then come nearer by this factor.</summary>
    private const double Closing = 0.7;

    /// <summary>
    /// Whether that orbit comes back along the other half of the centre manifold. Null where the other eigenvalues lie on both sides
    /// of the imaginary axis, so that no simulation can follow it, or where the simulation takes too many steps.
    /// </summary>
    public static bool? PassesThrough(ScaledField field, double[] fold)
    {
        double[] others = [.. field.EigenvaluesAt(fold).OrderBy(value => value.Magnitude).Skip(1).Select(value => value.Real)];
        bool forwards = Array.TrueForAll(others, rate => rate < 0);
        if (!forwards && !Array.TrueForAll(others, rate => rate > 0))
        {
            return null;
        }
        var forms = new NormalForms(field, fold);
        (double a, double c) = forms.Fold();
        double[] outward = forms.NullVector();
        double length = Math.Min(FurthestStart / Vectors.Norm(outward), QuadraticShare * Math.Abs(a / c));
        outward = outward.Times(Math.CopySign(length, forwards ? a : -a));
        double limit = forwards ? ScaledField.Forever : -ScaledField.Forever;
        return Vectors.Norm(outward) > NearestStart ? ComesBack(field, fold, outward, limit) : false;
    }

    private static bool? ComesBack(ScaledField field, double[] fold, double[] outward, double limit)
    {
        // The integration's error must be small beside the distance from the fold.
        const double ShareOfReach = 1e-5, Tightest = 1e-11, Loosest = 1e-7;
        int n = field.Dimension, stillSteps = 0;
        double reach = Vectors.Norm(outward), furthest = 0, travelled = 0, entry = 0;
        double[] left = Eigen.RealVector(Eigen.Transposed(field.JacobianAt(fold)), 0);
        left = left.Times(1 / Vectors.Dot(left, outward));
        var accuracy = new SimulationOptions { Tolerance = Math.Clamp(ShareOfReach * reach, Tightest, Loosest) };
        var flow = new Flow(field.ModelAt(fold), field.Unscaled(outward.Plus(1, fold.AsSpan(0, n))), accuracy);
        double[] offset = [.. outward], previous = new double[n];
        var returns = new Returns(field, clock: null);
        bool IsLost() => stillSteps >= StillSteps || travelled > LostTravel * furthest || furthest > LostDistance;
        for (int step = 0; !IsLost() && flow.Time != limit && field.Step(flow, limit); step++)
        {
            if (step == MostSteps)
            {
                return null;
            }
            (offset, previous) = (previous, offset);
            for (int i = 0; i < n; i++)
            {
                double change = flow.State[i] / field.Scales[i] - fold[i];
                offset[i] = change - field.WholeTurns(i, change);
            }
            double along = Vectors.Dot(left, offset);
            double distance = Vectors.Norm(offset);
            double moved = Vectors.Distance(offset, previous);
            furthest = Math.Max(furthest, distance);
            travelled += moved;
            bool restsElsewhere = distance > LeavingRadius * reach && moved < RestingPace * distance;
            stillSteps = restsElsewhere ? stillSteps + 1 : 0;
            bool isBack = furthest > LeavingRadius * reach && Math.Abs(along) < 1;
            bool isInCone = isBack && Vectors.Norm(offset.Plus(-along, outward)) < Cone * Math.Abs(along) * reach;
            entry = isInCone ? Math.Min(entry, along) : 0;
            // An orbit that only passes by may cross the cone, but does not close in along it.
            if (isInCone && along > Closing * entry)
            {
                return along < 0;
            }
            if (returns.Passes(flow, moved) && returns.NearPeriod(OnCycle) is not null)
            {
                return false;
            }
        }
        return false;
    }
}
