namespace Pacemaker.Solutions;

/// <summary>
/// The times at which an orbit crosses a switch of the equations, as in <c>abs</c>, <c>max</c> or <c>if</c>. The Jacobian jumps there,
/// and a jump inside an interval makes the orbit wrong at second order and its multipliers at first, which no error estimate shows.
/// </summary>
internal static class Kinks
{
    /// <summary>A switch this near a knot, as a fraction of the interval, lies on it.</summary>
    private const double OnKnot = 1e-9;

    /// <summary>Whether the equations have any switch.</summary>
    public static bool Exist(ScaledField field) => SwitchesOf(field).Count > 0 || ForcingJumps.Exist(field);

    /// <summary>An orbit on a mesh with a further knot at each such time. They are its own where it has none.</summary>
    public static (TimeMesh Mesh, double[] U) Resolve(ScaledField field, TimeMesh mesh, double[] u)
    {
        if (BetweenKnots(field, mesh, u) is not { Count: > 0 } kinks)
        {
            return (mesh, u);
        }
        TimeMesh resolved = TimeMesh.Through(mesh.Dimension, mesh.Knots.Union(kinks.Select(kink => kink.Time)));
        return (resolved, resolved.Resample(mesh, u));
    }

    /// <summary>The mesh with its nearest knot moved onto each such time. It is the same mesh where none needs to move.</summary>
    public static TimeMesh Pinned(ScaledField field, TimeMesh mesh, double[] u)
    {
        // The orbit's error goes with the square of a kink's distance from its knot, as a fraction of the interval.
        const double CloseEnough = 1e-3;
        double[]? knots = null;
        foreach ((int interval, double time) in BetweenKnots(field, mesh, u))
        {
            double fraction = (time - mesh.Knots[interval]) / mesh.Width(interval);
            int nearest = Math.Clamp(interval + (fraction < 0.5 ? 0 : 1), 1, mesh.Intervals - 1);
            if (fraction is > CloseEnough and < 1 - CloseEnough)
            {
                knots ??= [.. mesh.Knots];
                knots[nearest] = time;
            }
        }
        return knots is null ? mesh : new TimeMesh(mesh.Dimension, knots);
    }

    private static List<(int Interval, double Time)> BetweenKnots(ScaledField field, TimeMesh mesh, double[] u)
    {
        List<(int, double)> kinks = AtSwitches(field, mesh, u);
        foreach (double time in ForcingJumps.Exist(field) ? ForcingJumps.Within(field, mesh, u) : [])
        {
            int interval = Math.Min(Array.FindLastIndex(mesh.Knots, knot => knot <= time), mesh.Intervals - 1);
            if ((time - mesh.Knots[interval]) / mesh.Width(interval) is > OnKnot and < 1 - OnKnot)
            {
                kinks.Add((interval, time));
            }
        }
        return kinks;
    }

    private static List<(int, double)> AtSwitches(ScaledField field, TimeMesh mesh, double[] u)
    {
        if (SwitchesOf(field) is not { Count: > 0 } switches)
        {
            return [];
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
        var kinks = new List<(int, double)>();
        double[] before = At(0);
        for (int j = 0; j < mesh.Intervals; j++)
        {
            double start = mesh.Knots[j];
            double end = mesh.Knots[j + 1];
            double margin = OnKnot * mesh.Width(j);
            double[] after = At(end);
            for (int k = 0; k < after.Length; k++)
            {
                int index = k;
                double time = before[k] * after[k] < 0 ? Roots.Between(t => At(t)[index], start, before[k], end, after[k], margin) : start;
                if (time > start + margin && time < end - margin)
                {
                    kinks.Add((j, time));
                }
            }
            before = after;
        }
        return kinks;
    }

    private static SwitchKernel SwitchesOf(ScaledField field) =>
        field.Model.Equations.Cached("switches", () => Switches(field.Model.Equations));

    private static SwitchKernel Switches(Equations equations)
    {
        // The rates as written, since the switches that bridge a removable singularity are smooth.
        Expr[] written = [.. equations.Written.Concat(equations.Quantities).Select(definition => definition.Value)];
        // An abs that only serves a comparison makes no kink of its own.
        Expr[] values = Graph.Fold<Expr>(written, (node, x) => node.Op is Op.IfLess or Op.IfEqual ? x[2] + x[3] : node.With(x));
        bool hasKinkedAbs = Graph.Nodes(values).Exists(node => node.Op == Op.Abs);
        IEnumerable<Expr> switches = Graph.Nodes(written).Where(node => node.Op == Op.IfLess || (node.Op == Op.Abs && hasKinkedAbs))
            .Select(node => node.Op == Op.Abs ? node[0] : node[0] - node[1]);
        bool Varies(Expr value) => Graph.Symbols(value).Overlaps(equations.Variables.Except([StandardForm.Phase]));
        Expr[] varying = [.. equations.Resolve([.. switches]).Distinct().Where(Varies)];
        Kernel kernel = varying.Length > 0 ? new Kernel(varying, equations.Variables, equations.Parameters) : null!;
        return new SwitchKernel(kernel, varying.Length);
    }

    private sealed record SwitchKernel(Kernel Kernel, int Count);
}
