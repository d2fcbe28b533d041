namespace Pacemaker;

/// <summary>Choices for a bifurcation diagram. No figure of the workbook needs any.</summary>
public sealed record DiagramOptions
{
    /// <summary>Whether to follow cycles and their bifurcations. Without them a large model's diagram takes far less time.</summary>
    public bool Cycles { get; init; } = true;

    /// <summary>
    /// Whether curves of cycles are tested for the points of codimension two that they pass. For a spiking model that is most of the
    /// work.
    /// </summary>
    public bool CyclePoints { get; init; } = true;

    /// <summary>Whether a diagram in two parameters is divided into regions.</summary>
    public bool Regions { get; init; } = true;

    /// <summary>
    /// How many successive period doublings have their doubled branch followed, from 0 to 10. Twice that many doubled branches are
    /// followed in all.
    /// </summary>
    public int Doublings
    {
        get;
        init => field = value is >= 0 and <= 10
            ? value
            : throw new InputException($"{nameof(Doublings)} must be from 0 to 10, not {value}.");
    } = 4;

    /// <summary>
    /// For a periodically forced model, the longest period that the search looks for, in forcing cycles, from 1 to 40. Doublings go
    /// beyond it.
    /// </summary>
    public int Subharmonics
    {
        get;
        init => field = value is >= 1 and <= CycleSystem.MostTurns
            ? value
            : throw new InputException($"{nameof(Subharmonics)} must be from 1 to {CycleSystem.MostTurns}, not {value}.");
    } = StandardForm.UsualSubharmonics;

    /// <summary>
    /// The error that the adaptive mesh allows a cycle between its knots, relative to the cycle's size, from 1e-12 to 1e-4.
    /// Parameter values and periods are far more accurate. Dividing it by 1e5 gives ten times the mesh.
    /// </summary>
    public double Tolerance
    {
        get;
        init => field = value is >= 1e-12 and <= 1e-4
            ? value
            : throw new InputException($"{nameof(Tolerance)} must be from 1e-12 to 1e-4, not {value.Show()}.");
    } = OrbitSystem.DefaultTolerance;

    /// <summary>
    /// The work allowed, as a multiple of the standard amount, which takes up to about forty seconds. Past it the diagram holds what is
    /// settled,
    /// and its warnings name the rest. Work is counted, not timed, so the result is the same on any machine.
    /// </summary>
    public double Budget
    {
        get;
        init => field = value > 0 ? value : throw new InputException($"{nameof(Budget)} must be positive, not {value.Show()}.");
    } = 1;

    /// <summary>
    /// Whether to leave out the solutions that the model cannot reach: those in which a variable that it keeps positive, or between
    /// 0 and 1, is not. Unlike <see cref="StateBounds.Positive"/>, this leaves a voltage free.
    /// </summary>
    public bool PhysicalOnly { get; init; }

    /// <summary>Further places to start from, as in <c>StartFrom = [run]</c> or <c>[model.With(("I", 5), ("v", -20))]</c>.</summary>
    public IReadOnlyList<DiagramSeed> StartFrom { get; init; } = [];

    /// <summary>For two parameters, further slices on which to look for curves. Each holds one parameter at a value.</summary>
    public IReadOnlyList<(string Held, double Value)> Slices { get; init; } = [];

    /// <summary>Without the search, only seeds and the audit find solutions.</summary>
    internal bool Searches { get; init; } = true;
}
