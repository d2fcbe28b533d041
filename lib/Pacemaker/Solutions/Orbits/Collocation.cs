using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;
using Simd = System.Runtime.Intrinsics.Vector512;

namespace Pacemaker.Solutions;

/// <summary>
/// Gauss collocation of x' = T f(x, p) on a <see cref="TimeMesh"/>, linearised. A vector's last unknowns are log T and the free parameters.
/// The values inside each interval are eliminated, eight intervals at a time, which leaves a map from each knot to the next
/// for <see cref="KnotChain"/> to solve. The cost is linear in the mesh.
/// </summary>
internal sealed class Collocation(ScaledField scaledField)
{
    private const int Stages = TimeMesh.Stages;
    private const int Block = TimeMesh.Block;
    private static readonly double[] AtRightEnd = TimeMesh.AtRightEnd;

    private readonly int n = scaledField.Dimension;
    private readonly Lanes[] matrix = new Lanes[Stages * scaledField.Dimension * ((Stages + 1) * scaledField.Dimension + scaledField.FreeCount + 2)];
    private readonly StagePattern pattern = scaledField.StagePattern;
    private readonly KnotChain chain = new(scaledField.Dimension, scaledField.Dimension + scaledField.FreeCount + 2);
    private readonly double[] damped = new double[scaledField.Dimension * (scaledField.Dimension + scaledField.FreeCount + 2)];
    private Lanes[] stageMaps = [];
    private double[] knotMaps = [];

    /// <summary>A map's columns: the left knot's state, log T, the free parameters, and a constant.</summary>
    public int Columns { get; } = scaledField.Dimension + scaledField.FreeCount + 2;

    /// <summary>After <see cref="Condense"/>: how each variable at an interval's right knot responds to each column, row by row.</summary>
    public ReadOnlySpan<double> KnotMap(int interval) => knotMaps.AsSpan(interval * n * Columns, n * Columns);

    /// <summary>
    /// As <see cref="KnotMap"/>, but from the values inside the interval alone. That is less accurate, but it damps a direction that decays
    /// far within the interval, which Gauss's method carries through at full size. The next call overwrites it.
    /// </summary>
    public ReadOnlySpan<double> DampedMap(int interval)
    {
        Array.Clear(damped);
        for (int stage = 0; stage < Stages; stage++)
        {
            double weight = AtRightEnd[stage + 1] * TimeMesh.Nodes[stage + 1];
            ReadOnlySpan<double> lanes = MemoryMarshal.Cast<Lanes, double>(stageMaps.AsSpan((interval / Block * Stages + stage) * damped.Length, damped.Length));
            for (int k = 0; k < damped.Length; k++)
            {
                damped[k] += weight * lanes[k * Block + interval % Block];
            }
        }
        return damped;
    }

    /// <summary>Evaluates the field at every Gauss point, by stage and then by interval.</summary>
    public void EvaluateStages(TimeMesh mesh, double[] u) => EvaluateNodes(mesh, u, first: 1, count: Stages);

    /// <summary>Evaluates the field at some of the nodes of every interval. Node 0 is its left knot.</summary>
    public void EvaluateNodes(TimeMesh mesh, double[] u, int first, int count)
    {
        scaledField.Reserve(count * mesh.Intervals);
        for (int i = 0; i < n; i++)
        {
            u.AsSpan(mesh.Index(i, first, 0), count * mesh.Intervals).CopyTo(scaledField.Input(i));
        }
        for (int k = 0; k < scaledField.FreeCount; k++)
        {
            scaledField.Input(n + k).Fill(u[^(scaledField.FreeCount - k)]);
        }
        scaledField.EvaluateInputs();
    }

    /// <summary>
    /// Solves the linearised equations with these conditions. The first result is Newton's correction. Each further one solves the homogeneous
    /// equations with a product of 1 with its own integral row, counted from the last, and 0 with the others.
    /// </summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="u">Where to linearise.</param>
    /// <param name="boundary">Rows over the first state, the last state and the further unknowns, each followed by its right-hand side.</param>
    /// <param name="integrals">Rows over a whole vector, of which only the knots and the further unknowns count.</param>
    /// <param name="results">The vectors to fill.</param>
    public bool Solve(TimeMesh mesh, double[] u, IReadOnlyList<double[]> boundary, double[][] integrals, params double[][] results)
    {
        Condense(mesh, u);
        bool solved = chain.Solve(this, mesh, boundary, integrals, results);
        scaledField.Budget.Spend(mesh.Intervals * (300 + (0.2 * n + 20) * n * n) + chain.Spans * (2.0 * n + 30) * n * n);
        if (!solved)
        {
            return false;
        }
        for (int r = 0; r < results.Length; r++)
        {
            FillStages(mesh, results[r], constant: r == 0 ? 1 : 0);
        }
        return true;
    }

    public void Condense(TimeMesh mesh, double[] u)
    {
        EvaluateStages(mesh, u);
        int blocks = mesh.Intervals / Block, rows = Stages * n, width = rows + Columns;
        if (knotMaps.Length < mesh.Intervals * n * Columns)
        {
            (stageMaps, knotMaps) = (new Lanes[2 * blocks * rows * Columns], new double[2 * mesh.Intervals * n * Columns]);
        }
        double duration = Math.Exp(u[^(scaledField.FreeCount + 1)]);
        scaledField.Budget.Spend(mesh.Intervals * (pattern.Operations / 5.0 + 12.0 * n * n + 60));
        for (int block = 0; block < blocks; block++)
        {
            Work.ThrowIfCancelled();
            Assemble(mesh, u, block * Block, duration);
            Eliminate();
            for (int row = 0; row < rows; row++)
            {
                matrix.AsSpan(pattern.Row(row % n, row / n) * width + rows, Columns).CopyTo(stageMaps.AsSpan((block * rows + row) * Columns));
            }
            ExtrapolateToKnots(mesh, u, block);
        }
    }

    private static Lanes Load(ReadOnlySpan<double> values, int index) => Simd.Create(values.Slice(index, Block));

    /// <summary>
    /// Gaussian elimination in every lane at once, so without pivoting. The differentiation matrix dominates on a mesh that resolves the orbit,
    /// and a poor pivot elsewhere could only slow Newton's method, since the residual is exact.
    /// </summary>
    private void Eliminate()
    {
        int rows = Stages * n, width = rows + Columns;
        ref Lanes first = ref MemoryMarshal.GetArrayDataReference(matrix);
        for (int k = 0; k < rows; k++)
        {
            ref Lanes pivotRow = ref Unsafe.Add(ref first, k * width);
            int[] right = pattern.Right[k];
            Lanes reciprocal = Lanes.One / Unsafe.Add(ref pivotRow, k);
            foreach (int column in right)
            {
                Unsafe.Add(ref pivotRow, column) *= reciprocal;
            }
            foreach (int below in pattern.Below[k])
            {
                ref Lanes row = ref Unsafe.Add(ref first, below * width);
                Lanes factor = -Unsafe.Add(ref row, k);
                foreach (int column in right)
                {
                    Unsafe.Add(ref row, column) = Simd.MultiplyAddEstimate(factor, Unsafe.Add(ref pivotRow, column), Unsafe.Add(ref row, column));
                }
            }
        }
        for (int k = rows - 2; k >= 0; k--)
        {
            Span<Lanes> solution = matrix.AsSpan(k * width + rows, Columns);
            foreach (int column in pattern.Right[k].AsSpan(0, pattern.UnknownsRight[k]))
            {
                KnotChain.AddScaled(solution, -matrix[k * width + column], matrix.AsSpan(column * width + rows, Columns));
            }
        }
    }

    private void Assemble(TimeMesh mesh, double[] u, int first, double duration)
    {
        int rows = Stages * n, width = rows + Columns;
        Lanes step = duration * (Load(mesh.Knots, first + 1) - Load(mesh.Knots, first));
        pattern.Clear(matrix);
        for (int stage = 0; stage < Stages; stage++)
        {
            double[] slope = TimeMesh.Differentiation[stage + 1];
            int point = stage * mesh.Intervals + first;
            for (int i = 0; i < n; i++)
            {
                Span<Lanes> row = matrix.AsSpan(pattern.Row(i, stage) * width, width);
                Lanes rate = step * Load(scaledField.Rates(i), point), defect = rate, left = Load(u, mesh.Index(i, 0, first));
                for (int l = 0; l < Stages; l++)
                {
                    row[pattern.Row(i, l)] = Simd.Create(slope[l + 1]);
                    defect -= slope[l + 1] * (Load(u, mesh.Index(i, l + 1, first)) - left);
                }
                foreach (int j in scaledField.Dependencies[i])
                {
                    Lanes entry = step * Load(scaledField.Slopes(i, j), point);
                    row[j < n ? pattern.Row(j, stage) : rows + 1 + j] += j < n ? -entry : entry;
                }
                (row[rows + i], row[rows + n], row[^1]) = (Simd.Create(-slope[0]), rate, defect);
            }
        }
    }

    private void ExtrapolateToKnots(TimeMesh mesh, double[] u, int block)
    {
        int first = block * Block;
        for (int i = 0; i < n; i++)
        {
            Span<Lanes> map = matrix.AsSpan(0, Columns);
            map.Clear();
            map[i] = Simd.Create(AtRightEnd[0]);
            Lanes left = Load(u, mesh.Index(i, 0, first));
            map[^1] = left - Simd.WithElement(Load(u, mesh.Index(i, 0, first + 1)), Block - 1, u[mesh.KnotIndex(i, first + Block)]);
            for (int stage = 0; stage < Stages; stage++)
            {
                KnotChain.AddScaled(map, Simd.Create(AtRightEnd[stage + 1]), stageMaps.AsSpan(((block * Stages + stage) * n + i) * Columns, Columns));
                map[^1] += AtRightEnd[stage + 1] * (Load(u, mesh.Index(i, stage + 1, first)) - left);
            }
            ReadOnlySpan<double> lanes = MemoryMarshal.Cast<Lanes, double>(map);
            for (int lane = 0; lane < Block; lane++)
            {
                Span<double> row = knotMaps.AsSpan(((first + lane) * n + i) * Columns, Columns);
                for (int c = 0; c < row.Length; c++)
                {
                    row[c] = lanes[c * Block + lane];
                }
            }
        }
    }

    private void FillStages(TimeMesh mesh, double[] result, double constant)
    {
        Span<Lanes> known = matrix.AsSpan(0, Columns);
        for (int c = n; c < Columns; c++)
        {
            known[c] = Simd.Create(c == Columns - 1 ? constant : result[^(Columns - 1 - c)]);
        }
        for (int first = 0, at = 0; first < mesh.Intervals; first += Block)
        {
            for (int i = 0; i < n; i++)
            {
                known[i] = Load(result, mesh.Index(i, 0, first));
            }
            for (int stage = 1; stage <= Stages; stage++)
            {
                for (int i = 0; i < n; i++)
                {
                    Lanes sum = Lanes.Zero;
                    foreach (Lanes value in known)
                    {
                        sum += stageMaps[at++] * value;
                    }
                    Simd.CopyTo(sum, result, mesh.Index(i, stage, first));
                }
            }
        }
    }
}
