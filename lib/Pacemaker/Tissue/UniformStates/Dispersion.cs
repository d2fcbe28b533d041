using System.Numerics;
using MathNet.Numerics.Optimization;

namespace Pacemaker;

/// <summary>
/// How fast a ripple exp(λt + ikX) grows on a uniform state of an endless tissue: the eigenvalues λ(k) of J - k²D + ik·speed.
/// Seen from a wave that ends in the state, these curves bound the wave's essential spectrum.
/// Conserved totals keep their values, so the zero that each would add is no growth rate.
/// </summary>
public sealed class Dispersion
{
    private const int SamplesPerDecade = 24;

    // Beyond this many typical wavenumbers each rate only tends to its limit.
    private const double FinestPeak = 100;

    // Wavenumbers are sampled from this part of the slowest reaction's own to this multiple of the fastest's.
    private const double LowestSample = 1e-3, HighestSample = 1e4;

    // As parts of the fastest rate: the least that the slowest is taken for, since it may be zero, and the eigenvalues' rounding.
    private const double SlowestRate = 1e-8, Noise = 1e-13;

    // Relative errors of a zero, which is found to near rounding, and of a peak, whose flatness allows only half the digits.
    private const double ZeroTolerance = 1e-13, PeakTolerance = 1e-8;

    // As a part of a parameter's range: short enough not to step over a window of instability.
    private const double LongestStep = 0.03;

    internal Dispersion(Tissue tissue, NamedValues state, double speed)
    {
        (Tissue, State, Speed) = (tissue, state, speed);
        Jacobian = tissue.Reduced.Cell.Jacobian(tissue.Reduced.Own(state).Span);
        Complex[] uniform = [.. Eigen.Values(Jacobian).OrderBy(value => value.Magnitude).Skip(tissue.MobileTotals.Count)];
        UniformGrowth = uniform.Max(value => value.Real);
        double fastest = uniform.Max(value => value.Magnitude) is > 0 and double size ? size : 1;
        double slowest = Math.Max(uniform.Min(value => value.Magnitude), SlowestRate * fastest);
        double[] coefficients = [.. tissue.Mobile.Select(i => tissue.Diffusion[i])];
        TypicalWavenumber = Math.Sqrt(fastest / coefficients.Min());
        double low = LowestSample * Math.Sqrt(slowest / coefficients.Max());
        double high = HighestSample * TypicalWavenumber;
        int samples = (int)(SamplesPerDecade * Math.Log10(high / low));
        Wavenumbers = [0, .. ParameterRange.Vary("k", Math.Log(low), Math.Log(high)).Values(samples).Select(Math.Exp)];
        FastestWavenumber = Fastest(Noise * fastest);
        GrowthRate = Growth(FastestWavenumber);
    }

    /// <summary>The tissue.</summary>
    public Tissue Tissue { get; }

    /// <summary>The uniform state.</summary>
    public NamedValues State { get; }

    /// <summary>The speed of the observer. It moves each λ up or down, and does not change its real part.</summary>
    public double Speed { get; }

    /// <summary>The largest real part of λ, over all wavenumbers.</summary>
    public double GrowthRate { get; }

    /// <summary>The wavenumber k that has that rate. It is very large where a variable that does not diffuse sets the rate.</summary>
    public double FastestWavenumber { get; }

    /// <summary>Whether every ripple dies away.</summary>
    public bool IsStable => GrowthRate < 0;

    /// <summary>That of the reduced tissue's cell.</summary>
    internal double[] Jacobian { get; }

    /// <summary>The growth rate in a lone cell.</summary>
    internal double UniformGrowth { get; }

    /// <summary>Where diffusion starts to outweigh the reaction.</summary>
    internal double TypicalWavenumber { get; }

    /// <summary>From 0, through every scale at which λ can change.</summary>
    internal double[] Wavenumbers { get; }

    /// <summary>The rates λ at one wavenumber, by falling real part.</summary>
    public IReadOnlyList<Complex> At(double wavenumber)
    {
        double[] matrix = [.. Jacobian];
        Tissue reduced = Tissue.Reduced;
        foreach (int i in reduced.Mobile)
        {
            matrix[i * reduced.Cell.Dimension + i] -= wavenumber * wavenumber * reduced.Diffusion[i];
        }
        return Array.TrueForAll(matrix, double.IsFinite)
            ? Array.ConvertAll(Eigen.Values(matrix), value => value + new Complex(0, wavenumber * Speed))
            : throw new InputException($"The wavenumber must be finite, not {wavenumber.Show()}.");
    }

    /// <summary>
    /// Follows the state in a parameter of the cell or a diffusion coefficient such as <c>D_V</c>, and finds the nearest value
    /// at which its stability changes.
    /// </summary>
    /// <exception cref="ComputationException">It does not change within the range.</exception>
    public Onset Onset(ParameterRange range)
    {
        if (Tissue.DiffusingVariable(range.Name) is { } variable)
        {
            return OnsetInCoefficient(range.Spelt($"D_{variable}"));
        }
        Tissue.RequireTotalsKept(range.Name);
        Model cell = Tissue.Cell.WithoutTotals(excluded: [], varied: range.Name);
        ScaledField field = cell.Scaled(range);
        double[] u = [.. field.Scaled([.. cell.Variables.Select(name => State[name])]), range.StartAt(Tissue.Cell[range.Name])];
        CurvePoint start = new EquilibriumSystem(field, u).Settle(u, Vectors.Axis(u.Length, ^1))
            ?? throw new ComputationException($"The state {State} cannot be followed in {range.Name}: it lies on a fold.");
        Dispersion DispersionAt(CurvePoint point) =>
            new(Tissue.With(range.Name, point.Parameters[0]), cell.WrittenState(field.Unscaled(point.U)), Speed);

        CurvePoint? FirstChange(CurvePoint from)
        {
            var follower = new Follower(from, longestStep: LongestStep);
            var watch = new TestFunctions(point => [DispersionAt(point).GrowthRate], from);
            return follower.Arcs().SelectMany(arc => watch.Along(arc, follower)).Select(zero => zero.Point).FirstOrDefault();
        }

        CurvePoint nearest = new[] { start, start.Reversed() }.Select(FirstChange).OfType<CurvePoint>()
            .MinBy(point => Math.Abs(point.U[^1] - start.U[^1]))
            ?? throw Unchanged(range);
        return new Onset(field.Ranges[0].Name, DispersionAt(nearest));
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"The uniform state {State} is {(IsStable ? "stable" : "unstable")}: the largest growth rate is {GrowthRate.Show(4)}, {Where}.";

    /// <summary>The ripples that neither grow nor decay, by falling wavenumber, each with its λ. A complex pair is given once.</summary>
    internal IEnumerable<(double Wavenumber, Complex Rate)> NeutralRipples()
    {
        // A narrow band of growth may lie between two samples, around the fastest wavenumber.
        double[] k = [.. Wavenumbers.Append(FastestWavenumber).Where(one => one > 0).Distinct().OrderDescending()];
        IReadOnlyList<Complex>[] rates = Array.ConvertAll(k, At);
        for (int i = 1; i < k.Length; i++)
        {
            for (int rank = 0; rank < rates[i].Count; rank++)
            {
                (double before, double after) = (rates[i - 1][rank].Real, rates[i][rank].Real);
                if (before * after < 0 && k[i] < FinestPeak * TypicalWavenumber)
                {
                    double neutral = Roots.Between(one => At(one)[rank].Real, k[i - 1], before, k[i], after, ZeroTolerance * k[i]);
                    if (At(neutral)[rank] is { Imaginary: >= 0 } rate)
                    {
                        yield return (neutral, rate);
                    }
                }
            }
        }
    }

    internal string Where => FastestWavenumber == Wavenumbers[^1] ? "for the finest ripples" : $"at k = {FastestWavenumber.Show(4)}";

    /// <summary>
    /// The state does not move with a coefficient, so the range is scanned, in equal ratios since only ratios of coefficients matter.
    /// </summary>
    private Onset OnsetInCoefficient(ParameterRange range)
    {
        if (range.Low < 0)
        {
            throw new InputException($"The range of {range} must not be negative.");
        }
        // A range from 0 is scanned from this part of its upper end.
        const double Smallest = 1e-9;
        var logarithms = ParameterRange.Vary(range.Name, Math.Log(range.Low > 0 ? range.Low : Smallest * range.High), Math.Log(range.High));
        Dispersion DispersionAt(double logarithm) => new(Tissue.With(range.Name, Math.Exp(logarithm)), State, Speed);
        double[] scan = logarithms.Values(SamplesPerDecade + (int)(SamplesPerDecade * logarithms.Width / Math.Log(10)));
        double[] changes = [.. Roots.Among(logarithm => DispersionAt(logarithm).GrowthRate, scan, ZeroTolerance).Select(root => root.Zero)];
        return changes.Length > 0
            ? new Onset(range.Name, DispersionAt(changes.MinBy(logarithm => Math.Abs(Math.Exp(logarithm) - Tissue[range.Name]))))
            : throw DispersionAt(scan[0]).Unchanged(range);
    }

    private ComputationException Unchanged(ParameterRange range) =>
        new($"The state {State} stays {(IsStable ? "stable" : "unstable")} for {range}.");

    private double Growth(double wavenumber) => wavenumber == 0 ? UniformGrowth : At(wavenumber)[0].Real;

    // Every local maximum is refined, since a narrow one between two samples may be the highest.
    private double Fastest(double noise)
    {
        double[] k = Wavenumbers, growth = Array.ConvertAll(k, Growth);
        (double Wavenumber, double Growth) best = growth[^1] > growth[0] + noise ? (k[^1], growth[^1]) : (0, growth[0]);
        for (int i = 1; k[i] < FinestPeak * TypicalWavenumber; i++)
        {
            if (growth[i] > growth[i - 1] + noise && growth[i] >= growth[i + 1])
            {
                var objective = ObjectiveFunction.ScalarValue(ratio => -Growth(ratio * k[i]));
                (double below, double above) = (k[i - 1] / k[i], k[i + 1] / k[i]);
                // The rate of a total that diffuses only tends to 0 with k, so the longest ripple stands for it.
                bool isAtZero = i == 1 && Tissue.MobileTotals.Count > 0;
                double peak = isAtZero
                    ? k[i]
                    : k[i] * GoldenSectionMinimizer.Minimum(objective, below, above, PeakTolerance).MinimizingPoint;
                best = Growth(peak) > best.Growth ? (peak, Growth(peak)) : best;
            }
        }
        return best.Wavenumber;
    }
}

/// <summary>The parameter value at which a uniform state changes stability.</summary>
public sealed class Onset
{
    internal Onset(string parameter, Dispersion dispersion) => (Parameter, Dispersion) = (parameter, dispersion);

    /// <summary>The parameter's name.</summary>
    public string Parameter { get; }

    /// <summary>Its value.</summary>
    public double Value => Dispersion.Tissue[Parameter];

    /// <summary>The wavenumber of the ripple that neither grows nor decays. It is positive at a Turing instability.</summary>
    public double Wavenumber => Dispersion.FastestWavenumber;

    /// <summary>That ripple's angular frequency, seen at rest. It is positive at a Hopf instability.</summary>
    public double Frequency => Math.Abs(Dispersion.At(Wavenumber)[0].Imaginary - Wavenumber * Dispersion.Speed);

    /// <summary>The dispersion relation there.</summary>
    public Dispersion Dispersion { get; }

    /// <inheritdoc/>
    public override string ToString() =>
        $"Stability changes at {Parameter} = {Value.Show(7)}, "
        + $"by a ripple of wavenumber {Wavenumber.Show()} and frequency {Frequency.Show()}.";
}
