using System.Numerics;

namespace Pacemaker;

/// <summary>What the eigenvalues make of an equilibrium.</summary>
public enum EquilibriumType
{
    /// <summary>Attracting, and the slowest eigenvalue is real.</summary>
    StableNode,

    /// <summary>Attracting, and the slowest eigenvalues are complex.</summary>
    StableFocus,

    /// <summary>Repelling, and the slowest eigenvalue is real.</summary>
    UnstableNode,

    /// <summary>Repelling, and the slowest eigenvalues are complex.</summary>
    UnstableFocus,

    /// <summary>Attracting in some directions and repelling in others.</summary>
    Saddle,

    /// <summary>A saddle whose slowest stable or unstable eigenvalues are complex.</summary>
    SaddleFocus,

    /// <summary>An eigenvalue lies on the imaginary axis, as at a fold, a Hopf point or a centre.</summary>
    NonHyperbolic,
}

/// <summary>What equilibria and cycles have in common on a branch.</summary>
public interface ISolution
{
    /// <summary>The model, at the parameter values of this solution.</summary>
    Model Model { get; }

    /// <summary>Whether it attracts its neighbours.</summary>
    bool IsStable { get; }
}

/// <summary>A state at which a model rests.</summary>
public sealed class Equilibrium : ISolution
{
    private readonly ScaledField scaled;
    private readonly double[] jacobian;
    private readonly bool isDegenerate;

    internal Equilibrium(ScaledField field, double[] point, bool isDegenerate = false) =>
        (scaled, Point, jacobian, this.isDegenerate) = (field, point, field.JacobianAt(point), isDegenerate);

    /// <inheritdoc/>
    public Model Model => field ??= scaled.ModelAt(Point).AsWritten();

    /// <summary>The state.</summary>
    public NamedValues State => scaled.WrittenState(Point, Point);

    /// <summary>The Jacobian's eigenvalues, by falling real part, without the zero that each conserved total adds.</summary>
    public IReadOnlyList<Complex> Eigenvalues => Spectrum;

    /// <inheritdoc/>
    public bool IsStable => IsHyperbolic && UnstableDirections == 0;

    /// <summary>Node, focus or saddle.</summary>
    public EquilibriumType Type =>
        !IsHyperbolic ? EquilibriumType.NonHyperbolic
        : UnstableDirections == 0 ? (Spirals(0) ? EquilibriumType.StableFocus : EquilibriumType.StableNode)
        : UnstableDirections == Spectrum.Length ? (Spirals(^1) ? EquilibriumType.UnstableFocus : EquilibriumType.UnstableNode)
        : Spirals(UnstableDirections - 1) || Spirals(UnstableDirections) ? EquilibriumType.SaddleFocus : EquilibriumType.Saddle;

    /// <summary>The Jacobian matrix: row i holds the derivatives of the rate of variable i.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Jacobian => scaled.Model.Totals.Count > 0
        ? WrittenJacobian()
        : [.. jacobian.Chunk(scaled.Dimension).Select(InModelUnits)];

    internal bool IsHyperbolic => !isDegenerate && !ClearRealParts(Spectrum).Contains(0);

    /// <summary>Whether it keeps to the bounds that the model keeps by itself.</summary>
    internal bool IsPhysical => new CurvePoint(new EquilibriumSystem(scaled, Point), Point, Point).IsPhysical;

    internal int UnstableDirections => Spectrum.Count(value => value.Real > 0);

    /// <summary>
    /// Of a saddle's slowest stable and unstable eigenvalues: the saddle quantity, which sums their real parts, and the slower one.
    /// </summary>
    internal (double Sum, Complex Nearest) Leading
    {
        get
        {
            Complex unstable = Spectrum[UnstableDirections - 1];
            Complex stable = Spectrum[UnstableDirections];
            return (unstable.Real + stable.Real, unstable.Real < -stable.Real ? unstable : stable);
        }
    }

    /// <summary>The scaled state, then the free parameters.</summary>
    internal double[] Point { get; }

    /// <summary>The value of one variable.</summary>
    public double this[string variable] => State[State.Names.Require(variable, "variable")];

    /// <inheritdoc/>
    public override string ToString()
    {
        char joint = Type is EquilibriumType.SaddleFocus or EquilibriumType.NonHyperbolic ? '-' : ' ';
        string Spelt(char letter, int k) => k > 0 && char.IsUpper(letter) ? $"{joint}{char.ToLowerInvariant(letter)}" : $"{letter}";
        return $"{string.Concat($"{Type}".Select(Spelt))} at {State}";
    }

    /// <summary>The eigenvalues' real parts, with 0 for any that is tiny beside its imaginary part or the largest eigenvalue.</summary>
    internal static double[] ClearRealParts(Complex[] eigenvalues)
    {
        const double OfLargest = 1e-14, OfFrequency = 1e-11;
        double blur = OfLargest * Math.Max(eigenvalues[0].Magnitude, eigenvalues[^1].Magnitude);
        bool IsClear(Complex value) => Math.Abs(value.Real) > blur + OfFrequency * Math.Abs(value.Imaginary);
        return Array.ConvertAll(eigenvalues, value => IsClear(value) ? value.Real : 0);
    }

    private Complex[] Spectrum => field ??= Eigen.Values(jacobian);

    private double[] InModelUnits(double[] row, int i) => [.. row.Select((slope, j) => slope * scaled.Scales[i] / scaled.Scales[j])];

    private double[][] WrittenJacobian() => [.. RateAnalysis.JacobianAt(Model.WithoutIdleTerms(), State.Span).Chunk(Model.Dimension)];

    private bool Spirals(Index eigenvalue) => Spectrum[eigenvalue].Imaginary != 0;
}
