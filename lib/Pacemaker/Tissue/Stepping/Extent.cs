using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Pacemaker.Tissues;

/// <summary>
/// What error control needs to know of a variable: its largest change, and its largest size. A NaN is passed on in the size.
/// </summary>
internal readonly record struct Extent(double Change, double Size)
{
    /// <summary>Of values in whole vectors, with their change from others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Extent Of(ReadOnlySpan<double> values, ReadOnlySpan<double> others)
    {
        ReadOnlySpan<Vector<double>> a = MemoryMarshal.Cast<double, Vector<double>>(values);
        ReadOnlySpan<Vector<double>> b = MemoryMarshal.Cast<double, Vector<double>>(others);
        Vector<double> change = default, size = default, poison = default;
        for (int i = 0; i < a.Length; i++)
        {
            Vector<double> difference = Vector.Abs(a[i] - b[i]);
            change = Vector.MaxNative(change, difference);
            size = Vector.MaxNative(size, Vector.Abs(a[i]));
            // The processor's maximum may drop a NaN, but a sum keeps it.
            poison += difference;
        }
        var extent = new Extent(0, 0 * Vector.Sum(poison));
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            extent = extent.Joined(new Extent(change[lane], size[lane]));
        }
        return extent;
    }

    public static double SizeOf(ReadOnlySpan<double> values) => Of(values, values).Size;

    public Extent Joined(Extent other) => new(Math.Max(Change, other.Change), Math.Max(Size, other.Size));
}
