using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Pacemaker.Models;

/// <summary>
/// Expressions compiled to machine code that evaluates them at many points, <see cref="Width"/> at a time.
/// Whatever depends on the parameters alone is worked out once, by <see cref="Bind"/>. An output that is not finite
/// is replaced by its <see cref="LimitingValue"/>, if it has one. A kernel is safe to share between threads.
/// </summary>
internal sealed class Kernel
{
    private readonly KernelBody body;
    private readonly Tape invariants;
    private readonly int inputCount;
    private readonly int outputCount;
    private readonly int parameterCount;
    private readonly int hoistedCount;
    private readonly int repeats;
    private readonly int? fixedStride;

    // A count of points must be a multiple of this.
    private readonly int granule;

    // The constants are the values of the invariants, then the parameters: this many. Any repeated ones follow, on cache lines.
    private readonly int bound;
    private readonly Func<int, LimitingValue> limitOf;

    public Kernel(IReadOnlyList<Expr> outputs, IReadOnlyList<string> inputs, IReadOnlyList<string> parameters, int width = 1)
        : this(outputs, inputs, parameters, new KernelLayout(width))
    {
    }

    /// <summary>A name in both lists is an input.</summary>
    public Kernel(IReadOnlyList<Expr> outputs, IReadOnlyList<string> inputs, IReadOnlyList<string> parameters, KernelLayout layout)
    {
        Width = layout.Width;
        repeats = layout.Repeats;
        granule = layout.TakesWholeLines ? CacheLine.Bytes / sizeof(double) : Width;
        fixedStride = layout.InPlaceStride;
        var lowering = new Lowering(inputs, layout.Rounding);
        (body, List<Expr> hoisted) = KernelEmitter.Emit(lowering.Lower(outputs), inputs, lowering.Varies, layout);
        invariants = new Tape(hoisted, parameters);
        inputCount = inputs.Count;
        outputCount = outputs.Count;
        parameterCount = parameters.Count;
        hoistedCount = hoisted.Count;
        bound = invariants.Size + parameterCount;
        var limits = new LimitingValue?[outputs.Count];
        limitOf = row => limits[row] ??= new LimitingValue(outputs[row], inputs, parameters);
    }

    /// <summary>The most lanes that this processor has.</summary>
    public static int NativeWidth =>
        Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : Vector128.IsHardwareAccelerated ? 2 : 1;

    public int Width { get; }

    /// <summary>Rounds a number of points up to whole vectors.</summary>
    public int Padded(int count) => (count + Width - 1) / Width * Width;

    /// <summary>The constants that <c>Evaluate</c> needs at these parameter values. Pass an earlier result to reuse its memory.</summary>
    public double[] Bind(ReadOnlySpan<double> parameters, double[]? reuse = null)
    {
        double[] constants = reuse ?? (repeats > 1 ? CacheLine.Allocate(bound + hoistedCount * repeats) : new double[bound]);
        invariants.Run(parameters, constants);
        parameters[..parameterCount].CopyTo(constants.AsSpan(invariants.Size));
        for (int k = 0; repeats > 1 && k < hoistedCount; k++)
        {
            constants.AsSpan(FirstConstant(constants) + k * repeats, repeats).Fill(constants[k]);
        }
        return constants;
    }

    /// <summary>Evaluates at one point; for kernels of width 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Evaluate(ReadOnlySpan<double> inputs, double[] constants, Span<double> outputs)
    {
        if (Width != 1 || fixedStride > 1 || constants.Length < bound || inputs.Length < inputCount || outputs.Length < outputCount)
        {
            ThrowMisfit();
        }
        ref double firstConstant = ref MemoryMarshal.GetArrayDataReference(constants);
        double sum = body(ref MemoryMarshal.GetReference(inputs), ref firstConstant, ref MemoryMarshal.GetReference(outputs), 1, 1);
        if (!double.IsFinite(sum))
        {
            TakeLimits(inputs, constants.AsSpan(invariants.Size), outputs, 1);
        }
    }

    /// <summary>
    /// Evaluates at <paramref name="count"/> points, a multiple of the width. Quantity q of point j is at
    /// q * <paramref name="stride"/> + j, in both the inputs and the outputs.
    /// </summary>
    public void Evaluate(ReadOnlySpan<double> inputs, double[] constants, Span<double> outputs, int stride, int count)
    {
        int first = FirstConstant(constants);
        bool areWholeVectors = count > 0 && (count & (granule - 1)) == 0;
        bool fitsRows = count <= stride && stride == (fixedStride ?? stride);
        bool fitsBuffers = inputs.Length >= (inputCount - 1L) * stride + count && outputs.Length >= (outputCount - 1L) * stride + count;
        if (!(areWholeVectors && fitsRows && fitsBuffers && constants.Length >= first + hoistedCount * repeats))
        {
            ThrowMisfit();
        }
        ref double firstConstant = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(constants), first);
        ref double firstInput = ref MemoryMarshal.GetReference(inputs);
        double sum = body(ref firstInput, ref firstConstant, ref MemoryMarshal.GetReference(outputs), stride, count);
        for (int point = 0; !double.IsFinite(sum) && point < count; point++)
        {
            TakeLimits(inputs[point..], constants.AsSpan(invariants.Size), outputs[point..], stride);
        }
    }

    // The compiled code checks no bounds.
    private static void ThrowMisfit() => throw new ArgumentException("The buffers do not fit the kernel.");

    private int FirstConstant(double[] constants) => repeats > 1 ? CacheLine.Start(constants, bound) : 0;

    private void TakeLimits(ReadOnlySpan<double> inputs, ReadOnlySpan<double> parameters, Span<double> outputs, int stride)
    {
        WideNumber[]? symbols = null;
        for (int row = 0; row < outputCount; row++)
        {
            if (double.IsFinite(outputs[row * stride]))
            {
                continue;
            }
            if (symbols is null)
            {
                symbols = new WideNumber[inputCount + parameterCount];
                for (int i = 0; i < symbols.Length; i++)
                {
                    symbols[i] = i < inputCount ? inputs[i * stride] : parameters[i - inputCount];
                }
                if (!Array.TrueForAll(symbols, symbol => double.IsFinite(symbol.Mantissa)))
                {
                    return;
                }
            }
            double limit = limitOf(row).At(symbols);
            outputs[row * stride] = double.IsFinite(limit) ? limit : outputs[row * stride];
        }
    }
}
