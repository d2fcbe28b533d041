namespace Pacemaker.Models;

/// <summary>How a kernel finds its numbers in memory. The default is one point at a time.</summary>
/// <param name="Width">The lanes: 1, 2, 4 or 8.</param>
internal sealed record KernelLayout(int Width = 1)
{
    /// <summary>
    /// Lets outputs overwrite the inputs of their own point, in rows of this length. No limits are then taken.
    /// This is the layout of a sweep, which must round as its stored parts did, so every power is left to <see cref="Math.Pow"/>.
    /// </summary>
    public int? InPlaceStride { get; init; }

    /// <summary>Whether many evaluations follow each <see cref="Kernel.Bind"/>, so that it pays to prepare the constants.</summary>
    public bool IsBoundRarely { get; init; }

    public bool IsInPlace => InPlaceStride is not null;

    /// <summary>How often each constant is stored. AVX2 takes a whole vector straight from memory, but needs a register to spread one number.</summary>
    public int Repeats => IsBoundRarely && Schedule.HasFewRegisters ? Width : 1;
}
