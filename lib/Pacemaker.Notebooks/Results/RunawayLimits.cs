namespace Pacemaker.Notebooks;

/// <summary>Keeps a branch that runs away, over a sliver of the parameter, from flattening the rest of a diagram.</summary>
internal static class RunawayLimits
{
    // The most extreme values of a branch, over this fraction of its parameter's span, count as its tail.
    private const double Tail = 0.05;

    // Tails are cut only if they would make the axis this many times as long, so an ordinary diagram is shown whole.
    private const double Flattening = 3;

    /// <summary>Limits for a variable that hold every bifurcation and the body of every branch, or null if nothing runs away.</summary>
    public static (double Low, double High)? Of(OneParameterDiagram diagram, int variable)
    {
        Trace[] traces =
        [
            .. diagram.EquilibriumBranches.Select(branch => TraceOf(branch, diagram.Range, equilibrium => equilibrium.State[variable])),
            .. diagram.CycleBranches.Select(branch => TraceOf(branch, diagram.Range, cycle => cycle.Minimum[variable])),
            .. diagram.CycleBranches.Select(branch => TraceOf(branch, diagram.Range, cycle => cycle.Maximum[variable])),
        ];
        double[] Marked(SpecialPoint point) => point.Cycle is { } cycle ? [cycle.Minimum[variable], cycle.Maximum[variable]] : [point.State[variable]];
        double[] kept = [.. diagram.Points.SelectMany(Marked), .. traces.SelectMany(Body)];
        var body = AxisScale.Extent(kept, margin: 0.05);
        var whole = AxisScale.Extent(traces.SelectMany(trace => trace.Values), margin: 0.05);
        return kept.Length > 0 && whole.High - whole.Low > Flattening * (body.High - body.Low) ? body : null;
    }

    private static Trace TraceOf<T>(Branch<T> branch, ParameterRange range, Func<T, double> measure) where T : ISolution
    {
        IReadOnlyList<double> at = branch.Values;
        double Gap(int i, int neighbour) => Math.Abs(at[Math.Clamp(neighbour, 0, at.Count - 1)] - at[i]);
        double[] weights = [.. at.Select((_, i) => (Gap(i, i + 1) + Gap(i, i - 1)) / 2)];
        // A branch that is known to diverge may be all tail.
        bool diverges = branch.Start.Kind == EndKind.Unbounded || branch.End.Kind == EndKind.Unbounded;
        return new Trace([.. branch.Solutions.Select(measure)], weights, Tail * (diverges ? range.Width : weights.Sum()));
    }

    private static IEnumerable<double> Body(Trace trace)
    {
        double below = 0, total = trace.Weights.Sum();
        foreach (var (value, weight) in trace.Values.Zip(trace.Weights).OrderBy(sample => sample.First))
        {
            if (below + weight >= trace.TailWeight && total - below >= trace.TailWeight)
            {
                yield return value;
            }
            below += weight;
        }
    }

    /// <summary>A branch's values, each weighted by the length of parameter that it stands for.</summary>
    private sealed record Trace(double[] Values, double[] Weights, double TailWeight);
}
