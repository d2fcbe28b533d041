namespace Pacemaker.Diagramming;

/// <summary>Lines of a diagram's summary that point to an option the user may want.</summary>
internal static class Hints
{
    private const int MostNamed = 6;

    /// <summary>Points to the bounds, if some solutions have states that the model can never reach.</summary>
    public static string[] For(ScaledField field, IEnumerable<SolutionCurve> curves)
    {
        if (curves.SelectMany(curve => curve.Arcs).All(arc => arc.End.IsPhysical))
        {
            return [];
        }
        string? Kept(double high, string words)
        {
            string[] names = [.. field.WrittenOrder.Where(i => field.Physical.Value[i] == (0, high)).Select(field.NameOf)];
            string listed = names.Length > MostNamed ? $"{names.Length} variables" : string.Join(", ", names);
            return names.Length == 0 ? null : $"{listed} {words}";
        }
        string?[] bounds = [Kept(double.PositiveInfinity, "positive"), Kept(1, "between 0 and 1")];
        string kept = string.Join(" and ", bounds.OfType<string>());
        string positive = field.WrittenOrder.All(i => field.Physical.Value[i].Low == 0) ? ", as does Positive() (--positive)" : "";
        return [$"The model keeps {kept}, but some of these solutions are not. PhysicalOnly (--physical) leaves them out{positive}."];
    }
}
