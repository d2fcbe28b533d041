namespace Pacemaker.Integration;

/// <summary>The comparisons of the state that a model's author wrote, as in if(v&lt;-40). The rates may jump where one changes.</summary>
internal sealed class Switches(Model model, int count, Kernel kernel)
{
    private readonly RightHandSide outcomes = Flow.Bind(kernel, model);
    private readonly double[] before = new double[count], after = new double[count];

    /// <summary>Null if there are none.</summary>
    public static Switches? Of(Model model)
    {
        Equations equations = model.Equations;
        Expr[] found = equations.Cached<Expr[]>("written switches", () =>
        {
            // The rates as written lack the comparisons that guard removable singularities, across which they are smooth.
            IEnumerable<Expr> written = equations.Written.Concat(equations.Quantities).Select(definition => definition.Value);
            Expr[] choices = [.. Graph.Nodes(written).Where(node => node.Op is Op.IfLess or Op.Floor).Select(node => Graph.Outcome(node)!)];
            Expr[] resolved = equations.Resolve(choices);
            return [.. resolved.Intersect(Graph.Using(resolved, equations.Variables))];
        });
        return found.Length == 0 ? null : new Switches(model, found.Length, equations.KernelOf("written outcomes", () => found));
    }

    public bool AreCrossed(double time, double h, double[] state, double[] next)
    {
        outcomes(time, state, before);
        outcomes(time + h, next, after);
        return !before.AsSpan().SequenceEqual(after);
    }
}
