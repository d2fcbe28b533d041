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
    /// It solves f + b psi = 0, psi [f_x f_p] = 0, |psi| = 1 (Moore 1980), which is regular at a crossing, where b = 0.
    /// With J = [f_x f_p] and H the Hessian of psi f, the matrix for (u, psi, b) has the rows [J, b I, psi], [H, J', 0] and [0, psi', 0].
    /// </summary>
    public static (CurvePoint Point, double[] Other)? Refine(Arc arc, double fraction)
    {
        ScaledField field = arc.End.System.Field;
        int n = field.Dimension;
        double[] u = arc.Interpolate(fraction).U, psi = LeftNullVector(field, u, arc.Start.Tangent);
        double gap = 0;
        var lu = new DenseLu(2 * n + 2);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double[][] hessian = Hessian(field, u, psi);
            double[] step = new double[2 * n + 2];
            Array.Clear(lu.Matrix);
            field.Evaluate(u);
            for (int i = 0; i < n; i++)
            {
                step[i] = -field.Rate(i) - gap * psi[i];
                lu[i, n + 1 + i] = gap;
                lu[i, 2 * n + 1] = lu[2 * n + 1, n + 1 + i] = psi[i];
                for (int j = 0; j <= n; j++)
                {
                    lu[i, j] = lu[n + j, n + 1 + i] = field.Slope(i, j);
                    step[n + j] -= psi[i] * field.Slope(i, j);
                }
            }
            for (int j = 0; j <= n; j++)
            {
                hessian[j].CopyTo(lu.Matrix, (n + j) * (2 * n + 2));
            }
            if (!lu.FactorAndSolve(step))
            {
                return null;
            }
            u = u.Plus(1, step.AsSpan(0, n + 1));
            psi = psi.Plus(1, step.AsSpan(n + 1, n)).Normalised();
            gap += step[^1];
            if (arc.End.System.Length(step) is < Converged and double correction)
            {
                const double WithinStep = 1.1;
                bool isCrossing = Math.Abs(gap) <= NoGap * hessian.Max(row => Vectors.Norm(row))
                    && arc.End.System.Length(u.Plus(-1, arc.Start.U)) < WithinStep * arc.Length + Arc.Precision;
                return isCrossing && Directions(field, u, psi, arc.Start.Tangent, hessian) is [{ } own, { } other]
                    ? (new CurvePoint(arc.End.System, u, own.Times(1 / arc.End.System.Length(own)), iteration, correction), other)
                    : null;
            }
        }
        return null;
    }

    private static double[] LeftNullVector(ScaledField field, double[] u, double[] tangent)
    {
        int n = field.Dimension;
        var lu = new DenseLu(n + 1);
        field.Evaluate(u);
        for (int j = 0; j <= n; j++)
        {
            for (int i = 0; i <= n; i++)
            {
                const double Shift = 1e-14;
                // The small shift keeps an exactly singular matrix solvable.
                lu[j, i] = i < n ? field.Slope(i, j) + Shift * Math.Sin(1 + i + 3 * j) : tangent[j];
            }
        }
        double[] vector = Vectors.Generic(n + 1);
        lu.FactorAndSolve(vector);
        return vector[..n].Normalised();
    }

    /// <summary>The second derivatives of psi f, by differences of the exact first ones.</summary>
    private static double[][] Hessian(ScaledField field, double[] u, double[] psi)
    {
        double[] Gradient(int axis, double shift)
        {
            field.Evaluate(u.Plus(shift, Vectors.Axis(u.Length, axis)));
            return [.. u.Select((_, j) => psi.Select((weight, i) => weight * field.Slope(i, j)).Sum())];
        }
        const double Step = EquilibriumSystem.DifferenceStep;
        return [.. u.Select((_, k) => Gradient(k, Step).AddScaled(-1, Gradient(k, -Step)).Times(0.5 / Step))];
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
