using System.Numerics;

namespace Pacemaker.Continuation;

/// <summary>Two eigenvalues whose sum is zero on a curve of Hopf points, and the others.</summary>
internal sealed record CriticalPair(Complex First, Complex Second, Complex[] Others)
{
    public double Sum => (First + Second).Real;

    /// <summary>Omega squared. It changes sign at a Bogdanov-Takens point.</summary>
    public double Product => (First * Second).Real;

    public double Omega => Math.Sqrt(Product);
}

/// <summary>An equilibrium with two eigenvalues whose sum is zero.</summary>
/// <param name="field">The equations.</param>
/// <param name="u">The chart's own point.</param>
/// <param name="product">The pair's product there, which tells it from the other eigenvalues.</param>
internal sealed class HopfSystem(ScaledField field, double[] u, double product) : EquilibriumSystem(field, u)
{
    /// <summary>
    /// Left and right unit eigenvectors with a smaller product than this belong to a nearly double eigenvalue, and are inaccurate.
    /// </summary>
    private const double Defective = 1e-4;

    public static CriticalPair PairAt(CurvePoint point) => ((HopfSystem)point.System).Pair(point.Spectrum);

    public override DefiningSystem Rechart(double[][] vectors) => new HopfSystem(Field, vectors[0], Pair(Spectrum(vectors[0])).Product);

    /// <summary>
    /// The pair's sum. An eigenvalue changes by w f_x' v / w v, where w and v are its eigenvectors, so the cost is cubic in the size.
    /// </summary>
    protected override (double Value, double[] Gradient) Condition(double[] point)
    {
        if (Field.Dimension == 2)
        {
            double[] gradient = GradientOfForm(point, [1, 0], [1, 0]).AddScaled(1, GradientOfForm(point, [0, 1], [0, 1]));
            Field.Evaluate(point);
            return (Field.Slope(0, 0) + Field.Slope(1, 1), gradient);
        }
        CriticalPair pair = Pair(Spectrum(point));
        double[]? first = GradientOfRealPart(point, pair.First);
        double[]? second = pair.First.Imaginary != 0 ? first : GradientOfRealPart(point, pair.Second);
        return (pair.Sum, first is not null && second is not null ? first.Plus(1, second) : GradientByDifferences(point));
    }

    private CriticalPair Pair(Complex[] values)
    {
        int Nearest(Complex target, int except) =>
            Enumerable.Range(0, values.Length).Where(k => k != except).MinBy(k => (values[k] - target).Magnitude);
        Complex expected = Complex.Sqrt(-product);
        int first = Nearest(expected, except: -1), second = Nearest(-expected, except: first);
        return new CriticalPair(values[first], values[second], [.. values.Where((_, k) => k != first && k != second)]);
    }

    private double[]? GradientOfRealPart(double[] point, Complex eigenvalue)
    {
        double[] jacobian = Field.JacobianAt(point);
        Field.Budget.Spend(2 * DenseLu.Cost(2 * Field.Dimension));
        Complex[] v = Eigen.Vector(jacobian, eigenvalue), w = Eigen.Vector(Eigen.Transposed(jacobian), eigenvalue);
        Complex overlap = Vectors.Dot(w, v);
        if (!(overlap.Magnitude > Defective))
        {
            return null;
        }
        w = Array.ConvertAll(w, x => x / overlap);
        return GradientOfForm(point, w.Real(), v.Real()).AddScaled(-1, GradientOfForm(point, w.Imaginary(), v.Imaginary()));
    }

    /// <summary>Beside a Bogdanov-Takens point only the sum of the pair is smooth.</summary>
    private double[] GradientByDifferences(double[] point) => [.. point.Select((value, j) =>
    {
        double[] step = Vectors.Axis(point.Length, j).Times(DifferenceStep * Math.Max(1, Math.Abs(value)));
        return (Pair(Spectrum(point.Plus(1, step))).Sum - Pair(Spectrum(point.Plus(-1, step))).Sum) / (2 * step[j]);
    })];
}
