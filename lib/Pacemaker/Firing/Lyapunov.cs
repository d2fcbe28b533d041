namespace Pacemaker;

/// <summary>The mean rate at which neighbouring solutions part, per unit of time. In chaos it is positive by several standard errors.</summary>
/// <param name="Value">The mean over the window.</param>
/// <param name="StandardError">From the spread between ten equal parts of the window.</param>
public readonly record struct GrowthRate(double Value, double StandardError)
{
    /// <inheritdoc/>
    public override string ToString() => $"{Value.Show(3)} ± {StandardError.Show(2)}";
}

/// <summary>The test for chaos.</summary>
public static class Lyapunov
{
    private const int Parts = 10;

    /// <summary>
    /// The largest Lyapunov exponent over the window from <paramref name="discard"/> to <paramref name="until"/>. The rates must be continuous.
    /// </summary>
    /// <exception cref="ComputationException">The solution blows up.</exception>
    public static GrowthRate LyapunovExponent(this Model model, double discard, double until)
    {
        if (!(discard >= 0 && discard < until && double.IsFinite(until)))
        {
            throw new InputException($"The window must go from a time of at least 0 to a later, finite one, not from {discard.Show()} to {until.Show()}.");
        }
        model.RequireNoResets("Lyapunov exponent");
        // A direction with no pattern lies in no invariant subspace of a symmetric model.
        double[] start = [.. model.InitialState.Span, .. Enumerable.Range(1, model.Dimension).Select(i => 1 + Math.Sin(i) / 2), 1];
        var extended = new Model(model.Equations.Cached("tangent", () => WithTangent(model.Equations)), model.Parameters.ToArray(), start, model.Notes);
        var flow = new Flow(extended, start, new SimulationOptions { Tolerance = 1e-7 });
        double[] growth = new double[Parts + 1];
        double length = (until - discard) / Parts;
        for (int part = 0; part <= Parts; part++)
        {
            for (double end = discard + part * length; flow.Time < end;)
            {
                Work.Report("following a neighbouring solution", flow.Time / until);
                if (!flow.Step(end))
                {
                    throw flow.Failure();
                }
            }
            growth[part] = flow.State[^1];
        }
        double[] rates = [.. growth.Zip(growth.Skip(1), (before, after) => (after - before) / length)];
        double mean = rates.Average();
        return new GrowthRate(mean, Math.Sqrt(rates.Sum(rate => (rate - mean) * (rate - mean)) / (Parts * (Parts - 1))));
    }

    /// <summary>Adds a tangent vector u of constant length, u' = Ju - gu, and the integral of its growth rate g.</summary>
    private static Equations WithTangent(Equations equations)
    {
        Expr[] tangent = [.. equations.Variables.Select(name => Expr.Symbol($"the change in {name}"))];
        Expr[] pushed = Graph.Derivative(equations.Rates, name => equations.Variables.IndexOfName(name) is >= 0 and int i ? tangent[i] : null);
        static Expr Dot(Expr[] a, Expr[] b) => a.Zip(b).Aggregate(Expr.Zero, (sum, pair) => sum + pair.First * pair.Second);
        Expr growth = Dot(tangent, pushed) / Dot(tangent, tangent);
        Definition[] written =
        [
            .. equations.Written,
            .. tangent.Select((u, i) => new Definition(u.Name, pushed[i] - growth * u)),
            new("the growth", growth),
        ];
        return new Equations(written, equations.Parameters, equations.Quantities, []);
    }
}
