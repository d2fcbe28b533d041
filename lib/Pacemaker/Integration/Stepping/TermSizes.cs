namespace Pacemaker.Integration;

/// <summary>
/// The size of the terms that make up each rate, by running error analysis: times the precision of a double, it bounds the rate's
/// rounding error. It is proportional to x in a rate such as x*g, and is not in 1 - exp(x).
/// </summary>
/// <remarks>All of them cost as much as a step, and few are ever wanted. So they are compiled and evaluated in blocks, on demand.</remarks>
internal sealed class TermSizes(Model model)
{
    private const int MostBlocks = 32;

    // Time is rounded like any number, but a late start should not loosen the tolerance.
    private const double ShareOfTime = 1e-3;

    private readonly int blockSize = (model.Dimension + MostBlocks - 1) / MostBlocks;
    private readonly RightHandSide?[] blocks = new RightHandSide?[MostBlocks];
    private readonly double[] sizes = new double[model.Dimension];

    // One bit for each block that has been evaluated at the present state.
    private uint known;

    /// <summary>To be called when the state changes.</summary>
    public void Forget() => known = 0;

    public bool IsCompiled(int variable) => blocks[variable / blockSize] is not null;

    public double Of(int variable, double time, double[] state)
    {
        int block = variable / blockSize;
        if ((known & (1u << block)) == 0)
        {
            (blocks[block] ??= Compile(block))(time, state, sizes.AsSpan(block * blockSize));
            known |= 1u << block;
        }
        return sizes[variable];
    }

    private RightHandSide Compile(int block)
    {
        Expr[] rates = [.. model.Equations.Rates.Skip(block * blockSize).Take(blockSize)];
        return Flow.Bind(model.Equations.KernelOf($"term sizes {block}", () => Graph.Fold<Expr>(rates, SizeOf)), model);
    }

    private Expr SizeOf(Expr node, Expr[] operands) => node.Op switch
    {
        Op.Symbol when model.Variables.HasName(node.Name) => Expr.Abs(node),
        Op.Symbol when node.Name.IsSameName(model.Equations.TimeInput) => ShareOfTime * Expr.Abs(node),
        Op.IfLess or Op.IfEqual => Operations.Differentiate(node, operands),
        Op.Negate or Op.Abs => operands[0],
        _ when Array.TrueForAll(operands, size => size.Is(0)) => Expr.Zero,
        _ => Enumerable.Range(0, operands.Length).Aggregate(Expr.Abs(node), (sum, k) =>
            sum + Expr.Abs(Operations.Differentiate(node, [.. operands.Select((size, j) => j == k ? size : Expr.Zero)]))),
    };
}
