using System.Numerics;
using System.Runtime.InteropServices;

namespace Pacemaker.Solutions;

/// <summary>A polynomial in two variables with complex coefficients, cut off at a total degree of at most 5.</summary>
internal sealed class Jet(int degree)
{
    public const int HighestDegree = 5;

    /// <summary>For each degree and each term, the terms that it can multiply and where each product goes.</summary>
    private static readonly (int Other, int Product)[][][] Products = [.. Enumerable.Range(0, HighestDegree + 1).Select(ProductTable)];

    private readonly Complex[] terms = new Complex[Index(degree + 1, 0)];

    public int Degree => degree;

    /// <summary>The constant term, which is real wherever a jet stands for a state or a rate.</summary>
    public double Value => terms[0].Real;

    public bool IsConstant => !terms.AsSpan(1).ContainsAnyExcept(Complex.Zero);

    /// <summary>The coefficient of the first variable to the power a times the second to the power b.</summary>
    public ref Complex this[int a, int b] => ref terms[Index(a, b)];

    /// <summary>The exponents of the terms of one degree, with the first variable's falling.</summary>
    public static IEnumerable<(int A, int B)> Exponents(int total) => Enumerable.Range(0, total + 1).Select(b => (total - b, b));

    public Jet SetConstant(double value)
    {
        Array.Clear(terms);
        terms[0] = value;
        return this;
    }

    /// <summary>Becomes a multiple of another jet.</summary>
    public Jet Set(double factor, Jet other)
    {
        for (int k = 0; k < terms.Length; k++)
        {
            terms[k] = new Complex(factor * other.terms[k].Real, factor * other.terms[k].Imaginary);
        }
        return this;
    }

    /// <summary>Adds a multiple of another jet, in place.</summary>
    public Jet Add(double factor, Jet other)
    {
        MemoryMarshal.Cast<Complex, double>(terms.AsSpan()).AddScaled(factor, MemoryMarshal.Cast<Complex, double>(other.terms.AsSpan()));
        return this;
    }

    /// <summary>Becomes the product of two other jets.</summary>
    public Jet SetProduct(Jet first, Jet second)
    {
        Array.Clear(terms);
        for (int k = 0; k < terms.Length; k++)
        {
            (double real, double imaginary) = (first.terms[k].Real, first.terms[k].Imaginary);
            foreach ((int other, int product) in real == 0 && imaginary == 0 ? [] : Products[degree][k])
            {
                (Complex x, Complex sum) = (second.terms[other], terms[product]);
                double sumReal = sum.Real + real * x.Real - imaginary * x.Imaginary;
                terms[product] = new Complex(sumReal, sum.Imaginary + real * x.Imaginary + imaginary * x.Real);
            }
        }
        return this;
    }

    private static int Index(int a, int b) => (a + b) * (a + b + 1) / 2 + b;

    private static (int, int)[][] ProductTable(int degree)
    {
        (int A, int B)[] all = [.. Enumerable.Range(0, degree + 1).SelectMany(Exponents)];
        (int, int)[] Row((int A, int B) x) =>
            [.. all.Where(y => x.A + x.B + y.A + y.B <= degree).Select(y => (Index(y.A, y.B), Index(x.A + y.A, x.B + y.B)))];
        return Array.ConvertAll(all, Row);
    }
}
