namespace Pacemaker.Notebooks;

/// <summary>
/// Keeps a branch that runs away, over a sliver of the parameter or outside the physical states, from flattening the rest of a diagram.
/// </summary>
internal static class RunawayLimits
{
    // The most extreme values of a branch, over this fraction of its parameter's span, count as its tail.
    private const double Tail = 0.05;

    // Tails are cut only if they would make the axis this many times as long, so an ordinary diagram is shown whole.
    private const double Flattening = 3;

    /// <summary>
    /// Limits for a variable that hold the physical bifurcations and the body of each branch. Null if they would cut nothing.
    /// </summary>
    public static (double Low, double High)? Of(OneParameterDiagram diagram, int variable)
    {
        Trace[] Traces(Func<ISolution, bool> counts) =>
        [
            .. diagram.EquilibriumBranches.Select(branch => TraceOf(branch, diagram.Range, rest => rest.State[variable], counts)),
            .. diagram.CycleBranches.Select(branch => TraceOf(branch, diagram.Range, cycle => cycle.Minimum[variable], counts)),
            .. diagram.CycleBranches.Select(branch => TraceOf(branch, diagram.Range, cycle => cycle.Maximum[variable], counts)),
        ];
        double[] Marked(SpecialPoint point) =>
            point.Cycle is { } cycle ? [cycle.Minimum[variable], cycle.Maximum[variable]] : [point.State[variable]];
        double[] marks =
        [
            .. diagram.Points.Where(point => point.Source.IsPhysical).SelectMany(Marked),
            .. diagram.Samples.SelectMany(sample => (double[])[sample.Minimum[variable], sample.Maximum[variable]]),
        ];
        (double Low, double High) Holding(IEnumerable<double> values) => AxisScale.Extent([.. marks, .. values], margin: 0.05);
        (double Low, double High) Unless((double Low, double High) wider, (double Low, double High) body) =>
            wider.High - wider.Low > Flattening * (body.High - body.Low) ? body : wider;
        Trace[] physical = Traces(IsPhysical);
        if (!physical.SelectMany(Body).Concat(marks).Any())
        {
            return null;
        }
        var limits = Unless(Holding(physical.SelectMany(trace => trace.Values)), Holding(physical.SelectMany(Body)));
        // A stable solution beyond the bounds may be real after all, so it is shown where that costs little room.
        Trace[] beyond = Traces(one => !IsPhysical(one) && one.IsStable);
        IEnumerable<double> stable = beyond.SelectMany(trace => trace.Values).DefaultIfEmpty(limits.Low);
        limits = Unless((Math.Min(limits.Low, stable.Min()), Math.Max(limits.High, stable.Max())), limits);
        return limits == Holding(Traces(_ => true).SelectMany(trace => trace.Values)) ? null : limits;
    }

    private static bool IsPhysical(ISolution solution) =>
        solution is Cycle cycle ? cycle.Source.IsPhysical : ((Equilibrium)solution).IsPhysical;

    private static Trace TraceOf<T>(Branch<T> branch, ParameterRange range, Func<T, double> measure, Func<ISolution, bool> counts)
        where T : ISolution
    {
        IReadOnlyList<double> at = branch.Values;
        double Gap(int i, int neighbour) => Math.Abs(at[Math.Clamp(neighbour, 0, at.Count - 1)] - at[i]);
        int[] counted = [.. Enumerable.Range(0, at.Count).Where(i => counts(branch.Solutions[i]))];
        double[] weights = Array.ConvertAll(counted, i => (Gap(i, i + 1) + Gap(i, i - 1)) / 2);
        // A branch that is known to diverge may be all tail.
        bool diverges = branch.Start.Kind == EndKind.Unbounded || branch.End.Kind == EndKind.Unbounded;
        double[] values = Array.ConvertAll(counted, i => measure(branch.Solutions[i]));
        return new Trace(values, weights, Tail * (diverges ? range.Width : weights.Sum()));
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
