namespace Pacemaker.Continuation;

/// <summary>A curve of branch points of equilibria.</summary>
internal sealed class BranchPointCurve(KnownPoints known) : LabelledCurve(Bifurcation.BP, longestStep: 0.04, known)
{
    public static readonly BranchEnd Parted = BranchEnd.Stalled("the two branches no longer cross beyond it");

    /// <summary>The unfolding parameter is zero to within this wherever the branches really cross.</summary>
    private const double NoGap = 1e-9;

    /// <summary>The start of the curve through a branch point (state and parameters) found on a slice with this normal.</summary>
    public static CurvePoint? Near(ScaledField field, double[] point, double[] normal)
    {
        double[] u = BranchPoints.Unfolded(field, point);
        double[] direction = [.. new double[u.Length - 2], .. normal[^2..]];
        return new CrossingSystem(field, u, [normal[^1], -normal[^2]]).Correct(u, direction, Arc.Precision);
    }

    public override List<Cut>? CutsWithin(Arc arc) => Math.Abs(arc.End.U[2 * arc.End.Field.Dimension]) > NoGap
        ? [new Cut(arc.Start, Parted, EndsCurve: true)]
        : [];
}

/// <summary>
/// A branch point in two free parameters, as a symmetry or an invariant axis sustains one. The equilibrium equations are singular there,
/// so they are unfolded as in <see cref="BranchPoints.Linearise"/>.
/// </summary>
internal sealed class CrossingSystem(ScaledField field, double[] u, double[] across) : DefiningSystem(field, Metric(field.Dimension, u))
{
    /// <summary>What psi and b count for in a step, beside the states and the parameters.</summary>
    private const double AuxiliaryWeight = 0.01;

    public override double[] Signature(double[] point) => [.. point[..Field.Dimension], .. point[^2..]];

    public override DefiningSystem Rechart(double[][] vectors)
    {
        double[] normal = [vectors[1][^1], -vectors[1][^2]];
        return new CrossingSystem(Field, vectors[0], normal.Normalised());
    }

    public override bool Solve(double[] point, double[] row, double[] correction, double[] tangent)
    {
        int size = point.Length;
        DenseLu lu = Field.Lu(size);
        double[] sides = [.. BranchPoints.Linearise(Field, point, across, lu).Side, .. Vectors.Axis(size, ^1)];
        row.CopyTo(lu.Matrix, (size - 1) * size);
        bool solved = lu.FactorAndSolve(sides);
        sides[..size].CopyTo(correction, 0);
        sides[size..].CopyTo(tangent, 0);
        return solved;
    }

    private static double[] Metric(int n, double[] u) =>
        [.. u.Select((value, k) => k >= n && k <= 2 * n ? AuxiliaryWeight : WeightAt(value))];
}
