using System.Numerics;

namespace Pacemaker;

/// <summary>Floquet multipliers as logarithms, which neither overflow nor lose the small ones at long periods.</summary>
internal static class Floquet
{
    private const int MostPieces = 12;

    /// <summary>A cycle in one variable has no neighbours. It is given this one logarithm, as if it drew them in at once.</summary>
    private const double AtOnce = -700;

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
            double[][] maps = NormalMaps(system, u);
            field.Budget.Spend(maps.Length * (400 + (4.0 * field.Dimension + 30) * field.Dimension * field.Dimension));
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
    /// A mesh that resolves the orbit may not resolve its neighbours' growth and decay. This splits the intervals that are long
    /// for the local eigenvalues, and each into at least <paramref name="fewestPieces"/>.
    /// </summary>
    public static (TimeMesh Mesh, double[] U) Resolved(OrbitSystem system, double[] u, int fewestPieces = 1)
    {
        (ScaledField field, TimeMesh mesh) = (system.Field, system.Mesh);
        field.Collocation.EvaluateStages(mesh, u);
        double[] pieces = new double[mesh.Intervals];
        for (int j = 0; j < mesh.Intervals; j++)
        {
            pieces[j] = Math.Clamp(Stiffness(field, mesh, j) * system.Duration(u), fewestPieces, Math.Max(MostPieces, fewestPieces));
        }
        TimeMesh fine = pieces.Sum() > mesh.Intervals ? TimeMesh.Spread(mesh.Dimension, mesh.Knots, pieces, (int)Math.Ceiling(pieces.Sum())) : mesh;
        return Kinks.Resolve(field, fine, fine == mesh ? u : fine.Sample(mesh.ShapeOf(u), u.AsSpan(mesh.Size)));
    }

    /// <summary>The linearised flow from each knot to the next, on the <see cref="Resolved"/> mesh.</summary>
    public static (TimeMesh Mesh, double[] U, double[][] Maps) Transfers(OrbitSystem system, double[] u, int fewestPieces = 1)
    {
        (ScaledField field, int n) = (system.Field, system.Mesh.Dimension);
        (TimeMesh fine, double[] refined) = Resolved(system, u, fewestPieces);
        field.Collocation.Condense(fine, refined);
        var maps = new double[fine.Intervals][];
        for (int j = 0; j < maps.Length; j++)
        {
            maps[j] = new double[n * n];
            bool isStiff = Stiffness(field, fine, j) * system.Duration(u) > 8;
            for (int k = 0; k < n * n; k++)
            {
                maps[j][k] = isStiff ? field.Collocation.DampedMap(j, k / n, k % n) : field.Collocation.KnotMap(j, k / n, k % n);
            }
        }
        return (fine, refined, maps);
    }

    /// <summary>About the largest eigenvalue within an interval, times its width, from the stages last evaluated.</summary>
    private static double Stiffness(ScaledField field, TimeMesh mesh, int interval)
    {
        double fastest = 0;
        for (int i = 0; i < mesh.Dimension; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                fastest = Math.Max(fastest, Math.Abs(field.Slopes(i, j)[mesh.Intervals + interval] * field.Slopes(j, i)[mesh.Intervals + interval]));
            }
        }
        return Math.Sqrt(fastest) * mesh.Width(interval);
    }

    /// <summary>The maps between the planes normal to the flow, which leaves the trivial multiplier out exactly.</summary>
    private static double[][] NormalMaps(OrbitSystem system, double[] u)
    {
        (TimeMesh mesh, double[] refined, double[][] maps) = Transfers(system, u);
        int n = mesh.Dimension;
        if (system.Field.Model.IsForced)
        {
            // The planes of equal phase serve, also where the forcing jumps and the flow has no one direction.
            return Array.ConvertAll(maps, map => MatrixProduct.Minor(map, n, 0, n - 1));
        }
        // At each knot, the normal of the mirror that takes the first axis to the flow's direction.
        var mirrors = new double[maps.Length][];
        system.Field.Collocation.EvaluateNodes(mesh, refined, first: 0, count: 1);
        for (int j = 0; j < maps.Length; j++)
        {
            double[] mirror = new double[n];
            for (int i = 0; i < n; i++)
            {
                mirror[i] = system.Field.Rates(i)[j];
            }
            mirror[0] += Math.CopySign(Vectors.Norm(mirror), mirror[0]);
            mirrors[j] = mirror.Times(Math.Sqrt(2) / Vectors.Norm(mirror));
        }
        for (int j = 0; j < maps.Length; j++)
        {
            Reflect(maps[j], mirrors[j], rowStride: n, columnStride: 1);
            Reflect(maps[j], mirrors[(j + 1) % maps.Length], rowStride: 1, columnStride: n);
            maps[j] = MatrixProduct.Minor(maps[j], n, 1, n);
        }
        return maps;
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
