namespace Pacemaker;

/// <summary>Measures of an orbit that tell when it is about to degenerate.</summary>
internal static class OrbitShape
{
    /// <summary>A cycle this near a saddle, relative to its diameter, is as near a homoclinic orbit as can be computed.</summary>
    public const double ThroughSaddle = 1e-8;

    public static TimeMesh MeshOf(CurvePoint orbit) => ((OrbitSystem)orbit.System).Mesh;

    /// <summary>The orbit's largest extent in any scaled variable.</summary>
    public static double Diameter(CurvePoint orbit) => MeshOf(orbit).Diameter(orbit.U);

    /// <summary>The scaled state at a knot.</summary>
    public static double[] StateAt(CurvePoint orbit, int knot) => MeshOf(orbit).StateAtKnot(orbit.U, knot);

    /// <summary>About the distance from the orbit to its centre, in the metric of its chart.</summary>
    public static double Amplitude(CurvePoint orbit)
    {
        TimeMesh mesh = MeshOf(orbit);
        double sum = 0;
        for (int i = 0; i < mesh.Dimension; i++)
        {
            (double low, double high) = mesh.Extent(orbit.U, i);
            sum += orbit.System.Weights[mesh.KnotIndex(i, 0)] * mesh.Intervals * (high - low) * (high - low) / 8;
        }
        return Math.Sqrt(sum);
    }

    /// <summary>The distance from a cycle to one that repeats itself so many times in its period. A cycle in the plane has no such neighbour.</summary>
    public static double Asymmetry(CurvePoint cycle, int parts = 2)
    {
        return MeshOf(cycle).Dimension == 2 ? 1 : cycle.System.Length(Shifted(cycle, 1.0 / parts).AddScaled(-1, cycle.U)) / 2;
    }

    /// <summary>A cycle's unknowns, with its start moved on by a fraction of its period.</summary>
    public static double[] Shifted(CurvePoint cycle, double fraction)
    {
        TimeMesh mesh = MeshOf(cycle);
        Shape shape = mesh.ShapeOf(cycle.U);
        return mesh.Sample((time, state) => shape((time + fraction) % 1, state), cycle.U.AsSpan(mesh.Size));
    }

    /// <summary>The knot where a cycle is slowest, and its speed there as a fraction of its highest.</summary>
    public static (int Knot, double Slowness) SlowestKnot(CurvePoint cycle)
    {
        (ScaledField field, TimeMesh mesh) = (cycle.System.Field, MeshOf(cycle));
        field.Collocation.EvaluateStages(mesh, cycle.U);
        (int slowest, double least, double most) = (0, double.PositiveInfinity, 0);
        for (int knot = 0; knot < mesh.Intervals; knot++)
        {
            double square = 0;
            for (int i = 0; i < mesh.Dimension; i++)
            {
                square += field.Rates(i)[knot] * field.Rates(i)[knot];
            }
            (slowest, least, most) = (square < least ? knot : slowest, Math.Min(least, square), Math.Max(most, square));
        }
        return (slowest, Math.Sqrt(least / most));
    }

    /// <summary>The saddle at which a cycle lingers, if any, with the knot nearest it and its distance as a fraction of the cycle's diameter.</summary>
    public static (Equilibrium Saddle, int Knot, double Distance)? NearestSaddle(CurvePoint cycle)
    {
        var system = (OrbitSystem)cycle.System;
        (int knot, double slowness) = SlowestKnot(cycle);
        double[] slowest = system.Mesh.StateAtKnot(cycle.U, knot);
        return slowness < 0.02 && new RootFinder(system.Field).Converge([.. slowest, .. system.FreeParameters(cycle.U)]) is ({ } root, true)
            && new Equilibrium(system.Field, root) is { Type: EquilibriumType.Saddle or EquilibriumType.SaddleFocus } saddle
            ? (saddle, knot, Vectors.Distance(slowest, root) / system.Mesh.Diameter(cycle.U))
            : null;
    }
}
