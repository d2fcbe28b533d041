using System.Numerics;

namespace Pacemaker;

/// <summary>The growth rates λ of small disturbances to a pulse or a front, and the verdict on its stability.</summary>
public sealed class WaveSpectrum
{
    /// <summary>An eigenvalue may be wrong by this many times the error in that of a shift.</summary>
    internal const double ErrorPerShift = 10;

    // How far the contour reaches towards the essential spectrum.
    private const double Approach = 0.9;
    private const int FinestSubdivision = 16;

    // As parts of the typical rate: how near 0 the eigenvalue of a shift should come, and how far from it no verdict is given.
    private const double ResolvedShift = 1e-7, WorstShift = 1e-3;

    // Likewise: the growth of an end state that counts as none, and the distance from the axis within which an eigenvalue is marginal.
    private const double Neutral = 1e-6, Marginal = 1e-5;

    private readonly EvansFunction? evans;
    private readonly List<ArgumentPrinciple.Sample> contour = [];
    private readonly List<string> warnings = [];

    internal WaveSpectrum(Wave wave)
    {
        Wave = wave;
        (Ahead, Behind) = (new Dispersion(wave.Tissue, wave.Ahead!, wave.Speed), new Dispersion(wave.Tissue, wave.Behind!, wave.Speed));
        var bound = new SpectralBound(wave);
        double essential = Math.Max(Ahead.GrowthRate, Behind.GrowthRate);
        if (essential > Neutral * bound.Rate)
        {
            Dispersion worst = Ahead.GrowthRate == essential ? Ahead : Behind;
            string side = worst == Ahead ? "ahead" : "behind";
            Reason = $"the state {side} is unstable, so the essential spectrum reaches Re λ = {essential.Show(4)}";
            return;
        }

        (evans, double shift) = Resolved(wave, bound.Rate, steps => new EvansFunction(wave, steps), found => found.Log);
        var principle = new ArgumentPrinciple(evans.Log, bound.Rate);
        (double left, Complex corner) = Region(bound, essential, principle);
        contour = principle.Rectangle(left, corner);
        if (wave.Kind == WaveKind.Front && wave.Tissue.Mobile.Length > 1
            && ArgumentPrinciple.Winding(new ArgumentPrinciple(evans.LogDivisor, bound.Rate).Rectangle(left, corner)) != 0)
        {
            throw new ComputationException(
                "The Evans function of this wave has a pole inside its contour, so its zeros cannot be counted. Use DiscreteEigenvalues.");
        }
        Winding = ArgumentPrinciple.Winding(contour);
        Complex[] zeros = principle.AllZeros(contour);
        if (left < 0 && zeros.Length == 0)
        {
            throw new ComputationException("The Evans function of this wave has no zero, where a shift of the wave gives one.");
        }
        Eigenvalues = zeros;
        Translation = shift;
        List<Complex> others = [.. zeros];
        if (left < 0)
        {
            Complex nearestZero = zeros.MinBy(zero => zero.Magnitude);
            Translation = nearestZero.Real;
            others.Remove(nearestZero);
        }
        Leading = others is [var first, ..] ? first : null;
        IsStable = Leading is not { Real: > 0 };
        Reason = IsStable ? WhyStable(left, essential) : WhyUnstable(others);
        if (Leading is { } nearest && Math.Abs(nearest.Real) < ErrorPerShift * Math.Abs(Translation.Value) + Marginal * bound.Rate)
        {
            warnings.Add(
                $"The eigenvalue {nearest.Show()} is within the numerical error of the imaginary axis, as at a fold, "
                + "so the verdict is marginal.");
        }
    }

    /// <summary>The wave.</summary>
    public Wave Wave { get; }

    /// <summary>The dispersion curves of the state ahead. With those of <see cref="Behind"/> they bound the essential spectrum.</summary>
    public Dispersion Ahead { get; }

    /// <summary>The dispersion curves of the state behind.</summary>
    public Dispersion Behind { get; }

    /// <summary>Whether the wave is spectrally stable: nothing in its spectrum has a positive real part.</summary>
    public bool IsStable { get; }

    /// <summary>The reason for that verdict.</summary>
    public string Reason { get; }

    /// <summary>
    /// The zeros of the Evans function inside <see cref="Contour"/>, by falling real part. None are sought where the essential spectrum is
    /// unstable.
    /// </summary>
    public IReadOnlyList<Complex> Eigenvalues { get; } = [];

    /// <summary>The eigenvalue that belongs to a shift of the wave. It is 0 in theory, so its size shows the error of the others.</summary>
    public double? Translation { get; }

    /// <summary>The rightmost of the other eigenvalues.</summary>
    public Complex? Leading { get; }

    /// <summary>
    /// Points round a rectangle that holds every eigenvalue to the right of its left edge, which is near the essential spectrum.
    /// </summary>
    public IReadOnlyList<Complex> Contour => [.. contour.Select(sample => sample.At)];

    /// <summary>How many times the Evans function winds round 0 along the contour: the number of eigenvalues inside.</summary>
    public int Winding { get; }

    /// <summary>What makes the verdict less than certain.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The argument of the Evans function along the contour and back to its start, in turns.</summary>
    internal IEnumerable<double> Turns()
    {
        double total = 0;
        yield return total;
        for (int k = 1; k <= contour.Count; k++)
        {
            total += ArgumentPrinciple.Change(contour[k - 1], contour[k % contour.Count]).Imaginary / Math.Tau;
            yield return total;
        }
    }

    /// <summary>
    /// The Evans function, to the right of the essential spectrum. It is analytic there, and its zeros are the eigenvalues.
    /// </summary>
    public Complex Evans(Complex lambda)
    {
        double edge = Math.Max(Ahead.GrowthRate, Behind.GrowthRate);
        if (evans is null || !(lambda.Real > edge && Complex.IsFinite(lambda)))
        {
            throw new InputException(evans is null
                ? $"There is no Evans function for this wave: {Reason}."
                : $"The Evans function is defined right of the essential spectrum, for Re λ > {edge.Show()}, and not at {lambda.Show()}.");
        }
        lock (evans)
        {
            return Complex.Exp(evans.Log(lambda));
        }
    }

    /// <summary>
    /// The number of solutions exp(μζ) with Re μ > 0 that each end state has, for a disturbance that grows like exp(λt).
    /// They change across the dispersion curves, and λ is in the essential spectrum where they differ.
    /// </summary>
    public (int Ahead, int Behind) MorseIndices(Complex lambda)
    {
        int Index(double[] end) => EvansFunction.Rates(Wave.Frame.SpatialMatrix(end, Wave.Speed, lambda)).Count(rate => rate.Real > 0);
        return Complex.IsFinite(lambda)
            ? (Index(Wave.Profile.Ends[1]), Index(Wave.Profile.Ends[0]))
            : throw new InputException($"λ must be finite, not {lambda.Show()}.");
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"The {(Wave.Kind == WaveKind.Pulse ? "pulse" : "front")} of speed {Wave.Speed.Show()} "
        + $"is {(IsStable ? "stable" : "unstable")}: {Reason}.";

    /// <summary>
    /// The verdict alone, from one count and no roots. For a pulse or a front, growth within the error of a rough count is none.
    /// </summary>
    internal static bool HasGrowth(Wave wave)
    {
        if (wave.Kind == WaveKind.Train)
        {
            return !new BlochSpectrum(wave).IsStable;
        }
        var bound = new SpectralBound(wave);
        double left = WorstShift * bound.Rate;
        if (EssentialGrowth(wave) > Neutral * bound.Rate)
        {
            return true;
        }
        if (bound.Damping < left / 2)
        {
            var rough = new ArgumentPrinciple(new EvansFunction(wave, 1).Log, bound.Rate);
            return ArgumentPrinciple.Winding(rough.Rectangle(left, bound.Corner(left))) > 0;
        }
        return !wave.Spectrum().IsStable;
    }

    /// <summary>
    /// As <see cref="HasGrowth"/>, but null where there can be no verdict. Only the whole spectrum tells whether a jump spoils it.
    /// </summary>
    internal static bool? GrowthIfKnown(Wave wave) => Work.OrNull<bool?>(() =>
        wave.Model.Equations.HasJumps && wave.Kind != WaveKind.Train ? !wave.Spectrum().IsStable : HasGrowth(wave));

    /// <summary>The right edge of the essential spectrum of a pulse or a front.</summary>
    internal static double EssentialGrowth(Wave wave) =>
        wave.Profile.Ends.Max(end => new Dispersion(wave.Frame.Tissue, wave.Frame.Drop(end), wave.Speed).GrowthRate);

    /// <summary>
    /// An Evans function with ever finer steps, until the zero that a shift gives is where it should be or comes no nearer.
    /// </summary>
    internal static (T Function, double Shift) Resolved<T>(
        Wave wave, double rate, Func<int, T> withSubdivisions, Func<T, Func<Complex, Complex>> logarithmOf)
    {
        double previous = double.PositiveInfinity;
        for (int subdivisions = 2; ; subdivisions *= 2)
        {
            T function = withSubdivisions(subdivisions);
            double shift = -new ArgumentPrinciple(logarithmOf(function), rate).NewtonStep(0).Real;
            double size = Math.Abs(shift);
            // Halving the steps of a method of order 4 gains a factor of 16, unless the error is the profile's.
            bool improves = size < previous / 3;
            if (size > ResolvedShift * rate && improves && subdivisions < FinestSubdivision)
            {
                previous = size;
                continue;
            }
            string cause = wave.Tissue.Cell.Equations.HasJumps
                ? "The Jacobian leaves out a rate that jumps: make it a steep, smooth function."
                : "The profile may be too coarse.";
            return size <= WorstShift * rate
                ? (function, shift)
                : throw new ComputationException(
                    $"The eigenvalue of a shift comes out at {shift.Show(2)} in place of 0, so no verdict can be trusted. {cause}");
        }
    }

    private static string WhyUnstable(List<Complex> eigenvalues) => eigenvalues.Count(value => value.Real > 0) is > 1 and int growing
        ? $"it has {growing} eigenvalues with a positive real part, led by λ = {eigenvalues[0].Show()}"
        : $"it has an eigenvalue with a positive real part, λ = {eigenvalues[0].Show()}";

    private string WhyStable(double left, double essential) => left > 0
        ? $"it has no eigenvalue with Re λ > {left.Show(2)}"
        : $"the essential spectrum lies left of Re λ = {essential.Show(4)}, and apart from the 0 of a shift "
            + (Leading is { } leading
                ? $"the rightmost eigenvalue is {leading.Show()}"
                : $"there is no eigenvalue right of {left.Show(4)}");

    private (double Left, Complex Corner) Region(SpectralBound bound, double essential, ArgumentPrinciple principle)
    {
        double margin = Marginal * bound.Rate, left = Approach * essential;
        if (left > -margin)
        {
            left = WorstShift * bound.Rate;
            warnings.Add("The essential spectrum touches the imaginary axis, so disturbances need not decay, "
                + $"and only eigenvalues right of {left.Show(2)} were sought.");
        }
        else if (bound.Damping < -margin)
        {
            left = Math.Max(left, Approach * bound.Damping);
        }
        return (left, bound.Corner(left, principle, warnings));
    }
}
