namespace Pacemaker;

/// <summary>Finds how large each variable of a model gets, from short rough simulations.</summary>
internal static class TypicalSizes
{
    private const int Steps = 120;

    /// <summary>The model scaled by those sizes, with these parameters free.</summary>
    public static ScaledField Scaled(this Model model, params ParameterRange[] ranges)
    {
        ranges = [.. ranges.Select(range => ParameterRange.Vary(model.Parameters.Names[model.ParameterIndex(range.Name)], range.Low, range.High))];
        double[] sizes = new double[model.Dimension];
        foreach (double fraction in ranges.Length == 0 ? [0.0] : (double[])[0, 0.5, 1])
        {
            Widen(sizes, model.With(ranges.Select(range => (range.Name, range.At(fraction)))));
        }
        double[] scales = [.. sizes.Select((size, i) => size > 1e-100 ? size : model.InitialState[i] != 0 ? Math.Abs(model.InitialState[i]) : 1)];
        return new ScaledField(model, scales, ranges.Length == 0 ? [ScaledField.Unused] : ranges);
    }

    private static void Widen(double[] sizes, Model model)
    {
        var flow = new Flow(model, model.InitialState.Span, new SimulationOptions { Tolerance = 1e-4 });
        double[] largest = Array.ConvertAll(flow.State, Math.Abs), halfway = largest;
        for (int step = 0; step < Steps && flow.Time < 1e12; step++)
        {
            if (!flow.Step(1e12))
            {
                return;
            }
            halfway = step == Steps / 2 ? [.. largest] : halfway;
            for (int i = 0; i < largest.Length; i++)
            {
                largest[i] = Math.Max(largest[i], Math.Abs(flow.State[i]));
            }
        }
        // A solution that runs away says nothing about where the model's features are.
        double overall = halfway.Max();
        for (int i = 0; i < sizes.Length && largest.Max() <= 100 * overall; i++)
        {
            sizes[i] = Math.Max(sizes[i], largest[i] > 1e-14 * overall ? largest[i] : 0);
        }
    }
}
