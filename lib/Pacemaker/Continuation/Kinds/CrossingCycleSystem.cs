namespace Pacemaker.Continuation;

/// <summary>
/// A cycle at which two branches cross, in two free parameters, as a symmetry or an absent species sustains one. The cycle's equations are
/// singular there, so they are unfolded to x(1) = x(0) + b psi. Their solutions then have three directions, and the crossings lie where b
/// is stationary in the two that lead off the curve. That is <see cref="CrossingSystem"/> for cycles, and b is zero if they do cross.
/// </summary>
/// <param name="equations">The equations.</param>
/// <param name="mesh">The mesh of this chart.</param>
/// <param name="u">The chart's own point.</param>
/// <param name="tolerance">The mesh's tolerance.</param>
/// <param name="mode">About the eigenfunction of the multiplier 1. Its first state serves as psi.</param>
/// <param name="along">The curve's direction in the plane.</param>
internal sealed class CrossingCycleSystem(ScaledField equations, TimeMesh mesh, double[] u, double tolerance, double[] mode, double[] along)
    : CycleSystem(equations, mesh, u, tolerance)
{
    private const double DifferenceStep = 1e-6;

    private double[] latestMode = [.. mode];

    /// <summary>Whether b was more in the latest Newton step than the mesh's breaking of a symmetry can explain.</summary>
    public bool HasParted { get; private set; }

    public override bool Solve(double[] point, double[] row, double[] correction, double[] tangent)
    {
        if (Unfolded(point, row) is not [var newton, var onwards, var sideways, var breaking])
        {
            return false;
        }
        double[] corrected = point.Plus(1, newton.Vector);
        double[] Gradient(double[] at) =>
            Unfolded(at, row) is [_, _, var first, var second] ? [first.B, second.B] : [double.NaN, double.NaN];
        double[] miss = Gradient(corrected);
        double[] Slope(double[] direction)
        {
            double step = DifferenceStep / Length(direction);
            return Gradient(corrected.Plus(step, direction)).AddScaled(-1, miss).Scale(1 / step);
        }
        DenseLu hessian = Field.Lu(2);
        double[] sides = [.. miss, .. Slope(onwards.Vector)];
        Eigen.Transposed([.. Slope(sideways.Vector), .. Slope(breaking.Vector)]).CopyTo(hessian.Matrix, 0);
        bool solved = hessian.FactorAndSolve(sides);
        newton.Vector.AddScaled(-sides[0], sideways.Vector).AddScaled(-sides[1], breaking.Vector).CopyTo(correction, 0);
        onwards.Vector.AddScaled(-sides[2], sideways.Vector).AddScaled(-sides[3], breaking.Vector).CopyTo(tangent, 0);
        double Advance(double[] direction) => Vectors.Dot(along, direction.AsSpan(^2..));
        latestMode = solved ? breaking.Vector.Plus(-Advance(breaking.Vector) / Advance(tangent), tangent) : latestMode;
        HasParted = Math.Abs(newton.B) > 10 * Tolerance;
        return solved;
    }

    public override CycleSystem Remeshed(double[][] vectors, double strictness)
    {
        double[][] all = [.. vectors, latestMode.Times(1 / Length(latestMode))];
        (ScaledField suited, TimeMesh adapted) = Remesh(all, strictness);
        Array.Copy(all, vectors, vectors.Length);
        return new CrossingCycleSystem(suited, adapted, all[0], Tolerance, all[^1], vectors[1][^2..].Normalised());
    }

    public override CycleSystem On(TimeMesh moved, double[] point) => new CrossingCycleSystem(Field, moved, point, Tolerance, mode, along);

    /// <summary>
    /// Newton's correction, then the directions along the curve, across it in the plane, and of the mode. Each has its b.
    /// </summary>
    private (double[] Vector, double B)[]? Unfolded(double[] point, double[] row)
    {
        static double[] With(double[] vector, int index, double value) => [.. vector.AsSpan(0, index), value, .. vector.AsSpan(index)];
        double[] psi = Mesh.StateAtKnot(mode, 0).Normalised();
        double[] across = [.. new double[point.Length - 2], along[1], -along[0]];
        double[][] closure = [.. BoundaryRows(point).Select((condition, i) => With(condition, 2 * Mesh.Dimension, psi[i]))];
        double[][] integrals = Array.ConvertAll([PhaseRow(point), Weighted(mode), across, row], integral => With(integral, Mesh.Size, 0));
        double[][] results = Array.ConvertAll(integrals, integral => new double[integral.Length]);
        (double[], double) Split(double[] result) => ([.. result.AsSpan(0, Mesh.Size), .. result.AsSpan(Mesh.Size + 1)], result[Mesh.Size]);
        return Field.Collocation.Solve(Mesh, point, closure, integrals, results) ? Array.ConvertAll(results, Split) : null;
    }
}
