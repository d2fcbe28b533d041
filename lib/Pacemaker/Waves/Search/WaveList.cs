using System.Collections;

namespace Pacemaker;

/// <summary>The pulses and fronts that were found in a tissue, from the fastest down. There may be none.</summary>
public sealed class WaveList : IReadOnlyList<Wave>
{
    private readonly Wave[] waves;

    internal WaveList(Tissue tissue, WaveSearch search, IEnumerable<Wave> found)
    {
        waves = [.. found.OrderByDescending(wave => wave.Speed)];
        List<string> notes = [.. search.Obstacle is { } obstacle ? [obstacle] : search.Notes.Distinct()];
        if (tissue.Equilibria.Length > 1 && tissue.Equilibria.Length > tissue.StableStates.Length)
        {
            notes.Add(
                "Fronts that run into an unstable state have a whole range of speeds, and are not sought; "
                + "simulate to see which one is selected.");
        }
        (Notes, Warnings) = (notes, [.. search.Warnings.Distinct()]);
    }

    /// <inheritdoc/>
    public int Count => waves.Length;

    /// <summary>What was tried and gave no wave, and why.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Signs of a further wave, which could not be computed.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <inheritdoc/>
    public Wave this[int index] => waves[index];

    /// <inheritdoc/>
    public IEnumerator<Wave> GetEnumerator() => waves.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <inheritdoc/>
    public override string ToString() =>
        Count == 0 ? $"No pulse or front was found. {string.Join(' ', Notes)}" : string.Join('\n', waves.Select(wave => $"{wave}."));
}
