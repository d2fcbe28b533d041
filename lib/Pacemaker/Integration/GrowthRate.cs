namespace Pacemaker;

/// <summary>
/// The mean rate at which neighbouring solutions part, per unit of time. In chaos it is positive by several standard errors.
/// </summary>
/// <param name="Value">The mean over the window.</param>
/// <param name="StandardError">From the spread between ten equal parts of the window.</param>
public readonly record struct GrowthRate(double Value, double StandardError)
{
    /// <inheritdoc/>
    public override string ToString() => $"{Value.Show(3)} ± {StandardError.Show(2)}";
}
