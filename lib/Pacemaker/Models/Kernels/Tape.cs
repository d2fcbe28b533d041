namespace Pacemaker.Models;

/// <summary>Distinct expressions as a flat list of instructions: cheap to build, and run without allocation.</summary>
internal sealed class Tape
{
    private readonly (Expr Node, int Slot, int[] Sources)[] instructions;

    public Tape(IReadOnlyList<Expr> outputs, IReadOnlyList<string> symbols)
    {
        List<Expr> nodes = Graph.Nodes(outputs);
        var slots = new Dictionary<Expr, int>();
        foreach (Expr node in outputs.Concat(nodes))
        {
            slots.TryAdd(node, slots.Count);
        }
        instructions = [.. nodes.Select(node => (node, slots[node], node.Op == Op.Symbol
            ? [symbols.Require(node.Name, "parameter")]
            : Array.ConvertAll(node.Operands, operand => slots[operand])))];
    }

    public int Size => instructions.Length;

    /// <summary>The value of every node, the outputs first.</summary>
    public double[] Run(ReadOnlySpan<double> symbols, double[]? reuse = null)
    {
        double[] values = reuse ?? new double[Size];
        Span<double> operands = stackalloc double[4];
        foreach ((Expr node, int slot, int[] sources) in instructions)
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
        foreach ((Expr node, int slot, int[] sources) in instructions)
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
