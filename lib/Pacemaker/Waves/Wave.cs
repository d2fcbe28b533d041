namespace Pacemaker;

/// <summary>The shapes of travelling waves.</summary>
public enum WaveKind
{
    /// <summary>It leaves the tissue as it found it: a homoclinic orbit of the wave equations.</summary>
    Pulse,

    /// <summary>It leaves the tissue in another state: a heteroclinic orbit.</summary>
    Front,

    /// <summary>It repeats in space: a cycle.</summary>
    Train,
}

/// <summary>
/// A solution u(X - speed · t) of an endless tissue, stable or not. Its coordinate ζ = X - speed · t is 0 where
/// the leading edge reaches half its height in <see cref="Tissue.Variable"/>.
/// </summary>
public sealed class Wave
{
    // A speed below this part of the natural one is the error of the mesh, which need not be as symmetric as the wave.
    private const double Standing = 1e-8;

    private const double ProfileError = 1e-5;

    // Enough for a smooth plot.
    private const int FewestPositions = 600;

    internal Wave(MovingFrame family, CurvePoint source)
    {
        Model = source.Field.ModelAt(source.U);
        Frame = new MovingFrame(family.TissueAt(Model.Parameters.Span));
        Profile = new WaveProfile(source, Frame.Lead);
        double speed = Model.Parameters[Frame.SpeedIndex];
        Speed = Frame.CanStand && Math.Abs(speed) < Standing * NaturalSpeed ? 0 : speed;
        Kind = Profile.Ends switch
        {
            [var behind, var ahead] => behind.SequenceEqual(ahead) ? WaveKind.Pulse : WaveKind.Front,
            _ => WaveKind.Train,
        };
    }

    /// <summary>The tissue, at the parameters of this wave.</summary>
    public Tissue Tissue => Frame.Tissue.Written;

    /// <summary>Pulse, front or train.</summary>
    public WaveKind Kind { get; }

    /// <summary>Its speed towards larger X.</summary>
    public double Speed { get; }

    /// <summary>The equilibrium that it tends to as ζ grows. A train has none.</summary>
    public NamedValues? Ahead => Profile.Ends is [_, var ahead] ? Frame.Written(ahead) : null;

    /// <summary>The equilibrium that it tends to as ζ falls. A train has none.</summary>
    public NamedValues? Behind => Profile.Ends is [var behind, _] ? Frame.Written(behind) : null;

    /// <summary>A train's period in ζ.</summary>
    public double? Wavelength => Kind == WaveKind.Train ? Profile.Length : null;

    /// <summary>The width of a pulse or a train's crest at half its height; for a front, its height over its steepest slope.</summary>
    public double Width =>
        Kind == WaveKind.Front ? Profile.Extents[Frame.Lead] / Positions.Max(z => Math.Abs(Profile.At(z)[Frame.Lead + 1])) : Profile.Width;

    /// <summary>How far <see cref="Tissue.Variable"/> ranges over the wave.</summary>
    public double Height => Profile.Height;

    /// <summary>
    /// How many separate crests reach a quarter of its height: pulses can travel in bound groups. A spike and its dome are one.
    /// </summary>
    public int Crests => Profile.Crests;

    /// <summary>The wave equations at its speed, of which it is an orbit.</summary>
    public Model Model { get; }

    /// <summary>Rising values of ζ that cover the wave, close enough for a smooth plot.</summary>
    public IReadOnlyList<double> Positions => field ??= Profile.Refined(Math.Max(FewestPositions, TimeMesh.Stages * Profile.Intervals));

    /// <summary>Says so if the search saw signs of a faster wave that it could not compute, or found only an unstable pulse.</summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];

    internal MovingFrame Frame { get; }

    internal WaveProfile Profile { get; }

    /// <summary>The speed at which diffusion alone would move the leading edge.</summary>
    internal double NaturalSpeed => Frame.NaturalSpeed(Profile.Extents);

    /// <summary>A variable that the wave takes outside its <see cref="StateBounds"/>, if there is one.</summary>
    internal string? Trespasser => Tissue.Cell.Notes.Bounds.FirstOrDefault(bound => Leaves(bound.Key, bound.Value)).Key;

    /// <summary>
    /// A variable of the cell or of <see cref="Model"/>, such as <c>V</c> or its slope <c>V_z</c>, at <see cref="Positions"/>.
    /// </summary>
    public IReadOnlyList<double> this[string variable]
    {
        get
        {
            bool isRemoved = Frame.Tissue.Cell.Totals.Any(total => total.Removed.IsSameName(variable));
            int index = (isRemoved ? Tissue.Cell : Model).VariableIndex(variable);
            return [.. Positions.Select(z => isRemoved ? At(z)[index] : Profile.At(z)[index])];
        }
    }

    /// <summary>The state of the cell at any ζ. <c>Stimulus.From(x => wave.At(x))</c> starts a simulation from the wave.</summary>
    public NamedValues At(double position) => Frame.Written(Profile.At(Require.Finite(position, "A position on a wave")));

    /// <inheritdoc/>
    public override string ToString() => Kind switch
    {
        WaveKind.Pulse => $"{Motion("pulse")} and {(Crests > 1 ? $"{Crests} crests" : $"width {Width.Show(4)}")}, on the state {Ahead}",
        WaveKind.Front => $"{Motion("front")}, with {Ahead} ahead and {Behind} behind",
        _ => $"{Motion("wave train")} and wavelength {Profile.Length.Show()}",
    };

    /// <summary>Whether a variable leaves an interval by more than the error of the mesh.</summary>
    internal bool Leaves(string variable, (double Low, double High) interval)
    {
        IReadOnlyList<double> values = this[variable];
        double error = ProfileError * (values.Max() - values.Min() + Math.Abs(values[0]));
        return values.Min() < interval.Low - error || values.Max() > interval.High + error;
    }

    internal void RequireEnds(string analysis)
    {
        if (Kind == WaveKind.Train)
        {
            throw new InputException(
                $"{analysis} takes a pulse or a front, and this wave is a train. Its stability is in BlochSpectrum.");
        }
    }

    private string Motion(string name) => $"A {(Speed == 0 ? "standing " : "")}{name} of speed {Speed.Show(8)}";
}
