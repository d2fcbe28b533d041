namespace Pacemaker.Waves;

/// <summary>
/// A pulse or a front as a connection whose first free parameter is its speed. With two further parameters the waves form a surface,
/// and a <see cref="LimitCondition"/> picks a curve on it.
/// </summary>
internal sealed class WaveSystem : ConnectionSystem
{
    /// <summary>What collocation aims at for any wave, trains too. The error of the speed is far smaller.</summary>
    public const double MeshTolerance = 0.1 * DefaultTolerance;

    // The step, in arclength, of the differences that give the condition's slopes. Their error only slows Newton's method.
    private const double Difference = 1e-6;

    // What the shape counts for in a signature, beside the end states. The cut-off tails make it less accurate than those.
    private const double ShapeWeight = 0.05;

    /// <summary>On a surface, a direction in it that leads off the curve.</summary>
    private readonly double[]? across;

    private WaveSystem(
        ScaledField field, TimeMesh mesh, double[] u, (int AtStart, int AtEnd) unstable, LimitCondition? condition, double[]? across)
        : base(field, mesh, u, MeshTolerance, unstable.AtStart, unstable.AtEnd) => (Condition, this.across) = (condition, across);

    public LimitCondition? Condition { get; }

    /// <summary>
    /// A wave with more parameters free, not yet corrected. They are given as fractions of their ranges, after the speed.
    /// </summary>
    public static (WaveSystem System, double[] U) Freed(
        CurvePoint wave, ScaledField field, double[] parameters, LimitCondition? condition = null, double[]? across = null)
    {
        var source = (ConnectionSystem)wave.System;
        double[] u = [.. wave.U[..^source.Field.FreeCount], .. parameters];
        return (new WaveSystem(field, source.Mesh, u, (source.UnstableAtStart, source.UnstableAtEnd), condition, across), u);
    }

    /// <summary>The part of a wave between two knots, as a front between two equilibria, not yet corrected.</summary>
    public static CurvePoint Part(CurvePoint wave, Range knots, double[] behind, double[] ahead)
    {
        var source = (ConnectionSystem)wave.System;
        double[] times = source.Mesh.Knots[knots];
        double first = times[0], span = times[^1] - first;
        TimeMesh mesh = TimeMesh.Like(source.Mesh.Dimension, [.. times.Select(time => (time - first) / span)], times.Length);
        Shape whole = source.Mesh.ShapeOf(wave.U);
        int n = mesh.Dimension;
        double[] u = mesh.Sample(
            (time, state) => whole(first + time * span, state),
            [.. behind[..n], .. ahead[..n], Math.Log(span * source.Duration(wave.U)), .. wave.Place]);
        int Unstable(double[] equilibrium) => source.Field.EigenvaluesAt(equilibrium).Count(rate => rate.Real > 0);
        return new CurvePoint(new WaveSystem(source.Field, mesh, u, (Unstable(behind), Unstable(ahead)), null, null), u, u, 0, 0);
    }

    /// <summary>
    /// Standing pulses of many shapes share their end states and their speed, so the integral of the squared slope is added.
    /// </summary>
    public override double[] Signature(double[] u)
    {
        double[] slopes = Mesh.Derivative(u);
        double integral = 0;
        for (int row = 0; row < Mesh.Dimension * TimeMesh.NodeCount; row++)
        {
            for (int interval = 0; interval < Mesh.Intervals; interval++)
            {
                double slope = slopes[row * Mesh.Intervals + interval];
                integral += TimeMesh.Quadrature[row % TimeMesh.NodeCount] * Mesh.Width(interval) * slope * slope;
            }
        }
        return [.. base.Signature(u), ShapeWeight * Math.Log(integral / Duration(u))];
    }

    public override DefiningSystem Rechart(double[][] vectors)
    {
        double[][] carried = [.. vectors];
        LimitCondition? condition = Condition?.Updated(this, vectors[0]);
        if (across is not null)
        {
            carried = [.. vectors, Linearise(vectors[0], Rows(vectors[1]))?.Across ?? across];
        }
        TimeMesh adapted = ((OrbitSystem)base.Rechart(carried)).Mesh;
        carried.AsSpan(0, vectors.Length).CopyTo(vectors);
        double[]? direction = across is null ? null : carried[^1];
        return new WaveSystem(Field, adapted, vectors[0], (UnstableAtStart, UnstableAtEnd), condition, direction);
    }

    /// <summary>
    /// One solve gives the way back to the surface, and two directions within it. The condition's slopes along those two
    /// then give the rest of the correction, and the tangent.
    /// </summary>
    public override bool Solve(double[] point, double[] row, double[] correction, double[] tangent)
    {
        if (Condition is null)
        {
            return base.Solve(point, row, correction, tangent);
        }
        double[][] rows = [Weighted(across!), row];
        if (Linearise(point, rows) is not var (toSurface, along, off))
        {
            return false;
        }
        double[] onSurface = point.Plus(1, toSurface);
        double value = Condition.Value(this, onSurface, rows);
        double SlopeAlong(double[] direction) =>
            (Condition.Value(this, onSurface.Plus(Difference / Length(direction), direction), rows) - value)
            * Length(direction) / Difference;
        double slopeAlong = SlopeAlong(along), slopeOff = SlopeAlong(off);
        toSurface.AddScaled(-value / slopeOff, off).CopyTo(correction, 0);
        along.AddScaled(-slopeAlong / slopeOff, off).CopyTo(tangent, 0);
        return double.IsFinite((value + slopeAlong) / slopeOff);
    }

    /// <summary>
    /// Newton's correction onto the surface, orthogonal to both rows, and the directions in it that belong to the last row and the first.
    /// </summary>
    public (double[] Correction, double[] Along, double[] Across)? Linearise(double[] point, double[][] rows)
    {
        double[][] results = [new double[point.Length], new double[point.Length], new double[point.Length]];
        bool isSolved = Field.Collocation.Solve(Mesh, point, BoundaryRows(point), [PhaseRow(point), .. rows], results);
        return isSolved ? (results[0], results[1], results[2]) : null;
    }

    private double[][] Rows(double[] tangent) => [Weighted(across!), Weighted(tangent)];
}
