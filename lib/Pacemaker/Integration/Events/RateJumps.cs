namespace Pacemaker.Integration;

/// <summary>
/// Finds where a path crosses a surface on which the rates jump, as at heav(x). The linearised equations do not see such a jump,
/// although a neighbouring solution meets it earlier or later. For one thread at a time.
/// </summary>
internal sealed class RateJumps
{
    // At a corner, the rates on the two sides differ by rounding alone: far less than this part of their change along the path.
    private const double LeastJump = 1e-6;

    // Surfaces crossed at one instant are taken for one if the disturbance delays their crossings alike, to this fraction.
    private const double SameDelay = 1e-6;

    private readonly Model model;
    private readonly Expr[] switches;
    private readonly RightHandSide outcomes;
    private readonly RightHandSide rates;

    private RateJumps(Model model, Expr[] switches)
    {
        (this.model, this.switches) = (model, switches);
        Equations equations = model.Equations;
        outcomes = Flow.Bind(equations.KernelOf("outcomes", () => [.. switches.Select(node => Graph.Outcome(node)!)]), model);
        rates = Flow.Bind(equations.RateKernel, model);
    }

    /// <summary>
    /// A point just past a jump, with the rates on each side, the variable whose rate jumps, and the comparisons that changed.
    /// </summary>
    public sealed record Jump(double Time, double[] State, double[] Before, double[] After, int Variable, int[] Switches);

    /// <summary>Null if no comparison depends on the state.</summary>
    public static RateJumps? Of(Model model)
    {
        Expr[] switches = [.. Graph.Using(model.Equations.Rates, model.Equations.Inputs).Where(node => node.Op is Op.IfLess or Op.Floor)];
        return Graph.Symbols(switches.Select(Surface)).Overlaps(model.Variables) ? new RateJumps(model, switches) : null;
    }

    /// <summary>The jumps along a path, which gives a time and a state at each fraction from 0 to 1.</summary>
    public IEnumerable<Jump> Along(Func<double, (double Time, double[] State)> path)
    {
        const int MostCrossings = 16;
        double[] OutcomesAt(double s) => Evaluate(outcomes, switches.Length, path(s));
        double[] RatesAt(double s) => Evaluate(rates, model.Dimension, path(s));
        double[] current = OutcomesAt(0), last = OutcomesAt(1);
        double early = 0;
        for (int crossing = 0; crossing < MostCrossings && !current.SequenceEqual(last); crossing++)
        {
            (early, double late) = Bisection.Edge(s => OutcomesAt(s).SequenceEqual(current), early, 1, Roots.Rounding);
            double[] next = OutcomesAt(late);
            double[] before = RatesAt(early), after = RatesAt(late);
            double[] first = RatesAt(0), final = RatesAt(1);
            bool Jumps(int i) => Math.Abs(after[i] - before[i]) > LeastJump * (Math.Abs(final[i]) + Math.Abs(first[i]));
            if (Enumerable.Range(0, model.Dimension).FirstOrDefault(Jumps, -1) is >= 0 and int variable)
            {
                int[] changed = [.. Enumerable.Range(0, switches.Length).Where(k => next[k] != current[k])];
                yield return new Jump(path(late).Time, path(late).State, before, after, variable, changed);
            }
            (early, current) = (late, next);
        }
    }

    /// <summary>
    /// Applies the saltation matrix: u gains (f+ - f-) times the lead, grad h . u / (dh/dt), with which its solution meets the surface h =
    /// 0.
    /// </summary>
    /// <exception cref="ComputationException">The solution slides along the surface, or meets two at once.</exception>
    public void Deflect(Jump jump, Span<double> change)
    {
        Equations equations = model.Equations;
        Kernel kernel = equations.Cached("surfaces", () =>
        {
            Expr[] surfaces = Array.ConvertAll(switches, Surface);
            string[] inputs = [.. equations.Inputs, .. equations.Variables.Select(name => Disturbance.ChangeIn(name).Name)];
            Expr[] slopes = [.. Disturbance.Along(equations, surfaces), .. Graph.Derivative(surfaces, equations.TimeInput)];
            return new Kernel(slopes, inputs, equations.Parameters);
        });
        double[] constants = kernel.Bind(model.Parameters.Span);
        double[] Slopes(ReadOnlySpan<double> direction)
        {
            double[] slopes = new double[2 * switches.Length];
            kernel.Evaluate([.. jump.State, jump.Time, .. direction], constants, slopes);
            return slopes;
        }
        double[] shifts = Slopes(change), arriving = Slopes(jump.Before), leaving = Slopes(jump.After);
        double Speed(double[] slopes, int k) => slopes[k] + slopes[switches.Length + k];

        // A comparison comes after those that it uses, so the first that changed is a cause, and one that jumped with it has no say.
        HashSet<Expr> changed = [.. jump.Switches.Select(k => switches[k])];
        int[] causes = Array.FindAll(jump.Switches, k => !Graph.Nodes(Surface(switches[k])).Exists(changed.Contains));
        double[] leads = [.. causes.Select(k => shifts[k] == 0 ? 0 : shifts[k] / Speed(arriving, k))];
        string? fault = causes.Any(k => Speed(arriving, k) * Speed(leaving, k) < 0) ? "slides along"
            : !leads.All(lead => Math.Abs(lead - leads[0]) <= SameDelay * Math.Abs(leads[0])) ? "grazes, or meets together with another,"
            : null;
        if (fault is not null)
        {
            throw new ComputationException($"{model.Name} has no Lyapunov exponent: at t = {jump.Time.Show()} "
                + $"its solution {fault} a jump in the rate of {model.Variables[jump.Variable]}.");
        }
        for (int i = 0; i < change.Length; i++)
        {
            change[i] += (jump.After[i] - jump.Before[i]) * leads[0];
        }
    }

    private static Expr Surface(Expr node) => node.Op == Op.Floor ? node[0] : node[0] - node[1];

    private static double[] Evaluate(RightHandSide function, int count, (double Time, double[] State) point)
    {
        double[] values = new double[count];
        function(point.Time, point.State, values);
        return values;
    }
}
