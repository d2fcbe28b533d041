namespace Pacemaker.Search;

/// <summary>The equilibria and cycles of a model at its own parameter values, with what may have been left out.</summary>
internal sealed class Survey
{
    /// <summary>A model may have endless equilibria; this many of the nearest are kept.</summary>
    public const int MostEquilibria = 32;

    /// <summary>Outside the bounds too, since they still shape the flow.</summary>
    private readonly Equilibrium[] everywhere;

    public Survey(Model model)
    {
        Field = model.Scaled(new Budget(Budget.Standard));
        List<Root> roots = Roots([]);
        // A simulation that starts at rest may give scales far too small.
        if (Field.Stretched(roots.Select(root => root.Point)) is { } wider)
        {
            double[][] found = [.. roots.Select(root => wider.Scaled(Field.Unscaled(root.Point)))];
            Field = wider;
            roots = Roots(found);
        }
        double[] initial = Field.Scaled(model.InitialState.ToArray());
        double Remoteness(Root root) => Vectors.Distance(initial, root.Point);
        Root[] nearest = [.. roots.OrderBy(root => !Field.IsWithinBounds(root.Point)).ThenBy(Remoteness)];
        if (nearest.Count(root => Field.IsWithinBounds(root.Point)) > MostEquilibria)
        {
            string text = $"There are more than {MostEquilibria} equilibria. Those nearest the initial state are given.";
            Warnings.Add(WarningKind.Truncated, text);
        }
        Equilibrium Described(Root root) => new(Field, root.Point, !root.IsSimple);
        everywhere = [.. nearest.Take(MostEquilibria).Select(Described).OrderBy(one => one.State[0])];
        Equilibria = Array.FindAll(everywhere, equilibrium => Field.IsWithinBounds(equilibrium.Point));
        NoteBudget("equilibria");
    }

    public ScaledField Field { get; }

    public Equilibrium[] Equilibria { get; }

    public WarningLog Warnings { get; } = new();

    public Cycle[] Cycles()
    {
        if (!Field.MayHaveCycles)
        {
            return [];
        }
        var search = new CycleSearch(Field, 0, 0.1 * OrbitSystem.DefaultTolerance, everywhere, []);
        search.ScanReturnMaps().FromEveryStart(farStarts: Field.Dimension > 2 ? 8 : 2);
        // In the plane the return maps show every isolated cycle.
        foreach (Run run in search.Motions.Where(run => Field.Dimension > 2 || run.Fate == Fate.Irregular))
        {
            Warnings.Add(WarningKind.Missing, run.Fate switch
            {
                Fate.Periodic => $"A simulation repeats with the period {run.Period!.Value.Show(4)}, but on no isolated cycle.",
                Fate.Irregular => "A simulation keeps moving and does not repeat, as on a torus or in chaos.",
                _ => "A simulation settled neither at rest nor on a cycle, so there may be a torus, chaos or a very slow transient.",
            });
        }
        NoteBudget("cycles");
        return [.. search.Found.Where(cycle => cycle.Source.IsWithinBounds).OrderBy(cycle => OrbitShape.Diameter(cycle.Source))];
    }

    private void NoteBudget(string sought)
    {
        if (Field.Budget.IsSpent)
        {
            Warnings.Add(WarningKind.Budget, $"The search for {sought} used up the work allowed, so some may be missing.");
        }
    }

    private List<Root> Roots(double[][] known)
    {
        Work.Report("Equilibria");
        var search = new EquilibriumSearch(Field);
        List<Root> roots = search.At(0, search.Affordable(300 + 30 * Math.Min(Field.Dimension, 10)), known);
        // Far out on the tail of a sigmoid a rate rounds to zero, which looks like a multiple root.
        double near = 3 * Math.Max(1, roots.Select(root => Vectors.Norm(root.Point)).DefaultIfEmpty().Min());
        roots.RemoveAll(root => !root.IsSimple && Vectors.Norm(root.Point) > near);
        if (roots.Exists(root => root.IsSimple) && Field.Model.Parameters.Count > 0)
        {
            const double Nudge = 1e-4;
            // A root that stays multiple whatever the parameters is a squared factor of a rate, such as a buffer's at a negative
            // concentration.
            static double Nudged(double value, int k) => value == 0 ? Nudge : value * (1 + Nudge * Math.Cos(k));
            Model nudged = Field.Model.With(Field.Model.Parameters.Select((pair, k) => (pair.Key, Nudged(pair.Value, k))));
            var finder = new RootFinder(Field.With(nudged, Field.Budget, Field.Ranges));
            roots.RemoveAll(root => !root.IsSimple && finder.Converge(root.Point.Times(1.001)) is (_, false));
        }
        return roots;
    }
}
