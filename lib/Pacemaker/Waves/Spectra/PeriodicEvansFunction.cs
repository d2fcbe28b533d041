using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Pacemaker.Waves;

/// <summary>
/// A disturbance of a train that stays bounded comes back after one wavelength turned by some phase γ. So λ is in the spectrum where
/// E(λ, γ) = det(M(λ) - exp(-iγ)) is zero, with M the matrix that carries solutions back by a wavelength (Gardner 1993, J Math Pures Appl
/// 72). For one thread at a time.
/// </summary>
internal sealed class PeriodicEvansFunction
{
    private const double OnCircle = 1e-12;

    private readonly Wave train;
    private readonly SpatialFlow flow;
    private readonly double leastDiffusion, reactionRate, rate;

    // One pass through the train serves every phase.
    private readonly Dictionary<Complex, Pass> passes = [];

    public PeriodicEvansFunction(Wave train, int subdivisions, SpectralBound bound)
    {
        this.train = train;
        flow = new SpatialFlow(train, subdivisions);
        leastDiffusion = train.Frame.Tissue.Mobile.Min(i => train.Frame.Tissue.Diffusion[i]);
        reactionRate = bound.FastestReaction;
        rate = bound.Rate;
    }

    /// <summary>log E(λ, γ).</summary>
    public Complex Log(Complex lambda, double phase)
    {
        var pass = PassAt(lambda);
        return pass.LogVolume + Complex.Log((pass.End - pass.Start * Complex.FromPolarCoordinates(1, -phase)).Determinant());
    }

    /// <summary>
    /// The logarithm of the product of the eigenvalues z of M with |z| > 1. NaN unless there are as many as for a large λ, and none has |z|
    /// = 1. Round a contour on which it has a value it winds as E does at every phase, by Rouché's theorem. But it lacks the fast ripple
    /// that a variable which does not diffuse gives E, and which makes a count miss turns.
    /// </summary>
    public Complex LogOfGrowing(Complex lambda)
    {
        var pass = PassAt(lambda);
        // These are 1/(z + 1), which stay finite however large z is. Their real part is below a half where |z| > 1.
        Complex[] images = EvansFunction.Rates((pass.End + pass.Start).Solve(pass.Start));
        bool isOffCircle = images.All(image => Math.Abs(image.Real - 0.5) > OnCircle * (1 + image.Magnitude));
        return isOffCircle && images.Count(image => image.Real < 0.5) == train.Frame.Tissue.Mobile.Length
            ? images.Aggregate(Log(lambda, Math.PI), (log, image) => log + Complex.Log(image.Real < 0.5 ? 1 - image : image))
            : Complex.NaN;
    }

    /// <summary>A logarithm that is real on the real axis: of E at both γ and -γ, or at one of them where they are the same.</summary>
    public Func<Complex, Complex> Symmetric(double phase) =>
        phase is 0 or Math.PI ? lambda => Log(lambda, phase) : lambda => Log(lambda, phase) + Log(lambda, -phase);

    private Pass PassAt(Complex lambda) =>
        passes.TryGetValue(lambda, out var pass) ? pass : passes[lambda] = Carry(lambda);

    /// <summary>
    /// M itself would overflow, so its graph is carried: the solutions' values at the end, above those with which they started.
    /// </summary>
    private Pass Carry(Complex lambda)
    {
        int size = flow.Size;
        Complex[] identity = Eigen.Identity(size).AsComplex();
        Complex[] graph = [.. identity, .. identity];
        // No root of Dμ² + cμ = λ - J grows faster than this. What does not diffuse decays backwards, and so swamps nothing.
        double spread = Math.Abs(train.Speed) / leastDiffusion + Math.Sqrt((lambda.Magnitude + reactionRate) / leastDiffusion);
        // Diffusion alone would give about this growth. Taking it out moves no zero, and leaves log E far straighter for a large λ.
        Complex logVolume = 0;
        foreach (double d in train.Frame.Tissue.Mobile.Select(i => train.Frame.Tissue.Diffusion[i]))
        {
            logVolume -= train.Profile.Length * (train.Speed + Complex.Sqrt(train.Speed * train.Speed + 4 * d * (lambda + rate))) / (2 * d);
        }
        foreach (SpatialFlow.Piece piece in flow.Pieces)
        {
            logVolume += flow.Carry(piece, lambda, graph, size, shift: 0, spread);
        }
        Matrix<Complex> Half(int half) => Matrix<Complex>.Build.Dense(size, size, (i, j) => graph[(half * size + i) * size + j]);
        return new Pass(Half(0), Half(1), logVolume);
    }

    private sealed record Pass(Matrix<Complex> End, Matrix<Complex> Start, Complex LogVolume);
}
