namespace Pacemaker.Continuation;

/// <summary>A curve of folds of equilibria.</summary>
internal sealed class FoldCurve(KnownPoints known) : LabelledCurve(Bifurcation.SN, longestStep: 0.04, known)
{
    public static CurvePoint? Near(ScaledField field, double[] u, double[] direction)
    {
        double[] jacobian = field.JacobianAt(u);
        var system = new FoldSystem(field, u, Eigen.RealVector(jacobian, 0), Eigen.RealVector(Eigen.Transposed(jacobian), 0));
        return system.Correct([.. u], direction, Arc.Precision);
    }
}

/// <summary>
/// The minimally augmented system for a fold (Govaerts 2000): f = 0 and g = 0, where
/// <code>
/// | f_x  w0 | | v |   | 0 |
/// | v0'   0 | | g | = | 1 |
/// </code>
/// and v0, w0 are the null vectors of the chart's own point, which keep that matrix regular.
/// </summary>
internal sealed class FoldSystem(ScaledField field, double[] u, double[] right, double[] left) : EquilibriumSystem(field, u)
{
    public override DefiningSystem Rechart(double[][] vectors)
    {
        (double[] v, double[] w) = NullVectors(vectors[0]);
        return new FoldSystem(Field, vectors[0], v, w);
    }

    /// <summary>The right and left null vectors, of unit length. Their signs carry on along the curve.</summary>
    public (double[] Right, double[] Left) NullVectors(double[] point) =>
        (SolveBordered(point, transposed: false)[..^1].Normalised(), SolveBordered(point, transposed: true)[..^1].Normalised());

    /// <summary>w f_xx v v, which is the fold's quadratic coefficient but for a factor.</summary>
    public double Curvature(double[] point)
    {
        (double[] v, double[] w) = NullVectors(point);
        return Vectors.Dot(v, GradientOfForm(point, w, v));
    }

    protected override (double Value, double[] Gradient) Condition(double[] point)
    {
        double[] v = SolveBordered(point, transposed: false), w = SolveBordered(point, transposed: true);
        return (v[^1], GradientOfForm(point, w[..^1], v[..^1]).Times(-1));
    }

    private double[] SolveBordered(double[] point, bool transposed)
    {
        int n = Field.Dimension;
        DenseLu bordered = Field.Lu(n + 1);
        Field.Budget.Spend(DenseLu.Cost(n + 1));
        Field.Evaluate(point);
        for (int i = 0; i < n; i++)
        {
            bordered[i, n] = transposed ? right[i] : left[i];
            bordered[n, i] = transposed ? left[i] : right[i];
            for (int j = 0; j < n; j++)
            {
                bordered[i, j] = transposed ? Field.Slope(j, i) : Field.Slope(i, j);
            }
        }
        bordered[n, n] = 0;
        double[] solution = Vectors.Axis(n + 1, n);
        bordered.FactorAndSolve(solution);
        return solution;
    }
}
