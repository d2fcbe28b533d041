using System.Numerics;
using System.Runtime.CompilerServices;

namespace Pacemaker.Tissues;

/// <summary>
/// A few copies of a tissue's state, laid out for SIMD. Each holds the variables, and then the parameters that vary from place to place.
/// Each row of nodes is followed by a margin, which holds its right ghost node and the next row's left one.
/// </summary>
internal sealed class Lattice
{
    public const int Copies = 5;

    /// <summary>One more copy, which receives a kernel's output.</summary>
    public const int Scratch = Copies;

    /// <summary>The most nodes to work on at once, so that their rates are still in the first-level cache when they are read.</summary>
    public const int Tile = 512;

    /// <summary>The numbers in a cache line, and in the widest vector.</summary>
    public const int Margin = 8;

    private readonly TissueMesh mesh;
    private readonly int fields, origin;
    private readonly double[] memory;
    private readonly EndCondition[] fixedEnds;

    public Lattice(Tissue tissue)
    {
        mesh = tissue.Mesh;
        if (Array.Find(tissue.Ends, end => mesh.AxisTo(end.Edge) is null) is { } missing)
        {
            throw new InputException(
                $"A cable has a left and a right end, so nothing can be set {missing.Where}. Make it a Sheet or a Rectangle.");
        }
        fields = tissue.Cell.Dimension + tissue.Heterogeneities.Length;
        Padded = (mesh.Columns + Margin - 1) / Margin * Margin;
        Pitch = Padded + Margin;
        Stride = mesh.Rows * Pitch + Margin;
        memory = CacheLine.Allocate((Copies + 1) * fields * Stride + Margin);
        origin = CacheLine.Start(memory, Margin);
        fixedEnds = Array.FindAll(tissue.Ends, end => end.IsFixed);
        foreach ((int i, Heterogeneity varying) in tissue.Heterogeneities.Index())
        {
            WriteParameter(tissue.Cell.Dimension + i, varying);
        }
    }

    /// <summary>The length of a row in whole vectors.</summary>
    public int Padded { get; }

    /// <summary>The distance from one row to the next.</summary>
    public int Pitch { get; }

    /// <summary>The distance from one variable to the next, in a copy and among the rates that a <see cref="Reaction"/> gives.</summary>
    public int Stride { get; }

    /// <summary>About how many numbers a lattice and its conductances hold.</summary>
    public static double Size(Tissue tissue)
    {
        double perField = (tissue.Mesh.Rows + 1.0) * (tissue.Mesh.Columns + 2.0 * Margin);
        int copied = (Copies + 1) * (tissue.Cell.Dimension + tissue.Heterogeneities.Length);
        int conductances = 2 * tissue.Diffusivities.Count(one => one.Varies);
        return (copied + conductances) * perField;
    }

    /// <summary>A vector at a signed distance from a node. No bounds are checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(ref double node, nint offset) => Vector.LoadUnsafe(ref node, (nuint)offset);

    /// <summary>The memory from one node on.</summary>
    public Span<double> From(int copy, int variable, int row, int column = 0) => memory.AsSpan(Start(copy, variable, row) + column);

    /// <summary>A variable along a row, in whole vectors. <see cref="SetEnds"/> must follow a change.</summary>
    public Span<double> Row(int copy, int variable, int row = 0) => memory.AsSpan(Start(copy, variable, row), Padded);

    public double Value(int copy, int variable, int node) => memory[Start(copy, variable, node / mesh.Columns) + node % mesh.Columns];

    public void Write(int copy, int variable, ReadOnlySpan<double> values)
    {
        for (int row = 0; row < mesh.Rows; row++)
        {
            values.Slice(row * mesh.Columns, mesh.Columns).CopyTo(Row(copy, variable, row));
            SetEnds(copy, variable, row);
        }
    }

    public void Read(int copy, int variable, Span<double> values)
    {
        for (int row = 0; row < mesh.Rows; row++)
        {
            Row(copy, variable, row)[..mesh.Columns].CopyTo(values[(row * mesh.Columns)..]);
        }
    }

    /// <summary>Applies the fixed values to a row, and fills in its ghost nodes.</summary>
    public void SetEnds(int copy, int variable, int row = 0)
    {
        int start = Start(copy, variable, row);
        foreach (EndCondition end in fixedEnds)
        {
            (int first, int count) = end.Edge switch
            {
                TissueEdge.Left => (0, 1),
                TissueEdge.Right => (mesh.Columns - 1, 1),
                TissueEdge.Bottom => (0, row == 0 ? mesh.Columns : 0),
                _ => (0, row == mesh.Rows - 1 ? mesh.Columns : 0),
            };
            memory.AsSpan(start + first, end.Variable == variable ? count : 0).Fill(end.Value);
        }
        memory[start - 1] = memory[start + mesh.X.Inside(-1)];
        // The lanes past the last node repeat its ghost, so they hold values that are safe to compute with and to measure.
        memory.AsSpan(start + mesh.Columns, Padded + 1 - mesh.Columns).Fill(memory[start + mesh.X.Inside(mesh.Columns)]);
    }

    /// <summary>How far it is in memory from a row to those below and above it.</summary>
    public (nint Below, nint Above) Neighbours(int row) =>
        mesh.Y is { } axis ? ((axis.Inside(row - 1) - row) * Pitch, (axis.Inside(row + 1) - row) * Pitch) : (0, 0);

    private int Start(int copy, int variable, int row) => origin + (copy * fields + variable) * Stride + row * Pitch;

    private void WriteParameter(int field, Heterogeneity varying)
    {
        double[] values = [.. Enumerable.Range(0, (int)mesh.Count).Select(mesh.Place).Select(place => varying.ValueAt(place.X, place.Y))];
        if (Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and int node)
        {
            throw new InputException($"'{varying.Parameter}' is {values[node].Show()} at {mesh.Describe(node)}.");
        }
        for (int copy = 0; copy < Copies; copy++)
        {
            Write(copy, field, values);
        }
    }
}
