namespace Pacemaker.Solutions;

/// <summary>Measures of an orbit that tell when it is about to degenerate.</summary>
internal static class OrbitShape
{
    /// <summary>A cycle this near a saddle, relative to its diameter, is as near a homoclinic orbit as can be computed.</summary>
    public const double ThroughSaddle = 1e-8;

    /// <summary>An orbit lingers where its speed is below this share of its highest.</summary>
    private const double Lingering = 0.02;

    public static TimeMesh MeshOf(CurvePoint orbit) => ((OrbitSystem)orbit.System).Mesh;

    /// <summary>Whether a cycle can lie beside one that is run several times. With two variables it would have to cross itself.</summary>
    public static bool MayDouble(CurvePoint cycle) => cycle.Field.Dimension > 2;

    /// <summary>The orbit's largest extent in any scaled variable.</summary>
    public static double Diameter(CurvePoint orbit) => ((OrbitSystem)orbit.System).Diameter(orbit.U);

    /// <summary>The scaled state at a knot.</summary>
    public static double[] StateAt(CurvePoint orbit, int knot)
    {
        ScaledField field = orbit.Field;
        double[] state = MeshOf(orbit).StateAtKnot(orbit.U, knot);
        return field == field.Plain ? state : field.Plain.Scaled(field.Unscaled(state));
    }

    /// <summary>The distance from a scaled state to the polygon through an orbit's knots.</summary>
    public static double DistanceTo(CurvePoint orbit, double[] state)
    {
        ScaledField field = orbit.Field.Plain;
        double nearest = double.PositiveInfinity;
        double[] from = StateAt(orbit, 0);
        for (int knot = 1; knot <= MeshOf(orbit).Intervals; knot++)
        {
            double[] to = StateAt(orbit, knot);
            (double a, double b, double side) = (field.Distance(from, state), field.Distance(to, state), field.Distance(from, to));
            double along = Math.Clamp((a * a - b * b + side * side) / (2 * side), 0, side);
            nearest = double.MinNumber(nearest, along == side ? b : Math.Sqrt(Math.Abs(a * a - along * along)));
            from = to;
        }
        return nearest;
    }

    /// <summary>About the distance from the orbit to its centre, in the metric of its chart.</summary>
    public static double Amplitude(CurvePoint orbit)
    {
        TimeMesh mesh = MeshOf(orbit);
        double sum = 0;
        for (int i = 0; i < mesh.Dimension; i++)
        {
            (double low, double high) = mesh.Extent(orbit.U, i);
            double width = orbit.Field.Turn(i) is > 0 and double turn ? Math.Min(high - low, turn) : high - low;
            sum += orbit.System.Weights[mesh.KnotIndex(i, 0)] * mesh.Intervals * width * width / 8;
        }
        return Math.Sqrt(sum);
    }

    /// <summary>
    /// How far an orbit is from the simpler solution onto which it may shrink: an equilibrium, or a cycle run twice.
    /// The halves of any cycle differ by about its amplitude, unless it is near the latter.
    /// </summary>
    public static double Size(CurvePoint orbit)
    {
        double amplitude = Amplitude(orbit);
        double asymmetry = orbit.System is CycleSystem && MayDouble(orbit) ? Asymmetry(orbit) : amplitude;
        return asymmetry < amplitude / 2 ? asymmetry : amplitude;
    }

    /// <summary>
    /// Whether a step has passed through a cycle run twice. The branch turns there and comes back along itself with its halves exchanged.
    /// The asymmetry gives no warning of that if the halves differ in the time of a spike.
    /// </summary>
    public static bool ExchangesHalves(Arc arc) => arc.Start.ParameterRate * arc.End.ParameterRate <= 0 && MayDouble(arc.End)
        && Imbalance(arc.Start, 2) is { } before && Imbalance(arc.End, 2) is { } after && arc.End.System.Inner(before, after) < 0;

    /// <summary>Whether a cycle repeats so many times in its period, to a share of its amplitude. Two states settle most cases.</summary>
    public static bool Repeats(CurvePoint cycle, int times, double within)
    {
        const double Anywhere = 0.1, Slack = 30;
        TimeMesh mesh = MeshOf(cycle);
        double[] first = new double[mesh.Dimension], later = new double[mesh.Dimension];
        Shape shape = mesh.ShapeOf(cycle.U);
        shape(Anywhere, first);
        shape(Anywhere + 1.0 / times, later);
        double reach = within * Amplitude(cycle);
        bool mayRepeat = cycle.Field.Distance(first, later) < Slack * reach * Math.Max(1, Vectors.Norm(first));
        return mayRepeat && Asymmetry(cycle, times) < reach;
    }

    /// <summary>Whether the two halves of a cycle are all but the same.</summary>
    public static bool IsNearlyDoubled(CurvePoint cycle, double within = 0.02) =>
        MayDouble(cycle) && Asymmetry(cycle) < within * Amplitude(cycle);

    /// <summary>A cycle with its start moved on by a fraction of its period, and its angles moved back to match.</summary>
    public static Shape Shifted(CurvePoint cycle, double fraction)
    {
        var system = (OrbitSystem)cycle.System;
        (Shape shape, double[] advance) = (system.Unrolled(cycle.U), system.Advance(cycle.U));
        return (time, state) =>
        {
            shape(time + fraction, state);
            for (int i = 0; i < advance.Length; i++)
            {
                state[i] -= fraction * advance[i];
            }
        };
    }

    /// <summary>The knot where a cycle is slowest, and its speed there as a fraction of its highest.</summary>
    public static (int Knot, double Slowness) SlowestKnot(CurvePoint cycle)
    {
        double[] speeds = Speeds(cycle);
        return (Array.IndexOf(speeds, speeds.Min()), speeds.Min() / speeds.Max());
    }

    /// <summary>The distinct equilibria, with their parameters, that an orbit passes within a fraction of its diameter.</summary>
    /// <remarks>Those at the ends of a connecting orbit do not count, unless it also passes them on the way.</remarks>
    public static List<double[]> EquilibriaPassed(CurvePoint orbit, double within)
    {
        double[] speeds = Speeds(orbit);
        double reach = within * Diameter(orbit), slow = Lingering * speeds.Max();
        var passed = new List<double[]>();
        (int first, int last) = orbit.System is CycleSystem
            ? (0, speeds.Length - 1)
            : (Array.FindIndex(speeds, speed => speed >= slow), Array.FindLastIndex(speeds, speed => speed >= slow));
        for (int k = Math.Max(first, 0); k <= last; k++)
        {
            bool isSlowest = speeds[k] < slow && speeds[k] <= Math.Min(speeds[(k + 1) % speeds.Length], speeds[k == 0 ? ^1 : k - 1]);
            if (isSlowest && RootNear(orbit, k) is ({ } root, _) && orbit.Field.Distance(StateAt(orbit, k), root) < reach
                && !passed.Exists(other => Vectors.Distance(other, root) < reach))
            {
                passed.Add(root);
            }
        }
        return passed;
    }

    /// <summary>Any saddle at which a cycle lingers, with the nearest knot and its distance as a fraction of the diameter.</summary>
    public static (Equilibrium Saddle, int Knot, double Distance)? NearestSaddle(CurvePoint cycle)
    {
        (int knot, double slowness) = SlowestKnot(cycle);
        return slowness < Lingering && RootNear(cycle, knot) is ({ } root, true)
            && new Equilibrium(cycle.Field.Plain, root) is { Type: EquilibriumType.Saddle or EquilibriumType.SaddleFocus } saddle
            ? (saddle, knot, cycle.Field.Distance(StateAt(cycle, knot), root) / Diameter(cycle))
            : null;
    }

    private static Root? RootNear(CurvePoint orbit, int knot) =>
        new RootFinder(orbit.Field.Plain).Converge([.. StateAt(orbit, knot), .. orbit.Place]);

    /// <summary>At each knot but the last, in plain scaled variables.</summary>
    private static double[] Speeds(CurvePoint orbit)
    {
        (ScaledField field, TimeMesh mesh) = (orbit.Field.Plain, MeshOf(orbit));
        field.Collocation.EvaluateNodes(mesh, ((OrbitSystem)orbit.System).PlainUnknowns(orbit.U), first: 0, count: 1);
        double[] speeds = new double[mesh.Intervals];
        for (int knot = 0; knot < speeds.Length; knot++)
        {
            for (int i = 0; i < mesh.Dimension; i++)
            {
                speeds[knot] += field.Rates(i)[knot] * field.Rates(i)[knot];
            }
        }
        return Array.ConvertAll(speeds, Math.Sqrt);
    }

    /// <summary>The distance from a cycle to one that repeats itself so many times in its period.</summary>
    private static double Asymmetry(CurvePoint cycle, int parts = 2) =>
        Imbalance(cycle, parts) is { } imbalance ? cycle.System.Length(imbalance) / 2 : 1;

    /// <summary>
    /// How a cycle changes when its start moves on by one of so many parts, at the knots, which are all that its metric sees.
    /// Null if its turns round an angle cannot be shared out equally.
    /// </summary>
    private static double[]? Imbalance(CurvePoint cycle, int parts)
    {
        if (Array.Exists(((OrbitSystem)cycle.System).Turns(cycle.U), count => count % parts != 0))
        {
            return null;
        }
        (TimeMesh mesh, Shape shifted) = (MeshOf(cycle), Shifted(cycle, 1.0 / parts));
        double[] change = new double[cycle.U.Length], state = new double[mesh.Dimension];
        for (int knot = 0; knot <= mesh.Intervals; knot++)
        {
            shifted(mesh.Knots[knot], state);
            for (int i = 0; i < state.Length; i++)
            {
                change[mesh.KnotIndex(i, knot)] = state[i] - cycle.U[mesh.KnotIndex(i, knot)];
            }
        }
        return change;
    }
}
