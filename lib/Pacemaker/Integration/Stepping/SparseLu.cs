namespace Pacemaker.Integration;

/// <summary>
/// LU factors of I/h - J, with every pivot on the diagonal. That keeps the rounding errors of large variables out of tiny ones,
/// and fixes the pattern of zeros in advance. A poor pivot shows in the step's error, and a shorter step cures it.
/// </summary>
internal sealed class SparseLu(SparseLu.Pattern pattern)
{
    /// <summary>The matrix row by row. <see cref="Factor"/> overwrites it, with the pivots inverted.</summary>
    public double[] Matrix { get; } = new double[pattern.Size * pattern.Size];

    /// <summary>Sets every entry in the pattern to zero.</summary>
    public void Clear()
    {
        foreach (int entry in pattern.Entries)
        {
            Matrix[entry] = 0;
        }
    }

    /// <summary>A singular matrix gives solutions that are not finite.</summary>
    public void Factor()
    {
        (double[] a, int n) = (Matrix, pattern.Size);
        foreach ((int k, int[] rows, int[] columns) in pattern.Pivots)
        {
            double inverse = a[k * n + k] = 1 / a[k * n + k];
            foreach (int i in rows)
            {
                double factor = a[i * n + k] *= inverse;
                foreach (int j in columns)
                {
                    a[i * n + j] -= factor * a[k * n + j];
                }
            }
        }
    }

    /// <summary>Replaces the right-hand side by the solution.</summary>
    public void Solve(double[] x)
    {
        (double[] a, int n) = (Matrix, pattern.Size);
        foreach ((int k, int[] rows, _) in pattern.Pivots)
        {
            double known = x[k];
            foreach (int i in rows)
            {
                x[i] -= a[i * n + k] * known;
            }
        }
        for (int step = n - 1; step >= 0; step--)
        {
            (int k, _, int[] columns) = pattern.Pivots[step];
            double sum = x[k];
            foreach (int j in columns)
            {
                sum -= a[k * n + j] * x[j];
            }
            x[k] = sum * a[k * n + k];
        }
    }

    /// <summary>The order of elimination, by Markowitz's rule: next is the pivot that can fill the fewest zeros.</summary>
    internal sealed class Pattern
    {
        public Pattern(int size, IEnumerable<(int Row, int Column)> places)
        {
            HashSet<int>[] rowsOf = [.. Enumerable.Range(0, size).Select(_ => new HashSet<int>())];
            HashSet<int>[] columnsOf = [.. Enumerable.Range(0, size).Select(_ => new HashSet<int>())];
            bool[] isUsed = new bool[size * size];
            void Add(int row, int column)
            {
                if (!isUsed[row * size + column] && row != column)
                {
                    rowsOf[column].Add(row);
                    columnsOf[row].Add(column);
                }
                isUsed[row * size + column] = true;
            }
            foreach ((int row, int column) in places)
            {
                Add(row, column);
            }
            (Size, Pivots) = (size, new (int, int[], int[])[size]);
            List<int> left = [.. Enumerable.Range(0, size)];
            for (int step = 0; step < size; step++)
            {
                Work.ThrowIfCancelled();
                int k = left.MinBy(candidate => rowsOf[candidate].Count * columnsOf[candidate].Count);
                int[] rows = [.. rowsOf[k].Order()], columns = [.. columnsOf[k].Order()];
                Pivots[step] = (k, rows, columns);
                left.Remove(k);
                Add(k, k);
                Array.ForEach(columns, column => rowsOf[column].Remove(k));
                foreach (int row in rows)
                {
                    columnsOf[row].Remove(k);
                    Array.ForEach(columns, column => Add(row, column));
                }
            }
            Entries = [.. Enumerable.Range(0, isUsed.Length).Where(entry => isUsed[entry])];
        }

        public int Size { get; }

        /// <summary>Each pivot in turn, with the rows and the columns not yet eliminated in which it has entries.</summary>
        public (int Index, int[] Rows, int[] Columns)[] Pivots { get; }

        /// <summary>The places in the matrix that the factors use.</summary>
        public int[] Entries { get; }
    }
}
