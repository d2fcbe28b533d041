namespace Pacemaker;

/// <summary>
/// The times at which an orbit crosses a switch of the equations, as in <c>abs</c>, <c>max</c> or <c>if</c>. The Jacobian jumps there,
/// and a jump inside an interval makes the multipliers wrong at first order, however accurate the orbit is.
/// </summary>
internal static class Kinks
{
    /// <summary>A switch this near a knot, as a fraction of the interval, lies on it.</summary>
    private const double OnKnot = 1e-9;

    /// <summary>Whether an orbit crosses any.</summary>
    public static bool AreCrossed(ScaledField field, TimeMesh mesh, double[] u) => Resolve(field, mesh, u).Mesh != mesh;

    /// <summary>An orbit on a mesh with a further knot at each such time. They are its own where it has none.</summary>
    public static (TimeMesh Mesh, double[] U) Resolve(ScaledField field, TimeMesh mesh, double[] u)
    {
        Equations equations = field.Model.Equations;
        if (equations.Cached("switches", () => Switches(equations)) is not { Count: > 0 } switches)
        {
            return (mesh, u);
        }
        double[] constants = switches.Kernel.Bind(field.ModelAt(u).Parameters.Span);
        double[] state = new double[mesh.Dimension];
        Shape shape = mesh.ShapeOf(u);
        double[] At(double time)
        {
            double[] values = new double[switches.Count];
            shape(time, state);
            switches.Kernel.Evaluate(field.Unscaled(state), constants, values);
            return values;
        }
        var knots = new List<double>(mesh.Knots);
        double[] before = At(0);
        for (int j = 0; j < mesh.Intervals; j++)
        {
            (double start, double end) = (mesh.Knots[j], mesh.Knots[j + 1]);
            double[] after = At(end);
            for (int k = 0; k < after.Length; k++)
            {
                int index = k;
                double time = before[k] * after[k] < 0 ? Roots.Between(t => At(t)[index], start, before[k], end, after[k], OnKnot * (end - start)) : start;
                if (Math.Min(time - start, end - time) > OnKnot * (end - start) && !knots.Contains(time))
                {
                    knots.Add(time);
                }
            }
            before = after;
        }
        if (knots.Count == mesh.Knots.Length)
        {
            return (mesh, u);
        }
        TimeMesh resolved = TimeMesh.Through(mesh.Dimension, knots);
        return (resolved, resolved.Sample(shape, u.AsSpan(mesh.Size)));
    }

    private static SwitchKernel Switches(Equations equations)
    {
        // The rates as written, since the switches that bridge a removable singularity are smooth.
        Expr[] written = [.. equations.Written.Concat(equations.Quantities).Select(definition => definition.Value)];
        IEnumerable<Expr> switches = Graph.Nodes(written).Where(node => node.Op is Op.Abs or Op.IfLess).Select(node => node.Op == Op.Abs ? node[0] : node[0] - node[1]);
        Expr[] varying = [.. equations.Resolve([.. switches]).Distinct().Where(value => Graph.Symbols(value).Overlaps(equations.Variables))];
        return new SwitchKernel(varying.Length > 0 ? new Kernel(varying, equations.Variables, equations.Parameters) : null!, varying.Length);
    }

    private sealed record SwitchKernel(Kernel Kernel, int Count);
}
