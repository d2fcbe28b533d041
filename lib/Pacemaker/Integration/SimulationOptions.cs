namespace Pacemaker;

/// <summary>The ways to integrate a model in time.</summary>
public enum IntegrationMethod
{
    /// <summary>Dormand-Prince, changing to Rosenbrock if the model proves stiff.</summary>
    Automatic,

    /// <summary>The classical Runge-Kutta method with a fixed step, as in the papers.</summary>
    RungeKutta4,

    /// <summary>An explicit Runge-Kutta method of order 5 with error control.</summary>
    DormandPrince,

    /// <summary>A method of order 5 with error control, for stiff models.</summary>
    Rosenbrock,
}

/// <summary>Choices for <see cref="Simulation.Simulate"/>. None is needed.</summary>
public sealed record SimulationOptions
{
    /// <summary>The method.</summary>
    public IntegrationMethod Method { get; init; }

    /// <summary>The error allowed in a step, relative to the size of each variable.</summary>
    public double Tolerance { get; init; } = 1e-9;

    /// <summary>
    /// The fixed step of <see cref="IntegrationMethod.RungeKutta4"/> (by default the file's <c>dt</c>),
    /// or the longest step of another method.
    /// </summary>
    public double? Step { get; init; }

    /// <summary>
    /// The spacing of the reported times. By default they follow the steps, closely enough for a smooth plot.
    /// With it, a run whose steps would not fit in memory keeps these times alone.
    /// </summary>
    public double? Every { get; init; }

    /// <summary>An expression in the model's names. The run ends where it first changes sign, also by a reset.</summary>
    public string? StopAt { get; init; }

    /// <summary>
    /// Keeps only the states at the reported times, so that a run of any length fits in memory. It can then be read at those times alone.
    /// </summary>
    internal bool KeepsOnlyRows { get; init; }
}
