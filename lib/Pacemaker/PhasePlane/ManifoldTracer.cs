using System.Numerics;

namespace Pacemaker;

/// <summary>Follows the orbits that leave or enter each saddle along a single eigenvector, and projects them on two variables.</summary>
internal sealed class ManifoldTracer(ScaledField field, IReadOnlyList<Equilibrium> equilibria, int[] axes)
{
    private const int MostSteps = 3000;

    public List<Manifold> Trace(bool stable, (ParameterRange X, ParameterRange Y)? window)
    {
        var manifolds = new List<Manifold>();
        int n = field.Dimension, sign = stable ? -1 : 1;
        foreach (Equilibrium saddle in equilibria)
        {
            Complex leading = saddle.Eigenvalues[stable ? n - 1 : 0], next = saddle.Eigenvalues[stable ? n - 2 : 1];
            bool isCentral = !saddle.IsHyperbolic && leading.Magnitude < 1e-4 * next.Magnitude;
            bool isBesideCentral = !saddle.IsHyperbolic && next.Magnitude < 1e-4 * leading.Magnitude;
            if (leading.Imaginary != 0 || !(isCentral || sign * leading.Real > 0) || !(isBesideCentral || sign * next.Real < 0))
            {
                continue;
            }
            double[] jacobian = field.JacobianAt(saddle.Point), left = Eigen.RealVector(Eigen.Transposed(jacobian), leading.Real);
            double room = equilibria.Select(other => other == saddle ? 1 : Vectors.Distance(other.Point, saddle.Point)).Min();
            foreach (int side in (int[])[1, -1])
            {
                double[] offset = Eigen.RealVector(jacobian, leading.Real).Times(side * room * (isCentral ? 2e-3 : 1e-5)), start = saddle.Point.Plus(1, offset);
                // Along a centre manifold the flow leaves on one side only.
                if (sign * Vectors.Dot(left, field.RatesAt(start)) * Vectors.Dot(left, offset) > 0)
                {
                    manifolds.Add(new Manifold(saddle, stable, Orbit(saddle, start, sign * 1e15, window)));
                }
            }
        }
        return manifolds;
    }

    private List<(double X, double Y)> Orbit(Equilibrium saddle, double[] start, double limit, (ParameterRange X, ParameterRange Y)? window)
    {
        var flow = new Flow(field.Model, field.Unscaled(start), new SimulationOptions { Tolerance = 1e-9 });
        List<(double X, double Y)> points = [(field.Unscaled(saddle.Point)[axes[0]], field.Unscaled(saddle.Point)[axes[1]])];
        double[] kept = start[..^1], state = new double[field.Dimension];
        double travelled = 0, furthest = 0;
        for (int step = 0; step < MostSteps && flow.Time != limit && travelled <= 25 * furthest && flow.Step(limit); step++)
        {
            int parts = (int)Math.Clamp(Vectors.Distance(field.Scaled(flow.State), kept) / 0.005, 1, 20);
            for (int part = 1; part <= parts; part++)
            {
                flow.Stepper.Interpolate(double.Lerp(flow.Stepper.PreviousTime, flow.Time, (double)part / parts), state);
                if (Vectors.Distance(field.Scaled(state), kept) is > 2e-4 and double moved)
                {
                    (kept, travelled) = (field.Scaled(state), travelled + moved);
                    points.Add((state[axes[0]], state[axes[1]]));
                }
            }
            furthest = Math.Max(furthest, Vectors.Distance(kept, start));
            bool isOutside = window is ({ } x, { } y) && furthest > 3
                && Math.Max(Math.Abs(x.FractionAt(points[^1].X) - 0.5), Math.Abs(y.FractionAt(points[^1].Y) - 0.5)) > 1.5;
            bool HasReached(Equilibrium other) =>
                (other != saddle || furthest > 0.01) && field.Distance(kept, other.Point) < (other.IsHyperbolic ? 3e-4 : 2e-3);
            if (isOutside || furthest > 100 || equilibria.Any(HasReached))
            {
                break;
            }
        }
        return points;
    }
}
