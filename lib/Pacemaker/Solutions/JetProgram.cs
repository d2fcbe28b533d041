namespace Pacemaker.Solutions;

/// <summary>One node of the equations, with the steps that give its operands or, for a symbol, its place among the symbols.</summary>
internal sealed record JetStep(Expr Node, int[] Sources, bool Varies);

/// <summary>A field's equations as a flat list of steps.</summary>
internal sealed class JetProgram
{
    /// <param name="rates">The scaled rates.</param>
    /// <param name="symbols">The variables, the free parameters, then the fixed values.</param>
    public JetProgram(Expr[] rates, string[] symbols)
    {
        var places = new Dictionary<Expr, int>();
        var steps = new List<JetStep>();
        foreach (Expr node in Graph.Nodes(rates))
        {
            bool isSymbol = node.Op == Op.Symbol;
            int[] sources = isSymbol ? [symbols.IndexOfName(node.Name)] : Array.ConvertAll(node.Operands, operand => places[operand]);
            places[node] = steps.Count;
            bool varies = isSymbol ? sources[0] < rates.Length : sources.Any(source => steps[source].Varies);
            steps.Add(new JetStep(node, sources, varies));
        }
        (Steps, Outputs) = ([.. steps], Array.ConvertAll(rates, rate => places[rate]));
        Fixed = [.. Enumerable.Range(0, steps.Count).Where(k => !steps[k].Varies)];
    }

    public JetStep[] Steps { get; }

    public int[] Outputs { get; }

    /// <summary>The steps that do not depend on the state.</summary>
    public int[] Fixed { get; }
}
