using System.Numerics;

namespace Pacemaker.Continuation;

/// <summary>
/// A cycle with a multiplier on the unit circle, in two free parameters. The cycles alone form a surface; each Newton step
/// solves for that surface's two directions and combines them to meet the condition on the multipliers.
/// </summary>
/// <param name="equations">The equations.</param>
/// <param name="mesh">The mesh of this chart.</param>
/// <param name="u">The chart's own point.</param>
/// <param name="tolerance">The mesh's tolerance.</param>
/// <param name="kind">SNC, PD or NS.</param>
/// <param name="across">A direction in the surface that leads off the curve.</param>
internal sealed class CriticalCycleSystem(
    ScaledField equations, TimeMesh mesh, double[] u, double tolerance, Bifurcation kind, double[] across)
    : CycleSystem(equations, mesh, u, tolerance)
{
    private const double DifferenceStep = 2e-7;

    /// <summary>Newton's method never stops on a larger correction.</summary>
    private const double LastCorrection = 1e-4;

    private readonly double[] latestAcross = [.. across];

    /// <summary>A unit vector along the curve in the plane, which keeps its direction through a cusp, where the curve reverses.</summary>
    public required double[] Heading { get; init; }

    /// <summary>For a fold, about how fast its multiplier changed across the curve in the latest Newton step.</summary>
    public double Steepness { get; private set; } = double.NaN;

    private double[] AcrossRow => field ??= Weighted(across);

    public override bool Solve(double[] point, double[] row, double[] correction, double[] tangent)
    {
        double[][] integrals = [PhaseRow(point), AcrossRow, row];
        if (!Field.Collocation.Solve(Mesh, point, BoundaryRows(point), integrals, correction, tangent, latestAcross))
        {
            return false;
        }
        double[] corrected = point.Plus(1, correction);
        Complex[] logarithms = Spectrum(corrected);
        double logSize = MultiplierTests.LogSize(logarithms), miss = Condition(logarithms, logSize);
        double Slope(double[] direction)
        {
            double step = DifferenceStep / Length(direction);
            return (Condition(Spectrum(corrected.Plus(step, direction)), logSize) - miss) / step;
        }
        double slope = Slope(latestAcross);
        Steepness = Math.Abs(slope / MultiplierTests.Double(logarithms, 1)) / Length(latestAcross);
        // Only the last step's tangent is used.
        if (Length(correction.Plus(-miss / slope, latestAcross)) < LastCorrection)
        {
            tangent.AddScaled(-Slope(tangent) / slope, latestAcross);
        }
        correction.AddScaled(-miss / slope, latestAcross);
        return true;
    }

    public override CycleSystem Remeshed(double[][] vectors, double strictness)
    {
        double[][] all = [.. vectors, double.IsFinite(Length(latestAcross)) ? latestAcross : across];
        (ScaledField suited, TimeMesh adapted) = Remesh(all, strictness);
        Array.Copy(all, vectors, vectors.Length);
        double[] along = vectors[1][^2..].Normalised();
        double agreement = Vectors.Dot(along, Heading);
        return new CriticalCycleSystem(suited, adapted, all[0], Tolerance, kind, all[^1].Normalised())
        {
            Heading = double.IsFinite(agreement) ? along.Times(Math.CopySign(1, agreement)) : Heading,
        };
    }

    public override CycleSystem On(TimeMesh moved, double[] point) =>
        new CriticalCycleSystem(Field, moved, point, Tolerance, kind, across) { Heading = Heading };

    /// <summary>The polynomial's size is fixed for one Newton step.</summary>
    private double Condition(Complex[] logarithms, double logSize) =>
        kind == Bifurcation.NS
            ? MultiplierTests.Torus(logarithms)
            : MultiplierTests.Polynomial(logarithms, kind == Bifurcation.SNC ? 1 : -1, logSize);
}
