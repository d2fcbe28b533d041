namespace Pacemaker;

/// <summary>Finds how large each variable of a model gets, from short rough simulations.</summary>
internal static class TypicalSizes
{
    private const int Steps = 120;

    /// <summary>The model scaled by those sizes, with these parameters free.</summary>
    public static ScaledField Scaled(this Model model, params ParameterRange[] ranges)
    {
        ranges = [.. ranges.Select(range => range.Spelt(model.Parameters.Names[model.ParameterIndex(range.Name)]))];
        double[] sizes = new double[model.Dimension];
        foreach (double fraction in ranges.Length == 0 ? [0.0] : (double[])[0, 0.5, 1])
        {
            Widen(sizes, model.With(ranges.Select(range => (range.Name, range.At(fraction)))));
        }
        double[] periods = Angles.Periods(model.With(ranges.Select(range => (range.Name, range.At(0.618)))));
        double Fallback(int i) => model.InitialState[i] != 0 ? Math.Abs(model.InitialState[i]) : 1;
        double[] scales = [.. sizes.Select((size, i) => periods[i] > 0 ? periods[i] / 2 : size > 1e-100 ? size : Fallback(i))];
        scales = Influential(new ScaledField(model.With(ranges.Select(range => (range.Name, range.At(0.618)))), scales, ScaledField.Unused));
        return new ScaledField(model, scales, ranges.Length == 0 ? [ScaledField.Unused] : ranges) { Periods = periods };
    }

    /// <summary>
    /// A gate that stays shut in every run has no size worth the name. It gets a small part of the size at which it would move another variable.
    /// </summary>
    private static double[] Influential(ScaledField field)
    {
        int n = field.Dimension;
        double[][] rows = [.. field.JacobianAt([.. field.Scaled(field.Model.InitialState.ToArray()), 0]).Select(Math.Abs).Chunk(n)];
        double Reach(int i) => Enumerable.Range(0, n).Where(j => j != i).Select(j => rows[j][j] / rows[j][i]).Where(double.IsFinite).DefaultIfEmpty().Min();
        return [.. field.Scales.Select((scale, i) => Math.Max(scale, 0.03 * Math.Min(scale * Reach(i), 1)))];
    }

    private static void Widen(double[] sizes, Model model)
    {
        var flow = new Flow(model, model.InitialState.Span, new SimulationOptions { Tolerance = 1e-4 });
        double[] largest = Array.ConvertAll(flow.State, Math.Abs);
        var history = new List<double> { largest.Max() };
        while (history.Count <= Steps && flow.Time < 1e12)
        {
            if (!flow.Step(1e12))
            {
                return;
            }
            for (int i = 0; i < largest.Length; i++)
            {
                largest[i] = Math.Max(largest[i], Math.Abs(flow.State[i]));
            }
            history.Add(largest.Max());
        }
        // A solution that runs away says nothing about where the model's features are.
        double overall = history[history.Count / 2];
        for (int i = 0; i < sizes.Length && history[^1] <= 100 * overall; i++)
        {
            sizes[i] = Math.Max(sizes[i], largest[i] > 1e-14 * overall ? largest[i] : 0);
        }
    }
}
