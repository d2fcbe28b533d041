using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lanes = System.Numerics.Vector<double>;
using Simd = System.Numerics.Vector;

namespace Pacemaker.Solutions;

/// <summary>
/// The product of successive knot-to-knot maps: how the latest knot responds to the first, and to any further columns.
/// Multiplying maps is several times cheaper than eliminating them by reflections,
/// and as accurate for as long as the product stays moderate.
/// </summary>
/// <remarks>It is kept as a square matrix, whose rows past the variables are those of the identity.</remarks>
internal sealed class ComposedMaps
{
    private readonly int n;
    private readonly int columns;
    private readonly int width;
    private Lanes[] product;
    private Lanes[] next;

    public ComposedMaps(int dimension, int columns)
    {
        (n, this.columns) = (dimension, columns);
        width = (columns + Lanes.Count - 1) / Lanes.Count;
        product = new Lanes[columns * width];
        for (int i = 0; i < columns; i++)
        {
            Row(i)[i] = 1;
        }
        next = [.. product];
    }

    /// <summary>The Frobenius norm of the response to the first knot.</summary>
    public double Growth
    {
        get
        {
            double squares = 0;
            for (int i = 0; i < n; i++)
            {
                squares += Vectors.Dot(Row(i)[..n], Row(i));
            }
            return Math.Sqrt(squares);
        }
    }

    /// <summary>Starts again from the identity.</summary>
    public void Reset()
    {
        Array.Clear(product, 0, n * width);
        for (int i = 0; i < n; i++)
        {
            Row(i)[i] = 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Lanes> Packed(int variable) => product.AsSpan(variable * width, width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int variable) => MemoryMarshal.Cast<Lanes, double>(product.AsSpan(variable * width, width))[..columns];

    /// <summary>Follows the product by one more map, given row by row.</summary>
    public void Append(ReadOnlySpan<double> map)
    {
        (Lanes[] from, Lanes[] to, int stride) = (product, next, width);
        // Two rows at a time share their loads, and fill each other's waits. An odd last row is its own partner.
        for (int i = 0; i < n; i += 2)
        {
            int partner = Math.Min(i + 1, n - 1);
            ReadOnlySpan<double> factors = map.Slice(i * columns, columns), others = map.Slice(partner * columns, factors.Length);
            for (int part = 0; part < stride; part++)
            {
                // The constant rows come first, since they need not wait for the last product.
                Lanes sum = Lanes.Zero, otherSum = Lanes.Zero;
                for (int k = factors.Length - 1; k >= 0; k--)
                {
                    Lanes entry = from[k * stride + part];
                    sum = Simd.MultiplyAddEstimate(new Lanes(factors[k]), entry, sum);
                    otherSum = Simd.MultiplyAddEstimate(new Lanes(others[k]), entry, otherSum);
                }
                to[i * stride + part] = sum;
                to[partner * stride + part] = otherSum;
            }
        }
        (product, next) = (to, from);
    }

    /// <summary>Removes from every response its part along a vector.</summary>
    public void Project(ReadOnlySpan<double> direction)
    {
        double scale = 1 / Vectors.Dot(direction, direction);
        for (int part = 0; part < width; part++)
        {
            Lanes along = Lanes.Zero;
            for (int i = 0; i < direction.Length; i++)
            {
                along += direction[i] * scale * product[i * width + part];
            }
            for (int i = 0; i < direction.Length; i++)
            {
                product[i * width + part] -= direction[i] * along;
            }
        }
    }

    /// <summary>The response to the first knot, row by row.</summary>
    public double[] Square()
    {
        double[] square = new double[n * n];
        for (int i = 0; i < n; i++)
        {
            Row(i)[..n].CopyTo(square.AsSpan(i * n));
        }
        return square;
    }
}
