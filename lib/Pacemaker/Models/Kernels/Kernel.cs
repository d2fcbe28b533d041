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
    private readonly Func<int, LimitingValue> limitOf;

    /// <summary>
    /// Compiles for 1, 2, 4 or 8 lanes. A name in both lists is an input.
    /// <paramref name="inPlace"/> lets outputs overwrite the inputs of their own point, and then no limits are taken.
    /// </summary>
    public Kernel(IReadOnlyList<Expr> outputs, IReadOnlyList<string> inputs, IReadOnlyList<string> parameters, int width = 1, bool inPlace = false)
    {
        var lowering = new Lowering(inputs);
        (body, List<Expr> hoisted) = KernelEmitter.Emit(lowering.Lower(outputs), inputs, lowering.Varies, width, sumsOutputs: !inPlace);
        invariants = new Tape(hoisted, parameters);
        (inputCount, outputCount, parameterCount, Width) = (inputs.Count, outputs.Count, parameters.Count, width);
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
        double[] constants = invariants.Run(parameters, reuse ?? new double[invariants.Size + parameterCount]);
        parameters[..parameterCount].CopyTo(constants.AsSpan(invariants.Size));
        return constants;
    }

    /// <summary>Evaluates at one point; for kernels of width 1.</summary>
    public void Evaluate(ReadOnlySpan<double> inputs, double[] constants, Span<double> outputs) => Evaluate(inputs, constants, outputs, 1, 1);

    /// <summary>
    /// Evaluates at <paramref name="count"/> points, a multiple of the width. Quantity q of point j is at
    /// q * <paramref name="stride"/> + j, in both the inputs and the outputs.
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
        double sum = body(ref MemoryMarshal.GetReference(inputs), ref firstConstant, ref MemoryMarshal.GetReference(outputs), stride, count);
        for (int point = 0; !double.IsFinite(sum) && point < count; point++)
        {
            TakeLimits(inputs[point..], constants.AsSpan(invariants.Size), outputs[point..], stride);
        }
    }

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
