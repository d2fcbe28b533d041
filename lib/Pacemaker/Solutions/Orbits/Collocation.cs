using System.Runtime.InteropServices;
using Lanes = System.Numerics.Vector<double>;
using Simd = System.Numerics.Vector;

namespace Pacemaker.Solutions;

/// <summary>
/// Gauss collocation of x' = T f(x, p) on a <see cref="TimeMesh"/>, linearised. A vector's last unknowns are log T and the free parameters.
/// The values inside each interval are eliminated, several intervals at a time, which leaves a map from each knot to the next
/// for <see cref="KnotChain"/> to solve. The cost is linear in the mesh.
/// </summary>
internal sealed class Collocation(ScaledField scaledField)
{
    private const int Stages = TimeMesh.Stages;

    /// <summary>Minus the differentiation matrix at the Gauss points: the left knot's column, then the block of the stages.</summary>
    private static readonly AtStages[] Differences =
        [.. Enumerable.Range(0, TimeMesh.NodeCount).Select(column => AtStages.Of(node => -TimeMesh.Differentiation[node][column]))];

    /// <summary>The weights that extrapolate to the right knot, and those that do so from the stages alone.</summary>
    private static readonly AtStages ToKnot = AtStages.Of(node => TimeMesh.AtRightEnd[node]);
    private static readonly AtStages ToKnotDamped = AtStages.Of(node => TimeMesh.AtRightEnd[node] * TimeMesh.Nodes[node]);

    private readonly int n = scaledField.Dimension;
    private readonly StagePattern pattern = scaledField.StagePattern;
    private double[] workSpace = [];
    private AtStages[] stageMaps = [];
    private double[] knotMaps = [];

    /// <summary>A map's columns: the left knot's state, then for a whole solution log T, the free parameters and a constant.</summary>
    private int columns;

    private int AllColumns => n + scaledField.FreeCount + 2;

    private KnotChain Chain => field ??= new KnotChain(n, AllColumns);

    /// <summary>How each variable at an interval's right knot responds to each column, row by row.</summary>
    public ReadOnlySpan<double> KnotMap(int interval) => knotMaps.AsSpan(interval * n * columns, n * columns);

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
    /// Solves the linearised equations with these conditions. The first result is Newton's correction. Each further one solves the
    /// homogeneous equations with a product of 1 with its own integral row, counted from the last, and 0 with the others.
    /// </summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="u">Where to linearise.</param>
    /// <param name="boundary">Rows over the first and last states and the further unknowns, each with its right-hand side.</param>
    /// <param name="integrals">Rows over a whole vector, of which only the knots and the further unknowns count.</param>
    /// <param name="results">The vectors to fill.</param>
    public bool Solve(TimeMesh mesh, double[] u, IReadOnlyList<double[]> boundary, double[][] integrals, params double[][] results)
    {
        EvaluateStages(mesh, u);
        Condense(mesh, u, damping: null);
        bool solved = Chain.Solve(this, mesh, boundary, integrals, results);
        scaledField.Budget.Spend(mesh.Intervals * (300 + (0.2 * n + 20) * n * n) + Chain.Spans * (2.0 * n + 30) * n * n);
        for (int r = 0; r < results.Length && solved; r++)
        {
            FillStages(mesh, results[r], constant: r == 0 ? 1 : 0);
        }
        return solved;
    }

    /// <summary>After <see cref="EvaluateStages"/>, makes each <see cref="KnotMap"/> the linearised flow alone, a square matrix.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="u">Where to linearise.</param>
    /// <param name="damping">
    /// 1 for each interval whose map comes from the values inside it alone, and otherwise 0. That is less accurate,
    /// but it damps a direction that decays far within the interval, which Gauss's method carries through at full size.
    /// </param>
    public void Linearise(TimeMesh mesh, double[] u, double[] damping) => Condense(mesh, u, damping);

    private void Condense(TimeMesh mesh, double[] u, double[]? damping)
    {
        columns = damping is null ? AllColumns : n;
        Span<AtStages> matrix = Reserve(mesh, keepsStages: damping is null);
        double duration = Math.Exp(u[^(scaledField.FreeCount + 1)]);
        double cost = TimeMesh.Block * (3.2 * pattern.Products + 12.0 * n * n + 60);
        for (int first = 0; first < mesh.Intervals; first += Lanes.Count)
        {
            // Work is counted by whole blocks, so that a budget ends at the same place with vectors of any width.
            scaledField.Budget.Spend(first % TimeMesh.Block == 0 ? cost : 0);
            Lanes step = duration * (new Lanes(mesh.Knots, first + 1) - new Lanes(mesh.Knots, first));
            for (int i = 0; i < n; i++)
            {
                Assemble(pattern.ClearedRow(matrix, i), i, mesh, u, first, step);
            }
            pattern.Solve(matrix, columns);
            for (int i = 0; i < n; i++)
            {
                Span<AtStages> solutions = pattern.Row(matrix, i).Slice(pattern.FirstSide, columns);
                Lanes gap = damping is null ? Gap(mesh, u, i, first) : Lanes.Zero;
                Extrapolate(solutions, i, first, damping is null ? Lanes.Zero : new Lanes(damping, first), gap);
                if (damping is null)
                {
                    solutions.CopyTo(stageMaps.AsSpan((first / Lanes.Count * n + i) * columns));
                }
            }
        }
    }

    /// <summary>Makes room for a mesh, and gives the matrix of one group of intervals.</summary>
    private Span<AtStages> Reserve(TimeMesh mesh, bool keepsStages)
    {
        int entries = mesh.Intervals * n * columns, length = n * pattern.Width * Stages * Lanes.Count;
        if (knotMaps.Length < entries)
        {
            knotMaps = GC.AllocateUninitializedArray<double>(2 * entries);
        }
        if (keepsStages && stageMaps.Length < entries / Lanes.Count)
        {
            stageMaps = GC.AllocateUninitializedArray<AtStages>(2 * entries / Lanes.Count);
        }
        // The array is not pinned, since that is slow to allocate. If it moves, the work is only slower.
        workSpace = workSpace.Length > 0 ? workSpace : new double[length + TimeMesh.Block];
        return MemoryMarshal.Cast<double, AtStages>(workSpace.AsSpan(CacheLine.Start(workSpace), length));
    }

    /// <summary>One variable's equations: the step times its rate, less the derivative of its polynomial.</summary>
    private void Assemble(Span<AtStages> row, int i, TimeMesh mesh, double[] u, int first, Lanes step)
    {
        Span<AtStages> sides = row[pattern.FirstSide..];
        Differences.AsSpan(1).CopyTo(row[pattern.Block(i)..]);
        sides[i] = Differences[0];
        foreach (int j in scaledField.Dependencies[i])
        {
            AtStages slope = AtStages.Load(scaledField.Slopes(i, j), first, mesh.Intervals).Times(step);
            if (j < n)
            {
                slope.AddToDiagonal(row[pattern.Block(j)..]);
            }
            else
            {
                sides[j + 1] = slope;
            }
        }
        if (columns > n)
        {
            sides[n] = AtStages.Load(scaledField.Rates(i), first, mesh.Intervals).Times(step);
            sides[^1] = sides[n].PlusProduct(ref Differences[1], Rises(mesh, u, i, first));
        }
    }

    /// <summary>A variable's values at the Gauss points, less that at the left knot.</summary>
    private static AtStages Rises(TimeMesh mesh, double[] u, int i, int first) =>
        AtStages.Load(u, mesh.Index(i, 1, first), mesh.Intervals).Minus(new Lanes(u, mesh.Index(i, 0, first)));

    /// <summary>By how much a variable's polynomial misses its value at the right knot.</summary>
    private static Lanes Gap(TimeMesh mesh, double[] u, int i, int first)
    {
        double lastKnot = u[mesh.KnotIndex(i, first + Lanes.Count)];
        Lanes right = Simd.WithElement(new Lanes(u, mesh.Index(i, 0, first + 1)), Lanes.Count - 1, lastKnot);
        return new Lanes(u, mesh.Index(i, 0, first)) - right + ToKnot.Dot(Rises(mesh, u, i, first));
    }

    /// <summary>Writes one variable's row of each interval's map.</summary>
    private void Extrapolate(ReadOnlySpan<AtStages> solutions, int i, int first, Lanes damping, Lanes gap)
    {
        Lanes kept = Lanes.One - damping;
        AtStages weights = ToKnot.Times(kept).Plus(ToKnotDamped, damping);
        int size = n * columns;
        Span<double> maps = knotMaps.AsSpan(first * size + i * columns);
        for (int c = 0; c < solutions.Length; c++)
        {
            Lanes entry = weights.Dot(solutions[c]);
            entry += c == i ? TimeMesh.AtRightEnd[0] * kept : c == solutions.Length - 1 ? gap : Lanes.Zero;
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                maps[lane * size + c] = entry[lane];
            }
        }
    }

    private void FillStages(TimeMesh mesh, double[] result, double constant)
    {
        ReadOnlySpan<double> further = result.AsSpan(^(scaledField.FreeCount + 1)..);
        for (int first = 0, at = 0; first < mesh.Intervals; first += Lanes.Count)
        {
            for (int i = 0; i < n; i++, at += columns)
            {
                ReadOnlySpan<AtStages> map = stageMaps.AsSpan(at, columns);
                AtStages sum = map[^1].Times(new Lanes(constant));
                for (int c = 0; c < n; c++)
                {
                    sum = sum.Plus(map[c], new Lanes(result, mesh.Index(c, 0, first)));
                }
                for (int c = 0; c < further.Length; c++)
                {
                    sum = sum.Plus(map[n + c], new Lanes(further[c]));
                }
                sum.Store(result, mesh.Index(i, 1, first), mesh.Intervals);
            }
        }
    }
}
