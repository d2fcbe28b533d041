namespace Pacemaker.Models;

/// <summary>
/// Gives quotients such as x/(1 - exp(-x)) their limit at 0/0. A factor g(u) that vanishes with u, and faces a
/// multiple of u across the fraction bar, becomes g(u)/u, which is summed as a series near u = 0.
/// The series is an ordinary expression, so its derivatives have their limits too.
/// </summary>
internal static class RemovableSingularities
{
    // Within this radius, so many terms are right to rounding. Beyond it the plain quotient loses under a digit.
    private const double SeriesRadius = 0.25;
    private const int SeriesTerms = 13;

    // A longer product is not taken apart further, since its factors are compared in pairs.
    private const int MostFactors = 24;

    // Numbers that agree this closely, as those of 0.1*x+4 and (x+40)/10 do, differ by rounding alone.
    private const double Rounding = 1e-13;

    private readonly record struct Factor(Expr Base, bool Divides);

    public static Expr[] Remove(IReadOnlyList<Expr> roots, IReadOnlyList<string> varying) =>
        Graph.Fold<Expr>(roots, (original, operands) =>
        {
            Expr node = original.With(operands);
            return node.Op is Op.Multiply or Op.Divide ? Cancel(node, varying) ?? node : node;
        });

    private static Expr? Cancel(Expr product, IReadOnlyList<string> varying)
    {
        List<Factor> factors = Factors(product);
        for (int i = 0; i < factors.Count; i++)
        {
            if (Vanishing(factors[i].Base) is not (Expr u, Func<int, double> coefficient))
            {
                continue;
            }
            for (int j = 0; j < factors.Count; j++)
            {
                if (factors[j].Divides != factors[i].Divides && Ratio(factors[j].Base, u, varying) is { } ratio)
                {
                    IEnumerable<int> powers = Enumerable.Range(0, SeriesTerms).Reverse();
                    Expr series = powers.Aggregate(Expr.Zero, (sum, power) => sum * u + coefficient(power));
                    Expr isNear = Expr.IfLess(Expr.Abs(u), SeriesRadius, 1, 0);
                    factors[i] = factors[i] with { Base = Expr.If(isNear, series, factors[i].Base / u) };
                    factors[j] = factors[j] with { Base = ratio };
                    return factors.Aggregate(Expr.One, (result, factor) => factor.Divides ? result / factor.Base : result * factor.Base);
                }
            }
        }
        return null;
    }

    private static List<Factor> Factors(Expr product)
    {
        List<Factor> factors = [new(product, false)];
        for (int i = 0; i < factors.Count && factors.Count < MostFactors;)
        {
            (Expr node, bool divides) = factors[i];
            if (node.Op is Op.Multiply or Op.Divide or Op.Negate)
            {
                factors[i] = new Factor(node[0], divides);
                factors.Add(new Factor(node.Op == Op.Negate ? -1 : node[1], divides ^ (node.Op == Op.Divide)));
            }
            else
            {
                i++;
            }
        }
        return factors;
    }

    /// <summary>For a factor g(u) with g(0) = 0: u, and the Taylor coefficients of g(u)/u.</summary>
    private static (Expr, Func<int, double>)? Vanishing(Expr g) => g.Op switch
    {
        Op.Subtract when g[0].Op == Op.Exp && g[1].Is(1) => (g[0][0], k => 1 / Factorial(k + 1)),
        Op.Add when g[1].Op == Op.Exp && g[0].Is(-1) => (g[1][0], k => 1 / Factorial(k + 1)),
        Op.Subtract when g[1].Op == Op.Exp && g[0].Is(1) => (g[1][0], k => -1 / Factorial(k + 1)),
        Op.Sinh => (g[0], k => (1 - k % 2) / Factorial(k + 1)),
        Op.Sin => (g[0], k => (1 - k % 2) * (1 - k % 4) / Factorial(k + 1)),
        _ => null,
    };

    private static double Factorial(int n) => n <= 1 ? 1 : n * Factorial(n - 1);

    /// <summary>f/u as an expression free of the state, if their terms show that there is one.</summary>
    private static Expr? Ratio(Expr f, Expr u, IReadOnlyList<string> varying)
    {
        if (f.Equals(u))
        {
            return Expr.One;
        }
        if (varying.FirstOrDefault(Graph.Symbols(u).Contains) is not { } symbol)
        {
            return null;
        }
        Expr[] slopes = Graph.Derivative([f, u], symbol);
        Expr ratio = slopes[0] / slopes[1];
        bool isConstant = !slopes[1].Is(0) && !Graph.Symbols(ratio).Overlaps(varying);
        return isConstant && Expansion.AreIdentical(f * slopes[1], u * slopes[0], Rounding) ? ratio : null;
    }
}
