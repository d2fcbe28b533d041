using System.Runtime.InteropServices;

namespace Pacemaker.Cli;

/// <summary>Gives the system back what a finished notebook used. On a large machine it would otherwise pile up to gigabytes.</summary>
internal static class ProcessMemory
{
    // The GNU C library keeps the pages that the compiler and the painter have freed. Only it has this function.
    private static readonly TrimHeap? Trim =
        OperatingSystem.IsLinux() && NativeLibrary.TryLoad("libc.so.6", out nint library)
        && NativeLibrary.TryGetExport(library, "malloc_trim", out nint address)
            ? Marshal.GetDelegateForFunctionPointer<TrimHeap>(address)
            : null;

    private delegate int TrimHeap(nuint spareBytes);

    public static void Release()
    {
        // The collector does not see native memory, which only finalisers free.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
        GC.WaitForPendingFinalizers();
        Trim?.Invoke(0);
    }
}
