using System.Runtime.CompilerServices;

namespace Pacemaker.Solutions;

/// <summary>
/// Solves an interval's collocation equations for its values at the Gauss points, by eliminating one variable's block at a time. Most rates
/// depend on few variables, and taking those with the fewest neighbours first (the minimum-degree order) leaves most blocks zero.
/// </summary>
/// <remarks>
/// Each variable has a row, in that order: a block for each variable, then the right-hand sides. The row's products sum to zero.
/// </remarks>
internal sealed class StagePattern
{
    private const int Stages = TimeMesh.Stages;

    private readonly int[] ranks;
    private readonly Pivot[] pivots;

    /// <param name="Blocks">The later variables whose blocks in its row are filled.</param>
    /// <param name="Columns">The filled columns to its right, right-hand sides too.</param>
    /// <param name="Below">The later rows that hold it, and whether that block is still diagonal.</param>
    /// <param name="Cleared">The blocks of its row that are ever read.</param>
    private sealed record Pivot(int[] Blocks, int[] Columns, (int Row, bool IsDiagonal)[] Below, int[] Cleared);

    /// <param name="dependencies">For each rate, the variables and then the free parameters on which it depends.</param>
    /// <param name="sides">How many right-hand sides there are, of which the first belong to the variables.</param>
    public StagePattern(int[][] dependencies, int sides)
    {
        int n = dependencies.Length;
        int[][] uses = Array.ConvertAll(dependencies, used => Array.FindAll(used, j => j < n));
        ranks = MinimumDegree(uses);
        FirstSide = Stages * n;
        Width = FirstSide + sides;

        // In each row, the blocks count from 0 and the right-hand sides from n.
        var filled = new SortedSet<int>[n];
        for (int i = 0; i < n; i++)
        {
            filled[ranks[i]] = [ranks[i], .. uses[i].Select(j => ranks[j]), n + i, .. Enumerable.Range(2 * n, sides - n)];
        }
        HashSet<(int Row, int Block)> updated = [];
        pivots = new Pivot[n];
        foreach (int k in Enumerable.Range(0, n))
        {
            int[] right = [.. filled[k].Where(j => j > k)];
            int[] below = [.. Enumerable.Range(k + 1, n - k - 1).Where(row => filled[row].Contains(k))];
            pivots[k] = new Pivot(
                Array.FindAll(right, j => j < n),
                [.. right.SelectMany(j => j < n ? Enumerable.Range(Stages * j, Stages) : [FirstSide + j - n])],
                Array.ConvertAll(below, row => (row, !updated.Contains((row, k)))),
                [.. filled[k].Where(j => j < n)]);
            foreach (int row in below)
            {
                filled[row].UnionWith(right);
                updated.UnionWith(right.Select(j => (row, j)));
            }
            Products += (below.Length + 1) * pivots[k].Columns.Length + pivots[k].Blocks.Length * sides;
        }
    }

    /// <summary>The column of the first right-hand side.</summary>
    public int FirstSide { get; }

    public int Width { get; }

    /// <summary>How many products of a block and a column one solution takes.</summary>
    public double Products { get; }

    /// <summary>The column at which a variable's block starts.</summary>
    public int Block(int variable) => ranks[variable] * Stages;

    public Span<AtStages> Row(Span<AtStages> matrix, int variable) => matrix.Slice(ranks[variable] * Width, Width);

    /// <summary>A variable's row, with zeros in all that a solution reads.</summary>
    public Span<AtStages> ClearedRow(Span<AtStages> matrix, int variable)
    {
        Span<AtStages> row = Row(matrix, variable);
        foreach (int block in pivots[ranks[variable]].Cleared)
        {
            ref AtStages first = ref row[block * Stages];
            first = Unsafe.Add(ref first, 1) = Unsafe.Add(ref first, 2) = Unsafe.Add(ref first, 3) = default;
        }
        for (int column = FirstSide; column < row.Length; column++)
        {
            row[column] = default;
        }
        return row;
    }

    /// <summary>
    /// Replaces the first so many right-hand sides by the solutions. All lanes go at once, so there is no pivoting. The differentiation
    /// matrix dominates on a mesh that resolves the orbit, and a poor pivot elsewhere could only slow Newton's method,
    /// since the residual is exact.
    /// </summary>
    public void Solve(Span<AtStages> matrix, int sides)
    {
        int width = Width, unwanted = width - FirstSide - sides;
        ref AtStages first = ref matrix[..(pivots.Length * width)][0];
        for (int k = 0; k < pivots.Length; k++)
        {
            AtStages.InvertNegated(matrix.Slice(k * width + k * Stages, Stages));
            ReadOnlySpan<int> columns = pivots[k].Columns.AsSpan(..^unwanted);
            ref AtStages pivotRow = ref Unsafe.Add(ref first, k * width);
            foreach (int column in columns)
            {
                ref AtStages entry = ref Unsafe.Add(ref pivotRow, column);
                entry = default(AtStages).PlusProduct(ref Unsafe.Add(ref pivotRow, k * Stages), entry);
            }
            foreach ((int below, bool isDiagonal) in pivots[k].Below)
            {
                ref AtStages row = ref Unsafe.Add(ref first, below * width);
                AddProducts(ref row, ref Unsafe.Add(ref row, k * Stages), isDiagonal, ref pivotRow, columns);
            }
        }
        for (int k = pivots.Length - 2; k >= 0; k--)
        {
            ref AtStages row = ref Unsafe.Add(ref first, k * width);
            foreach (int later in pivots[k].Blocks)
            {
                for (int side = FirstSide; side < FirstSide + sides; side++)
                {
                    ref AtStages entry = ref Unsafe.Add(ref row, side);
                    entry = entry.PlusProduct(ref Unsafe.Add(ref row, later * Stages), Unsafe.Add(ref first, later * width + side));
                }
            }
        }
    }

    private static void AddProducts(ref AtStages row, ref AtStages block, bool isDiagonal, ref AtStages source, ReadOnlySpan<int> columns)
    {
        foreach (int column in columns)
        {
            ref AtStages entry = ref Unsafe.Add(ref row, column);
            if (isDiagonal)
            {
                entry = entry.PlusDiagonalProduct(ref block, Unsafe.Add(ref source, column));
            }
            else
            {
                entry = entry.PlusProduct(ref block, Unsafe.Add(ref source, column));
            }
        }
    }

    private static int[] MinimumDegree(int[][] uses)
    {
        IEnumerable<int> UsersOf(int i) => Enumerable.Range(0, uses.Length).Where(j => uses[j].Contains(i));
        HashSet<int>[] neighbours = [.. uses.Select((used, i) => used.Concat(UsersOf(i)).ToHashSet())];
        int[] ranks = new int[uses.Length];
        List<int> left = [.. Enumerable.Range(0, uses.Length)];
        while (left.Count > 0)
        {
            int next = left.MinBy(i => neighbours[i].Count(j => j != i));
            ranks[next] = uses.Length - left.Count;
            left.Remove(next);
            foreach (int other in neighbours[next].Where(j => j != next))
            {
                neighbours[other].UnionWith(neighbours[next]);
                neighbours[other].Remove(next);
            }
        }
        return ranks;
    }
}
