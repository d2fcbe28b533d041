using System.Numerics;

namespace Pacemaker;

/// <summary>The ways in which a branch of pulses or fronts comes to an end. Each test gives the reason, or null.</summary>
internal static class WaveLimits
{
    // A wave that passes an equilibrium this closely, for its own size, cannot be told from two waves that meet there.
    private const double Touching = 1e-6;
    private const int MostNewOscillations = 15;

    public static string? PassedFold(CurvePoint point) => Ends(point)
        .Where(end => end.Rates.Count(rate => rate.Real > 0) != ((ConnectionSystem)point.System).UnstableAtStart)
        .Where(end => end.Rates.MinBy(rate => Math.Abs(rate.Real)).Imaginary == 0)
        .Select(end => $"the state {end.Name} vanishes in a fold").FirstOrDefault();

    public static string? Ringing(MovingFrame frame, CurvePoint start, CurvePoint point) => Turns(frame, point) > Turns(frame, start) + 2 * MostNewOscillations
        ? $"the wave has gained {MostNewOscillations} oscillations, as it does on nearing a wave train or a Hopf point of the wave equations"
        : null;

    public static string? Splitting(MovingFrame frame, CurvePoint point)
    {
        if (point.System is not ConnectionSystem { Field: var field, Mesh: var mesh } system)
        {
            return null;
        }
        double size = mesh.Diameter(point.U);
        double[] parameters = system.FreeParameters(point.U);
        double[][] knots = [.. Enumerable.Range(0, mesh.Intervals + 1).Select(knot => (double[])[.. mesh.StateAtKnot(point.U, knot), .. parameters])];
        double[] slopes = Array.ConvertAll(knots, knot => Vectors.Norm(field.RatesAt(knot)));
        var search = new RootFinder(new ScaledField(field.ModelAt(point.U), field.Scales, ScaledField.Unused));
        // An equilibrium can only be near where the orbit is slowest.
        for (int k = 1; k < mesh.Intervals; k++)
        {
            double[] near = [.. knots[k].AsSpan(0, field.Dimension), 0];
            bool isSlowest = slopes[k] <= Math.Min(slopes[k - 1], slopes[k + 1]);
            if (isSlowest && search.Converge([.. near]) is ({ } root, _) && Vectors.Distance(root, near) < Touching * size
                && Math.Min(slopes[..k].Max(), slopes[k..].Max()) > 100 * slopes[k])
            {
                return $"the wave splits into two that meet at the equilibrium {frame.Drop(field.Unscaled(root))}";
            }
        }
        return null;
    }

    private static int Turns(MovingFrame frame, CurvePoint point)
    {
        TimeMesh mesh = OrbitShape.MeshOf(point);
        double Slope(int knot) => point.U[mesh.KnotIndex(frame.Lead + 1, knot)];
        return Enumerable.Range(0, mesh.Intervals).Count(knot => Slope(knot) * Slope(knot + 1) < 0);
    }

    private static (string Name, Complex[] Rates)[] Ends(CurvePoint point)
    {
        if (point.System is not ConnectionSystem system)
        {
            return [];
        }
        Complex[] Rates(bool atEnd) => Eigen.Values(system.Field.JacobianAt(system.EquilibriumAt(point.U, atEnd)));
        return [("ahead", Rates(atEnd: true)), ("behind", Rates(atEnd: false))];
    }
}
