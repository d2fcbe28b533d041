namespace Pacemaker.Search;

/// <summary>Finds the variables that a model keeps positive, or between 0 and 1, by trying whether any flows out at those bounds.</summary>
internal static class PhysicalStates
{
    /// <summary>The bounds stand once so many states in a row have let no variable out.</summary>
    private const int CleanSamples = 150;

    /// <summary>A variable with no bound is tried this share of its size beyond zero and beyond where it was seen.</summary>
    private const double Beyond = 0.25;

    /// <summary>The bounds of each of a field's variables, the removed ones too, in the model's units.</summary>
    /// <param name="field">The equations.</param>
    /// <param name="visited">Where simulations took the field's own variables, in the model's units.</param>
    public static (double Low, double High)[] Of(ScaledField field, Box visited)
    {
        var random = new Random(1);
        Model written = field.Model.AsWritten();
        int[] places = field.WrittenOrder;
        double[] start = written.InitialState.ToArray(), state = new double[start.Length], rates = new double[start.Length];
        bool[] isPositive = [.. start.Select((value, i) => value >= 0 && field.Turn(places[i]) == 0)];
        bool[] isGate = Array.ConvertAll(start, value => value <= 1);
        double Draw(int i)
        {
            double size = field.SizeOf(places[i]), share = random.NextDouble();
            (double low, double high) = places[i] < field.Dimension ? (visited.Low[places[i]], visited.High[places[i]]) : (-size, size);
            return (isPositive[i], random.Next(3)) switch
            {
                (false, _) => double.Lerp(Math.Min(low, 0) - Beyond * size, Math.Max(high, 0) + Beyond * size, share),
                (true, 0) => 0,
                (true, 1) when isGate[i] => 1,
                _ => share * (isGate[i] ? 1 : 2 * size),
            };
        }
        double[] fractions = [Driver.Inset, 0.382, 0.618, 1 - Driver.Inset];
        RightHandSide[] settings = Array.ConvertAll(fractions, fraction => Rates(field, fraction));
        // The amplitude in a pitchfork stays positive too, but its negative values are as real.
        bool IsAmplitude(int i)
        {
            double[] point = [.. start.Select((_, k) => field.SizeOf(places[k]) * (0.1 + 0.3 * random.NextDouble()))];
            double RateAt(double factor)
            {
                settings[1](0, [.. point[..i], factor * point[i], .. point[(i + 1)..]], rates);
                return rates[i];
            }
            return (float)RateAt(-1) == (float)-RateAt(1) && (float)RateAt(2) != (float)(2 * RateAt(1));
        }
        isPositive = [.. isPositive.Select((positive, i) => positive && !IsAmplitude(i))];
        for (int clean = 0; clean < CleanSamples; clean++)
        {
            state = [.. state.Select((_, i) => Draw(i))];
            // A gate falls wherever it is above 1. A variable that only happens to stay below 1 may rise again further out.
            int raised = clean % 2 == 1 ? Array.IndexOf(state, 1) : -1;
            if (raised >= 0)
            {
                state[raised] = Math.Pow(10, random.NextDouble());
            }
            settings[random.Next(settings.Length)](written.Notes.Total * random.NextDouble(), state, rates);
            for (int i = 0; i < state.Length; i++)
            {
                bool falls = isPositive[i] && state[i] == 0 && rates[i] < 0 && raised < 0;
                bool rises = isPositive[i] && isGate[i] && state[i] >= 1 && rates[i] > 0 && (raised < 0 || raised == i);
                isPositive[i] &= !falls;
                isGate[i] &= !rises;
                clean = falls || rises ? -1 : clean;
            }
        }
        (double, double) Bounds(int i) => i >= 0 && isPositive[i]
            ? (0, isGate[i] ? 1 : double.PositiveInfinity)
            : (double.NegativeInfinity, double.PositiveInfinity);
        return [.. Enumerable.Range(0, field.AllVariables).Select(place => Bounds(Array.IndexOf(places, place)))];
    }

    /// <summary>The same field with the bounds that it keeps made into <see cref="StateBounds"/>.</summary>
    public static ScaledField OnlyPhysical(this ScaledField field)
    {
        var bounds = new Dictionary<string, (double, double)>(Text.NameComparer);
        foreach ((int i, (double low, double high)) in field.Physical.Value.Index())
        {
            (double ownLow, double ownHigh) = field.Model.BoundsOf(i);
            bounds[field.NameOf(i)] = (Math.Max(low, ownLow), Math.Min(high, ownHigh));
        }
        return field.With(field.Model.Rewritten(notes: field.Model.Notes with { Bounds = bounds }), field.Budget, field.Ranges);
    }

    private static RightHandSide Rates(ScaledField field, double fraction)
    {
        Model model = field.ModelAt([fraction, 1 - fraction]).AsWritten().WithoutIdleTerms();
        return Flow.Bind(model.Equations.RateKernel, model);
    }
}
