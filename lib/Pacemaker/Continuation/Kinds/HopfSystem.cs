using System.Numerics;

namespace Pacemaker;

/// <summary>An equilibrium with two eigenvalues whose sum is zero. Their product is omega squared, and changes sign at a Bogdanov-Takens point.</summary>
/// <param name="field">The equations.</param>
/// <param name="u">The chart's own point.</param>
/// <param name="product">The product there, which tells the pair from the other eigenvalues.</param>
internal sealed class HopfSystem(ScaledField field, double[] u, double product) : EquilibriumSystem(field, u)
{
    public override DefiningSystem Rechart(double[][] vectors) => new HopfSystem(Field, vectors[0], Pair(vectors[0]).Product);

    /// <summary>The pair's sum and product, and the sign of the product of the other eigenvalues.</summary>
    public (double Sum, double Product, double OthersSign) Pair(double[] point)
    {
        Complex[] values = Eigen.Values(Field.JacobianAt(point));
        Complex expected = Complex.Sqrt(-product);
        int first = Nearest(values, expected, except: -1), second = Nearest(values, -expected, except: first);
        int negative = values.Where((value, k) => k != first && k != second && value.Real < 0).Count();
        return ((values[first] + values[second]).Real, (values[first] * values[second]).Real, negative % 2 == 0 ? 1 : -1);
    }

    /// <summary>A multiple of the first Lyapunov coefficient that keeps its sign where that has a pole, as another eigenvalue passes through zero.</summary>
    public double CriticalityTest(double[] point)
    {
        (_, double square, double sign) = Pair(point);
        return square > 0 && LocalPoints.Lyapunov(Field, point, Math.Sqrt(square)).Scaled is var l1 && Math.Abs(l1) > 1e-12 ? sign * l1 * square : 0;
    }

    protected override double Condition(double[] point)
    {
        if (Field.Dimension > 2)
        {
            return Pair(point).Sum;
        }
        Field.Evaluate(point);
        return Field.Slope(0, 0) + Field.Slope(1, 1);
    }

    private static int Nearest(Complex[] values, Complex target, int except) =>
        Enumerable.Range(0, values.Length).Where(k => k != except).MinBy(k => (values[k] - target).Magnitude);
}
