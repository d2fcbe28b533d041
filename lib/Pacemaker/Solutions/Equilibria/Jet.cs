using System.Collections.Concurrent;
using System.Numerics;

namespace Pacemaker;

/// <summary>
/// A polynomial in two variables, cut off at a total degree, with complex coefficients and a real constant term.
/// Passing jets through a model's equations gives its exact higher derivatives along chosen directions, at a cost that does not grow with their number.
/// </summary>
internal sealed class Jet(int degree)
{
    private const int HighestDegree = 5;
    private static readonly ConcurrentDictionary<Op, Tape[]> Derivatives = new();

    private readonly Complex[] terms = new Complex[(degree + 1) * (degree + 1)];
    private readonly int degree = degree;

    private double Value => terms[0].Real;

    private bool IsConstant => !terms.AsSpan(1).ContainsAnyExcept(Complex.Zero);

    /// <summary>The coefficient of the first variable to the power a times the second to the power b.</summary>
    public ref Complex this[int a, int b] => ref terms[a * (degree + 1) + b];

    public static Jet Constant(double value, int degree) => new(degree) { [0, 0] = value };

    /// <summary>The rates of a model whose state is given as jets.</summary>
    public static Jet[] Rates(Model model, Jet[] state) => Graph.Fold<Jet>(model.Equations.Rates, (node, x) => node.Op switch
    {
        Op.Constant => Constant(node.Value, state[0].degree),
        Op.Symbol => model.Variables.IndexOfName(node.Name) is >= 0 and int i ? state[i] : Constant(model[node.Name], state[0].degree),
        // What overflows here ends in a gate that is flat.
        _ when Operations.Apply(node, Array.ConvertAll(x, jet => jet.Value)) is var value && (double.IsInfinity(value) || node.Op == Op.Lookup)
            => Constant(value, x[0].degree),
        Op.Add => x[0].Plus(1, x[1]),
        Op.Subtract => x[0].Plus(-1, x[1]),
        Op.Negate => new Jet(x[0].degree).Plus(-1, x[0]),
        Op.Multiply => x[0].Times(x[1]),
        Op.Divide => x[0].Times(x[1].Through(Op.Power, -1)),
        Op.Power when x[1].IsConstant => x[0].Through(Op.Power, x[1].Value),
        Op.Power => x[0].Through(Op.Log).Times(x[1]).Through(Op.Exp),
        Op.Atan2 => Angle(x[0], x[1]),
        Op.IfLess or Op.IfEqual => x[(int)Operations.Apply(node.Op, [x[0].Value, x[1].Value, 2, 3])],
        _ => x[0].Through(node.Op),
    });

    private static Jet Angle(Jet y, Jet x)
    {
        Jet zero = new(x.degree), across = zero.Plus(x.Value, y).Plus(-y.Value, x), along = zero.Plus(x.Value, x).Plus(y.Value, y);
        return across.Times(along.Through(Op.Power, -1)).Through(Op.Atan).Plus(1, Constant(Math.Atan2(y.Value, x.Value), x.degree));
    }

    /// <summary>The Taylor coefficients of a function of x, for a power with exponent c.</summary>
    private static Tape[] TaylorCoefficients(Op op)
    {
        Expr term = op == Op.Power ? Expr.Make(op, Expr.Symbol("x"), Expr.Symbol("c")) : Expr.Make(op, Expr.Symbol("x"));
        var tapes = new Tape[HighestDegree + 1];
        for (int order = 0; order <= HighestDegree; order++)
        {
            tapes[order] = new Tape([term], ["x", "c"]);
            term = Graph.Derivative([term], "x")[0] / (order + 1);
        }
        return tapes;
    }

    private Jet Plus(double factor, Jet other)
    {
        var sum = new Jet(degree);
        for (int k = 0; k < terms.Length; k++)
        {
            sum.terms[k] = terms[k] + factor * other.terms[k];
        }
        return sum;
    }

    private Jet Times(Jet other)
    {
        var product = new Jet(degree);
        for (int a = 0; a <= degree; a++)
        {
            for (int b = 0; a + b <= degree; b++)
            {
                Complex factor = this[a, b];
                for (int c = 0; a + b + c <= degree && factor != Complex.Zero; c++)
                {
                    for (int d = 0; a + b + c + d <= degree; d++)
                    {
                        product[a + c, b + d] += factor * other[c, d];
                    }
                }
            }
        }
        return product;
    }

    private Jet Through(Op op, double exponent = 0)
    {
        Tape[] coefficients = Derivatives.GetOrAdd(op, TaylorCoefficients);
        Jet offset = Plus(-1, Constant(Value, degree)), result = new(degree);
        // The derivatives of a whole power end, even at 0 where their formula is 0 times infinity.
        int highest = IsConstant ? 0 : op == Op.Power && exponent >= 0 && double.IsInteger(exponent) ? (int)Math.Min(exponent, degree) : degree;
        for (int order = highest; order >= 0; order--)
        {
            result = result.Times(offset);
            result[0, 0] += coefficients[order].Run([Value, exponent])[0];
        }
        return result;
    }
}
