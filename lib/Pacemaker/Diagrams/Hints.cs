namespace Pacemaker.Diagramming;

/// <summary>Lines of a diagram's summary that point to an option the user may want.</summary>
internal static class Hints
{
    /// <summary>Points to the bounds, if the solutions have negative states although the model can never reach one.</summary>
    public static string[] For(ScaledField field, IEnumerable<SolutionCurve> curves)
    {
        const double Negative = -1e-6;
        bool IsNegative(Arc arc) => Enumerable.Range(0, field.Dimension).Any(i => field.Turn(i) == 0 && arc.End.System.Extent(arc.End.U, i).Low < Negative);
        return field.Model.Notes.Bounds.Count == 0 && curves.SelectMany(curve => curve.Arcs).Any(IsNegative) && KeepsPositive(field)
            ? ["The model keeps its variables positive, but some of these solutions are not. Positive() (--positive) leaves them out."]
            : [];
    }

    /// <summary>Whether the model starts positive, and at seeded positive states no variable that is zero falls.</summary>
    private static bool KeepsPositive(ScaledField field)
    {
        const int Samples = 40;
        const double Largest = 2;
        var random = new Random(1);
        bool Holds(int variable)
        {
            double[] point = [.. Enumerable.Range(0, field.Dimension + field.FreeCount).Select(_ => random.NextDouble())];
            point.AddScaled(Largest * random.NextDouble() - 1, point.AsSpan(0, field.Dimension))[variable] = 0;
            return !(field.RatesAt(point)[variable] < 0);
        }
        return field.Model.InitialState.All(pair => pair.Value >= 0) && Enumerable.Range(0, Samples * field.Dimension).All(k => Holds(k % field.Dimension));
    }
}
