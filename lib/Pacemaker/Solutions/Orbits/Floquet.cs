using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>Floquet multipliers as logarithms, which neither overflow nor lose the small ones at long periods.</summary>
internal static class Floquet
{
    private const int MostPieces = 12;

    /// <summary>A cycle in one variable has no neighbours. It is given this one logarithm, as if it drew them in at once.</summary>
    private const double AtOnce = -700;

    /// <summary>Where an interval is longer than this many times the fastest time scale, Gauss's method no longer damps what decays.</summary>
    private const double Stiff = 8;

    /// <summary>A product of maps that grows no more than this keeps its leading eigenvalues to about ten digits.</summary>
    private const double MostGrowth = 1e4;

    /// <summary>The logarithm given to every multiplier that is lost in that product's rounding error.</summary>
    private const double Negligible = -20;

    /// <summary>
    /// As <see cref="LogMultipliers"/>, for deciding stability. It is far quicker, since the multipliers far inside the unit circle need not be right.
    /// </summary>
    public static Complex[] LeadingLogMultipliers(OrbitSystem system, double[] u) =>
        system.Field.Dimension > 2 && Monodromy(system, u) is { } map
            ? [.. Eigen.Values(map).Select(value => value.Magnitude > Math.Exp(Negligible) ? Complex.Log(value) : Negligible)
                .OrderByDescending(value => value.Real).SkipLast(1)]
            : LogMultipliers(system, u);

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
            field.Budget.Spend(maps.Length * (1000 + (4.0 * field.Dimension + 60) * field.Dimension * field.Dimension));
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
    /// <remarks>Where <paramref name="resolvesDecay"/> is false, fast decay is only kept from being <see cref="Stiff"/>.</remarks>
    public static (TimeMesh Mesh, double[] U) Resolved(OrbitSystem system, double[] u, int fewestPieces = 1, bool resolvesDecay = true)
    {
        (ScaledField field, TimeMesh mesh) = (system.Field, system.Mesh);
        field.Collocation.EvaluateStages(mesh, u);
        (double[] pieces, double[] growth) = TimeScales(field, mesh, system.Duration(u));
        for (int j = 0; j < mesh.Intervals; j++)
        {
            double wanted = resolvesDecay ? pieces[j] : Math.Max(Math.Min(pieces[j], growth[j]), 1.5 * pieces[j] / Stiff);
            pieces[j] = Math.Clamp(wanted, fewestPieces, Math.Max(MostPieces, fewestPieces));
        }
        TimeMesh fine = pieces.Sum() > mesh.Intervals + 1 ? TimeMesh.Spread(mesh.Dimension, mesh.Knots, pieces, (int)Math.Ceiling(pieces.Sum())) : mesh;
        return Kinks.Resolve(field, fine, fine == mesh ? u : fine.Sample(mesh.ShapeOf(u), u.AsSpan(mesh.Size)));
    }

    /// <summary>The linearised flow from each knot to the next, on the <see cref="Resolved"/> mesh.</summary>
    public static (TimeMesh Mesh, double[] U, double[][] Maps) Transfers(OrbitSystem system, double[] u, int fewestPieces = 1)
    {
        (Collocation collocation, int n) = (system.Field.Collocation, system.Mesh.Dimension);
        (TimeMesh fine, double[] refined) = Resolved(system, u, fewestPieces);
        collocation.Condense(fine, refined);
        double[] lengths = TimeScales(system.Field, fine, system.Duration(u)).Fastest;
        var maps = new double[fine.Intervals][];
        for (int j = 0; j < maps.Length; j++)
        {
            ReadOnlySpan<double> map = lengths[j] > Stiff ? collocation.DampedMap(j) : collocation.KnotMap(j);
            maps[j] = new double[n * n];
            for (int i = 0; i < n; i++)
            {
                map.Slice(i * collocation.Columns, n).CopyTo(maps[j].AsSpan(i * n));
            }
        }
        return (fine, refined, maps);
    }

    /// <summary>The linearised return to the plane normal to the flow, which has 0 in place of the trivial multiplier. Null if it grows too far on the way.</summary>
    private static double[]? Monodromy(OrbitSystem system, double[] u)
    {
        (ScaledField field, int n) = (system.Field, system.Mesh.Dimension);
        (TimeMesh mesh, double[] refined) = Resolved(system, u, resolvesDecay: false);
        field.Collocation.Condense(mesh, refined);
        double[] lengths = TimeScales(field, mesh, system.Duration(u)).Fastest, direction = new double[n];
        field.Collocation.EvaluateNodes(mesh, refined, first: 0, count: 1);
        field.Budget.Spend(mesh.Intervals * (100 + (0.2 * n + 8) * n * n) + Eigen.Cost(n));
        var product = new ComposedMaps(n, field.Collocation.Columns);
        product.Reset();
        for (int knot = 0; knot <= mesh.Intervals; knot++)
        {
            if (knot > 0)
            {
                product.Append(lengths[knot - 1] > Stiff ? field.Collocation.DampedMap(knot - 1) : field.Collocation.KnotMap(knot - 1));
            }
            for (int i = 0; i < n; i++)
            {
                direction[i] = field.Model.IsForced ? (i == n - 1 ? 1 : 0) : field.Rates(i)[knot % mesh.Intervals];
            }
            product.Project(direction.Normalised());
            if (product.Exceeds(MostGrowth))
            {
                return null;
            }
        }
        return [.. Enumerable.Range(0, n).SelectMany(i => product.Row(i)[..n].ToArray())];
    }

    /// <summary>
    /// For each interval, its duration times about the largest eigenvalue, and times a bound in Gershgorin's manner on the fastest growth.
    /// They come from the stages last evaluated, and do not depend on the variables' scales.
    /// </summary>
    private static (double[] Fastest, double[] Growth) TimeScales(ScaledField field, TimeMesh mesh, double period)
    {
        int count = mesh.Intervals;
        double[] fastest = new double[count], growth = new double[count], disc = new double[count];
        for (int i = 0; i < mesh.Dimension; i++)
        {
            field.Slopes(i, i).Slice(count, count).CopyTo(disc);
            foreach (int other in field.Dependencies[i].Where(other => other < mesh.Dimension))
            {
                ReadOnlySpan<double> there = field.Slopes(i, other).Slice(count, count), back = field.Slopes(other, i).Slice(count, count);
                for (int j = 0; j < count; j++)
                {
                    double coupling = Math.Sqrt(Math.Abs(there[j] * back[j]));
                    fastest[j] = double.MaxNative(fastest[j], coupling);
                    disc[j] += other == i ? 0 : coupling;
                }
            }
            for (int j = 0; j < count; j++)
            {
                growth[j] = double.MaxNative(growth[j], disc[j]);
            }
        }
        for (int j = 0; j < count; j++)
        {
            fastest[j] *= period * mesh.Width(j);
            growth[j] *= period * mesh.Width(j);
        }
        return (fastest, growth);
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
