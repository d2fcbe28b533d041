namespace Pacemaker.Solutions;

/// <summary>
/// Along a branch of relaxation oscillations or bursts, the sharp fronts slide in time. On a fixed mesh a step could move them only by
/// their own width, so the knots slide with them. Their velocity v is the least-squares fit that cancels the most of the tangent, t + x'v.
/// </summary>
internal static class MovingMesh
{
    /// <summary>What it costs to stretch an interval, against a change of state.</summary>
    private const double Stiffness = 0.2;

    /// <summary>The knots move only if that leaves less than this share of the tangent.</summary>
    private const double Worthwhile = 0.7;

    public static Drift? For(CycleSystem system, CurvePoint point)
    {
        TimeMesh mesh = system.Mesh;
        int count = mesh.Intervals;
        double[] velocity = mesh.Derivative(point.U), diagonal = new double[count], right = new double[count], springs = new double[count];
        for (int j = 0; j < count; j++)
        {
            springs[j] = Stiffness / count / (mesh.Width(j) * mesh.Width(j));
            for (int i = 0; i < mesh.Dimension; i++)
            {
                int at = mesh.Index(i, 0, j);
                diagonal[j] += system.Weights[at] * velocity[at] * velocity[at];
                right[j] -= system.Weights[at] * velocity[at] * point.Tangent[at];
            }
        }
        double[] slides = SolveRing(diagonal, springs, right);
        double fastestStretch = 0;
        for (int j = 0; j < count; j++)
        {
            fastestStretch = Math.Max(fastestStretch, Math.Abs(slides[j + 1] - slides[j]) / mesh.Width(j));
        }
        double[] direction = Slid(mesh, velocity, slides).AddScaled(1, point.Tangent);
        // A step is also kept from stretching any interval by much.
        const double StretchCost = 0.15;
        double pace = system.Length(direction);
        return pace < Worthwhile ? new Drift(Math.Max(pace, StretchCost * fastestStretch), Predict) : null;

        (DefiningSystem, double[]) Predict(double step)
        {
            double[] guess = point.U.Plus(step, direction), knots = [.. mesh.Knots];
            for (int j = 1; j < count; j++)
            {
                knots[j] += step * (slides[j] - slides[0]);
            }
            return (system.On(new TimeMesh(mesh.Dimension, knots), guess), guess);
        }
    }

    /// <summary>The arclength between two cycles whose knots have slid, as a fixed mesh would measure it.</summary>
    public static double Separation(CurvePoint start, CurvePoint end)
    {
        (TimeMesh first, TimeMesh last) = (OrbitShape.MeshOf(start), OrbitShape.MeshOf(end));
        double[] slides = last.Knots.Plus(-1, first.Knots), tangent = start.Tangent.Plus(1, end.Tangent).Times(0.5);
        double[] derivatives = first.Derivative(start.U).AddScaled(1, last.Derivative(end.U));
        double[] change = end.U.Plus(-1, start.U).AddScaled(-0.5, Slid(first, derivatives, slides));
        return Math.Abs(end.System.Inner(tangent, change)) / end.System.Inner(tangent, tangent);
    }

    /// <summary>How the nodal values change as the knots slide along an orbit with this derivative.</summary>
    private static double[] Slid(TimeMesh mesh, double[] derivative, double[] slides)
    {
        double[] change = new double[derivative.Length];
        for (int i = 0; i < mesh.Dimension; i++)
        {
            for (int node = 0; node < TimeMesh.NodeCount; node++)
            {
                for (int j = 0, at = mesh.Index(i, node, 0); j < mesh.Intervals; j++, at++)
                {
                    change[at] = derivative[at] * (slides[j] + TimeMesh.Nodes[node] * (slides[j + 1] - slides[j]));
                }
            }
            change[mesh.KnotIndex(i, mesh.Intervals)] = change[mesh.KnotIndex(i, 0)];
        }
        return change;
    }

    /// <summary>
    /// Minimises the sum of d v^2 - 2 r v + s (v[j + 1] - v[j])^2 around a ring. The result repeats its first value at its end.
    /// </summary>
    private static double[] SolveRing(double[] diagonal, double[] springs, double[] right)
    {
        // With v[0] held, the rest is tridiagonal: v = free + v[0] * pulled.
        int count = diagonal.Length;
        double[] pivots = new double[count], free = [.. right, 0], pulled = new double[count + 1];
        (free[0], pulled[0], pulled[count]) = (0, 1, 1);
        for (int j = 1; j < count; j++)
        {
            double factor = j == 1 ? springs[0] : springs[j - 1] / pivots[j - 1];
            pivots[j] = diagonal[j] + springs[j] + springs[j - 1] * (j == 1 ? 1 : 1 - factor);
            (free[j], pulled[j]) = (free[j] + factor * free[j - 1], factor * pulled[j - 1]);
        }
        for (int j = count - 1; j > 0; j--)
        {
            free[j] = (free[j] + springs[j] * free[j + 1]) / pivots[j];
            pulled[j] = (pulled[j] + springs[j] * pulled[j + 1]) / pivots[j];
        }
        double pivot = diagonal[0] + springs[0] * (1 - pulled[1]) + springs[^1] * (1 - pulled[^2]);
        double first = (right[0] + springs[0] * free[1] + springs[^1] * free[^2]) / pivot;
        return free.AddScaled(first, pulled);
    }
}
