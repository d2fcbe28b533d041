namespace Pacemaker.Models;

/// <summary>What a kernel may trade for speed. Under each, every width gives the same bits.</summary>
internal enum Rounding
{
    /// <summary>Each function is good to a few units in the last place.</summary>
    Close,

    /// <summary>For long runs with an error of their own: results are those of constants that are changed in their last digits.</summary>
    Quick,

    /// <summary>As the sweeps of release 0.1.0 rounded, which a sweep that it stored must go on doing.</summary>
    FirstRelease,
}

/// <summary>How a kernel finds its numbers in memory. The default is one point at a time.</summary>
/// <param name="Width">The lanes: 1, 2, 4 or 8.</param>
internal sealed record KernelLayout(int Width = 1)
{
    /// <summary>Lets outputs overwrite the inputs of their own point, in rows of this length. No limits are then taken.</summary>
    public int? InPlaceStride { get; init; }

    /// <summary>Whether many evaluations follow each <see cref="Kernel.Bind"/>, so that it pays to prepare the constants.</summary>
    public bool IsBoundRarely { get; init; }

    /// <summary>
    /// Whether points come in whole cache lines. A short kernel is one long chain, on which the processor waits,
    /// so it then works on two vectors side by side if a line holds them.
    /// </summary>
    public bool TakesWholeLines { get; init; }

    public Rounding Rounding { get; init; }

    public bool IsInPlace => InPlaceStride is not null;

    /// <summary>
    /// How often each constant is stored. AVX2 takes a whole vector straight from memory, but needs a register to spread one number.
    /// </summary>
    public int Repeats => IsBoundRarely && Registers.AreFew ? Width : 1;
}
