namespace Pacemaker;

/// <summary>A connected family of equilibria or of cycles in a diagram of one parameter.</summary>
/// <typeparam name="T"><see cref="Equilibrium"/> or <see cref="Cycle"/>.</typeparam>
public sealed class Branch<T> where T : ISolution
{
    /// <summary>Solutions are added within each step for a smooth plot, unless the branch took over half a second's work.</summary>
    private const int PartsPerStep = 3;
    private const double Costly = 5e8;

    private readonly SolutionCurve curve;
    private readonly Func<CurvePoint, T> describe;

    internal Branch(SolutionCurve curve, Func<CurvePoint, T> describe, bool isHurried)
    {
        (this.curve, this.describe) = (curve, describe);
        int parts = isHurried || curve.Cost > Costly ? 1 : PartsPerStep;
        Stretches = [.. curve.Segments().Select(segment => new Stretch<T>(segment, describe, parts))];
    }

    /// <summary>How it starts.</summary>
    public BranchEnd Start => curve.Start;

    /// <summary>How it ends.</summary>
    public BranchEnd End => curve.End;

    /// <summary>Its parts between bifurcations, in order. Each is stable throughout or unstable throughout.</summary>
    public IReadOnlyList<Stretch<T>> Stretches { get; }

    /// <summary>The solutions along the whole branch, close enough for a smooth plot.</summary>
    public IReadOnlyList<T> Solutions => field ??= [.. Stretches.SelectMany((stretch, k) => stretch.Solutions.Skip(k == 0 ? 0 : 1))];

    /// <summary>The parameter's value for each of <see cref="Solutions"/>.</summary>
    public IReadOnlyList<double> Values => field ??= [.. Stretches.SelectMany((stretch, k) => stretch.Values.Skip(k == 0 ? 0 : 1))];

    /// <inheritdoc/>
    public override string ToString() =>
        $"Branch of {(typeof(T) == typeof(Cycle) ? new Cycle(curve.First).Sort + "cycles" : "equilibria")} "
            + (End.Kind == EndKind.ClosedLoop ? "in a closed loop" : $"from {Start} to {End}");

    internal T[] At(double fraction)
    {
        lock (curve.First.System.Field.Plain)
        {
            return [.. curve.At(fraction).Select(describe)];
        }
    }
}

/// <summary>A part of a branch with no bifurcation inside it.</summary>
/// <typeparam name="T"><see cref="Equilibrium"/> or <see cref="Cycle"/>.</typeparam>
public sealed class Stretch<T> where T : ISolution
{
    private readonly Segment segment;
    private readonly Lazy<(double[] Values, T[] Solutions)> samples;

    internal Stretch(Segment segment, Func<CurvePoint, T> describe, int partsPerStep)
    {
        (this.segment, IsStable) = (segment, segment.IsStable);
        samples = new(() =>
        {
            lock (segment.Middle.System.Field.Plain)
            {
                CurvePoint[] points = [.. segment.Samples(partsPerStep)];
                return (Array.ConvertAll(points, point => point.Parameters[0]), Array.ConvertAll(points, point => describe(point)));
            }
        });
    }

    /// <summary>Whether the solutions inside it are stable.</summary>
    public bool IsStable { get; }

    /// <summary>How it starts.</summary>
    public BranchEnd Start => segment.From;

    /// <summary>How it ends.</summary>
    public BranchEnd End => segment.To;

    /// <summary>The solutions along it, both ends included. Cycles stop just short of a Hopf point, a homoclinic orbit or a SNIC.</summary>
    public IReadOnlyList<T> Solutions => samples.Value.Solutions;

    /// <summary>The parameter's value for each of <see cref="Solutions"/>.</summary>
    public IReadOnlyList<double> Values => samples.Value.Values;

    /// <inheritdoc/>
    public override string ToString() => $"{(IsStable ? "Stable" : "Unstable")} from {Start} to {End}";
}
