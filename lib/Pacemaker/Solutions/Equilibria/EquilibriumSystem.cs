using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>f(x, p) = 0, in the unknowns (x, p). With two free parameters, a subclass adds the condition for a bifurcation.</summary>
internal class EquilibriumSystem(ScaledField field, double[] u) : DefiningSystem(field, Array.ConvertAll(u, WeightAt))
{
    /// <summary>Central differences of the exact Jacobian are most accurate at about the cube root of the rounding error.</summary>
    protected const double DifferenceStep = 1e-5;

    public override bool Solve(double[] u, double[] row, double[] correction, double[] tangent)
    {
        Span<double> sides = stackalloc double[2 * u.Length];
        sides[^1] = 1;
        bool solved = Linearise(u, row, sides).FactorAndSolve(sides);
        sides[..u.Length].CopyTo(correction);
        sides[u.Length..].CopyTo(tangent);
        return solved;
    }

    public override DefiningSystem Rechart(double[][] vectors) => new EquilibriumSystem(Field, vectors[0]);

    public override double[] Signature(double[] u) => Field.OnCircles(u);

    public override Complex[] Spectrum(double[] u) => Field.EigenvaluesAt(u);

    /// <summary>
    /// The determinant of the Jacobian bordered by a row. With the tangent as that row it changes sign where two branches cross,
    /// and with the parameter's axis it is that of f_x, which changes sign at a fold too.
    /// </summary>
    public (int Sign, double Log) BorderedDeterminant(double[] u, double[] row)
    {
        DenseLu lu = Linearise(u, row, stackalloc double[u.Length]);
        return lu.FactorAndSolve([]) ? lu.LogDeterminant : (0, double.NegativeInfinity);
    }

    /// <summary>The further equation's value and gradient.</summary>
    protected virtual (double Value, double[] Gradient) Condition(double[] u) => throw new NotSupportedException();

    /// <summary>
    /// The gradient of w f_x v in all the unknowns. Second derivatives are symmetric, so it takes one difference of the Jacobian,
    /// along v, and not one for each unknown.
    /// </summary>
    public double[] GradientOfForm(double[] u, double[] w, double[] v)
    {
        double[] gradient = new double[u.Length];
        if (Length([.. v, .. new double[Field.FreeCount]]) is not (> 0 and double length))
        {
            return gradient;
        }
        double step = DifferenceStep / length;
        foreach (int side in (ReadOnlySpan<int>)[1, -1])
        {
            Field.Evaluate(u.Plus(side * step, v));
            for (int i = 0; i < w.Length; i++)
            {
                for (int j = 0; j < u.Length; j++)
                {
                    gradient[j] += side * w[i] * Field.Slope(i, j);
                }
            }
        }
        return gradient.Times(0.5 / step);
    }

    private DenseLu Linearise(double[] u, double[] row, Span<double> sides)
    {
        int n = Field.Dimension, size = u.Length;
        DenseLu lu = Field.Lu(size);
        if (size == n + 2)
        {
            (double value, double[] gradient) = Condition(u);
            sides[n] = -value;
            gradient.CopyTo(lu.Matrix, n * size);
        }
        Field.Budget.Spend(DenseLu.Cost(size));
        Field.Evaluate(u);
        for (int i = 0; i < n; i++)
        {
            sides[i] = -Field.Rate(i);
        }
        Field.CopySlopes(lu.Matrix, size);
        row.CopyTo(lu.Matrix, (size - 1) * size);
        return lu;
    }
}
