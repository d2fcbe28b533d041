using System.Numerics;

namespace Pacemaker.PhasePlane;

/// <summary>Follows the orbits that leave or enter each saddle along a single eigenvector, and projects them on two variables.</summary>
internal sealed class ManifoldTracer(ScaledField field, IReadOnlyList<Equilibrium> equilibria, int[] axes)
{
    /// <summary>An eigenvalue this small beside the next is zero.</summary>
    private const double Negligible = 1e-4;

    /// <summary>An orbit starts this share of the way to the next equilibrium. A centre manifold is left far more slowly.</summary>
    private const double SaddleOffset = 1e-5, CentreOffset = 2e-3;

    /// <summary>The scaled distances between points: what a smooth line needs, and the least that is worth keeping.</summary>
    private const double Spacing = 0.005, LeastSpacing = 2e-4;

    /// <summary>An orbit ends this near an equilibrium. Its own counts only after it has departed.</summary>
    private const double AtSaddle = 3e-4, AtCentre = 2e-3, Departed = 0.01;

    /// <summary>An orbit that has travelled this many times its furthest distance is winding onto a cycle.</summary>
    private const double MostWinding = 25;

    /// <summary>The scaled distances beyond which an orbit ends: once it is well outside the window, and anywhere.</summary>
    private const double Far = 3, Escaped = 100;

    /// <summary>Well outside is this many of the window's sides from its middle.</summary>
    private const double WellOutside = 1.5;

    private const int MostSteps = 3000, MostPointsInStep = 20;

    public List<Manifold> Trace(bool stable, (ParameterRange X, ParameterRange Y)? window)
    {
        var manifolds = new List<Manifold>();
        int n = field.Dimension, sign = stable ? -1 : 1;
        foreach (Equilibrium saddle in equilibria)
        {
            Complex leading = saddle.Eigenvalues[stable ? n - 1 : 0], next = saddle.Eigenvalues[stable ? n - 2 : 1];
            bool isCentral = !saddle.IsHyperbolic && leading.Magnitude < Negligible * next.Magnitude;
            bool isBesideCentral = !saddle.IsHyperbolic && next.Magnitude < Negligible * leading.Magnitude;
            if (leading.Imaginary != 0 || !(isCentral || sign * leading.Real > 0) || !(isBesideCentral || sign * next.Real < 0))
            {
                continue;
            }
            double[] jacobian = field.JacobianAt(saddle.Point);
            double[] left = Eigen.RealVector(Eigen.Transposed(jacobian), leading.Real);
            double room = equilibria.Select(other => other == saddle ? 1 : Vectors.Distance(other.Point, saddle.Point)).Min();
            foreach (int side in (int[])[1, -1])
            {
                double[] offset = Eigen.RealVector(jacobian, leading.Real).Times(side * room * (isCentral ? CentreOffset : SaddleOffset));
                double[] start = saddle.Point.Plus(1, offset);
                // Along a centre manifold the flow leaves on one side only.
                if (sign * Vectors.Dot(left, field.RatesAt(start)) * Vectors.Dot(left, offset) > 0)
                {
                    manifolds.Add(new Manifold(saddle, stable, Orbit(saddle, start, sign * ScaledField.Forever, window)));
                }
            }
        }
        return manifolds;
    }

    private List<(double X, double Y)> Orbit(Equilibrium saddle, double[] start, double limit, (ParameterRange X, ParameterRange Y)? window)
    {
        var flow = new Flow(field.Model, field.Unscaled(start), new SimulationOptions());
        List<(double X, double Y)> points = [(field.Unscaled(saddle.Point)[axes[0]], field.Unscaled(saddle.Point)[axes[1]])];
        double[] kept = start[..^1], state = new double[field.Dimension];
        double travelled = 0, furthest = 0;
        for (int step = 0; step < MostSteps && flow.Time != limit && travelled <= MostWinding * furthest && flow.Step(limit); step++)
        {
            int parts = (int)Math.Clamp(Vectors.Distance(field.Scaled(flow.State), kept) / Spacing, 1, MostPointsInStep);
            for (int part = 1; part <= parts; part++)
            {
                flow.Stepper.Interpolate(double.Lerp(flow.Stepper.PreviousTime, flow.Time, (double)part / parts), state);
                if (Vectors.Distance(field.Scaled(state), kept) is > LeastSpacing and double moved)
                {
                    kept = field.Scaled(state);
                    travelled += moved;
                    points.Add((state[axes[0]], state[axes[1]]));
                }
            }
            furthest = Math.Max(furthest, Vectors.Distance(kept, start));
            bool isOutside = window is ({ } x, { } y) && furthest > Far
                && Math.Max(Math.Abs(x.FractionAt(points[^1].X) - 0.5), Math.Abs(y.FractionAt(points[^1].Y) - 0.5)) > WellOutside;
            bool HasReached(Equilibrium other) =>
                (other != saddle || furthest > Departed) && field.Distance(kept, other.Point) < (other.IsHyperbolic ? AtSaddle : AtCentre);
            if (isOutside || furthest > Escaped || equilibria.Any(HasReached))
            {
                break;
            }
        }
        return points;
    }
}
