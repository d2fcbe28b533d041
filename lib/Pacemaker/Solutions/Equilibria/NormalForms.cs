using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>An eigenvalue with its eigenvectors, the left one scaled so that their product is 1.</summary>
internal sealed record Mode(Complex Value, Complex[] Right, Complex[] Left)
{
    /// <summary>How much of this mode a vector holds.</summary>
    public Complex Part(Complex[] vector) => Vectors.Dot(Left, vector);
}

/// <summary>
/// Normal-form coefficients at an equilibrium, for any number of variables, in Kuznetsov's conventions.
/// The linear algebra is in scaled variables; eigenvectors have unit length in the model's own units.
/// </summary>
internal sealed class NormalForms(ScaledField field, double[] point)
{
    private readonly int n = field.Dimension;
    private readonly double[] jacobian = field.JacobianAt(point);

    /// <summary>
    /// The first <paramref name="count"/> Lyapunov coefficients Re(c_k)/omega of w' = i omega w + c_1 w|w|^2 + c_2 w|w|^4,
    /// found with the centre manifold, degree by degree.
    /// </summary>
    public double[] Lyapunov(double omega, int count)
    {
        Complex[] q = UnitEigenvector(new Complex(0, omega));
        var manifold = new Dictionary<(int A, int B), Complex[]> { [(1, 0)] = q, [(0, 1)] = q.Conjugate() };
        var c = new Complex[count + 1];
        for (int degree = 2; degree <= 2 * count + 1; degree++)
        {
            Func<int, int, Complex[]> nonlinear = Expand(manifold, degree);
            for (int b = degree > 2 * count ? count : 0, a = degree - b; a >= b; a--, b++)
            {
                Complex[] right = nonlinear(a, b);
                for (int k = 1; k <= b && a + b - 2 * k > 1; k++)
                {
                    Complex weight = (a - k) * c[k] + (b - k) * Complex.Conjugate(c[k]);
                    right = right.Plus(-weight, manifold[(a - k, b - k)]);
                }
                var shift = new Complex(0, (a - b) * omega);
                bool isResonant = a == b + 1;
                Complex[] solution = isResonant ? Eigen.SolveShifted(jacobian, shift, [.. right, 0], q) : Regular(shift, right);
                c[b] = isResonant ? solution[n] : c[b];
                manifold[(b, a)] = solution[..n].Conjugate();
                manifold[(a, b)] = solution[..n];
            }
        }
        return [.. c.Skip(1).Select(coefficient => coefficient.Real / omega)];
    }

    /// <summary>Half the second derivative of the scaled rates along a scaled direction.</summary>
    public double[] Quadratic(double[] direction) => Expand(new() { [(1, 0)] = direction.AsComplex() }, 2)(2, 0).Real();

    /// <summary>The coefficients of w' = a w^2 + c w^3 at a simple zero eigenvalue. The second matters where the first is zero.</summary>
    public (double A, double C) Fold()
    {
        Complex[] q = NullVector().AsComplex();
        var manifold = new Dictionary<(int, int), Complex[]> { [(1, 0)] = q };
        Complex[] second = Eigen.SolveShifted(jacobian, 0, [.. Expand(manifold, 2)(2, 0), 0], q);
        manifold[(2, 0)] = second[..n];
        return (second[n].Real, Eigen.SolveShifted(jacobian, 0, [.. Expand(manifold, 3)(3, 0), 0], q)[n].Real);
    }

    /// <summary>The coefficients of w0' = w1, w1' = a w0^2 + b w0 w1 at a double zero eigenvalue.</summary>
    public (double A, double B) BogdanovTakens()
    {
        double[] transposed = Eigen.Transposed(jacobian);
        double[] Preimage(double[] matrix, double[] image) =>
            Eigen.SolveShifted(matrix, 0, [.. image.Times(-1).AsComplex(), 0], Vectors.Generic(n).AsComplex())[..n].Real();
        double[] q0 = NullVector(), q1 = Preimage(jacobian, q0), left = Eigen.RealVector(transposed, 0);
        double[] p1 = left.Times(1 / Vectors.Dot(left, q1)), p0 = Preimage(transposed, p1);
        p0.AddScaled(-Vectors.Dot(p0, q1), p1);
        Func<int, int, Complex[]> nonlinear = Expand(new() { [(1, 0)] = q0.AsComplex(), [(0, 1)] = q1.AsComplex() }, 2);
        double[] square = nonlinear(2, 0).Real();
        return (Vectors.Dot(p1, square), 2 * Vectors.Dot(p0, square) + Vectors.Dot(p1, nonlinear(1, 1).Real()));
    }

    /// <summary>A simple eigenvalue with its eigenvectors.</summary>
    public Mode ModeOf(Complex value)
    {
        Complex[] right = value == 0 ? NullVector().AsComplex() : UnitEigenvector(value);
        Complex[] left = Eigen.Vector(Eigen.Transposed(jacobian), value);
        Complex overlap = Vectors.Dot(left, right);
        return new Mode(value, right, Array.ConvertAll(left, x => x / overlap));
    }

    /// <summary>The second derivative of the scaled rates along two directions.</summary>
    public Complex[] B(Complex[] a, Complex[] b) => Expand(new() { [(1, 0)] = a, [(0, 1)] = b }, 2)(1, 1);

    /// <summary>The third derivative along three directions, from those along two by polarisation.</summary>
    public Complex[] C(Complex[] a, Complex[] b, Complex[] c)
    {
        Complex[] HalfAlongTwice(Complex[] twice) => Expand(new() { [(1, 0)] = twice, [(0, 1)] = c }, 3)(2, 1);
        return [.. HalfAlongTwice(a.Plus(1, b)).Zip(HalfAlongTwice(a.Plus(-1, b)), (sum, difference) => (sum - difference) / 2)];
    }

    /// <summary>The term h of the centre manifold with (shift - A) h equal to a term of the rates.</summary>
    public Complex[] Regular(Complex shift, Complex[] term) => Eigen.SolveShifted(jacobian, shift, term);

    /// <summary>As <see cref="Regular"/> at an eigenvalue, where the term's part along that mode stays in the normal form.</summary>
    public (Complex Coefficient, Complex[] Term) Resonant(Mode mode, Complex[] term)
    {
        Complex[] solution = Eigen.SolveShifted(jacobian, mode.Value, [.. term, 0], mode.Right);
        return (solution[n], solution[..n].Plus(-mode.Part(solution[..n]), mode.Right));
    }

    private Complex[] UnitEigenvector(Complex value)
    {
        Complex[] q = Eigen.Vector(jacobian, value);
        double length = Vectors.Norm(field.Unscaled(Array.ConvertAll(q, Complex.Abs)));
        return Array.ConvertAll(q, x => x / length);
    }

    /// <summary>The scaled null vector whose first sizeable component is positive.</summary>
    public double[] NullVector()
    {
        double[] v = Eigen.RealVector(jacobian, 0);
        const double Sizeable = 1e-6;
        return v.Times(Math.CopySign(1 / Vectors.Norm(field.Unscaled(v)), Array.Find(v, x => Math.Abs(x) > Sizeable)));
    }

    /// <summary>The Taylor coefficients of the scaled rates on a surface that is given by its own.</summary>
    private Func<int, int, Complex[]> Expand(Dictionary<(int, int), Complex[]> surface, int degree)
    {
        JetRates jets = field.Jets(degree).At(point);
        for (int i = 0; i < n; i++)
        {
            jets.State[i].SetConstant(point[i]);
            foreach (((int a, int b), Complex[] term) in surface)
            {
                jets.State[i][a, b] = term[i];
            }
        }
        field.Budget.Spend(DenseLu.Cost(2 * n));
        Jet[] rates = Array.ConvertAll(jets.Evaluate(), rate => new Jet(degree).Add(1, rate));
        return (a, b) => Array.ConvertAll(rates, rate => rate[a, b]);
    }
}
