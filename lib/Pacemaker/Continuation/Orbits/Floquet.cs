using System.Numerics;

namespace Pacemaker;

/// <summary>Floquet multipliers as logarithms, which neither overflow nor lose the small ones at long periods.</summary>
internal static class Floquet
{
    private const int Sweeps = 4;
    private const int MostPieces = 12;

    /// <summary>The logarithms of the multipliers other than the trivial 1, by falling modulus.</summary>
    public static Complex[] LogMultipliers(OrbitSystem system, double[] u)
    {
        (ScaledField field, TimeMesh mesh) = (system.Field, system.Mesh);
        if (field.Dimension > 2)
        {
            return LogEigenvaluesOfProduct(NormalMaps(system, u));
        }
        // In the plane, Liouville's formula gives the one multiplier exactly.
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
    /// The linearised flow from each knot to the next. A mesh that resolves the orbit may not resolve its neighbours' growth and decay,
    /// so intervals that are long for the local eigenvalues are split first, and each into at least <paramref name="fewestPieces"/>.
    /// </summary>
    public static (TimeMesh Mesh, double[] U, double[][] Maps) Transfers(OrbitSystem system, double[] u, int fewestPieces = 1)
    {
        (ScaledField field, TimeMesh mesh, int n) = (system.Field, system.Mesh, system.Mesh.Dimension);
        field.Collocation.EvaluateStages(mesh, u);
        double[] pieces = new double[mesh.Intervals];
        for (int j = 0; j < mesh.Intervals; j++)
        {
            double fastest = 0;
            for (int k = 0; k < n * n; k++)
            {
                fastest = Math.Max(fastest, Math.Abs(field.Slopes(k / n, k % n)[mesh.Intervals + j] * field.Slopes(k % n, k / n)[mesh.Intervals + j]));
            }
            pieces[j] = Math.Clamp(Math.Sqrt(fastest) * mesh.Width(j) * system.Duration(u), fewestPieces, Math.Max(MostPieces, fewestPieces));
        }
        TimeMesh fine = pieces.Sum() > mesh.Intervals ? TimeMesh.Spread(n, mesh.Knots, pieces, (int)Math.Ceiling(pieces.Sum())) : mesh;
        double[] refined = fine == mesh ? u : fine.Sample(mesh.ShapeOf(u), u.AsSpan(mesh.Size));
        field.Collocation.Condense(fine, refined);
        var maps = new double[fine.Intervals][];
        for (int j = 0; j < maps.Length; j++)
        {
            maps[j] = new double[n * n];
            for (int k = 0; k < n * n; k++)
            {
                maps[j][k] = field.Collocation.KnotMap(j, k / n, k % n);
            }
        }
        return (fine, refined, maps);
    }

    /// <summary>The maps between the planes normal to the flow, which leaves the trivial multiplier out exactly.</summary>
    private static double[][] NormalMaps(OrbitSystem system, double[] u)
    {
        (TimeMesh mesh, double[] refined, double[][] maps) = Transfers(system, u);
        int n = mesh.Dimension;
        double[] parameters = system.FreeParameters(u);
        double[] Frame(int knot)
        {
            // The reflection that takes the first axis to the flow's direction.
            double[] mirror = system.Field.RatesAt([.. mesh.StateAtKnot(refined, knot), .. parameters]).Normalised(), frame = Eigen.Identity(n);
            mirror[0] += Math.CopySign(1, mirror[0]);
            for (int k = 0; k < n * n; k++)
            {
                frame[k] -= mirror[k / n] * mirror[k % n] / Math.Abs(mirror[0]);
            }
            return frame;
        }
        double[][] frames = [.. Enumerable.Range(0, maps.Length).Select(Frame)];
        return [.. maps.Select((map, j) => Minor(Eigen.Product(frames[(j + 1) % maps.Length], Eigen.Product(map, frames[j])), n, 1, n))];
    }

    /// <summary>
    /// Orthogonal iteration around the cycle makes every factor triangular. Eigenvalues of very different size then lie in separate
    /// diagonal blocks, and only within a block, where it is harmless, are the factors multiplied.
    /// </summary>
    private static Complex[] LogEigenvaluesOfProduct(double[][] factors)
    {
        int n = (int)Math.Round(Math.Sqrt(factors[0].Length));
        double[] basis = Vectors.Generic(n * n).AddScaled(0.5, Eigen.Identity(n)), start = basis;
        Orthonormalise(basis, n);
        var triangles = new double[factors.Length][];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            start = basis;
            for (int j = 0; j < factors.Length; j++)
            {
                triangles[j] = Orthonormalise(basis = Eigen.Product(factors[j], basis), n);
            }
        }
        double[] turn = Eigen.Product(Eigen.Transposed(start), basis);
        var logarithms = new List<Complex>();
        for (int first = 0, end = 1; end <= n; end++)
        {
            if (Enumerable.Range(end * n, (n - end) * n).Any(k => k % n < end && Math.Abs(turn[k]) > 1e-11))
            {
                continue;
            }
            double[] product = Eigen.Identity(end - first);
            double logScale = 0;
            foreach (double[] factor in triangles.Append(turn))
            {
                product = Eigen.Product(Minor(factor, n, first, end), product);
                logScale += Math.Log(Vectors.Norm(product));
                product = product.Normalised();
            }
            logarithms.AddRange(Eigen.Values(product).Select(value => Complex.Log(value) + logScale));
            first = end;
        }
        return [.. logarithms.OrderByDescending(value => value.Real)];
    }

    private static double[] Minor(double[] matrix, int n, int first, int end)
    {
        double[] minor = new double[(end - first) * (end - first)];
        for (int i = first; i < end; i++)
        {
            matrix.AsSpan(i * n + first, end - first).CopyTo(minor.AsSpan((i - first) * (end - first)));
        }
        return minor;
    }

    /// <summary>Modified Gram-Schmidt on the columns, in place. Returns the triangular factor.</summary>
    private static double[] Orthonormalise(double[] matrix, int n)
    {
        double[] triangle = new double[n * n];
        for (int k = 0; k < n; k++)
        {
            for (int j = k; j < n; j++)
            {
                double dot = 0;
                for (int i = 0; i < n * n; i += n)
                {
                    dot += matrix[i + k] * matrix[i + j];
                }
                triangle[k * n + j] = dot = j == k ? Math.Sqrt(dot) : dot;
                for (int i = 0; i < n * n; i += n)
                {
                    matrix[i + j] = j == k ? matrix[i + j] / dot : matrix[i + j] - dot * matrix[i + k];
                }
            }
        }
        return triangle;
    }
}
