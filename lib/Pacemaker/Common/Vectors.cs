using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Pacemaker.Common;

/// <summary>Arithmetic on plain arrays.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }
        return sum;
    }

    /// <summary>The sum of the products, with neither factor conjugated.</summary>
    public static Complex Dot(Complex[] a, Complex[] b) => a.Zip(b, Complex.Multiply).Aggregate(Complex.Zero, Complex.Add);

    public static double[] Real(this Complex[] a) => Array.ConvertAll(a, x => x.Real);

    public static double[] Imaginary(this Complex[] a) => Array.ConvertAll(a, x => x.Imaginary);

    public static Complex[] Conjugate(this Complex[] a) => Array.ConvertAll(a, Complex.Conjugate);

    public static Complex[] AsComplex(this double[] a) => Array.ConvertAll(a, x => new Complex(x, 0));

    /// <summary>a + factor * b, as a new array.</summary>
    public static Complex[] Plus(this Complex[] a, Complex factor, Complex[] b) => [.. a.Zip(b, (x, y) => x + factor * y)];

    public static double Norm(ReadOnlySpan<double> a) => Math.Sqrt(Dot(a, a));

    /// <summary>How far apart two solutions are: the largest difference in any scaled variable, for that variable's own size.</summary>
    public static double Gap(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double worst = 0;
        for (int i = 0; i < a.Length; i++)
        {
            worst = Math.Max(worst, Math.Abs(a[i] - b[i]) / (1 + Math.Abs(b[i])));
        }
        return worst;
    }

    public static double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += (a[i] - b[i]) * (a[i] - b[i]);
        }
        return Math.Sqrt(sum);
    }

    /// <summary>Adds <paramref name="factor"/> times <paramref name="other"/> in place.</summary>
    public static double[] AddScaled(this double[] target, double factor, ReadOnlySpan<double> other)
    {
        target.AsSpan().AddScaled(factor, other);
        return target;
    }

    /// <inheritdoc cref="AddScaled(double[], double, ReadOnlySpan{double})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(this Span<double> target, double factor, ReadOnlySpan<double> other)
    {
        ref double sum = ref MemoryMarshal.GetReference(target[..other.Length]);
        ref double term = ref MemoryMarshal.GetReference(other);
        nuint i = 0, length = (nuint)other.Length;
        for (; i + (nuint)Vector<double>.Count <= length; i += (nuint)Vector<double>.Count)
        {
            (Vector.LoadUnsafe(ref sum, i) + factor * Vector.LoadUnsafe(ref term, i)).StoreUnsafe(ref sum, i);
        }
        for (; i < length; i++)
        {
            Unsafe.Add(ref sum, i) += factor * Unsafe.Add(ref term, i);
        }
    }

    /// <summary>a + factor * b, as a new array.</summary>
    public static double[] Plus(this double[] a, double factor, ReadOnlySpan<double> b) => a.AsSpan().ToArray().AddScaled(factor, b);

    public static double[] Times(this double[] a, double factor) => new double[a.Length].AddScaled(factor, a);

    /// <summary>Multiplies in place.</summary>
    public static double[] Scale(this double[] a, double factor)
    {
        foreach (ref double entry in a.AsSpan())
        {
            entry *= factor;
        }
        return a;
    }

    /// <summary>The step from each value to the next.</summary>
    public static double[] Differences(this IEnumerable<double> values) =>
        [.. values.Zip(values.Skip(1), (earlier, later) => later - earlier)];

    public static double[] Normalised(this double[] a) => a.Times(1 / Norm(a));

    /// <summary>The cubic through two points that lie a length apart, with these slopes, at the fraction s of the way.</summary>
    public static double[] Hermite(double[] start, double[] startSlope, double[] end, double[] endSlope, double length, double s) =>
        start.Times((1 + 2 * s) * (1 - s) * (1 - s)).AddScaled(s * s * (3 - 2 * s), end)
            .AddScaled(length * s * (1 - s) * (1 - s), startSlope).AddScaled(-length * s * s * (1 - s), endSlope);

    public static double[] Axis(int length, Index index)
    {
        double[] axis = new double[length];
        axis[index] = 1;
        return axis;
    }

    /// <summary>A fixed direction that no symmetry of a model is likely to be orthogonal to.</summary>
    public static double[] Generic(int length)
    {
        double[] direction = new double[length];
        for (int i = 0; i < length; i++)
        {
            direction[i] = Math.Sin(1 + 2.1 * i + 0.37 * i * i);
        }
        return direction;
    }
}
