using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>Floquet multipliers as logarithms, which neither overflow nor lose the small ones at long periods.</summary>
internal static class Floquet
{
    /// <summary>A cycle in one variable has no neighbours. It is given this one logarithm, as if it drew them in at once.</summary>
    private const double AtOnce = -700;

    /// <summary>A product of maps that grows no more than this keeps its leading eigenvalues to about ten digits.</summary>
    private const double MostGrowth = 1e4;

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
        if (system.Field.Dimension <= 2 || Monodromy(system, u) is not { } map)
        {
            return LogMultipliers(system, u, resolvesDecay: false);
        }
        static Complex Logarithm(Complex value) => value.Magnitude > Math.Exp(Negligible) ? Complex.Log(value) : Negligible;
        Complex[] logarithms = Array.ConvertAll(Eigen.Values(map), Logarithm);
        return [.. logarithms.OrderByDescending(value => value.Real).SkipLast(1)];
    }

    /// <summary>The logarithms of the multipliers other than the trivial 1, by falling modulus.</summary>
    public static Complex[] LogMultipliers(OrbitSystem system, double[] u, bool resolvesDecay = true)
    {
        ScaledField field = system.Field;
        if (field.Dimension == 1)
        {
            return [AtOnce];
        }
        if (field.Dimension > 2)
        {
            List<double[]> maps = NormalMaps(system, u, resolvesDecay);
            field.Budget.Spend(maps.Count * (1000 + (4.0 * field.Dimension + 60) * field.Dimension * field.Dimension));
            return MatrixProduct.LogEigenvalues(maps);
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

    /// <summary>
    /// The linearised return to the plane normal to the flow, which has 0 in place of the trivial multiplier.
    /// Null if it grows too far on the way.
    /// </summary>
    private static double[]? Monodromy(OrbitSystem system, double[] u)
    {
        (ScaledField field, int n) = (system.Field, system.Mesh.Dimension);
        (TimeMesh mesh, double[] refined, _) = LinearisedFlow.Along(system, u, fewestPieces: 1, resolvesDecay: false);
        double[] directions = LinearisedFlow.Directions(field, mesh, refined);
        field.Budget.Spend(Eigen.Cost(n));
        var product = new ComposedMaps(n, n);
        product.Project(directions.AsSpan(0, n));
        for (int knot = 1; knot <= mesh.Intervals; knot++)
        {
            product.Append(field.Collocation.KnotMap(knot - 1));
            product.Project(directions.AsSpan(knot < mesh.Intervals ? knot * n : 0, n));
            if (product.Exceeds(MostGrowth))
            {
                return null;
            }
        }
        return product.Square();
    }

    /// <summary>
    /// The maps between planes normal to the flow, which leaves the trivial multiplier out exactly.
    /// Each spans as many intervals as is safe.
    /// </summary>
    private static List<double[]> NormalMaps(OrbitSystem system, double[] u, bool resolvesDecay)
    {
        (ScaledField field, int n) = (system.Field, system.Mesh.Dimension);
        (TimeMesh mesh, double[] refined, double[] lengths) = LinearisedFlow.Along(system, u, fewestPieces: 1, resolvesDecay);
        double[] directions = LinearisedFlow.Directions(field, mesh, refined);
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
            while (knot < mesh.Intervals && elapsed + lengths[knot] < SafeDuration && !product.Exceeds(SafeGrowth));
            double[] map = product.Square(), exit = Mirror(Direction(knot));
            Reflect(map, entry, rowStride: n, columnStride: 1);
            Reflect(map, exit, rowStride: 1, columnStride: n);
            maps.Add(MatrixProduct.Minor(map, n, 1, n));
            entry = exit;
        }
        return maps;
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
