using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Pacemaker;

/// <summary>
/// Expressions compiled to machine code that evaluates them at many points, <see cref="Width"/> at a time.
/// Whatever depends on the parameters alone is worked out once, by <see cref="Bind"/>. A kernel is safe to share between threads.
/// </summary>
internal sealed class Kernel
{
    private readonly KernelBody body;
    private readonly Tape invariants;
    private readonly int inputCount;
    private readonly int outputCount;

    /// <summary>Compiles for 1, 2, 4 or 8 lanes. A name in both lists is an input.</summary>
    public Kernel(IReadOnlyList<Expr> outputs, IReadOnlyList<string> inputs, IReadOnlyList<string> parameters, int width = 1)
    {
        var lowering = new Lowering(inputs);
        (body, List<Expr> hoisted) = KernelEmitter.Emit(lowering.Lower(outputs), inputs, lowering.Varies, width);
        invariants = new Tape(hoisted, parameters);
        (inputCount, outputCount, Width) = (inputs.Count, outputs.Count, width);
    }

    /// <summary>The most lanes that this processor has.</summary>
    public static int NativeWidth =>
        Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : Vector128.IsHardwareAccelerated ? 2 : 1;

    public int Width { get; }

    /// <summary>Rounds a number of points up to whole vectors.</summary>
    public int Padded(int count) => (count + Width - 1) / Width * Width;

    /// <summary>The constants that <c>Evaluate</c> needs at these parameter values. Pass an earlier result to reuse its memory.</summary>
    public double[] Bind(ReadOnlySpan<double> parameters, double[]? reuse = null) => invariants.Run(parameters, reuse);

    /// <summary>Evaluates at one point; for kernels of width 1.</summary>
    public void Evaluate(ReadOnlySpan<double> inputs, double[] constants, Span<double> outputs) => Evaluate(inputs, constants, outputs, 1, 1);

    /// <summary>
    /// Evaluates at <paramref name="count"/> points, a multiple of the width. Quantity q of point j is at
    /// q * <paramref name="stride"/> + j, in both the inputs and the outputs. Outputs may overwrite the inputs of their own point.
    /// </summary>
    public void Evaluate(ReadOnlySpan<double> inputs, double[] constants, Span<double> outputs, int stride, int count)
    {
        // The compiled code checks no bounds.
        if (count <= 0 || (count & (Width - 1)) != 0 || stride < count || constants.Length < invariants.Size
            || inputs.Length < (inputCount - 1L) * stride + count || outputs.Length < (outputCount - 1L) * stride + count)
        {
            throw new ArgumentException("The buffers do not fit the kernel.", nameof(count));
        }
        ref double firstConstant = ref MemoryMarshal.GetArrayDataReference(constants);
        body(ref MemoryMarshal.GetReference(inputs), ref firstConstant, ref MemoryMarshal.GetReference(outputs), stride, count);
    }
}
