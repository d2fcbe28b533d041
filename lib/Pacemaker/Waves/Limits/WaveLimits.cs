namespace Pacemaker;

/// <summary>The ways in which a pulse or a front is lost as parameters change.</summary>
public enum WaveLimitKind
{
    /// <summary>It meets another wave, and both vanish.</summary>
    Fold,

    /// <summary>A complex pair of its eigenvalues crosses the imaginary axis, so that it starts to oscillate.</summary>
    Hopf,

    /// <summary>The state ahead or behind loses its stability, and the essential spectrum crosses the axis.</summary>
    EssentialInstability,

    /// <summary>It comes to pass through another equilibrium, such as the cell's saddle, and splits into two fronts there.</summary>
    Splitting,
}

/// <summary>A curve in two parameters on which a wave is lost.</summary>
public sealed class WaveLimit
{
    internal WaveLimit(WaveLimitKind kind, MovingFrame frame, SolutionCurve curve)
    {
        (Kind, Curve) = (kind, curve);
        Waves = frame.WavesAlong(curve);
        static string Place(CurvePoint point) => string.Join(", ", point.Parameters.Skip(1).Select(NamedValues.Show));
        Ends = [.. curve.Ends.Select(end => $"at {Place(end.Solution)}, where {end.End.Cause}")];
        IEnumerable<string> stalls = Ends.Where((_, k) => curve.Ends[k].End.Kind == EndKind.Stalled);
        Warnings = [.. stalls.Select(end => $"The {Name} curve is cut short {end}.")];
    }

    /// <summary>What happens on it.</summary>
    public WaveLimitKind Kind { get; }

    /// <summary>
    /// The waves along it, each with its parameters in its <see cref="Wave.Tissue"/>. Where a wave splits, one of its two fronts.
    /// </summary>
    public IReadOnlyList<Wave> Waves { get; }

    /// <summary>Where and why it ends, at its first wave and at its last.</summary>
    public IReadOnlyList<string> Ends { get; }

    /// <summary>The ends at which it could not be followed further.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal SolutionCurve Curve { get; }

    internal string Name => Kind switch
    {
        WaveLimitKind.Fold => "fold",
        WaveLimitKind.Hopf => "Hopf",
        WaveLimitKind.EssentialInstability => "essential instability",
        _ => "splitting",
    };

    /// <summary>The values of the other parameter, in rising order, at which the curve has this value of one.</summary>
    public IReadOnlyList<double> At(string parameter, double value)
    {
        ScaledField field = Curve.First.Field;
        int axis = 1 + field.Ranges[1..].Select(range => range.Name).ToArray().Require(parameter, "varied parameter");
        double fraction = field.Ranges[axis].FractionWithin(value);
        List<CurvePoint> crossings = WaveCurve.Crossings(Curve, point => point.Place[axis], fraction);
        return [.. crossings.Select(point => point.Parameters[field.FreeCount - axis]).Order()];
    }

    /// <inheritdoc/>
    public override string ToString() => $"The {Name} curve ends {Ends[0]}; and {Ends[1]}.";

    /// <summary>The speed and both parameters, closely enough for a smooth line.</summary>
    internal IEnumerable<NamedValues> Places() =>
        Curve.Arcs.SelectMany(arc => ((double[])[0.25, 0.5, 0.75, 1]).Select(arc.Interpolate))
            .Prepend(Curve.First).Select(point => point.Parameters);
}

/// <summary>The curves in two parameters that bound the region in which a wave exists and keeps its stability.</summary>
public sealed class WaveLimits
{
    internal WaveLimits(
        Wave wave, ParameterRange horizontal, ParameterRange vertical, IReadOnlyList<WaveLimit> curves, IEnumerable<string> warnings)
    {
        (Wave, Horizontal, Vertical, Curves) = (wave, horizontal, vertical, curves);
        Warnings = [.. warnings, .. curves.SelectMany(curve => curve.Warnings)];
    }

    /// <summary>The wave from which they were sought.</summary>
    public Wave Wave { get; }

    /// <summary>The first parameter.</summary>
    public ParameterRange Horizontal { get; }

    /// <summary>The second parameter.</summary>
    public ParameterRange Vertical { get; }

    /// <summary>The curves.</summary>
    public IReadOnlyList<WaveLimit> Curves { get; }

    /// <summary>Limits that were met but not followed, and curves that were cut short.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The first curve of a kind.</summary>
    /// <exception cref="ComputationException">None was found.</exception>
    public WaveLimit this[WaveLimitKind kind] => Curves.FirstOrDefault(curve => curve.Kind == kind)
        ?? throw new ComputationException($"No curve of the kind {kind} was found. {this}");

    /// <inheritdoc/>
    public override string ToString() => Curves.Count == 0
        ? $"The wave meets no limit that can be followed, along either parameter, for {Horizontal} and {Vertical}."
        : string.Join('\n', Curves);
}
