namespace Pacemaker.Solutions;

/// <summary>
/// Which entries of an interval's collocation equations are not zero, before and during their elimination. Most rates depend on few variables,
/// and eliminating those with the fewest neighbours first (the minimum-degree order) keeps it so.
/// </summary>
internal sealed class StagePattern
{
    private const int Stages = TimeMesh.Stages;

    /// <summary>Each variable's place in the order of elimination.</summary>
    private readonly int[] ranks;

    private readonly List<(int Start, int Length)> runs = [];

    /// <param name="dependencies">For each rate, the variables and then the free parameters on which it depends.</param>
    /// <param name="columns">How many right-hand sides there are, of which the first belong to the variables.</param>
    public StagePattern(int[][] dependencies, int columns)
    {
        int n = dependencies.Length, rows = Stages * n;
        ranks = MinimumDegree([.. dependencies.Select(used => Array.FindAll(used, j => j < n))]);
        bool[][] filled = [.. Enumerable.Range(0, rows).Select(_ => new bool[rows + columns])];
        foreach ((int i, int stage) in Enumerable.Range(0, rows).Select(k => (k / Stages, k % Stages)))
        {
            bool[] row = filled[Row(i, stage)];
            row.AsSpan(Row(i, 0), Stages).Fill(true);
            row.AsSpan(rows + n).Fill(true);
            row[rows + i] = true;
            Array.ForEach(Array.FindAll(dependencies[i], j => j < n), j => row[Row(j, stage)] = true);
        }
        (Right, Below, UnknownsRight) = (new int[rows][], new int[rows][], new int[rows]);
        for (int k = 0; k < rows; k++)
        {
            int pivot = k;
            Right[k] = [.. Enumerable.Range(k + 1, rows + columns - k - 1).Where(column => filled[pivot][column])];
            Below[k] = [.. Enumerable.Range(k + 1, rows - k - 1).Where(row => filled[row][pivot])];
            UnknownsRight[k] = Right[k].Count(column => column < rows);
            Array.ForEach(Below[k], row => Array.ForEach(Right[pivot], column => filled[row][column] = true));
            Operations += (Below[k].Length + 1.0) * Right[k].Length + UnknownsRight[k] * columns;
        }
        // A short gap is cheaper to clear than to skip. The right-hand sides fill in as the solution is substituted back.
        const int ShortGap = 8;
        foreach (int at in Enumerable.Range(0, rows * (rows + columns)).Where(at => at % (rows + columns) is var c && (c >= rows || filled[at / (rows + columns)][c])))
        {
            if (runs.Count > 0 && at - runs[^1].Start - runs[^1].Length < ShortGap)
            {
                runs[^1] = (runs[^1].Start, at + 1 - runs[^1].Start);
            }
            else
            {
                runs.Add((at, 1));
            }
        }
    }

    /// <summary>For each pivot, the columns to its right that are filled.</summary>
    public int[][] Right { get; }

    /// <summary>For each pivot, how many of those belong to unknowns. The rest are right-hand sides.</summary>
    public int[] UnknownsRight { get; }

    /// <summary>For each pivot, the rows below it that are filled.</summary>
    public int[][] Below { get; }

    /// <summary>The multiplications that one elimination takes.</summary>
    public double Operations { get; }

    /// <summary>The row, and the column, of one variable at one Gauss point.</summary>
    public int Row(int variable, int stage) => ranks[variable] * Stages + stage;

    /// <summary>Sets to zero the entries that an elimination reads.</summary>
    public void Clear<T>(T[] matrix) where T : struct
    {
        foreach ((int start, int length) in runs)
        {
            matrix.AsSpan(start, length).Clear();
        }
    }

    private static int[] MinimumDegree(int[][] uses)
    {
        HashSet<int>[] neighbours = [.. uses.Select((used, i) => used.Concat(Enumerable.Range(0, uses.Length).Where(j => uses[j].Contains(i))).ToHashSet())];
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
