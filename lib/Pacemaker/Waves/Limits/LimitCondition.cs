using System.Numerics;

namespace Pacemaker.Waves;

/// <summary>A function of a wave that is zero on one of its limits. NaN where it cannot be computed.</summary>
internal abstract class LimitCondition
{
    /// <summary>The value at the unknowns of a wave. The rows are those that fix directions on its surface.</summary>
    public abstract double Value(WaveSystem system, double[] u, double[][] rows);

    /// <summary>The same condition, with its first guesses moved to another wave.</summary>
    public virtual LimitCondition Updated(WaveSystem system, double[] u) => this;

    /// <summary>The end of the curve, if the condition has lost its meaning here.</summary>
    public virtual BranchEnd? Ending => null;
}

/// <summary>
/// At a fold the surface of waves stands upright over the plane of the parameters: its two directions there are parallel.
/// </summary>
internal sealed class FoldCondition : LimitCondition
{
    public override double Value(WaveSystem system, double[] u, double[][] rows) =>
        system.Linearise(u, rows) is var (_, along, across) ? along[^2] * across[^1] - along[^1] * across[^2] : double.NaN;
}

/// <summary>The real part of the rightmost spectrum: of an end state or, given a first guess, of one complex eigenvalue.</summary>
internal sealed class StabilityCondition(MovingFrame frame, double rate, Complex? eigenvalue) : LimitCondition
{
    // One step of the Evans function in each interval of the mesh gives the eigenvalue to about 1e-5 of the typical rate.
    private const int Subdivisions = 1;

    // What Newton's last step may be. Its square must be far below the differences that give the condition's slopes.
    private const double LastStep = 1e-5;

    // A pair whose frequency is below this part of the typical rate is about to meet on the real axis.
    private const double SlowestPair = 1e-2;

    /// <summary>The condition that an unstable wave has passed. Null if its growth is a real eigenvalue's.</summary>
    public static StabilityCondition? Of(Wave unstable)
    {
        double rate = new SpectralBound(unstable).Rate;
        return unstable.Spectrum().Leading switch
        {
            null => new StabilityCondition(unstable.Frame, rate, null),
            { Imaginary: not 0 } leading => new StabilityCondition(unstable.Frame, rate, leading),
            _ => null,
        };
    }

    public bool IsEssential => eigenvalue is null;

    public double Value(Wave wave) => (IsEssential ? WaveSpectrum.EssentialGrowth(wave) : EigenvalueOf(wave).Real) / rate;

    public override double Value(WaveSystem system, double[] u, double[][] rows)
    {
        // Newton's method may pass through unknowns that are no wave.
        try
        {
            return Value(WaveAt(system, u));
        }
        catch (Exception failure) when (failure is ComputationException or InputException)
        {
            return double.NaN;
        }
    }

    public override LimitCondition Updated(WaveSystem system, double[] u) =>
        !IsEssential && EigenvalueOf(WaveAt(system, u)) is var moved && Complex.IsFinite(moved)
            ? new StabilityCondition(frame, rate, moved)
            : this;

    public override BranchEnd? Ending => Math.Abs(eigenvalue?.Imaginary ?? rate) < SlowestPair * rate
        ? WaveEndings.Because("the frequency of the growing disturbance falls towards zero")
        : null;

    private Wave WaveAt(WaveSystem system, double[] u) => new(frame, new CurvePoint(system, u, u, 0, 0));

    private Complex EigenvalueOf(Wave wave) =>
        new ArgumentPrinciple(new EvansFunction(wave, Subdivisions).Log, rate).Polish(eigenvalue!.Value, LastStep);
}

/// <summary>
/// A wave splits into two fronts that each have a speed of their own. This is the other front's speed less that of the one followed.
/// </summary>
internal sealed class EqualSpeedsCondition(WaveSystem otherSystem, double[] other) : LimitCondition
{
    private const int MostIterations = 12;

    public override double Value(WaveSystem system, double[] u, double[][] rows) =>
        (Solved(otherSystem, other, u)?[^3] ?? double.NaN) - u[^3];

    public override LimitCondition Updated(WaveSystem system, double[] u)
    {
        if (Solved(otherSystem, other, u) is not { } moved)
        {
            return this;
        }
        double[][] vectors = [moved];
        return new EqualSpeedsCondition((WaveSystem)otherSystem.Rechart(vectors), vectors[0]);
    }

    /// <summary>The other front at the two parameters with which a vector ends.</summary>
    private static double[]? Solved(WaveSystem system, double[] guess, double[] at)
    {
        double[] u = [.. guess[..^2], .. at[^2..]];
        double[][] held = [Vectors.Axis(u.Length, ^2), Vectors.Axis(u.Length, ^1)];
        for (int iteration = 0; iteration < MostIterations && system.Linearise(u, held) is var (correction, _, _); iteration++)
        {
            u.AddScaled(1, correction);
            if (system.Length(correction) < Arc.Precision)
            {
                return u;
            }
        }
        return null;
    }
}
