namespace Pacemaker.Tissues;

/// <summary>
/// A variable under a root or a fractional power can reach zero in a finite time, and a step then overshoots however short it is.
/// So within a slack below zero it counts as zero there. A solution that goes further has really left the domain, and fails.
/// </summary>
internal sealed class RootGuard
{
    private readonly Equations equations;

    /// <summary>The <paramref name="varying"/> parameters have no one value, so a power of them may be fractional.</summary>
    public RootGuard(Model cell, string[] varying)
    {
        equations = cell.Equations;
        double ValueOf(string name) => varying.Contains(name) ? double.NaN : cell.Parameters.Find(name) ?? double.NaN;
        bool IsFractional(Expr node) => node.Op == Op.Sqrt || !double.IsInteger(node[1].ValueAt(ValueOf));
        Expr[] bases = [.. Graph.Nodes(equations.Rates).Where(node => IsRoot(node) && IsFractional(node)).Select(root => root[0])];
        bool Vanishes(string variable) => Graph.Substitute(bases, variable, 0).Contains(Expr.Zero);
        Variables = [.. Enumerable.Range(0, cell.Dimension).Where(i => Vanishes(cell.Variables[i]))];
    }

    /// <summary>Those with which some root vanishes.</summary>
    public int[] Variables { get; }

    /// <summary>The further parameters of the guarded expressions, one for each of the <see cref="Variables"/>.</summary>
    public IEnumerable<string> Slacks => Variables.Select(Slack);

    public Expr[] Rates => Graph.Fold<Expr>(equations.Rates, (node, operands) =>
        node.With(IsRoot(node) ? [Expr.IfLess(operands[0], 0, Held(operands[0]), operands[0]), .. operands[1..]] : operands));

    /// <summary>Expressions read a slack away from zero, since the slope of a root is unbounded there and would allow no step.</summary>
    public Expr[] AwayFromZero(IReadOnlyList<Expr> slopes) => Replaced(slopes, (x, slack) => Expr.IfLess(Expr.Abs(x), slack, slack, x));

    private static bool IsRoot(Expr node) => node.Op is Op.Sqrt or Op.Power;

    private static string Slack(int variable) => $"(slack {variable})";

    private Expr Held(Expr radicand) => Replaced([radicand], (x, slack) => Expr.IfLess(x, -slack, x, Expr.IfLess(x, 0, 0, x)))[0];

    private Expr[] Replaced(IReadOnlyList<Expr> roots, Func<Expr, Expr, Expr> rule) => Graph.Substitute(roots, name =>
        equations.Variables.IndexOfName(name) is int i && Variables.Contains(i) ? rule(Expr.Symbol(name), Expr.Symbol(Slack(i))) : null);
}
