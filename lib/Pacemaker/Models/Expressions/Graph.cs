namespace Pacemaker.Models;

/// <summary>Walks over expression graphs. None recurses, so a long chain of quantities cannot overflow the stack.</summary>
internal static class Graph
{
    /// <summary>Every distinct node once, each after its operands.</summary>
    public static List<Expr> Nodes(params IEnumerable<Expr> roots)
    {
        var order = new List<Expr>();
        var seen = new HashSet<Expr>();
        var path = new Stack<(Expr Node, int Next)>();
        foreach (Expr root in roots)
        {
            if (seen.Add(root))
            {
                path.Push((root, 0));
            }
            while (path.TryPop(out (Expr Node, int Next) top))
            {
                if (top.Next == top.Node.Operands.Length)
                {
                    order.Add(top.Node);
                    continue;
                }
                path.Push((top.Node, top.Next + 1));
                if (seen.Add(top.Node[top.Next]))
                {
                    path.Push((top.Node[top.Next], 0));
                }
            }
        }
        return order;
    }

    /// <summary>The nodes that depend on any of these symbols, each after its operands.</summary>
    public static List<Expr> Using(IEnumerable<Expr> roots, IEnumerable<string> symbols)
    {
        HashSet<Expr> found = [.. symbols.Select(Expr.Symbol)];
        return Nodes(roots).FindAll(node => found.Contains(node) || (Array.Exists(node.Operands, found.Contains) && found.Add(node)));
    }

    /// <summary>Computes something for each node from the same thing for its operands.</summary>
    public static T[] Fold<T>(IReadOnlyList<Expr> roots, Func<Expr, T[], T> combine)
    {
        var results = new Dictionary<Expr, T>();
        foreach (Expr node in Nodes(roots))
        {
            results[node] = combine(node, Array.ConvertAll(node.Operands, operand => results[operand]));
        }
        return [.. roots.Select(root => results[root])];
    }

    /// <summary>Replaces the symbols for which <paramref name="replacement"/> gives an expression.</summary>
    public static Expr[] Substitute(IReadOnlyList<Expr> roots, Func<string, Expr?> replacement) =>
        Fold<Expr>(roots, (node, operands) => node.Op == Op.Symbol ? replacement(node.Name) ?? node : node.With(operands));

    public static Expr[] Substitute(IReadOnlyList<Expr> roots, string symbol, Expr? replacement) =>
        Substitute(roots, name => name.IsSameName(symbol) ? replacement : null);

    /// <summary>The derivative along a direction, given as each symbol's rate of change (null for none).</summary>
    public static Expr[] Derivative(IReadOnlyList<Expr> roots, Func<string, Expr?> direction) =>
        Fold<Expr>(roots, (node, slopes) =>
            node.Op == Op.Symbol ? direction(node.Name) ?? Expr.Zero : Operations.Differentiate(node, slopes));

    public static Expr[] Derivative(IReadOnlyList<Expr> roots, string symbol) =>
        Derivative(roots, name => name.IsSameName(symbol) ? Expr.One : null);

    /// <summary>The Jacobian matrix, row by row.</summary>
    public static Expr[] Jacobian(IReadOnlyList<Expr> roots, IEnumerable<string> symbols)
    {
        Expr[][] columns = [.. symbols.Select(symbol => Derivative(roots, symbol))];
        return [.. Enumerable.Range(0, roots.Count).SelectMany(row => columns.Select(column => column[row]))];
    }

    /// <summary>Evaluates without compiling: for a few values, and as a check on the kernels.</summary>
    public static double[] Evaluate(IReadOnlyList<Expr> roots, Func<string, double> valueOf) =>
        Fold<double>(roots, (node, operands) => node.Op == Op.Symbol ? valueOf(node.Name) : Operations.Apply(node, operands));

    public static double ValueAt(this Expr root, Func<string, double> valueOf) => Evaluate([root], valueOf)[0];

    /// <summary>For an operation with a jump or a corner, a number that changes just there.</summary>
    public static Expr? Outcome(Expr node) => node.Op switch
    {
        Op.IfLess or Op.IfEqual => Expr.Make(node.Op, node[0], node[1], 1, 0),
        Op.Abs => Expr.IfLess(node[0], 0, 1, 0),
        Op.Floor => node,
        _ => null,
    };

    public static HashSet<string> Symbols(params IEnumerable<Expr> roots) =>
        Nodes(roots).Where(node => node.Op == Op.Symbol).Select(node => node.Name).ToHashSet(Text.NameComparer);
}
