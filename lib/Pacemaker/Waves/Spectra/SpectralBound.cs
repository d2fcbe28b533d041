using System.Numerics;

namespace Pacemaker.Waves;

/// <summary>
/// A rectangle that holds every eigenvalue of a wave with a real part above some left edge, from an energy estimate.
/// Multiply each row of λu = D u'' + c u' + J u by its own variable and integrate. A variable that does not diffuse, and that damps itself,
/// is bounded by those that drive it. Then some diffusing variable i, with κ = |u'| / |u|, has Re λ + Dκ² ≤ max J_ii + ρ and |Im λ| ≤ |c|κ
/// + ρ, where ρ is the spectral radius of the bounds on the couplings. It does not depend on the variables' units.
/// </summary>
internal sealed class SpectralBound
{
    private readonly Wave wave;
    private readonly Tissue tissue;
    private readonly int n;

    /// <summary>The largest value along the wave of each diagonal entry of J, and of the modulus of each other entry.</summary>
    private readonly double[] largest;

    public SpectralBound(Wave wave)
    {
        (this.wave, tissue, n) = (wave, wave.Frame.Tissue, wave.Frame.Slots.Length);
        IEnumerable<NamedValues> states = wave.Positions.Select(wave.Profile.At).Concat(wave.Profile.Ends).Select(wave.Frame.Drop);
        double[][] jacobians = [.. states.Select(state => tissue.Cell.Jacobian(state.Span))];
        largest = [.. Enumerable.Range(0, n * n).Select(k => jacobians.Max(j => k % (n + 1) == 0 ? j[k] : Math.Abs(j[k])))];
        // A long train in an oscillating tissue has no edge for diffusion to move. Its rate is that at which its crests pass.
        double pace = wave.Kind == WaveKind.Train ? Math.Max(wave.NaturalSpeed, Math.Abs(wave.Speed)) : wave.NaturalSpeed;
        Rate = pace * wave.NaturalSpeed / tissue.Diffusion[tissue.Lead];
    }

    /// <summary>A typical size of λ.</summary>
    public double Rate { get; }

    /// <summary>The estimate needs the left edge to lie to the right of this.</summary>
    public double Damping => Fixed.Length == 0 ? double.NegativeInfinity : Eigen.Values(FixedBlock())[0].Real;

    /// <summary>A bound on the rates of the reaction, apart from any variable's damping of itself.</summary>
    public double FastestReaction => Math.Max(0, Eigen.Values(largest)[0].Real) + tissue.Mobile.Max(i => Math.Abs(largest[i * n + i]));

    private int[] Fixed => field ??= [.. Enumerable.Range(0, n).Except(tissue.Mobile)];

    /// <summary>
    /// The upper right corner for any left edge. Where the estimate holds only further right, the rectangle is widened until that adds no
    /// zero, and a warning says so.
    /// </summary>
    public Complex Corner(double left, ArgumentPrinciple principle, List<string> warnings)
    {
        if (Damping < left)
        {
            return Corner(left);
        }
        const double Widening = 4;
        Complex corner = Corner(Math.Max(Damping, 0) + Rate);
        int? Count(double factor) => principle.Count(left, factor * corner);
        while (Count(1) != Count(Widening))
        {
            corner *= Widening;
        }
        warnings.Add("The variables that do not diffuse are not damped all along the wave, so the contour's size is not proved: "
            + "one four times as large holds no more eigenvalues.");
        return corner;
    }

    /// <summary>The upper right corner, a little beyond the bound.</summary>
    public Complex Corner(double left)
    {
        int[] mobile = tissue.Mobile;
        double[] damping = FixedBlock();
        Complex[] Drive(int k) => [.. Fixed.Select(j => (Complex)largest[j * n + k])];
        Complex[][] responses = [.. mobile.Select(k => Eigen.SolveShifted(damping, left, Drive(k)))];
        double Coupling(int i, int column) => (i == mobile[column] ? 0 : largest[i * n + mobile[column]])
            + Fixed.Select((j, row) => largest[i * n + j] * responses[column][row].Real).Sum();
        double radius = Eigen.Values([.. mobile.SelectMany(i => mobile.Select((_, column) => Coupling(i, column)))])[0].Real;
        double Right(int i) => largest[i * n + i] + radius;
        double top = radius + Math.Abs(wave.Speed) * mobile.Max(i => Math.Sqrt(Math.Max(0, Right(i) - left) / tissue.Diffusion[i]));
        // The bound is from samples of the wave, and the contour must keep clear of an eigenvalue that lies on it.
        const double Enlargement = 1.05, Clearance = 0.1;
        return Enlargement * new Complex(Math.Max(mobile.Max(Right), 0), top) + Clearance * new Complex(Rate, Rate);
    }

    private double[] FixedBlock() => [.. Fixed.SelectMany(i => Fixed.Select(j => largest[i * n + j]))];
}
