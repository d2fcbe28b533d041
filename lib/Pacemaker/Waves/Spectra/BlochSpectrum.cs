using System.Numerics;

namespace Pacemaker;

/// <summary>What a wave's spectrum says about its stability.</summary>
public enum WaveVerdict
{
    /// <summary>No small disturbance grows.</summary>
    Stable,

    /// <summary>Some small disturbance grows.</summary>
    Unstable,

    /// <summary>The computation could not tell.</summary>
    Undecided,
}

/// <summary>
/// The growth rates λ of small disturbances to an endless wave train, and the verdict on its stability. A disturbance repeats from one
/// wavelength to the next but for a phase, and each phase has its own eigenvalues. Together they form curves.
/// </summary>
public sealed class BlochSpectrum
{
    // A growing eigenvalue is sought at this many steps from the phase 0 to π. Those from -π to 0 are their mirror images.
    private const int PhaseSteps = 8;

    // The phase at which the curve through the origin is measured. Extrapolation leaves an error of its fourth power.
    private const double SmallPhase = 0.02;

    // Beside a fold another curve comes close, and the phase must be smaller.
    private const double SmallestPhase = 1e-3;

    // Further out, the row of zeros on that curve has bent away from the axis, as diffusion damps the finer disturbances.
    private const int RowLength = 30;

    // As parts of the typical rate: the slowest growth that a count can tell from the 0 of a shift, and the rounding error of an
    // eigenvalue.
    private const double SlowestGrowth = 1e-5, Rounding = 1e-12;

    // A curve that rises by less than this part of the typical rate in a whole turn of the phase is a closed loop, or lies along the real
    // axis.
    private const double Open = 1e-2;

    // Eigenvalues are listed to this part of the typical rate left of the axis, or to this part of the damping that the energy estimate
    // needs.
    private const double ListedDecay = 0.2, ShareOfDamping = 0.7;

    private const string LostAtOrigin = "its spectrum cannot be followed from the origin, where two curves meet as at a fold";

    private readonly PeriodicEvansFunction evans;
    private readonly SpectralBound bound;
    private readonly List<string> warnings = [];
    private readonly double left;
    private readonly LongWaves? longWaves;
    private readonly Lazy<(WaveVerdict Verdict, string Doubt)> judgement;
    private Complex? corner, listedCorner;

    internal BlochSpectrum(Wave train)
    {
        Train = train;
        bound = new SpectralBound(train);
        PeriodicEvansFunction WithSteps(int steps) => new(train, steps, bound);
        (evans, Translation) = WaveSpectrum.Resolved(train, bound.Rate, WithSteps, found => found.Symmetric(0));
        left = Math.Max(SlowestGrowth * bound.Rate, WaveSpectrum.ErrorPerShift * Math.Abs(Translation));
        for (double phase = SmallPhase; longWaves is null && phase > SmallestPhase; phase /= 4)
        {
            longWaves = MeasureLongWaves(phase);
        }
        judgement = new(Judge, LazyThreadSafetyMode.PublicationOnly);
    }

    /// <summary>The wave train.</summary>
    public Wave Train { get; }

    /// <summary>
    /// Whether the train is spectrally stable on an endless cable. A ring of a few wavelengths allows fewer disturbances.
    /// </summary>
    public WaveVerdict Verdict => judgement.Value.Verdict;

    /// <summary>Whether that verdict is <see cref="WaveVerdict.Stable"/>.</summary>
    /// <exception cref="ComputationException">It is undecided; the message says why.</exception>
    public bool IsStable => Verdict != WaveVerdict.Undecided ? Verdict == WaveVerdict.Stable : throw new ComputationException(ToString());

    /// <summary>The reason for the verdict.</summary>
    public string Reason => field ??= Explain();

    /// <summary>The coefficient with which slow changes in the spacing spread out. It passes through 0 at the Eckhaus boundary.</summary>
    /// <exception cref="ComputationException">It cannot be measured, as at a fold.</exception>
    public double PhaseDiffusion => KnownLongWaves.Diffusion;

    /// <summary>The speed at which such changes travel through the tissue.</summary>
    /// <exception cref="ComputationException">It cannot be measured, as at a fold.</exception>
    public double GroupVelocity => KnownLongWaves.Velocity;

    /// <summary>
    /// The eigenvalue that belongs to a shift of the train. It is 0 in theory, so its size shows the error of the others.
    /// </summary>
    public double Translation { get; }

    /// <summary>What makes the verdict less than certain.</summary>
    public IReadOnlyList<string> Warnings => Verdict switch
    {
        WaveVerdict.Undecided => [.. warnings, ToString()],
        WaveVerdict.Stable when Math.Abs(KnownLongWaves.Bend) < Rounding * bound.Rate =>
            [.. warnings, "The crests hardly feel one another, so uneven spacing neither grows nor decays within the numerical error."],
        _ => warnings,
    };

    internal double LeftEdge =>
        Math.Max(-ListedDecay * bound.Rate, bound.Damping < 0 ? ShareOfDamping * bound.Damping : double.NegativeInfinity);

    private LongWaves KnownLongWaves =>
        longWaves ?? throw new ComputationException($"For the train of wavelength {Train.Profile.Length.Show()}, {LostAtOrigin}.");

    private bool GrowsAtLongWaves => longWaves?.Bend > Rounding * bound.Rate;

    private Complex Corner => corner ??= bound.Corner(left, Growing(), warnings);

    /// <summary>
    /// The curve through the origin meets each phase again and again at this spacing, unless it only runs round a tiny loop.
    /// </summary>
    private double RowSpacing =>
        Math.Tau * Math.Abs(Train.Speed - (longWaves?.Velocity ?? 0)) / Train.Profile.Length is var spacing && spacing > Open * bound.Rate
            ? spacing
            : 0;

    /// <summary>
    /// The eigenvalues near or right of the imaginary axis, by falling real part, of disturbances that turn by plus or minus this phase
    /// over a wavelength. A ring of m wavelengths has the phases 2π j / m.
    /// </summary>
    public IReadOnlyList<Complex> Eigenvalues(double phase)
    {
        Require.Finite(phase, "The phase");
        lock (evans)
        {
            listedCorner ??= Lowered(LeftEdge, bound.Damping < 0 ? bound.Corner(LeftEdge) : Corner);
            return Zeros(Math.Abs(Math.IEEERemainder(phase, Math.Tau)), LeftEdge, listedCorner.Value);
        }
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"The train of wavelength {Train.Profile.Length.Show()} is {Verdict.ToString().ToLowerInvariant()}: {Reason}.";

    private ArgumentPrinciple Growing() => new(evans.LogOfGrowing, bound.Rate) { Row = (RowSpacing, RowLength * RowSpacing) };

    /// <summary>One count serves every phase. Where it has no value, a curve of the spectrum crosses the contour.</summary>
    private (WaveVerdict, string Doubt) Judge()
    {
        try
        {
            lock (evans)
            {
                return (GrowsAtLongWaves ? null : Growing().Count(left, Corner)) switch
                {
                    null or > 0 => (WaveVerdict.Unstable, ""),
                    < 0 => (WaveVerdict.Undecided, "the count of its eigenvalues is negative"),
                    _ => longWaves is null ? (WaveVerdict.Undecided, LostAtOrigin) : (WaveVerdict.Stable, ""),
                };
            }
        }
        catch (ComputationException failure)
        {
            return (WaveVerdict.Undecided, $"its eigenvalues could not be counted. {failure.Message.TrimEnd('.')}");
        }
    }

    /// <summary>A rectangle's corner, with its height halved for as long as the part cut off holds no spectrum.</summary>
    private Complex Lowered(double edge, Complex high)
    {
        while (high.Imaginary > Open * bound.Rate && Growing().CountAbove(new Complex(edge, high.Imaginary / 2), high) == 0)
        {
            high = new Complex(high.Real, high.Imaginary / 2);
        }
        return high;
    }

    /// <summary>A variable that does not diffuse adds a row of zeros that never ends, one for each time that a crest passes.</summary>
    private Complex[] Zeros(double phase, double edge, Complex high)
    {
        double passing = Math.Tau * Train.Speed / Train.Profile.Length;
        (double, double) row = Train.Frame.CanStand
            ? (RowSpacing, RowLength * RowSpacing)
            : (RowSpacing > 0 ? Math.Min(RowSpacing, passing) : passing, double.PositiveInfinity);
        var principle = new ArgumentPrinciple(evans.Symmetric(phase), bound.Rate) { Row = row };
        return principle.AllZeros(principle.Rectangle(edge, high));
    }

    /// <summary>
    /// Near the origin λ = -i v q - d q² + ..., for a modulation of wavenumber q. Null if Newton's method loses that curve.
    /// </summary>
    private LongWaves? MeasureLongWaves(double phase)
    {
        Complex Eigenvalue(double at, Complex guess) =>
            Complex.IsFinite(guess) ? new ArgumentPrinciple(lambda => evans.Log(lambda, at), bound.Rate).Polish(guess) : guess;
        Complex origin = Eigenvalue(0, Translation);
        Complex near = Eigenvalue(phase, origin) - origin;
        Complex far = Eigenvalue(2 * phase, origin + 2 * near) - origin;
        double wavenumber = phase / Train.Profile.Length;
        // Richardson's extrapolation removes the next term of each part.
        double bend = (16 * near.Real - far.Real) / 12;
        double velocity = Train.Speed - (8 * near.Imaginary - far.Imaginary) / (6 * wavenumber);
        return Complex.IsFinite(far) ? new LongWaves(bend, -bend / (wavenumber * wavenumber), velocity) : null;
    }

    private string Explain() => Verdict switch
    {
        WaveVerdict.Stable =>
            $"slow changes in its spacing diffuse with the coefficient {PhaseDiffusion.Show(4)}, "
            + $"and no eigenvalue has Re λ > {left.Show(2)}",
        WaveVerdict.Unstable => string.Join(", and ", Growths().DefaultIfEmpty($"its spectrum reaches beyond Re λ = {left.Show(2)}")),
        _ => judgement.Value.Doubt,
    };

    private IEnumerable<string> Growths()
    {
        if (GrowsAtLongWaves)
        {
            yield return $"slow changes in its spacing grow (Eckhaus), as their diffusion is {PhaseDiffusion.Show(4)}";
        }
        // The verdict stands without an example.
        if (Work.OrNull(FastestGrowth) is { } example)
        {
            yield return example;
        }
    }

    private string? FastestGrowth()
    {
        lock (evans)
        {
            Complex high = Lowered(left, Corner);
            return (from phase in ParameterRange.Vary("phase", 0, Math.PI).Values(PhaseSteps + 1)
                    from value in Zeros(phase, left, high).Take(1)
                    orderby value.Real descending
                    select $"at the phase {(phase / Math.PI).Show(3)}π it has the eigenvalue {value.Show()}").FirstOrDefault();
        }
    }

    private sealed record LongWaves(double Bend, double Diffusion, double Velocity);
}
