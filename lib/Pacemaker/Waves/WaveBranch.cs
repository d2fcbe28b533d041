namespace Pacemaker;

/// <summary>A family of waves along which one parameter, or the wavelength, changes.</summary>
public sealed class WaveBranch
{
    private const int JudgedWaves = 30;

    private readonly MovingFrame frame;
    private readonly Arc[] arcs;
    private readonly Func<CurvePoint, double> valueAt;

    internal WaveBranch(string parameter, MovingFrame frame, Func<CurvePoint, double> valueAt, SolutionCurve curve, List<CurvePoint> folds)
    {
        (Parameter, this.frame, this.valueAt, arcs) = (parameter, frame, valueAt, [.. curve.Arcs]);
        Waves = [.. arcs.Select(arc => arc.End).Prepend(curve.First).Select(point => new Wave(frame, point))];
        Values = [.. Waves.Select(ValueOf)];
        Folds = [.. Waves.Where(wave => folds.Exists(fold => fold.U == wave.Profile.Source.U))];
        BranchEnd[] ends = [curve.Start, curve.End];
        Ends = [.. ends.Zip([Values[0], Values[^1]], (end, value) => $"at {Parameter} = {value.Show(7)}, where {end.Cause}")];
        Warnings = [.. Ends.Where((_, k) => ends[k].Kind == EndKind.Stalled).Select(end => $"The branch is cut short {end}.")];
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

    /// <summary>Every wave of the branch at one value of the parameter, from the fastest down.</summary>
    public IReadOnlyList<Wave> At(double value)
    {
        double slack = 1e-10 * (Values.Max() - Values.Min());
        List<Wave> found = [.. Waves.Where((_, k) => Math.Abs(Values[k] - value) <= slack)];
        // The arcs share their work space.
        lock (arcs)
        {
            foreach (Arc arc in arcs)
            {
                double before = valueAt(arc.Start) - value, after = valueAt(arc.End) - value;
                if (before * after < 0 && Math.Min(Math.Abs(before), Math.Abs(after)) > slack)
                {
                    CurvePoint crossing = arc.Locate(point => valueAt(point) - value, before, after)?.Point
                        ?? throw new ComputationException($"Collocation failed on the wave at {Parameter} = {value.Show()}.");
                    found.Add(new Wave(frame, crossing));
                }
            }
        }
        return [.. found.OrderByDescending(wave => wave.Speed)];
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"{Waves.Count} waves with {Folds.Count} fold{(Folds.Count == 1 ? "" : "s")}. The branch ends {Ends[0]}; and {Ends[1]}.";

    internal double ValueOf(Wave wave) => valueAt(wave.Profile.Source);

    /// <summary>The pulses or fronts with their verdicts, and one more, given twice, wherever the verdict changes.</summary>
    internal (Wave Wave, bool IsStable)[] Verdicts => field ??= [.. Judge()];

    private IEnumerable<(Wave Wave, bool IsStable)> Judge()
    {
        // Between two judged waves that agree, with no fold there, the rest are taken to agree too.
        int stride = 1 + Waves.Count / JudgedWaves;
        bool[] grows = new bool[Waves.Count];
        bool IsBesideFold(int k) => Folds.Contains(Waves[k - 1]) || Folds.Contains(Waves[k + 1]);
        int[] judged = [.. Enumerable.Range(0, Waves.Count).Where(k => k % stride == 0 || k == Waves.Count - 1 || IsBesideFold(k))];
        Work.InParallel(judged, k => grows[k] = WaveSpectrum.HasGrowth(Waves[k]));
        Work.InParallel(
            judged.Zip(judged.Skip(1)).SelectMany(ends => Enumerable.Range(ends.First + 1, ends.Second - ends.First - 1).Select(k => (k, ends))),
            at => grows[at.k] = grows[at.ends.First] == grows[at.ends.Second] ? grows[at.ends.First] : WaveSpectrum.HasGrowth(Waves[at.k]));
        for (int k = 0; k < Waves.Count; k++)
        {
            yield return (Waves[k], !grows[k]);
            if (k + 1 < Waves.Count && grows[k] != grows[k + 1])
            {
                Wave change = ChangeWithin(k, grows[k]);
                yield return (change, !grows[k]);
                yield return (change, grows[k]);
            }
        }
    }

    private Wave ChangeWithin(int step, bool growsBefore)
    {
        (double before, double after) = (0, 1);
        Wave wave = Waves[step];
        lock (arcs)
        {
            while (after - before > 0.01 && arcs[step].At((before + after) / 2) is { } middle)
            {
                wave = new Wave(frame, middle);
                (before, after) = WaveSpectrum.HasGrowth(wave) == growsBefore ? ((before + after) / 2, after) : (before, (before + after) / 2);
            }
        }
        return wave;
    }
}
