using System.Numerics;

namespace Pacemaker;

/// <summary>
/// A cycle with a multiplier on the unit circle, in two free parameters. The cycles alone form a surface; each Newton step
/// solves for that surface's two directions and combines them to meet the condition on the multipliers.
/// </summary>
/// <param name="field">The equations.</param>
/// <param name="mesh">The mesh of this chart.</param>
/// <param name="u">The chart's own point.</param>
/// <param name="tolerance">The mesh's tolerance.</param>
/// <param name="kind">SNC, PD or NS.</param>
/// <param name="across">A direction in the surface that leads off the curve.</param>
internal sealed class CriticalCycleSystem(ScaledField field, TimeMesh mesh, double[] u, double tolerance, Bifurcation kind, double[] across)
    : CycleSystem(field, mesh, u, tolerance)
{
    private const double DifferenceStep = 2e-7;

    private readonly double[] acrossRow = [.. across];
    private readonly double[] latestAcross = [.. across];

    public override bool Solve(double[] point, double[] row, double[] correction, double[] tangent)
    {
        for (int i = 0; i < acrossRow.Length; i++)
        {
            acrossRow[i] = Weights[i] * across[i];
        }
        if (!Field.Collocation.Solve(Mesh, point, BoundaryRows(point), [PhaseRow(point), acrossRow, row], correction, tangent, latestAcross))
        {
            return false;
        }
        double[] corrected = point.Plus(1, correction);
        double miss = Condition(corrected);
        double Slope(double[] direction) => DifferenceStep / Length(direction) is var step ? (Condition(corrected.Plus(step, direction)) - miss) / step : 0;
        double slope = Slope(latestAcross);
        tangent.AddScaled(-Slope(tangent) / slope, latestAcross);
        correction.AddScaled(-miss / slope, latestAcross);
        return true;
    }

    public override DefiningSystem Rechart(double[][] vectors)
    {
        double[][] all = [.. vectors, double.IsFinite(Length(latestAcross)) ? latestAcross : across];
        TimeMesh adapted = Remesh(all);
        Array.Copy(all, vectors, vectors.Length);
        return new CriticalCycleSystem(Field, adapted, all[0], Tolerance, kind, all[^1].Times(1 / Vectors.Norm(all[^1])));
    }

    /// <summary>Zero on the curve, and smooth where two multipliers meet.</summary>
    private double Condition(double[] point)
    {
        Complex[] logarithms = Floquet.LogMultipliers(this, point);
        if (kind == Bifurcation.NS)
        {
            return logarithms.OrderBy(value => Math.Abs(value.Real)).Take(2).Sum(value => value.Real);
        }
        Complex product = 1;
        foreach (Complex logarithm in logarithms)
        {
            Complex multiplier = Complex.FromPolarCoordinates(Math.Exp(Math.Min(logarithm.Real, 30)), logarithm.Imaginary);
            product *= logarithms.Length == 1 ? logarithm : (multiplier + (kind == Bifurcation.PD ? 1 : -1)) / (1 + multiplier.Magnitude);
        }
        return product.Real;
    }
}
