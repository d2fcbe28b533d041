using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>Floquet multipliers as logarithms, which neither overflow nor lose the small ones at long periods.</summary>
internal static class Floquet
{
    /// <summary>A cycle in one variable has no neighbours. It is given this one logarithm, as if it drew them in at once.</summary>
    private const double AtOnce = -700;

    /// <summary>The eigenvalues of a product of maps are in error by about this times the most that it has grown on the way.</summary>
    private const double ErrorPerGrowth = 1e-14;

    /// <summary>An error that will do even on the unit circle, and one that will do nowhere.</summary>
    private const double HarmlessError = 1e-10, LargestError = 1e-2;

    /// <summary>Between those, an estimated error will do if it is this part of a multiplier's distance from the unit circle.</summary>
    private const double SmallPart = 0.1;

    /// <summary>
    /// For all the multipliers, maps are multiplied out only over so many of the fastest time scales, or until they have grown this much.
    /// </summary>
    private const double SafeDuration = 4, SafeGrowth = 30;

    /// <summary>The logarithm given to every leading multiplier that is lost in the rounding error of the whole product.</summary>
    private const double Negligible = -20;

    /// <summary>
    /// As <see cref="LogMultipliers"/>, for deciding stability.
    /// It is far quicker, since the multipliers far inside the unit circle need not be right.
    /// </summary>
    public static Complex[] LeadingLogMultipliers(OrbitSystem system, double[] u)
    {
        if (system.Field.Dimension <= 2)
        {
            return LogMultipliers(system, u);
        }
        Complex[] logarithms = [];
        foreach (LinearisedFlow flow in LinearisedFlow.Refining(system, u))
        {
            Complex[] rougher = logarithms;
            logarithms = OfMonodromy(flow) ?? OfNormalMaps(flow);
            if (rougher.Length > 0 && rougher.Zip(logarithms, AreSettled).All(isSettled => isSettled))
            {
                break;
            }
        }
        return logarithms;
    }

    /// <summary>The logarithms of the multipliers other than the trivial 1, by falling modulus.</summary>
    public static Complex[] LogMultipliers(OrbitSystem system, double[] u)
    {
        ScaledField field = system.Field;
        if (field.Dimension == 1)
        {
            return [AtOnce];
        }
        if (field.Dimension > 2)
        {
            return OfNormalMaps(LinearisedFlow.Along(system, u));
        }
        // In the plane, Liouville's formula gives the one multiplier exactly.
        (TimeMesh mesh, u) = Kinks.Resolve(field, system.Mesh, u);
        field.Collocation.EvaluateStages(mesh, u);
        ReadOnlySpan<double> first = field.Slopes(0, 0), second = field.Slopes(1, 1);
        double sum = 0;
        for (int node = 1, point = 0; node < TimeMesh.NodeCount; node++)
        {
            for (int j = 0; j < mesh.Intervals; j++, point++)
            {
                sum += TimeMesh.Quadrature[node] * mesh.Width(j) * (first[point] + second[point]);
            }
        }
        return [sum * system.Duration(u)];
    }

    /// <summary>Whether a finer mesh has moved a multiplier by only a small part of its distance from the unit circle.</summary>
    private static bool AreSettled(Complex rough, Complex fine)
    {
        const double FarInside = -3;
        return Math.Max(rough.Real, fine.Real) < FarInside || Math.Abs(rough.Real - fine.Real) < SmallPart * Math.Abs(fine.Real);
    }

    /// <summary>
    /// The logarithms from the linearised return to the plane normal to the flow, which has 0 in place of the trivial multiplier.
    /// Null if it grows so far on the way that rounding could take one of them across the unit circle.
    /// </summary>
    private static Complex[]? OfMonodromy(LinearisedFlow flow)
    {
        (ScaledField field, TimeMesh mesh, int n) = (flow.Field, flow.Mesh, flow.Mesh.Dimension);
        double[] directions = flow.Directions();
        field.Budget.Spend(Eigen.Cost(n));
        var product = new ComposedMaps(n, n);
        product.Project(directions.AsSpan(0, n));
        double error = 0;
        for (int knot = 1; knot <= mesh.Intervals; knot++)
        {
            product.Append(field.Collocation.KnotMap(knot - 1));
            product.Project(directions.AsSpan(knot < mesh.Intervals ? knot * n : 0, n));
            error = Math.Max(error, ErrorPerGrowth * product.Growth);
            if (!(error < LargestError))
            {
                return null;
            }
        }
        Complex Logarithm(Complex value) => value.Magnitude > Math.Max(error, Math.Exp(Negligible)) ? Complex.Log(value) : Negligible;
        Complex[] logarithms = [.. Eigen.Values(product.Square()).Select(Logarithm).OrderByDescending(value => value.Real).SkipLast(1)];
        return error < HarmlessError || Array.TrueForAll(logarithms, value => error < SmallPart * Math.Abs(value.Real)) ? logarithms : null;
    }

    /// <summary>
    /// The logarithms from the maps between planes normal to the flow, which leaves the trivial multiplier out exactly.
    /// Each spans as many intervals as is safe.
    /// </summary>
    private static Complex[] OfNormalMaps(LinearisedFlow flow)
    {
        (ScaledField field, TimeMesh mesh, int n) = (flow.Field, flow.Mesh, flow.Mesh.Dimension);
        double[] directions = flow.Directions(), lengths = flow.Lengths;
        ReadOnlySpan<double> Direction(int knot) => directions.AsSpan(knot < mesh.Intervals ? knot * n : 0, n);
        var maps = new List<double[]>();
        var product = new ComposedMaps(n, n);
        double[] entry = Mirror(Direction(0));
        for (int knot = 0; knot < mesh.Intervals;)
        {
            product.Reset();
            double elapsed = 0;
            do
            {
                product.Project(Direction(knot));
                product.Append(field.Collocation.KnotMap(knot));
                elapsed += lengths[knot++];
            }
            while (knot < mesh.Intervals && elapsed + lengths[knot] < SafeDuration && product.Growth < SafeGrowth);
            double[] map = product.Square(), exit = Mirror(Direction(knot));
            Reflect(map, entry, rowStride: n, columnStride: 1);
            Reflect(map, exit, rowStride: 1, columnStride: n);
            maps.Add(MatrixProduct.Minor(map, n, 1, n));
            entry = exit;
        }
        field.Budget.Spend(maps.Count * (1000 + (1.5 * n + 70) * n * n));
        return MatrixProduct.LogEigenvalues(maps);
    }

    /// <summary>The v of the reflection I - v v' that takes the first axis to a direction.</summary>
    private static double[] Mirror(ReadOnlySpan<double> direction)
    {
        double[] mirror = direction.ToArray();
        HessenbergQr.MakeMirror(mirror);
        return mirror;
    }

    /// <summary>Reflects each row of a matrix, or with the strides exchanged each column, in place.</summary>
    private static void Reflect(double[] matrix, double[] mirror, int rowStride, int columnStride)
    {
        for (int i = 0; i < mirror.Length; i++)
        {
            double along = 0;
            for (int k = 0; k < mirror.Length; k++)
            {
                along += matrix[i * rowStride + k * columnStride] * mirror[k];
            }
            for (int k = 0; k < mirror.Length; k++)
            {
                matrix[i * rowStride + k * columnStride] -= along * mirror[k];
            }
        }
    }
}
