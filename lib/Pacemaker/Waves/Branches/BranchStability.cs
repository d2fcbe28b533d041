namespace Pacemaker.Waves;

/// <summary>
/// Where a verdict changes along a branch: after which of its waves, and by what condition if it is one that can be followed.
/// </summary>
internal sealed record StabilityChange(int Step, Wave Wave, StabilityCondition? Condition = null, bool IsAtFold = false);

/// <summary>The verdicts along a branch of waves, and the waves at which they change.</summary>
internal sealed class BranchStability
{
    // As parts of a step: how closely a change is placed by a growth rate, and by the verdict alone.
    private const double Precise = 1e-6, Rough = 0.01;

    // A rough count sees growth only once it is clear of its error, so the change may lie this many steps before the first growing wave.
    private const int Lag = 6;

    private readonly MovingFrame frame;
    private readonly SolutionCurve curve;
    private readonly Wave[] waves;

    /// <summary>
    /// Between two of about <paramref name="judgedWaves"/> waves that agree, with no fold there, the rest are taken to agree too.
    /// A wave with no verdict is noted and passed over.
    /// </summary>
    public BranchStability(MovingFrame frame, SolutionCurve curve, int judgedWaves)
    {
        (this.frame, this.curve) = (frame, curve);
        waves = frame.WavesAlong(curve);
        int last = waves.Length - 1, stride = 1 + waves.Length / judgedWaves;
        int[] judged = [.. Enumerable.Range(0, waves.Length).Where(k => k % stride == 0 || k == last || IsFold(k - 1) || IsFold(k + 1))];
        var grows = judged.Zip(Work.InParallel(judged, k => WaveSpectrum.GrowthIfKnown(waves[k]))).ToDictionary();
        bool? Grows(int k) => grows.TryGetValue(k, out bool? known) ? known : grows[k] = WaveSpectrum.GrowthIfKnown(waves[k]);
        int[] decided = Array.FindAll(judged, k => grows[k] is not null);
        var changes = new List<StabilityChange>();
        foreach ((int before, int after) in decided.Zip(decided.Skip(1)).Where(ends => grows[ends.First] != grows[ends.Second]))
        {
            (int same, int other) = (before, after);
            int[] FromMiddle() => [.. Enumerable.Range(same + 1, other - same - 1).OrderBy(k => Math.Abs(2 * k - same - other))];
            while (FromMiddle().FirstOrDefault(k => Grows(k) is not null, -1) is >= 0 and int middle)
            {
                (same, other) = grows[middle] == grows[before] ? (middle, other) : (same, middle);
            }
            changes.Add(grows[before] == true ? Locate(unstable: same, towards: 1) : Locate(unstable: other, towards: -1));
        }
        Changes = [.. changes.OrderBy(change => change.Step)];
        StartsStable = decided is [var first, ..] ? !grows[first] : null;
        Undecided = [.. grows.Keys.Where(k => grows[k] is null).Order().Select(k => waves[k])];
    }

    public IReadOnlyList<StabilityChange> Changes { get; }

    /// <summary>Null if no wave has a verdict.</summary>
    public bool? StartsStable { get; }

    public IReadOnlyList<Wave> Undecided { get; }

    /// <summary>The waves with their verdicts, and one more, given twice, wherever the verdict changes.</summary>
    public IEnumerable<(Wave Wave, bool? IsStable)> Verdicts()
    {
        bool? isStable = StartsStable;
        foreach ((int k, Wave wave) in waves.Index())
        {
            yield return (wave, isStable);
            foreach (StabilityChange change in Changes.Where(change => change.Step == k))
            {
                yield return (change.Wave, isStable);
                isStable = !isStable;
                yield return (change.Wave, isStable);
            }
        }
    }

    private bool IsFold(int k) => k >= 0 && k < waves.Length && curve.Points.Any(fold => fold.Source.U == waves[k].Profile.Source.U);

    /// <summary>Walks from an unstable wave towards its stable neighbours, to the zero of whatever makes it grow.</summary>
    private StabilityChange Locate(int unstable, int towards)
    {
        bool isTrain = waves[unstable].Kind == WaveKind.Train;
        StabilityCondition? condition = isTrain ? null : Work.OrNull(() => StabilityCondition.Of(waves[unstable]));
        double Growth(Wave wave) =>
            Work.OrNull<double?>(() => condition?.Value(wave) ?? -new BlochSpectrum(wave).PhaseDiffusion) ?? double.NaN;
        Func<Wave, double>? growth = isTrain || condition is not null ? Growth : null;
        int StepFrom(int k) => Math.Min(k, k + towards);
        double here = growth?.Invoke(waves[unstable]) ?? 0;
        int mostSteps = isTrain ? 1 : Lag;
        for (int k = unstable, steps = 0; steps < mostSteps && k + towards >= 0 && k + towards < waves.Length; k += towards, steps++)
        {
            if (condition is null && (IsFold(k) || IsFold(k + towards)))
            {
                return new StabilityChange(StepFrom(k), waves[IsFold(k) ? k : k + towards], IsAtFold: true);
            }
            double next = growth?.Invoke(waves[k + towards]) ?? 0;
            if (here > 0 && next < 0 && Zero(StepFrom(k), growth!, towards > 0 ? (here, next) : (next, here)) is { } neutral)
            {
                return new StabilityChange(StepFrom(k), neutral, condition);
            }
            here = next;
        }
        return new StabilityChange(StepFrom(unstable), Bisect(StepFrom(unstable), growsBefore: towards > 0), condition);
    }

    private Wave? Zero(int step, Func<Wave, double> growth, (double Before, double After) values)
    {
        // The arcs share their work space.
        lock (curve)
        {
            double GrowthAt(CurvePoint point) => growth(new Wave(frame, point));
            CurvePoint? zero = curve.Arcs[step].Locate(GrowthAt, values.Before, values.After, Precise)?.Point;
            return zero is null ? null : new Wave(frame, zero);
        }
    }

    private Wave Bisect(int step, bool growsBefore)
    {
        Wave wave = waves[step];
        bool IsAsBefore(double fraction) =>
            curve.Arcs[step].At(fraction) is { } point && WaveSpectrum.GrowthIfKnown(wave = new Wave(frame, point)) == growsBefore;
        lock (curve)
        {
            Bisection.Edge(IsAsBefore, 0, 1, Rough);
        }
        return wave;
    }
}
