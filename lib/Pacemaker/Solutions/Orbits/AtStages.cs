using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lanes = System.Numerics.Vector<double>;
using Simd = System.Numerics.Vector;

namespace Pacemaker.Solutions;

/// <summary>A number at each of the four Gauss points, for several intervals at once. Four in a row are the columns of a block.</summary>
internal readonly struct AtStages(Lanes a, Lanes b, Lanes c, Lanes d)
{
    public readonly Lanes A = a, B = b, C = c, D = d;

    /// <summary>The same four numbers in every interval.</summary>
    public static AtStages Of(Func<int, double> atNode) => new(new(atNode(1)), new(atNode(2)), new(atNode(3)), new(atNode(4)));

    /// <summary>From values that are stored by stage, a stride apart, and then by interval.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AtStages Load(ReadOnlySpan<double> values, int first, int stride)
    {
        ref double start = ref MemoryMarshal.GetReference(values.Slice(first, 3 * stride + Lanes.Count));
        nuint step = (nuint)stride;
        return new(
            Simd.LoadUnsafe(ref start), Simd.LoadUnsafe(ref start, step),
            Simd.LoadUnsafe(ref start, 2 * step), Simd.LoadUnsafe(ref start, 3 * step));
    }

    /// <summary>
    /// Replaces a block by minus its inverse.
    /// Each Gauss-Jordan step rotates the rows and the columns, so the pivot is always the first entry.
    /// </summary>
    public static void InvertNegated(Span<AtStages> block)
    {
        for (int step = 0; step < TimeMesh.Stages; step++)
        {
            Lanes reciprocal = Lanes.One / block[0].A;
            var pivot = new AtStages(block[0].B * reciprocal, block[0].C * reciprocal, block[0].D * reciprocal, -reciprocal);
            for (int column = 1; column < TimeMesh.Stages; column++)
            {
                ref AtStages next = ref block[column];
                block[column - 1] = new AtStages(next.B, next.C, next.D, Lanes.Zero).Plus(pivot, -next.A);
            }
            block[TimeMesh.Stages - 1] = pivot;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(Span<double> values, int first, int stride)
    {
        A.CopyTo(values[first..]);
        B.CopyTo(values[(first + stride)..]);
        C.CopyTo(values[(first + 2 * stride)..]);
        D.CopyTo(values[(first + 3 * stride)..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public AtStages Times(Lanes factor) => new(A * factor, B * factor, C * factor, D * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public AtStages Minus(Lanes value) => new(A - value, B - value, C - value, D - value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public AtStages Plus(in AtStages other, Lanes factor) =>
        new(Fused(other.A, factor, A), Fused(other.B, factor, B), Fused(other.C, factor, C), Fused(other.D, factor, D));

    /// <summary>This plus the product of a block, given by its first column, and a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public AtStages PlusProduct(ref AtStages block, in AtStages x) =>
        Plus(block, x.A).Plus(Unsafe.Add(ref block, 1), x.B).Plus(Unsafe.Add(ref block, 2), x.C).Plus(Unsafe.Add(ref block, 3), x.D);

    /// <summary>The same for a block that is diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public AtStages PlusDiagonalProduct(ref AtStages block, in AtStages x) => new(
        Fused(block.A, x.A, A), Fused(Unsafe.Add(ref block, 1).B, x.B, B),
        Fused(Unsafe.Add(ref block, 2).C, x.C, C), Fused(Unsafe.Add(ref block, 3).D, x.D, D));

    /// <summary>Adds these to the diagonal of a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddToDiagonal(Span<AtStages> block)
    {
        Unsafe.AsRef(in block[3].D) += D;
        Unsafe.AsRef(in block[2].C) += C;
        Unsafe.AsRef(in block[1].B) += B;
        Unsafe.AsRef(in block[0].A) += A;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Dot(in AtStages other) => Fused(A, other.A, B * other.B) + Fused(C, other.C, D * other.D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Fused(Lanes x, Lanes y, Lanes sum) => Simd.MultiplyAddEstimate(x, y, sum);
}
