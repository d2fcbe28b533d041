using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lanes = System.Numerics.Vector<double>;
using Simd = System.Numerics.Vector;

namespace Pacemaker.Solutions;

/// <summary>
/// Solves the knot-to-knot maps of a collocation together with its boundary and integral conditions, as in multiple shooting. The maps are
/// multiplied over spans in which they grow moderately. The spans' first knots are then eliminated in turn by Householder reflections,
/// which stay stable where the maps both stretch and shrink, as they do beside a saddle.
/// </summary>
/// <remarks>
/// A row's columns are the states at the start of an even span, of an odd span and at the last knot, then the further unknowns, then the
/// right-hand sides. The conditions' rows come first, then a work row, then n rows for each span, which become its pivot rows.
/// </remarks>
internal sealed class KnotChain(int n, int columns)
{
    /// <summary>A span ends where its map has grown by this factor, which is what it can cost in accuracy.</summary>
    private const double MostGrowth = 100;

    private readonly ComposedMaps product = new(n, columns);
    private readonly List<int> spanStarts = [];
    private Lanes[] storage = [];
    private int further;
    private int vectorsPerRow;
    private int firstIntegral;

    /// <summary>How many spans the last solution had.</summary>
    public int Spans => spanStarts.Count;

    private int WorkRow => n + further;

    private int FirstSide => 3 * n + further;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(Span<Lanes> target, Lanes factor, ReadOnlySpan<Lanes> source)
    {
        target = target[..source.Length];
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = Simd.MultiplyAddEstimate(factor, source[i], target[i]);
        }
    }

    public bool Solve(Collocation maps, TimeMesh mesh, IReadOnlyList<double[]> boundary, double[][] integrals, double[][] results)
    {
        further = results[0].Length - mesh.Size;
        firstIntegral = boundary.Count;
        vectorsPerRow = (FirstSide + results.Length + Lanes.Count - 1) / Lanes.Count;
        int most = PivotRow(mesh.Intervals, 0) * vectorsPerRow;
        storage = storage.Length < most ? GC.AllocateUninitializedArray<Lanes>(2 * most) : storage;
        Array.Clear(storage, 0, WorkRow * vectorsPerRow);
        WriteConditions(mesh, boundary, integrals, results.Length);
        spanStarts.Clear();
        for (int knot = 0; knot < mesh.Intervals;)
        {
            int span = spanStarts.Count;
            spanStarts.Add(knot);
            knot = Compose(maps, mesh, integrals, knot, span);
            WriteSpan(span, isLast: knot == mesh.Intervals);
            for (int i = 0; i < n; i++)
            {
                Eliminate(PivotRow(span, i), PivotRow(span, n), span % 2 * n + i);
            }
        }
        return SolveEnd(maps, mesh, results);
    }

    private int PivotRow(int span, int variable) => WorkRow + 1 + span * n + variable;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Lanes> Packed(int row) => storage.AsSpan(row * vectorsPerRow, vectorsPerRow);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Row(int row) => MemoryMarshal.Cast<Lanes, double>(Packed(row));

    private void WriteConditions(TimeMesh mesh, IReadOnlyList<double[]> boundary, double[][] integrals, int sides)
    {
        for (int r = 0; r < boundary.Count; r++)
        {
            boundary[r].AsSpan(0, n).CopyTo(Row(r));
            boundary[r].AsSpan(n).CopyTo(Row(r)[(2 * n)..]);
        }
        for (int r = 0; r < integrals.Length; r++)
        {
            Span<double> row = Row(firstIntegral + r);
            integrals[r].AsSpan(mesh.Size - n).CopyTo(row[(2 * n)..]);
            if (integrals.Length - r < sides)
            {
                row[FirstSide + integrals.Length - r] = 1;
            }
        }
    }

    /// <summary>
    /// Multiplies the maps from a knot on, and adds the knots on the way to the integral rows. Gives the knot at which the span ends.
    /// </summary>
    private int Compose(Collocation maps, TimeMesh mesh, double[][] integrals, int knot, int span)
    {
        int width = product.Packed(0).Length;
        Span<Lanes> sums = stackalloc Lanes[integrals.Length * width];
        product.Reset();
        do
        {
            for (int i = 0; i < n; i++)
            {
                int at = mesh.Index(i, 0, knot);
                for (int r = 0; r < integrals.Length; r++)
                {
                    AddScaled(sums[(r * width)..], new Lanes(integrals[r][at]), product.Packed(i));
                }
            }
            product.Append(maps.KnotMap(knot++));
        }
        while (knot < mesh.Intervals && product.Growth < MostGrowth);
        for (int r = 0; r < integrals.Length; r++)
        {
            AddAffine(Row(firstIntegral + r), span, 1, MemoryMarshal.Cast<Lanes, double>(sums[(r * width)..])[..columns]);
        }
        return knot;
    }

    /// <summary>Adds to an equation a multiple of a function of a span's first knot, whose constant goes to the right-hand side.</summary>
    private void AddAffine(Span<double> row, int span, double factor, ReadOnlySpan<double> function)
    {
        row[(span % 2 * n)..].AddScaled(factor, function[..n]);
        row[(FirstSide - (columns - 1 - n))..].AddScaled(factor, function[n..^1]);
        row[FirstSide] -= factor * function[^1];
    }

    private void WriteSpan(int span, bool isLast)
    {
        for (int i = 0; i < n; i++)
        {
            Span<double> row = Row(PivotRow(span, i));
            row.Clear();
            AddAffine(row, span, -1, product.Row(i));
            row[(isLast ? 2 : (span + 1) % 2) * n + i] = 1;
        }
    }

    /// <summary>
    /// Clears one column below a pivot row: in the rest of its span and in the boundary rows by a reflection, then in the integral rows.
    /// </summary>
    private void Eliminate(int pivot, int spanEnd, int column)
    {
        int Next(int row) => row + 1 == spanEnd ? 0 : row + 1;
        Span<Lanes> mirror = Packed(WorkRow), pivotRow = Packed(pivot);
        mirror.Clear();
        for (int r = pivot; r != firstIntegral; r = Next(r))
        {
            AddScaled(mirror, Simd.Create(Row(r)[column]), Packed(r));
        }
        double head = Row(pivot)[column];
        double norm = Math.CopySign(Math.Sqrt(Row(WorkRow)[column]), head);
        double scale = -1 / (norm * (norm + head));
        AddScaled(mirror, Simd.Create(norm), pivotRow);
        for (int r = pivot; r != firstIntegral; r = Next(r))
        {
            AddScaled(Packed(r), Simd.Create(scale * (r == pivot ? norm + head : Row(r)[column])), mirror);
        }
        for (int r = firstIntegral; r < WorkRow; r++)
        {
            AddScaled(Packed(r), Simd.Create(Row(r)[column] / norm), pivotRow);
        }
    }

    /// <summary>What remains fixes the last knot and the further unknowns, and they fix the rest.</summary>
    private bool SolveEnd(Collocation maps, TimeMesh mesh, double[][] results)
    {
        int size = n + further;
        var lu = new DenseLu(size);
        double[] ends = new double[results.Length * size];
        for (int r = 0; r < size; r++)
        {
            Row(r).Slice(2 * n, size).CopyTo(lu.Matrix.AsSpan(r * size));
            for (int side = 0; side < results.Length; side++)
            {
                ends[side * size + r] = Row(r)[FirstSide + side];
            }
        }
        bool solved = lu.FactorAndSolve(ends);
        for (int side = 0; side < results.Length; side++)
        {
            ends.AsSpan(side * size, size).CopyTo(results[side].AsSpan(mesh.Size - n));
            FillKnots(maps, mesh, results[side], side);
        }
        return solved;
    }

    /// <summary>The pivot rows give the spans' first knots, backwards, and the maps give the knots inside each span.</summary>
    private void FillKnots(Collocation maps, TimeMesh mesh, double[] result, int side)
    {
        ReadOnlySpan<double> end = result.AsSpan(mesh.Size - n);
        double[] first = new double[n], following = new double[n], known = new double[columns];
        result.AsSpan(^(columns - 1 - n)..).CopyTo(known.AsSpan(n));
        known[^1] = side == 0 ? 1 : 0;
        for (int span = spanStarts.Count - 1, spanEnd = mesh.Intervals; span >= 0; spanEnd = spanStarts[span--])
        {
            (first, following) = (following, first);
            for (int i = n - 1; i >= 0; i--)
            {
                Span<double> row = Row(PivotRow(span, i));
                Span<double> own = row.Slice(span % 2 * n, n);
                double others = Vectors.Dot(end, row[(2 * n)..]) + Vectors.Dot(following, row[((span + 1) % 2 * n)..]);
                first[i] = (row[FirstSide + side] - others - Vectors.Dot(own[(i + 1)..], first.AsSpan(i + 1))) / own[i];
                result[mesh.Index(i, 0, spanStarts[span])] = first[i];
            }
            for (int knot = spanStarts[span]; knot + 1 < spanEnd; knot++)
            {
                ReadOnlySpan<double> map = maps.KnotMap(knot);
                for (int i = 0; i < n; i++)
                {
                    known[i] = result[mesh.Index(i, 0, knot)];
                }
                for (int i = 0; i < n; i++)
                {
                    result[mesh.Index(i, 0, knot + 1)] = Vectors.Dot(known, map[(i * columns)..]);
                }
            }
        }
    }
}
