using System.Runtime.InteropServices;

namespace Pacemaker.Models;

/// <summary>Memory for vectors. One that straddles two cache lines takes twice as long to load or store.</summary>
internal static class CacheLine
{
    public const int Bytes = 64;

    /// <summary>
    /// An array that never moves, with room for <paramref name="length"/> numbers and those that <see cref="Start"/> skips.
    /// </summary>
    public static double[] Allocate(int length) => GC.AllocateArray<double>(length + Bytes / sizeof(double), pinned: true);

    /// <summary>The index of such an array's first number, from <paramref name="least"/> on, that starts a line.</summary>
    public static int Start(double[] memory, int least = 0) =>
        least + (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(memory, least) & (Bytes - 1)) / sizeof(double);
}
