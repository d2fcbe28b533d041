using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;
using Simd = System.Runtime.Intrinsics.Vector512;

namespace Pacemaker;

/// <summary>
/// Solves the knot-to-knot maps of a collocation together with its boundary and integral conditions. The knots are eliminated in turn
/// by Householder reflections, which stay stable where the maps both stretch and shrink, as they do beside a saddle.
/// </summary>
/// <remarks>
/// A row's columns are the states at an even knot, at an odd knot and at the last knot, then the further unknowns, then the right-hand sides.
/// Each interval has n rows, which become its pivot rows; the conditions come after them all, and a work row last.
/// </remarks>
internal sealed class KnotChain
{
    private Lanes[] storage = [];
    private int n;
    private int further;
    private int vectorsPerRow;
    private int firstCondition;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<Lanes> target, Lanes factor, ReadOnlySpan<Lanes> source)
    {
        target = target[..source.Length];
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = Simd.MultiplyAddEstimate(factor, source[i], target[i]);
        }
    }

    public bool Solve(Collocation maps, TimeMesh mesh, IReadOnlyList<double[]> boundary, double[][] integrals, double[][] results)
    {
        (n, further, firstCondition) = (mesh.Dimension, results[0].Length - mesh.Size, mesh.Intervals * mesh.Dimension);
        vectorsPerRow = (3 * n + further + results.Length + Lanes.Count - 1) / Lanes.Count;
        int firstIntegral = firstCondition + boundary.Count, used = (firstCondition + n + further + 1) * vectorsPerRow;
        storage = storage.Length < used ? new Lanes[2 * used] : storage;
        Array.Clear(storage, 0, used);
        WriteConditions(mesh, boundary, integrals, results.Length);
        WriteMaps(maps, mesh.Intervals);
        for (int j = 0; j < mesh.Intervals; j++)
        {
            int column = j % 2 * n;
            for (int r = 0; r < integrals.Length; r++)
            {
                for (int i = 0; i < n; i++)
                {
                    Row(firstIntegral + r)[column + i] += integrals[r][mesh.Index(i, 0, j)];
                }
            }
            for (int i = 0; i < n; i++)
            {
                Eliminate(j * n + i, (j + 1) * n, column + i, firstIntegral);
            }
        }
        return SolveEnd(mesh, results);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Lanes> Packed(int row) => storage.AsSpan(row * vectorsPerRow, vectorsPerRow);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Row(int row) => MemoryMarshal.Cast<Lanes, double>(Packed(row));

    private void WriteConditions(TimeMesh mesh, IReadOnlyList<double[]> boundary, double[][] integrals, int sides)
    {
        for (int r = 0; r < boundary.Count; r++)
        {
            boundary[r].AsSpan(0, n).CopyTo(Row(firstCondition + r));
            boundary[r].AsSpan(n).CopyTo(Row(firstCondition + r)[(2 * n)..]);
        }
        for (int r = 0; r < integrals.Length; r++)
        {
            Span<double> row = Row(firstCondition + boundary.Count + r);
            integrals[r].AsSpan(mesh.Size - n).CopyTo(row[(2 * n)..]);
            if (integrals.Length - r < sides)
            {
                row[3 * n + further + integrals.Length - r] = 1;
            }
        }
    }

    private void WriteMaps(Collocation maps, int intervals)
    {
        int constant = maps.Columns - 1;
        for (int j = 0; j < intervals; j++)
        {
            for (int i = 0; i < n; i++)
            {
                Span<double> row = Row(j * n + i);
                for (int c = 0; c < constant; c++)
                {
                    row[c < n ? j % 2 * n + c : 3 * n + further - constant + c] = -maps.KnotMap(j, i, c);
                }
                row[(j == intervals - 1 ? 2 : (j + 1) % 2) * n + i] = 1;
                row[3 * n + further] = maps.KnotMap(j, i, constant);
            }
        }
    }

    /// <summary>Clears one column below a pivot row: in the rest of its interval and in the boundary rows by a reflection, then in the integral rows.</summary>
    private void Eliminate(int pivot, int intervalEnd, int column, int firstIntegral)
    {
        int conditionsEnd = firstCondition + n + further;
        Span<Lanes> mirror = Packed(conditionsEnd), pivotRow = Packed(pivot);
        mirror.Clear();
        for (int r = pivot; r < firstIntegral; r = r + 1 == intervalEnd ? firstCondition : r + 1)
        {
            AddScaled(mirror, Simd.Create(Row(r)[column]), Packed(r));
        }
        double head = Row(pivot)[column], norm = Math.CopySign(Math.Sqrt(Row(conditionsEnd)[column]), head), scale = -1 / (norm * (norm + head));
        AddScaled(mirror, Simd.Create(norm), pivotRow);
        for (int r = pivot; r < firstIntegral; r = r + 1 == intervalEnd ? firstCondition : r + 1)
        {
            AddScaled(Packed(r), Simd.Create(scale * (r == pivot ? norm + head : Row(r)[column])), mirror);
        }
        for (int r = firstIntegral; r < conditionsEnd; r++)
        {
            AddScaled(Packed(r), Simd.Create(Row(r)[column] / norm), pivotRow);
        }
    }

    /// <summary>What remains fixes the last knot and the further unknowns; the pivot rows then give the other knots, backwards.</summary>
    private bool SolveEnd(TimeMesh mesh, double[][] results)
    {
        int size = n + further;
        var lu = new DenseLu(size);
        double[] ends = new double[results.Length * size];
        for (int r = 0; r < size; r++)
        {
            Row(firstCondition + r).Slice(2 * n, size).CopyTo(lu.Matrix.AsSpan(r * size));
            for (int side = 0; side < results.Length; side++)
            {
                ends[side * size + r] = Row(firstCondition + r)[2 * n + size + side];
            }
        }
        bool solved = lu.FactorAndSolve(ends);
        for (int side = 0; side < results.Length; side++)
        {
            double[] result = results[side];
            ReadOnlySpan<double> end = ends.AsSpan(side * size, size);
            end.CopyTo(result.AsSpan(mesh.Size - n));
            for (int j = mesh.Intervals - 1; j >= 0; j--)
            {
                for (int i = n - 1; i >= 0; i--)
                {
                    Span<double> row = Row(j * n + i);
                    double sum = row[2 * n + size + side] - Vectors.Dot(end, row[(2 * n)..]);
                    for (int c = 0; c < n; c++)
                    {
                        sum -= (j + 1 < mesh.Intervals ? row[(j + 1) % 2 * n + c] * result[mesh.Index(c, 0, j + 1)] : 0)
                            + (c > i ? row[j % 2 * n + c] * result[mesh.Index(c, 0, j)] : 0);
                    }
                    result[mesh.Index(i, 0, j)] = sum / row[j % 2 * n + i];
                }
            }
        }
        return solved;
    }
}
