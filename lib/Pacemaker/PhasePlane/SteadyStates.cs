namespace Pacemaker;

/// <summary>The equilibria and cycles of a model at its own parameter values.</summary>
public static class SteadyStates
{
    /// <summary>A model may have endless equilibria; this many of the nearest are kept.</summary>
    internal const int MostEquilibria = 32;

    /// <summary>
    /// The equilibria, by rising value of the first variable. They come from several hundred starts of Newton's method, near and far;
    /// where there are more than 32, those nearest the initial state are given.
    /// </summary>
    public static IReadOnlyList<Equilibrium> Equilibria(this Model model)
    {
        model.RequireAutonomous("equilibria");
        return Survey(model).Equilibria;
    }

    /// <summary>
    /// The limit cycles that simulation leads to, refined by collocation, from the smallest to the largest.
    /// For two variables the unstable ones are found too; for more, <c>Diagram</c> reaches them along their branches.
    /// </summary>
    public static IReadOnlyList<Cycle> Cycles(this Model model)
    {
        model.RequireAutonomous("cycles");
        (ScaledField field, Equilibrium[] equilibria) = Survey(model);
        return Cycles(field, equilibria);
    }

    /// <summary>
    /// The phase portrait. The window holds the equilibria, the cycles and the initial state, unless ranges of two variables are given,
    /// as in <c>PhasePortrait(Vary("V", -1, 0.4), Vary("N", 0, 1))</c>.
    /// </summary>
    public static PhasePortrait PhasePortrait(this Model model, ParameterRange? horizontal = null, ParameterRange? vertical = null)
    {
        model.RequireAutonomous("phase portrait");
        return model.Dimension > 1
            ? new(model, horizontal, vertical)
            : throw new InputException($"A phase portrait needs two variables, but {model.Name} has only {model.Variables[0]}.");
    }

    internal static Cycle[] Cycles(ScaledField field, IReadOnlyList<Equilibrium> equilibria) =>
        [.. CycleSearch.Thorough(field, 0.1 * OrbitSystem.DefaultTolerance, equilibria).OrderBy(cycle => cycle.Mesh.Diameter(cycle.Source.U))];

    /// <summary>The equilibria, and scales that suit them. A simulation that starts at rest may give scales far too small.</summary>
    internal static (ScaledField Field, Equilibrium[] Equilibria) Survey(Model model)
    {
        ScaledField field = model.Scaled();
        Equilibrium[] found = Equilibria(field, []);
        double Largest(int i) => found.Select(equilibrium => Math.Abs(equilibrium.Point[i])).Where(size => size < 100).Append(1).Max();
        double[] stretch = [.. Enumerable.Range(0, field.Dimension).Select(Largest)];
        if (stretch.Max() < 3)
        {
            return (field, found);
        }
        field = new ScaledField(model, field.Unscaled(stretch), field.Ranges) { Periods = field.Periods };
        return (field, Equilibria(field, [.. found.Select(equilibrium => field.Scaled(equilibrium.State.ToArray()))]));
    }

    private static Equilibrium[] Equilibria(ScaledField field, double[][] known)
    {
        Work.Report("Equilibria");
        var wide = new EquilibriumSearch(field);
        List<(double[] Point, bool IsSimple)> roots = wide.At(0, wide.Affordable(300 + 30 * Math.Min(field.Dimension, 10)), known);
        // Far out on the tail of a sigmoid a rate rounds to zero, which looks like a multiple root.
        double near = 3 * Math.Max(1, roots.Select(root => Vectors.Norm(root.Point)).DefaultIfEmpty().Min());
        roots.RemoveAll(root => !root.IsSimple && Vectors.Norm(root.Point) > near);
        if (roots.Exists(root => root.IsSimple))
        {
            // A root that stays multiple whatever the parameters is a squared factor of a rate, such as a buffer's at a negative concentration.
            static double Nudged(double value, int k) => value == 0 ? 1e-4 : value * (1 + 1e-4 * Math.Cos(k));
            Model nudged = field.Model.With(field.Model.Parameters.Select((pair, k) => (pair.Key, Nudged(pair.Value, k))));
            var search = new EquilibriumSearch(field.With(nudged, field.Ranges));
            roots.RemoveAll(root => !root.IsSimple && nudged.Parameters.Count > 0 && search.Converge(root.Point.Times(1.001)) is (_, false));
        }
        double[] initial = field.Scaled(field.Model.InitialState.ToArray());
        return
        [
            .. roots.OrderBy(root => Vectors.Distance(initial, root.Point)).Take(MostEquilibria)
                .OrderBy(root => root.Point[0]).Select(root => new Equilibrium(field, root.Point, isDegenerate: !root.IsSimple)),
        ];
    }
}
