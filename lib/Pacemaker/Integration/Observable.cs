namespace Pacemaker.Integration;

/// <summary>An expression in a model's names as a function of time and state. For one thread at a time.</summary>
internal static class Observable
{
    /// <summary><paramref name="past"/> gives the state at an earlier time. Without it, a delay is refused.</summary>
    public static Func<double, double[], double> Of(Model model, string expression, Func<double, double[]>? past = null) =>
        Of(model, model.Resolve(expression, allowsDelays: past is not null), past);

    /// <summary>The lags by which the outputs look back; null if one is not constant, or lies inside another.</summary>
    public static double[]? Lags(Model model)
    {
        List<Expr> delays = Delays(model.Equations.ResolvedOutputs);
        Expr[] lags = [.. delays.Select(delay => Lag(model, delay))];
        bool areNested = Delays(delays.SelectMany(delay => delay.Operands)).Count > 0;
        bool areConstant = !Graph.Symbols(lags).Overlaps(model.Equations.Inputs) && !areNested;
        return areConstant ? [.. lags.Select(lag => Of(model, lag, null)(0, model.InitialState.ToArray())).Distinct()] : null;
    }

    private static Func<double, double[], double> Of(Model model, Expr expression, Func<double, double[]>? past)
    {
        Equations equations = model.Equations;
        List<Expr> delays = Delays([expression]);
        string[] delayed = [.. delays.Select((_, k) => $"(delay {k})")];
        Expr AsInput(Expr node, Expr[] operands) => node.Op == Op.Delay ? Expr.Symbol(delayed[delays.IndexOf(node)]) : node.With(operands);
        Kernel kernel = equations.Cached($"observable {expression.Fingerprint}", () => new Kernel(
            Graph.Fold<Expr>([expression], AsInput),
            [.. equations.Inputs, .. delayed],
            equations.Parameters));
        var earlier = delays.ConvertAll(delay => (Value: Of(model, delay[0], past), Lag: Of(model, Lag(model, delay), past)));
        double[] constants = kernel.Bind(model.Parameters.Span);
        double[] inputs = new double[model.Dimension + 1 + delays.Count], value = [0];
        return (time, state) =>
        {
            state.CopyTo(inputs, 0);
            inputs[model.Dimension] = time;
            for (int k = 0; k < earlier.Count; k++)
            {
                double then = time - earlier[k].Lag(time, state);
                inputs[model.Dimension + 1 + k] = then <= time ? earlier[k].Value(then, past!(then)) : double.NaN;
            }
            kernel.Evaluate(inputs, constants, value);
            return value[0];
        };
    }

    private static List<Expr> Delays(IEnumerable<Expr> expressions) => Graph.Nodes(expressions).FindAll(node => node.Op == Op.Delay);

    // A delay carries the clock by which its lag was written, since the model's time may have been rescaled since.
    private static Expr Lag(Model model, Expr delay) => delay[1] / Graph.Derivative([delay[2]], model.Equations.TimeInput)[0];
}
