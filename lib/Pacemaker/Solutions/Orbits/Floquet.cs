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

    /// <summary>For all the multipliers, maps are multiplied out only over so many of the fastest time scales, or until they have grown this much.</summary>
    private const double SafeDuration = 4, SafeGrowth = 30;

    /// <summary>The logarithm given to every multiplier that is lost in that product's rounding error.</summary>
    private const double Negligible = -20;

    /// <summary>
    /// As <see cref="LogMultipliers"/>, for deciding stability. It is far quicker, since the multipliers far inside the unit circle need not be right.
    /// </summary>
    public static Complex[] LeadingLogMultipliers(OrbitSystem system, double[] u)
    {
        if (system.Field.Dimension <= 2 || Monodromy(system, u) is not { } map)
        {
            return LogMultipliers(system, u);
        }
        Complex[] logarithms = Array.ConvertAll(Eigen.Values(map), value => value.Magnitude > Math.Exp(Negligible) ? Complex.Log(value) : Negligible);
        return [.. logarithms.OrderByDescending(value => value.Real).SkipLast(1)];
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
            List<double[]> maps = NormalMaps(system, u);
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
        return Kinks.Resolve(field, fine, fine == mesh ? u : fine.Resample(mesh, u));
    }

    /// <summary>The linearised flow from each knot to the next, on the <see cref="Resolved"/> mesh.</summary>
    public static (TimeMesh Mesh, double[] U, double[][] Maps) Transfers(OrbitSystem system, double[] u, int fewestPieces)
    {
        (TimeMesh mesh, double[] refined, _) = Linearised(system, u, fewestPieces, resolvesDecay: true);
        return (mesh, refined, [.. Enumerable.Range(0, mesh.Intervals).Select(j => system.Field.Collocation.KnotMap(j).ToArray())]);
    }

    /// <summary>Leaves the linearised flow in the field's collocation. Gives the mesh, the orbit on it, and each interval in its fastest time scales.</summary>
    private static (TimeMesh Mesh, double[] U, double[] Lengths) Linearised(OrbitSystem system, double[] u, int fewestPieces, bool resolvesDecay)
    {
        (TimeMesh mesh, double[] refined) = Resolved(system, u, fewestPieces, resolvesDecay);
        if (mesh != system.Mesh)
        {
            system.Field.Collocation.EvaluateStages(mesh, refined);
        }
        double[] lengths = TimeScales(system.Field, mesh, system.Duration(u)).Fastest;
        system.Field.Collocation.Linearise(mesh, refined, damping: Array.ConvertAll(lengths, length => length > Stiff ? 1.0 : 0));
        return (mesh, refined, lengths);
    }

    /// <summary>The flow's direction at each knot but the last, one after another.</summary>
    private static double[] Directions(ScaledField field, TimeMesh mesh, double[] u)
    {
        int n = mesh.Dimension;
        double[] directions = new double[n * mesh.Intervals];
        field.Collocation.EvaluateNodes(mesh, u, first: 0, count: 1);
        field.Budget.Spend(mesh.Intervals * (100 + (0.2 * n + 8) * n * n));
        // Under a forcing the planes of equal phase serve, also where the forcing jumps and the flow has no one direction.
        for (int i = field.Model.IsForced ? n - 1 : 0; i < n; i++)
        {
            ReadOnlySpan<double> rates = field.Rates(i);
            for (int knot = 0; knot < rates.Length; knot++)
            {
                directions[knot * n + i] = rates[knot];
            }
        }
        return directions;
    }

    /// <summary>The linearised return to the plane normal to the flow, which has 0 in place of the trivial multiplier. Null if it grows too far on the way.</summary>
    private static double[]? Monodromy(OrbitSystem system, double[] u)
    {
        (ScaledField field, int n) = (system.Field, system.Mesh.Dimension);
        (TimeMesh mesh, double[] refined, _) = Linearised(system, u, fewestPieces: 1, resolvesDecay: false);
        double[] directions = Directions(field, mesh, refined);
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
    /// For each interval, its duration times about the largest eigenvalue, and times a bound in Gershgorin's manner on the fastest growth.
    /// They come from the stages last evaluated, and do not depend on the variables' scales.
    /// </summary>
    private static (double[] Fastest, double[] Growth) TimeScales(ScaledField field, TimeMesh mesh, double period)
    {
        int count = mesh.Intervals;
        double[] fastest = new double[count], growth = new double[count];
        for (int first = 0; first < count; first += Vector<double>.Count)
        {
            Vector<double> Slope(int variable, int unknown) => new(field.Slopes(variable, unknown)[(count + first)..]);
            Vector<double> largest = Vector<double>.Zero, rightmost = Vector<double>.Zero;
            for (int i = 0; i < mesh.Dimension; i++)
            {
                Vector<double> disc = Slope(i, i);
                largest = Vector.MaxNative(largest, Vector.Abs(disc));
                foreach (int other in field.Dependencies[i])
                {
                    if (other != i && other < mesh.Dimension)
                    {
                        Vector<double> coupling = Vector.SquareRoot(Vector.Abs(Slope(i, other) * Slope(other, i)));
                        largest = Vector.MaxNative(largest, coupling);
                        disc += coupling;
                    }
                }
                rightmost = Vector.MaxNative(rightmost, disc);
            }
            Vector<double> duration = period * (new Vector<double>(mesh.Knots, first + 1) - new Vector<double>(mesh.Knots, first));
            (duration * largest).CopyTo(fastest, first);
            (duration * rightmost).CopyTo(growth, first);
        }
        return (fastest, growth);
    }

    /// <summary>The maps between planes normal to the flow, which leaves the trivial multiplier out exactly. Each spans as many intervals as is safe.</summary>
    private static List<double[]> NormalMaps(OrbitSystem system, double[] u)
    {
        (ScaledField field, int n) = (system.Field, system.Mesh.Dimension);
        (TimeMesh mesh, double[] refined, double[] lengths) = Linearised(system, u, fewestPieces: 1, resolvesDecay: true);
        double[] directions = Directions(field, mesh, refined);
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
