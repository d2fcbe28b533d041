namespace Pacemaker.Solutions;

/// <summary>Points where two branches of equilibria cross.</summary>
internal static class BranchPoints
{
    /// <summary>Newton's method converges slowly beside a pitchfork.</summary>
    private const int MostIterations = 30;

    /// <summary>The last correction, and the size of b beside the second derivatives at which the branches do cross.</summary>
    private const double Converged = 1e-10, NoGap = 1e-11;

    /// <summary>A pitchfork's side branch turns exactly at the crossing, and that is no fold. So a smaller slope is zero.</summary>
    private const double Upright = 1e-6;

    /// <summary>
    /// The crossing within an arc, with that arc's tangent, and the other branch's direction. Null where the branches only come close.
    /// </summary>
    public static (CurvePoint Point, double[] Other)? Refine(Arc arc, double fraction)
    {
        (DefiningSystem chart, ScaledField field, int n) = (arc.End.System, arc.End.Field, arc.End.Field.Dimension);
        double[] point = Unfolded(field, arc.Interpolate(fraction).U);
        DenseLu lu = field.Lu(point.Length);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            (double[] step, double[][] hessian) = Linearise(field, point, across: [1], lu);
            if (!lu.FactorAndSolve(step))
            {
                return null;
            }
            point.AddScaled(1, step);
            if (chart.Length([.. step[..n], step[^1]]) is < Converged and double correction)
            {
                const double WithinStep = 1.1;
                double[] u = [.. point[..n], point[^1]], psi = point[n..^2];
                bool isCrossing = Math.Abs(point[2 * n]) <= NoGap * hessian.Max(row => Vectors.Norm(row))
                    && chart.Length(u.Plus(-1, arc.Start.U)) < WithinStep * arc.Length + Arc.Precision;
                return isCrossing && Directions(field, u, psi, arc.Start.Tangent, hessian) is [{ } own, { } other]
                    ? (new CurvePoint(chart, u, own.Times(1 / chart.Length(own)), iteration, correction), other)
                    : null;
            }
        }
        return null;
    }

    /// <summary>The unknowns of Moore's system, which are x, psi, b and the parameters, from an equilibrium near a crossing.</summary>
    public static double[] Unfolded(ScaledField field, double[] u) =>
        [.. u[..field.Dimension], .. Eigen.RealVector(Eigen.Transposed(field.JacobianAt(u)), 0), 0, .. u[field.Dimension..]];

    /// <summary>
    /// Moore's system (1980) is regular at a crossing, where b = 0. With q a direction in the parameters, it is
    /// f + b psi = 0, psi f_x = 0, psi f_q = 0, |psi| = 1. This writes the matrix of a Newton step, and gives its right-hand side
    /// and the Hessian of psi f.
    /// </summary>
    public static (double[] Side, double[][] Hessian) Linearise(ScaledField field, double[] point, double[] across, DenseLu lu)
    {
        int n = field.Dimension, b = 2 * n;
        double[] u = [.. point[..n], .. point[(b + 1)..]], psi = point[n..b], side = new double[point.Length];
        var equilibria = new EquilibriumSystem(field, u);
        double[][] hessian = [.. u.Select((_, j) => equilibria.GradientOfForm(u, psi, Vectors.Axis(u.Length, j)))];
        int Column(int j) => j < n ? j : j + n + 1;
        Array.Clear(lu.Matrix);
        field.Budget.Spend(DenseLu.Cost(point.Length));
        field.Evaluate(u);
        for (int j = 0; j < u.Length; j++)
        {
            (int row, double weight) = j < n ? (n + j, 1) : (b, across[j - n]);
            for (int i = 0; i < n; i++)
            {
                lu[i, Column(j)] = field.Slope(i, j);
                lu[row, n + i] += weight * field.Slope(i, j);
                side[row] -= weight * psi[i] * field.Slope(i, j);
            }
            for (int k = 0; k < u.Length; k++)
            {
                lu[row, Column(k)] += weight * hessian[j][k];
            }
        }
        for (int i = 0; i < n; i++)
        {
            side[i] = -field.Rate(i) - point[b] * psi[i];
            lu[i, n + i] = point[b];
            lu[i, b] = lu[b + 1, n + i] = psi[i];
        }
        side[b + 1] = (1 - Vectors.Dot(psi, psi)) / 2;
        return (side, hessian);
    }

    /// <summary>The two null directions of [f_x f_p] on which the Hessian vanishes, the one nearer the tangent first.</summary>
    private static double[][] Directions(ScaledField field, double[] u, double[] psi, double[] tangent, double[][] hessian)
    {
        int n = field.Dimension;
        var lu = new DenseLu(n + 2);
        field.Evaluate(u);
        for (int k = 0; k < n * (n + 2); k++)
        {
            lu.Matrix[k] = k % (n + 2) <= n ? field.Slope(k / (n + 2), k % (n + 2)) : psi[k / (n + 2)];
        }
        tangent.CopyTo(lu.Matrix, n * (n + 2));
        Vectors.Generic(n + 1).CopyTo(lu.Matrix, (n + 1) * (n + 2));
        double[] basis = [.. Vectors.Axis(n + 2, n), .. Vectors.Axis(n + 2, n + 1)];
        lu.FactorAndSolve(basis);
        double[] across = basis[(n + 2)..^1].Normalised();
        double[] along = basis[..(n + 1)].Plus(-Vectors.Dot(across, basis), across).Normalised();
        double Form(double[] a, double[] b) => hessian.Select((row, j) => a[j] * Vectors.Dot(row, b)).Sum();
        double first = Form(along, along), mixed = Form(along, across), second = Form(across, across);
        double root = -mixed - Math.CopySign(Math.Sqrt(mixed * mixed - first * second), mixed);
        double[] Direction(double a, double b)
        {
            double[] direction = along.Times(a).AddScaled(b, across).Normalised().Times(Math.CopySign(1, a));
            direction[n] = Math.Abs(direction[n]) < Upright ? 0 : direction[n];
            return direction;
        }
        double[][] directions = Math.Abs(root) > 0 ? [Direction(second, root), Direction(root, first)] : [];
        return [.. directions.OrderByDescending(direction => Vectors.Dot(direction, along))];
    }
}
