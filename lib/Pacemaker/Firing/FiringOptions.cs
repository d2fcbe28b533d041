namespace Pacemaker;

/// <summary>What counts as a spike: a variable rising through a threshold.</summary>
/// <param name="Variable">One of the model's state variables.</param>
/// <param name="Threshold">The level, in the variable's units.</param>
public sealed record Spike(string Variable, double Threshold);

/// <summary>The window in which spikes are counted, and the step. The defaults come from the model's <c>@</c> options.</summary>
public sealed record FiringOptions
{
    /// <summary>
    /// The time at which the transient to ignore ends: by default the file's <c>trans</c>, or else the end of its <c>total</c>.
    /// </summary>
    public double? Discard { get; init; }

    /// <summary>
    /// The end of the window: by default it is four times as long as the run that the file keeps. A point of a sweep stops sooner once it
    /// has settled.
    /// </summary>
    public double? Until { get; init; }

    /// <summary>
    /// The step of the classical Runge-Kutta method. By default a sweep takes the file's <c>dt</c>, and a single run adapts its steps.
    /// </summary>
    public double? Step { get; init; }

    /// <summary>The step of the stored sweep whose options these are, if it has the first release's rounding.</summary>
    internal double? StepOfFirstRelease { get; init; }

    /// <summary>Such options give their sweep's results again to the bit. With another step there are none to match.</summary>
    internal bool RoundsAsFirstRelease => Step is not null && Step == StepOfFirstRelease;

    /// <summary>Whether the window and the step are the same.</summary>
    public bool Equals(FiringOptions? other) =>
        other is not null && (Discard, Until, Step).Equals((other.Discard, other.Until, other.Step));

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Discard, Until, Step);
}
