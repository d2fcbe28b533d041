namespace Pacemaker.Continuation;

/// <summary>A curve of branch points of equilibria.</summary>
internal sealed class BranchPointCurve(KnownPoints known) : LabelledCurve(Bifurcation.BP, longestStep: 0.04, known)
{
    public static readonly BranchEnd Parted = BranchEnd.Stalled("the two branches no longer cross beyond it");

    /// <summary>The unfolding parameter is zero to within this wherever the branches really cross.</summary>
    private const double Crossing = 1e-9;

    /// <summary>The start of the curve through a branch point (state and parameters) found on a slice with this normal.</summary>
    public static CurvePoint? Near(ScaledField field, double[] point, double[] normal)
    {
        double[] u = [.. point[..^2], .. Eigen.RealVector(Eigen.Transposed(field.JacobianAt(point)), 0), 0, .. point[^2..]];
        double[] direction = [.. new double[u.Length - 2], .. normal[^2..]];
        return new CrossingSystem(field, u, [normal[^1], -normal[^2]]).Correct(u, direction, Arc.Precision);
    }

    public override List<Cut>? CutsWithin(Arc arc) => Math.Abs(arc.End.U[2 * arc.End.System.Field.Dimension]) > Crossing
        ? [new Cut(arc.Start, Parted, EndsCurve: true)]
        : [];
}

/// <summary>
/// A branch point in two free parameters, as a symmetry or an invariant axis sustains one. The equilibrium equations are singular there,
/// so they are unfolded as in <see cref="BranchPoints"/>:
/// f + b psi = 0, psi f_x = 0, psi f_q = 0, |psi| = 1, where q leads across the curve.
/// The unknowns are x, psi, b and the parameters.
/// </summary>
internal sealed class CrossingSystem(ScaledField field, double[] u, double[] across) : DefiningSystem(field, Metric(field.Dimension, u))
{
    private const double DifferenceStep = 1e-5;

    /// <summary>What psi and b count for in a step, beside the states and the parameters.</summary>
    private const double AuxiliaryWeight = 0.01;

    private readonly int n = field.Dimension;

    public override double[] Signature(double[] point) => [.. point[..n], .. point[^2..]];

    public override DefiningSystem Rechart(double[][] vectors)
    {
        double[] normal = [vectors[1][^1], -vectors[1][^2]];
        return new CrossingSystem(Field, vectors[0], normal.Normalised());
    }

    public override bool Solve(double[] point, double[] row, double[] correction, double[] tangent)
    {
        int size = point.Length;
        DenseLu lu = Field.Lu(size);
        Field.Budget.Spend(DenseLu.Cost(size) + 2.0 * size * DenseLu.Cost(n));
        for (int j = 0; j < size; j++)
        {
            double[] shift = Vectors.Axis(size, j).Times(DifferenceStep);
            double[] column = Residual(point.Plus(1, shift)).AddScaled(-1, Residual(point.Plus(-1, shift)));
            for (int i = 0; i < size; i++)
            {
                lu[i, j] = i < size - 1 ? column[i] / (2 * DifferenceStep) : row[j];
            }
        }
        double[] sides = [.. Residual(point).Times(-1), 0, .. Vectors.Axis(size, ^1)];
        bool solved = lu.FactorAndSolve(sides);
        sides[..size].CopyTo(correction, 0);
        sides[size..].CopyTo(tangent, 0);
        return solved;
    }

    private static double[] Metric(int n, double[] u) =>
        [.. u.Select((value, k) => k >= n && k <= 2 * n ? AuxiliaryWeight : WeightAt(value))];

    private double[] Residual(double[] point)
    {
        double[] psi = point[n..(2 * n)], rates = Field.RatesAt(Signature(point));
        double[] gradient = [.. Enumerable.Range(0, n + 2).Select(j => psi.Select((weight, i) => weight * Field.Slope(i, j)).Sum())];
        double slopeAcross = Vectors.Dot(across, gradient.AsSpan(n));
        return [.. rates.AddScaled(point[2 * n], psi), .. gradient[..n], slopeAcross, Vectors.Dot(psi, psi) - 1];
    }
}
