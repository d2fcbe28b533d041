using System.Collections.Concurrent;

namespace Pacemaker.Solutions;

/// <summary>
/// Passes <see cref="Jet"/>s through a field's equations (Taylor-mode automatic differentiation). That gives their exact higher derivatives
/// along two directions, at a cost that does not grow with the number of variables. An instance is for one thread.
/// </summary>
internal sealed class JetRates
{
    /// <summary>A power of a smaller number may underflow, and its derivatives do not follow from it.</summary>
    private const double NearZero = 1e-30;

    private static readonly ConcurrentDictionary<Op, Tape> Series = new();

    private readonly ScaledField field;
    private readonly Tape tape;

    // By slot: whether a value depends on the state.
    private readonly bool[] varies;
    private readonly Jet[] values;
    private readonly Jet[] scratch;
    private readonly double[] recurrent = new double[Jet.HighestDegree + 1];
    private readonly Dictionary<Op, double[]> seriesValues = [];

    /// <param name="field">The equations.</param>
    /// <param name="degree">Of the jets.</param>
    public JetRates(ScaledField field, int degree)
    {
        (this.field, tape) = (field, field.Tape);
        varies = new bool[tape.Size];
        foreach ((Expr node, int slot, int[] sources) in tape.Steps)
        {
            varies[slot] = node.Op == Op.Symbol ? sources[0] < field.Dimension : Array.Exists(sources, source => varies[source]);
        }
        values = Array.ConvertAll(tape.Steps, _ => new Jet(degree));
        scratch = [.. Enumerable.Range(0, 4).Select(_ => new Jet(degree))];
        State = [.. Enumerable.Range(0, field.Dimension).Select(_ => new Jet(degree))];
    }

    /// <summary>The scaled state, to be filled in before <see cref="Evaluate"/>.</summary>
    public Jet[] State { get; }

    /// <summary>Fixes the free parameters, at the fractions with which a vector ends.</summary>
    public JetRates At(double[] unknowns)
    {
        double[] symbols = [.. unknowns[^field.FreeCount..], .. field.FixedValues];
        foreach (Tape.Step step in tape.Steps)
        {
            if (!varies[step.Slot])
            {
                values[step.Slot].SetConstant(step.Node.Op == Op.Symbol ? symbols[step.Sources[0] - field.Dimension] : ValueOf(step));
            }
        }
        return this;
    }

    /// <summary>The scaled rates. They are overwritten by the next call.</summary>
    public Jet[] Evaluate()
    {
        field.Budget.Spend(tape.Size * (5.0 * State[0].Degree * State[0].Degree));
        foreach (Tape.Step step in tape.Steps)
        {
            if (varies[step.Slot])
            {
                Apply(step, values[step.Slot]);
            }
        }
        return Array.ConvertAll(tape.Outputs, k => values[k]);
    }

    /// <summary>
    /// The Taylor coefficients of a function of x, for a power with exponent c. Each is kept distinct, since a tape merges equal outputs.
    /// </summary>
    private static Tape TaylorCoefficients(Op op)
    {
        Expr term = op == Op.Power ? Expr.Make(op, Expr.Symbol("x"), Expr.Symbol("c")) : Expr.Make(op, Expr.Symbol("x"));
        var terms = new Expr[Jet.HighestDegree + 1];
        for (int order = 0; order < terms.Length; order++)
        {
            terms[order] = term + Expr.Symbol($"zero {order}");
            term = Graph.Derivative([term], "x")[0] / (order + 1);
        }
        return new Tape(terms, ["x", "c", .. terms.Select((_, order) => $"zero {order}")]);
    }

    private double ValueOf(Tape.Step step)
    {
        Span<double> operands = stackalloc double[step.Sources.Length];
        for (int i = 0; i < operands.Length; i++)
        {
            operands[i] = values[step.Sources[i]].Value;
        }
        return Operations.Apply(step.Node, operands);
    }

    private void Apply(Tape.Step step, Jet result)
    {
        Op op = step.Node.Op;
        if (op == Op.Symbol)
        {
            result.Set(1, State[step.Sources[0]]);
            return;
        }
        (Jet x, Jet y) = (values[step.Sources[0]], values[step.Sources[^1]]);
        bool xVaries = varies[step.Sources[0]];
        bool yVaries = varies[step.Sources[^1]];
        _ = op switch
        {
            Op.Lookup => result.SetConstant(ValueOf(step)),
            Op.Add => result.Set(1, x).Add(1, y),
            Op.Subtract => result.Set(1, x).Add(-1, y),
            Op.Negate => result.Set(-1, x),
            Op.Multiply when !xVaries => result.Set(x.Value, y),
            Op.Multiply when !yVaries => result.Set(y.Value, x),
            Op.Multiply => result.SetProduct(x, y),
            Op.Divide when !yVaries => result.Set(1 / y.Value, x),
            Op.Divide => result.SetProduct(Through(scratch[0], y, Op.Power, -1), x),
            Op.Power when y.IsConstant => Through(result, x, Op.Power, y.Value),
            Op.Power => Through(result, scratch[1].SetProduct(Through(scratch[0], x, Op.Log), y), Op.Exp),
            Op.Atan2 => Angle(result, x, y),
            Op.IfLess or Op.IfEqual =>
                result.Set(1, values[step.Sources[(int)Operations.Apply(op, [x.Value, values[step.Sources[1]].Value, 2, 3])]]),
            _ => Through(result, x, op),
        };
        if (!double.IsFinite(result.Value))
        {
            // What overflows here ends in a gate that is flat.
            result.SetConstant(ValueOf(step));
        }
    }

    /// <summary>The angle is measured from the direction of the constant terms, where it is smooth.</summary>
    private Jet Angle(Jet result, Jet y, Jet x)
    {
        Jet reciprocal = Through(result, scratch[0].Set(x.Value, x).Add(y.Value, y), Op.Power, -1);
        Jet tangent = scratch[1].SetProduct(scratch[0].Set(x.Value, y).Add(-y.Value, x), reciprocal);
        Through(result, tangent, Op.Atan)[0, 0] += Math.Atan2(y.Value, x.Value);
        return result;
    }

    /// <summary>A function's Taylor coefficients at a point. The two commonest follow a recurrence.</summary>
    private double[] Coefficients(Op op, double x, double exponent)
    {
        if (op == Op.Exp || (op == Op.Power && Math.Abs(x) > NearZero))
        {
            recurrent[0] = op == Op.Exp ? Math.Exp(x) : exponent == -1 ? 1 / x : Math.Pow(x, exponent);
            for (int order = 1; order < recurrent.Length; order++)
            {
                recurrent[order] = recurrent[order - 1] / order * (op == Op.Exp ? 1 : (exponent - order + 1) / x);
            }
            return recurrent;
        }
        Span<double> symbols = stackalloc double[Jet.HighestDegree + 3];
        (symbols[0], symbols[1]) = (x, exponent);
        return seriesValues[op] = Series.GetOrAdd(op, TaylorCoefficients).Run(symbols, seriesValues.GetValueOrDefault(op));
    }

    /// <summary>A function of a jet, by Horner's rule on its Taylor series.</summary>
    private Jet Through(Jet result, Jet argument, Op op, double exponent = 0)
    {
        double[] coefficients = Coefficients(op, argument.Value, exponent);
        // The derivatives of a whole power end, even at 0 where their formula is 0 times infinity.
        bool isPolynomial = op == Op.Power && exponent >= 0 && double.IsInteger(exponent);
        int highest = argument.IsConstant ? 0 : isPolynomial ? (int)Math.Min(exponent, result.Degree) : result.Degree;
        Jet offset = scratch[2].SetConstant(-argument.Value).Add(1, argument);
        result.SetConstant(coefficients[highest]);
        for (int order = highest - 1; order >= 0; order--)
        {
            scratch[3].SetProduct(offset, result);
            result.SetConstant(coefficients[order]).Add(1, scratch[3]);
        }
        return result;
    }
}
