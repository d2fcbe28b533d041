namespace Pacemaker.Models;

/// <summary>
/// Reads the period of a model's dependence on time from its equations. Each sine and each <c>mod</c> proposes periods, and the shortest
/// one is taken that provably leaves every rate unchanged. Sampling the rates could miss a late or a narrow pulse.
/// </summary>
internal static class Forcing
{
    /// <summary>The common period may be up to half this many times that of one of its waves.</summary>
    private const int MostHalfPeriods = 48;

    /// <summary>Numbers that agree to this fraction differ by rounding alone.</summary>
    private const double Rounding = 1e-11;

    private static readonly Shift Unchanged = new(1, 0);
    private static readonly Shift Aperiodic = new(0, 0);

    /// <summary>
    /// How a part of the equations responds to a shift in time: f(t + T) = Sign f(t) + Advance. Only a constant has a Value.
    /// </summary>
    private readonly record struct Shift(int Sign, double Advance, double? Value = null)
    {
        public bool Repeats => Sign == 1 && Advance == 0;
    }

    /// <summary>The angular frequency as an expression in the parameters, if one serves at each of these settings of them.</summary>
    public static Expr? Frequency(Equations equations, params Func<string, double>[] settings)
    {
        string time = equations.TimeInput;
        Expr[] waves = [.. Graph.Using(equations.Rates, [time]).Where(node => node.Op is Op.Sin or Op.Cos or Op.Tan or Op.Floor)];
        Expr[] phases = [.. waves.Select(wave => wave.Op == Op.Floor ? Math.Tau * wave[0] : wave[0])];
        IEnumerable<Expr> frequencies = Graph.Derivative(phases, time)
            .Distinct().Where(slope => !Graph.Symbols(slope).Overlaps(equations.Inputs));
        var proposals = from frequency in frequencies
                        let value = frequency.ValueAt(settings[0])
                        where value != 0 && double.IsFinite(value)
                        from halves in Enumerable.Range(1, MostHalfPeriods)
                        orderby halves / Math.Abs(value)
                        select Math.CopySign(2.0 / halves, value) * frequency;
        return proposals.FirstOrDefault(frequency =>
            Array.TrueForAll(settings, valueOf => HasPeriod(equations, Math.Tau / frequency.ValueAt(valueOf), valueOf)));
    }

    /// <summary>
    /// The parameter, or else the quantity, that takes time out of the rates when it is zero, and takes least else with it.
    /// </summary>
    public static string? Switch(Equations equations)
    {
        Definition[] definitions = [.. equations.Quantities, .. equations.Written];
        var timed = new HashSet<string>(Text.NameComparer) { equations.TimeInput };
        var nearTime = new HashSet<string>(Text.NameComparer);
        foreach (Definition definition in definitions.Where(definition => Graph.Symbols(definition.Value).Overlaps(timed)))
        {
            timed.UnionWith(equations.Variables.Contains(definition.Name) ? [] : [definition.Name]);
            nearTime.UnionWith(Graph.Symbols(definition.Value));
        }
        List<Expr> NodesWithout(string name)
        {
            Work.ThrowIfCancelled();
            Expr Zeroed(string used) => used.IsSameName(name) ? 0 : Expr.Symbol(used);
            return Graph.Nodes(equations.Substituted(equations.Parameters, Zeroed).Rates);
        }
        return (from name in equations.Parameters.Concat(equations.QuantityNames.Reverse()).Where(nearTime.Contains)
                let left = NodesWithout(name)
                where !left.Contains(Expr.Symbol(equations.TimeInput))
                orderby left.Count descending
                select name).FirstOrDefault();
    }

    private static bool HasPeriod(Equations equations, double period, Func<string, double> valueOf)
    {
        Shift OfSymbol(string name) => equations.Inputs.IndexOfName(name) switch
        {
            < 0 => Unchanged with { Value = valueOf(name) },
            int input => input == equations.Variables.Count ? new Shift(1, period) : Unchanged,
        };
        Shift[] rates = Graph.Fold<Shift>(equations.Rates, (node, operands) => node.Op switch
        {
            Op.Symbol => OfSymbol(node.Name),
            _ when Array.TrueForAll(operands, operand => operand.Value is not null) =>
                Unchanged with { Value = Operations.Apply(node, Array.ConvertAll(operands, operand => operand.Value!.Value)) },
            _ => Combine(node.Op, operands),
        });
        return Array.TrueForAll(rates, rate => rate.Repeats);
    }

    private static Shift Combine(Op op, Shift[] x) => op switch
    {
        _ when Array.Exists(x, operand => operand.Sign == 0) => Aperiodic,
        _ when Array.TrueForAll(x, operand => operand.Repeats) => Unchanged,
        Op.Add when x[0].Sign == x[1].Sign => new(x[0].Sign, Difference(x[0].Advance, -x[1].Advance)),
        Op.Subtract when x[0].Sign == x[1].Sign => new(x[0].Sign, Difference(x[0].Advance, x[1].Advance)),
        Op.Negate => new(x[0].Sign, -x[0].Advance),
        Op.Multiply when x[0].Value is { } factor => new(x[1].Sign, factor * x[1].Advance),
        Op.Multiply when x[1].Value is { } factor => new(x[0].Sign, factor * x[0].Advance),
        Op.Divide when x[1].Value is { } divisor => new(x[0].Sign, x[0].Advance / divisor),
        Op.Multiply or Op.Divide when x[0].Advance == 0 && x[1].Advance == 0 => new(x[0].Sign * x[1].Sign, 0),
        Op.Abs when x[0].Advance == 0 => Unchanged,
        Op.Sin or Op.Cos when x[0].Sign == 1 && Whole(x[0].Advance / Math.PI) is { } halves =>
            new(double.IsEvenInteger(halves) ? 1 : -1, 0),
        Op.Tan when x[0].Sign == 1 && Whole(x[0].Advance / Math.PI) is not null => Unchanged,
        Op.Floor when x[0].Sign == 1 && Whole(x[0].Advance) is { } steps => new(1, steps),
        Op.IfLess or Op.IfEqual when Combine(Op.Subtract, x[..2]).Repeats && (x[2].Sign, x[2].Advance) == (x[3].Sign, x[3].Advance) =>
            x[2] with { Value = null },
        _ => Aperiodic,
    };

    private static double Difference(double a, double b) => Math.Abs(a - b) <= Rounding * Math.Abs(a) ? 0 : a - b;

    private static double? Whole(double value) => Difference(value, Math.Round(value)) == 0 ? Math.Round(value) : null;
}
