namespace Pacemaker;

/// <summary>f(x, p) = 0, in the unknowns (x, p). With two free parameters, a subclass adds the condition for a bifurcation.</summary>
internal class EquilibriumSystem : DefiningSystem
{
    private const double DifferenceStep = 1e-5;

    private readonly DenseLu lu;
    private readonly double[] sides;

    public EquilibriumSystem(ScaledField field, double[] u) : base(field, Array.ConvertAll(u, WeightAt)) =>
        (lu, sides) = (new DenseLu(u.Length), new double[2 * u.Length]);

    public override bool Solve(double[] u, double[] row, double[] correction, double[] tangent)
    {
        int size = u.Length;
        Linearise(u, row);
        sides[^1] = 1;
        bool solved = lu.FactorAndSolve(sides);
        sides.AsSpan(0, size).CopyTo(correction);
        sides.AsSpan(size).CopyTo(tangent);
        return solved;
    }

    public override DefiningSystem Rechart(double[][] vectors) => new EquilibriumSystem(Field, vectors[0]);

    public override double[] Signature(double[] u) => Field.OnCircles(u);

    /// <summary>The determinant of the Jacobian bordered by the tangent. It changes sign where two branches cross.</summary>
    public double BranchTest(CurvePoint point)
    {
        Linearise(point.U, point.Tangent);
        return lu.FactorAndSolve([]) ? lu.Determinant : 0;
    }

    /// <summary>The further equation. Its gradient is taken by differences, which affects only the rate of convergence.</summary>
    protected virtual double Condition(double[] u) => 0;

    private void Linearise(double[] u, double[] row)
    {
        int n = Field.Dimension, size = u.Length;
        Array.Clear(sides);
        Field.Evaluate(u);
        for (int i = 0; i < n; i++)
        {
            sides[i] = -Field.Rate(i);
            for (int j = 0; j < size; j++)
            {
                lu[i, j] = Field.Slope(i, j);
            }
        }
        if (size == n + 2)
        {
            sides[n] = -Condition(u);
            for (int j = 0; j < size; j++)
            {
                double value = u[j], step = DifferenceStep * Math.Max(1, Math.Abs(value));
                u[j] = value + step;
                double above = Condition(u);
                u[j] = value - step;
                lu[n, j] = (above - Condition(u)) / (2 * step);
                u[j] = value;
            }
        }
        row.CopyTo(lu.Matrix, (size - 1) * size);
    }
}
