namespace Pacemaker;

/// <summary>An equilibrium whose Jacobian is singular. The Jacobian is bordered by the null vectors of the chart's own point, which keeps it regular.</summary>
internal sealed class FoldSystem(ScaledField field, double[] u, double[] right, double[] left) : EquilibriumSystem(field, u)
{
    private readonly DenseLu bordered = new(field.Dimension + 1);

    public static FoldSystem At(ScaledField field, double[] u) =>
        new(field, u, Eigen.RealVector(field.JacobianAt(u), 0), Eigen.RealVector(Eigen.Transposed(field.JacobianAt(u)), 0));

    public override DefiningSystem Rechart(double[][] vectors) =>
        new FoldSystem(Field, vectors[0], NullVector(vectors[0], false), NullVector(vectors[0], true));

    /// <summary>Functions that vanish at a Bogdanov-Takens point and at a cusp.</summary>
    public double[] Tests(double[] point)
    {
        const double Step = 1e-5;
        double[] v = NullVector(point, false), w = NullVector(point, true);
        double Slope(double shift) => Field.JacobianAt(point.Plus(shift, v)).Chunk(v.Length).Select((row, i) => w[i] * Vectors.Dot(row, v)).Sum();
        return [Vectors.Dot(w, v), (Slope(Step) - Slope(-Step)) / (2 * Step)];
    }

    protected override double Condition(double[] point) => Solve(point, transposed: false)[^1];

    private double[] NullVector(double[] point, bool transposed) => Solve(point, transposed)[..^1].Normalised();

    private double[] Solve(double[] point, bool transposed)
    {
        int n = Field.Dimension;
        Field.Evaluate(point);
        for (int i = 0; i < n; i++)
        {
            (bordered[i, n], bordered[n, i]) = transposed ? (right[i], left[i]) : (left[i], right[i]);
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
