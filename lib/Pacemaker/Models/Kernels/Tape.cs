namespace Pacemaker.Models;

/// <summary>Expressions as a flat list of instructions: cheap to build, and run without allocation.</summary>
internal sealed class Tape
{
    public Tape(IReadOnlyList<Expr> outputs, IReadOnlyList<string> symbols)
    {
        List<Expr> nodes = Graph.Nodes(outputs);
        var slots = new Dictionary<Expr, int>();
        foreach (Expr node in outputs.Concat(nodes))
        {
            slots.TryAdd(node, slots.Count);
        }
        int[] SourcesOf(Expr node) =>
            node.Op == Op.Symbol ? [symbols.Require(node.Name, "parameter")] : Array.ConvertAll(node.Operands, operand => slots[operand]);
        Steps = [.. nodes.Select(node => new Step(node, slots[node], SourcesOf(node)))];
        Outputs = [.. outputs.Select(output => slots[output])];
    }

    /// <summary>A node, the slot of its value, and those of its operands or, for a symbol, its place among the symbols.</summary>
    public readonly record struct Step(Expr Node, int Slot, int[] Sources);

    /// <summary>Each after those that it uses.</summary>
    public Step[] Steps { get; }

    /// <summary>The slot of each output. Distinct outputs have the first slots, in order.</summary>
    public int[] Outputs { get; }

    public int Size => Steps.Length;

    /// <summary>The value in every slot. It has a loop of its own, since a call through a delegate would nearly double its time.</summary>
    public double[] Run(ReadOnlySpan<double> symbols, double[]? reuse = null)
    {
        double[] values = reuse ?? new double[Size];
        Span<double> operands = stackalloc double[4];
        foreach ((Expr node, int slot, int[] sources) in Steps)
        {
            for (int i = 0; i < node.Operands.Length; i++)
            {
                operands[i] = values[sources[i]];
            }
            values[slot] = node.Op switch
            {
                Op.Constant => node.Value,
                Op.Symbol => symbols[sources[0]],
                _ => Operations.Apply(node, operands),
            };
        }
        return values;
    }

    /// <summary>The same in another kind of number. A symbol's one operand is its value.</summary>
    public T[] Run<T>(ReadOnlySpan<T> symbols, Func<Expr, ReadOnlySpan<T>, T> apply) where T : unmanaged
    {
        var values = new T[Size];
        Span<T> operands = stackalloc T[4];
        foreach ((Expr node, int slot, int[] sources) in Steps)
        {
            for (int i = 0; i < sources.Length; i++)
            {
                operands[i] = node.Op == Op.Symbol ? symbols[sources[i]] : values[sources[i]];
            }
            values[slot] = apply(node, operands[..sources.Length]);
        }
        return values;
    }
}
