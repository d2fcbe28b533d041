namespace Pacemaker.Integration;

/// <summary>
/// The largest Lyapunov exponent of a cell or a tissue, from the growth of a small disturbance under the linearised equations.
/// </summary>
internal static class Disturbance
{
    /// <summary>The equal parts of the window whose spread gives the standard error.</summary>
    public const int Parts = 10;

    /// <summary>
    /// The model with a small change u in each variable, u' = Ju. With <paramref name="keepsLength"/> it is u' = Ju - gu,
    /// and one more variable integrates the growth rate g. Lengths are sums over a whole tissue, so there that is left to the caller.
    /// </summary>
    public static Model Linearised(Model model, bool keepsLength)
    {
        Equations old = model.Equations;
        Equations equations = old.Cached($"linearised {keepsLength}", () =>
        {
            Expr[] changes = [.. old.Variables.Select(ChangeIn)];
            Expr[] pushed = Along(old, old.Rates);
            static Expr Dot(Expr[] a, Expr[] b) => a.Zip(b).Aggregate(Expr.Zero, (sum, pair) => sum + pair.First * pair.Second);
            Expr growth = keepsLength ? Dot(changes, pushed) / Dot(changes, changes) : 0;
            IEnumerable<Definition> added = changes.Select((u, i) => new Definition(u.Name, pushed[i] - growth * u));
            Definition[] rates = [.. old.Written, .. keepsLength ? added.Append(new("the growth", growth)) : added];
            return new Equations(rates, old.Parameters, old.Quantities, []);
        });
        double[] state = [.. model.InitialState.Span, .. new double[equations.Variables.Count - model.Dimension]];
        return new Model(equations, model.Parameters.ToArray(), state, model.Notes);
    }

    public static Expr ChangeIn(string variable) => Expr.Symbol($"the change in {variable}");

    /// <summary>The change in each expression that the disturbance makes.</summary>
    public static Expr[] Along(Equations equations, IReadOnlyList<Expr> expressions) =>
        Graph.Derivative(expressions, name => equations.Variables.HasName(name) ? ChangeIn(name) : null);

    /// <summary>
    /// The logarithm of the growth at each of the <paramref name="times"/>, since the first. <paramref name="advance"/> moves the run
    /// some way from <paramref name="now"/> towards a time, and returns where it got to and the logarithm of the growth on the way.
    /// </summary>
    public static double[] Follow(double now, double[] times, Func<double, (double Time, double Growth)> advance)
    {
        double origin = now, total = 0;
        double[] growth = new double[times.Length];
        for (int k = 0; k < times.Length; k++)
        {
            while (now < times[k])
            {
                Work.Report("measuring the Lyapunov exponent", (now - origin) / (times[^1] - origin));
                (now, double gained) = advance(times[k]);
                total += k > 0 ? gained : 0;
            }
            growth[k] = total;
        }
        return growth;
    }

    /// <summary>From the growth at equally spaced times, whose intervals are a multiple of <see cref="Parts"/> in number.</summary>
    public static GrowthRate Rate(double[] times, double[] growth)
    {
        int length = (times.Length - 1) / Parts;
        double RateIn(int part) => (growth[(part + 1) * length] - growth[part * length]) / (times[length] - times[0]);
        double[] rates = [.. Enumerable.Range(0, Parts).Select(RateIn)];
        double mean = rates.Average();
        return new GrowthRate(mean, Math.Sqrt(rates.Sum(rate => (rate - mean) * (rate - mean)) / (Parts * (Parts - 1))));
    }
}
