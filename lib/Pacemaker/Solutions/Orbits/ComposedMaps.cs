using System.Runtime.InteropServices;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;
using Simd = System.Runtime.Intrinsics.Vector512;

namespace Pacemaker.Solutions;

/// <summary>
/// The product of successive knot-to-knot maps: how the latest knot responds to the first, to log T, to the parameters and to the defects.
/// Multiplying maps is several times cheaper than eliminating them by reflections, and as accurate for as long as the product stays moderate.
/// </summary>
internal sealed class ComposedMaps
{
    private readonly int n;
    private readonly int columns;
    private readonly int width;
    private Lanes[] product;
    private Lanes[] next;

    public ComposedMaps(int dimension, int columns)
    {
        (n, this.columns, width) = (dimension, columns, (columns + Lanes.Count - 1) / Lanes.Count);
        (product, next) = (new Lanes[n * width], new Lanes[n * width]);
    }

    /// <summary>Starts again from the identity.</summary>
    public void Reset()
    {
        Array.Clear(product);
        for (int i = 0; i < n; i++)
        {
            Row(i)[i] = 1;
        }
    }

    public Span<double> Row(int variable) => MemoryMarshal.Cast<Lanes, double>(product.AsSpan(variable * width, width))[..columns];

    /// <summary>Follows the product by one more map, given row by row.</summary>
    public void Append(ReadOnlySpan<double> map)
    {
        for (int i = 0; i < n; i++)
        {
            ReadOnlySpan<double> factors = map.Slice(i * columns, columns);
            for (int part = 0; part < width; part++)
            {
                Lanes sum = Lanes.Zero;
                for (int k = 0; k < n; k++)
                {
                    sum = Simd.MultiplyAddEstimate(Simd.Create(factors[k]), product[k * width + part], sum);
                }
                next[i * width + part] = sum;
            }
            Span<double> row = MemoryMarshal.Cast<Lanes, double>(next.AsSpan(i * width, width));
            for (int c = n; c < columns; c++)
            {
                row[c] += factors[c];
            }
        }
        (product, next) = (next, product);
    }

    /// <summary>Removes from every response its part along a unit vector.</summary>
    public void Project(ReadOnlySpan<double> direction)
    {
        for (int part = 0; part < width; part++)
        {
            Lanes along = Lanes.Zero;
            for (int i = 0; i < n; i++)
            {
                along += direction[i] * product[i * width + part];
            }
            for (int i = 0; i < n; i++)
            {
                product[i * width + part] -= direction[i] * along;
            }
        }
    }

    /// <summary>Whether the response to the first knot has grown beyond a factor, or is not a number.</summary>
    public bool Exceeds(double growth)
    {
        double squares = 0;
        for (int i = 0; i < n; i++)
        {
            squares += Vectors.Dot(Row(i)[..n], Row(i));
        }
        return !(squares < growth * growth);
    }
}
