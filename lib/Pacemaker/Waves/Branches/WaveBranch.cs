namespace Pacemaker;

/// <summary>A family of waves along which one parameter, or the wavelength, changes.</summary>
public sealed class WaveBranch
{
    private const int JudgedWaves = 30;

    private readonly MovingFrame frame;
    private readonly SolutionCurve curve;
    private readonly Func<CurvePoint, double> valueAt;

    internal WaveBranch(string parameter, MovingFrame frame, Func<CurvePoint, double> valueAt, SolutionCurve curve)
    {
        (Parameter, this.frame, this.valueAt, this.curve) = (parameter, frame, valueAt, curve);
        Waves = frame.WavesAlong(curve);
        Values = [.. Waves.Select(ValueOf)];
        CurvePoint[] folds = [.. WaveCurve.Folds(curve, valueAt)];
        Folds = [.. Waves.Where(wave => Array.Exists(folds, fold => fold.U == wave.Profile.Source.U))];
        static string? Cause(BranchEnd end) => end.Cause ?? WaveEndings.AtBound.Cause;
        Ends = [.. curve.Ends.Select(end => $"at {Parameter} = {valueAt(end.Solution).Show(7)}, where {Cause(end.End)}")];
        Warnings = [.. Ends.Where((_, k) => curve.Ends[k].End.Kind == EndKind.Stalled).Select(end => $"The branch is cut short {end}.")];
    }

    /// <summary>The name of what changes.</summary>
    public string Parameter { get; }

    /// <summary>The waves, in order along the branch.</summary>
    public IReadOnlyList<Wave> Waves { get; }

    /// <summary>The parameter's value at each of them.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>The waves at which the parameter turns back.</summary>
    public IReadOnlyList<Wave> Folds { get; }

    /// <summary>Where and why the branch ends, at its first wave and at its last.</summary>
    public IReadOnlyList<string> Ends { get; }

    /// <summary>The ends at which it could not be followed further.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// The waves at which the verdict on stability changes, such as a train's Eckhaus boundary. Some 30 waves are judged,
    /// so a short stretch between two that agree may be missed.
    /// </summary>
    public IReadOnlyList<Wave> StabilityChanges => [.. Stability.Changes.Select(change => change.Wave)];

    /// <summary>
    /// Those of the judged waves whose stability could not be decided. The verdicts of their neighbours are carried across them.
    /// </summary>
    public IReadOnlyList<Wave> Undecided => Stability.Undecided;

    /// <summary>The waves with their verdicts, and one more, given twice, wherever the verdict changes.</summary>
    internal (Wave Wave, bool? IsStable)[] Verdicts => [.. Stability.Verdicts()];

    private BranchStability Stability => field ??= new BranchStability(frame, curve, JudgedWaves);

    /// <summary>Every wave of the branch at one value of the parameter, from the fastest down.</summary>
    public IReadOnlyList<Wave> At(double value) =>
        [.. WaveCurve.Crossings(curve, valueAt, value).Select(point => new Wave(frame, point)).OrderByDescending(wave => wave.Speed)];

    /// <inheritdoc/>
    public override string ToString() =>
        $"{Waves.Count} waves with {Folds.Count} fold{(Folds.Count == 1 ? "" : "s")}. The branch ends {Ends[0]}; and {Ends[1]}.";

    internal double ValueOf(Wave wave) => valueAt(wave.Profile.Source);
}
