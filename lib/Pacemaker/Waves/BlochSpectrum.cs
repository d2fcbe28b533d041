using System.Numerics;

namespace Pacemaker;

/// <summary>
/// The growth rates λ of small disturbances to an endless wave train, and the verdict on its stability. A disturbance repeats from one
/// wavelength to the next but for a phase, and each phase has its own eigenvalues. Together they form curves.
/// </summary>
public sealed class BlochSpectrum
{
    // The verdict counts eigenvalues at this many steps from the phase 0 to π. Those from -π to 0 are their mirror images.
    private const int PhaseSteps = 8;

    // The phase at which the curve through the origin is measured. Extrapolation leaves an error of its fourth power.
    private const double SmallPhase = 0.02;

    // As parts of the typical rate: the slowest growth that a count can tell from the 0 of a shift, and the rounding error of an eigenvalue.
    private const double SlowestGrowth = 1e-5, Rounding = 1e-12;

    // A curve that rises by less than this part of the typical rate in a whole turn of the phase is a closed loop, or lies along the real axis.
    private const double Open = 1e-2;

    // Eigenvalues are listed to this part of the typical rate left of the axis, or to this part of the damping that the energy estimate needs.
    private const double ListedDecay = 0.2, ShareOfDamping = 0.7;

    private readonly PeriodicEvansFunction evans;
    private readonly SpectralBound bound;
    private readonly List<string> warnings = [];
    private readonly double left;
    private readonly Complex corner;
    private readonly bool growsAtLongWaves, isIndifferent;
    private bool? isStable;

    internal BlochSpectrum(Wave train)
    {
        Train = train;
        bound = new SpectralBound(train);
        (evans, Translation) = WaveSpectrum.Resolved(train, bound.Rate, steps => new PeriodicEvansFunction(train, steps, bound), found => found.Symmetric(0));
        left = Math.Max(SlowestGrowth * bound.Rate, WaveSpectrum.ErrorPerShift * Math.Abs(Translation));

        // Near the origin λ = -i v q - d q² + ..., for a modulation of wavenumber q.
        Complex origin = CriticalEigenvalue(0, Translation);
        Complex near = CriticalEigenvalue(SmallPhase, origin) - origin;
        Complex far = CriticalEigenvalue(2 * SmallPhase, origin + 2 * near) - origin;
        double wavenumber = SmallPhase / train.Profile.Length;
        // Richardson's extrapolation removes the next term of each part.
        double bend = (16 * near.Real - far.Real) / 12;
        PhaseDiffusion = -bend / (wavenumber * wavenumber);
        GroupVelocity = train.Speed - (8 * near.Imaginary - far.Imaginary) / (6 * wavenumber);
        growsAtLongWaves = bend > Rounding * bound.Rate;
        isIndifferent = Math.Abs(bend) < Rounding * bound.Rate;
        corner = bound.Corner(left, Principle(Math.PI), warnings);
    }

    /// <summary>The wave train.</summary>
    public Wave Train { get; }

    /// <summary>Whether the train is spectrally stable on an endless cable. A ring of a few wavelengths allows fewer disturbances.</summary>
    public bool IsStable => isStable ??= !growsAtLongWaves && !Phases.Reverse().Any(HasGrowthAt);

    /// <summary>The reason for that verdict.</summary>
    public string Reason => field ??= Explain();

    /// <summary>The coefficient with which slow changes in the spacing spread out. It passes through 0 at the Eckhaus boundary.</summary>
    public double PhaseDiffusion { get; }

    /// <summary>The speed at which such changes travel through the tissue.</summary>
    public double GroupVelocity { get; }

    /// <summary>The eigenvalue that belongs to a shift of the train. It is 0 in theory, so its size shows the error of the others.</summary>
    public double Translation { get; }

    /// <summary>What makes the verdict less than certain.</summary>
    public IReadOnlyList<string> Warnings => isIndifferent && IsStable
        ? [.. warnings, "The crests hardly feel one another, so uneven spacing neither grows nor decays within the numerical error."]
        : warnings;

    internal double LeftEdge => Math.Max(-ListedDecay * bound.Rate, bound.Damping < 0 ? ShareOfDamping * bound.Damping : double.NegativeInfinity);

    private static IEnumerable<double> Phases => ParameterRange.Vary("phase", 0, Math.PI).Values(PhaseSteps + 1);

    /// <summary>
    /// The eigenvalues near or right of the imaginary axis, by falling real part, of disturbances that turn by plus or minus this phase
    /// over a wavelength. A ring of m wavelengths has the phases 2π j / m.
    /// </summary>
    public IReadOnlyList<Complex> Eigenvalues(double phase)
    {
        if (!double.IsFinite(phase))
        {
            throw new InputException($"The phase must be finite, not {phase.Show()}.");
        }
        return Zeros(Math.Abs(Math.IEEERemainder(phase, Math.Tau)), LeftEdge, bound.Damping < 0 ? bound.Corner(LeftEdge) : corner);
    }

    /// <inheritdoc/>
    public override string ToString() => $"The train of wavelength {Train.Profile.Length.Show()} is {(IsStable ? "stable" : "unstable")}: {Reason}.";

    /// <summary>The curve through the origin meets each phase again and again, unless it only runs round a tiny loop.</summary>
    private ArgumentPrinciple Principle(double phase)
    {
        double spacing = Math.Tau * Math.Abs(Train.Speed - GroupVelocity) / Train.Profile.Length;
        return new ArgumentPrinciple(evans.Symmetric(phase), bound.Rate) { RowSpacing = spacing > Open * bound.Rate ? spacing : 0 };
    }

    private bool HasGrowthAt(double phase)
    {
        lock (evans)
        {
            return ArgumentPrinciple.Winding(Principle(phase).Rectangle(left, corner)) > 0;
        }
    }

    private Complex[] Zeros(double phase, double edge, Complex farCorner)
    {
        lock (evans)
        {
            ArgumentPrinciple principle = Principle(phase);
            return principle.AllZeros(principle.Rectangle(edge, farCorner));
        }
    }

    /// <summary>The eigenvalue on the curve through the origin, by Newton's method to the level of rounding.</summary>
    private Complex CriticalEigenvalue(double phase, Complex guess) =>
        new ArgumentPrinciple(lambda => evans.Log(lambda, phase), bound.Rate).Polish(guess) is var zero && Complex.IsFinite(zero)
            ? zero
            : throw new ComputationException(
                $"The spectrum of the train of wavelength {Train.Profile.Length.Show()} cannot be followed from the origin, where two of its curves may meet.");

    private string Explain()
    {
        if (IsStable)
        {
            return $"slow changes in its spacing diffuse with the coefficient {PhaseDiffusion.Show(4)}, and no eigenvalue has Re λ > {left.Show(2)}";
        }
        (double Phase, Complex Value)[] growing = [.. Phases.SelectMany(phase => Zeros(phase, left, corner).Take(1).Select(value => (phase, value)))];
        List<string> reasons = growsAtLongWaves ? [$"slow changes in its spacing grow (Eckhaus), as their diffusion is {PhaseDiffusion.Show(4)}"] : [];
        if (growing.Length > 0)
        {
            (double phase, Complex value) = growing.MaxBy(one => one.Value.Real);
            reasons.Add($"at the phase {(phase / Math.PI).Show(3)}π it has the eigenvalue {value.Show()}");
        }
        return string.Join(", and ", reasons);
    }
}
