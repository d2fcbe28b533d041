namespace Pacemaker.Models;

/// <summary>
/// The value of an expression where doubles give infinity times zero, as in the slope of a gate whose exponential overflows,
/// or of x*sqrt(x^2+y^2) at the origin. It is worked out in <see cref="WideNumber"/>s, with an infinitesimal for each input or difference
/// that is zero.
/// </summary>
internal sealed class LimitingValue(Expr expression, IReadOnlyList<string> inputs, IReadOnlyList<string> parameters)
{
    // The binary order of the first infinitesimal. Its hundredth root still rounds to zero.
    private const double Order = -(1 << 17);

    // On the second path each infinitesimal is this power of the one before, for as long as the exponent keeps its precision.
    private const double OrderRatio = 5;
    private const int MostOrders = 8;

    private const double Agreement = 1e-8;

    private readonly Tape tape = new([expression], [.. inputs, .. parameters]);
    private readonly HashSet<Expr> varying = [.. Graph.Using([expression], inputs)];

    /// <summary>The limit at these inputs and parameters, or NaN if two paths to the point disagree.</summary>
    public double At(ReadOnlySpan<WideNumber> symbols)
    {
        (double first, int zeros) = Along(symbols, _ => new WideNumber(1, Order));
        if (zeros == 0 || !double.IsFinite(first))
        {
            return first;
        }
        (double second, _) = Along(symbols, k => new WideNumber(1.5, Order * Math.Pow(OrderRatio, Math.Min(k, MostOrders))));
        return Math.Abs(first - second) <= Agreement * Math.Abs(first) ? first : double.NaN;
    }

    private (double Value, int Zeros) Along(ReadOnlySpan<WideNumber> symbols, Func<int, WideNumber> infinitesimal)
    {
        int zeros = 0;
        WideNumber Apply(Expr node, ReadOnlySpan<WideNumber> x)
        {
            WideNumber result = node.Op switch { Op.Constant => node.Value, Op.Symbol => x[0], _ => WideNumber.Apply(node, x) };
            // A zero parameter or a switch that is off stays zero nearby, and so do their sums.
            bool cancels = node.Op is Op.Add or Op.Subtract or Op.Log && !x[0].IsZero;
            bool passesThroughZero = result.IsZero && (node.Op == Op.Symbol || cancels);
            return passesThroughZero && varying.Contains(node) ? infinitesimal(zeros++) : result;
        }
        return (tape.Run(symbols, Apply)[0].Value, zeros);
    }
}
