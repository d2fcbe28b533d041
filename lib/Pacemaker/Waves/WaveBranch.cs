namespace Pacemaker;

/// <summary>A family of waves along which one parameter, or the wavelength, changes.</summary>
public sealed class WaveBranch
{
    private readonly MovingFrame frame;
    private readonly Arc[] arcs;
    private readonly Func<CurvePoint, double> valueAt;

    internal WaveBranch(string parameter, MovingFrame frame, Func<CurvePoint, double> valueAt, Leg one, Leg other)
    {
        (Parameter, this.frame, this.valueAt, arcs) = (parameter, frame, valueAt, [.. Enumerable.Reverse(one.Arcs), .. other.Arcs]);
        CurvePoint[] points = [.. one.Arcs.Select(arc => arc.End).Reverse(), other.Start, .. other.Arcs.Select(arc => arc.End)];
        Waves = Array.ConvertAll(points, point => new Wave(frame, point));
        Values = Array.ConvertAll(points, point => valueAt(point));
        Folds = [.. Enumerable.Reverse(one.Folds).Concat(other.Folds).Select(point => new Wave(frame, point))];
        Ends = [Describe(Values[0], one), Describe(Values[^1], other)];
        Warnings = [.. new[] { one, other }.Zip(Ends).Where(end => end.First.HasStalled).Select(end => $"The branch is cut short {end.Second}.")];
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
        // The arcs share their work space.
        lock (arcs)
        {
            return
            [
                .. Waves.Where((_, k) => Math.Abs(Values[k] - value) <= slack)
                    .Concat(from arc in arcs
                            let before = valueAt(arc.Start) - value
                            let after = valueAt(arc.End) - value
                            where before * after < 0 && Math.Min(Math.Abs(before), Math.Abs(after)) > slack
                            select new Wave(frame, arc.Locate(point => valueAt(point) - value, before, after)?.Point
                                ?? throw new ComputationException($"Collocation failed on the wave at {Parameter} = {value.Show()}.")))
                    .OrderByDescending(wave => wave.Speed),
            ];
        }
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"{Waves.Count} waves with {Folds.Count} fold{(Folds.Count == 1 ? "" : "s")}. The branch ends {Ends[0]}; and {Ends[1]}.";

    internal double ValueOf(Wave wave) => valueAt(wave.Profile.Source);

    /// <summary>The pulses or fronts with their verdicts, and one more, given twice, wherever the verdict changes.</summary>
    internal (Wave Wave, bool IsStable)[] Verdicts => field ??= [.. Judge()];

    private IEnumerable<(Wave Wave, bool IsStable)> Judge()
    {
        bool[] grows = Work.InParallel(Waves, WaveSpectrum.HasGrowth);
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
        // The arcs before the start were followed backwards.
        (double before, double after) = arcs[step].End == Waves[step].Profile.Source ? (1.0, 0.0) : (0, 1);
        Wave wave = Waves[step];
        lock (arcs)
        {
            while (Math.Abs(after - before) > 0.01 && arcs[step].At((before + after) / 2) is { } middle)
            {
                wave = new Wave(frame, middle);
                (before, after) = WaveSpectrum.HasGrowth(wave) == growsBefore ? ((before + after) / 2, after) : (before, (before + after) / 2);
            }
        }
        return wave;
    }

    private string Describe(double value, Leg leg) => $"at {Parameter} = {value.Show(7)}, where {leg.Reason}";

    /// <summary>The part of a branch to one side of its start.</summary>
    internal sealed record Leg(CurvePoint Start, List<Arc> Arcs, List<CurvePoint> Folds, string Reason, bool HasStalled = false);
}
