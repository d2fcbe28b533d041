namespace Pacemaker.Search;

/// <summary>Finds how large each variable of a model gets, from short rough simulations.</summary>
internal static class TypicalSizes
{
    private const int Steps = 120;
    private const double Forever = 1e12;

    /// <summary>A fraction of a range at which a model is unlikely to be degenerate.</summary>
    private const double Generic = 0.618;

    /// <summary>The model scaled by those sizes, with these parameters free.</summary>
    public static ScaledField Scaled(this Model model, params ParameterRange[] ranges) => model.Scaled(new Budget(), ranges);

    /// <summary>The model scaled by those sizes, with these parameters free and its work counted against a budget.</summary>
    public static ScaledField Scaled(this Model model, Budget budget, params ParameterRange[] ranges)
    {
        ranges = [.. ranges.Select(range => range.Spelt(model.Parameters.Names[model.ParameterIndex(range.Name)]))];
        Model At(double fraction) => model.With(ranges.Select(range => (range.Name, range.At(fraction))));
        double[] fractions = ranges.Length == 0 ? [0] : [0, 0.5, 1];
        Box visited = Box.Around(fractions.SelectMany(fraction => Visit(At(fraction))).Append(new double[model.Dimension]));
        double[] sizes = [.. visited.Low.Zip(visited.High, (low, high) => Math.Max(-low, high))];
        foreach (int[] family in Copies.Of(At(Generic)))
        {
            // A wave may not have reached most of a chain.
            double largest = family.Max(i => sizes[i]);
            Array.ForEach(family, i => sizes[i] = largest);
        }
        double[] periods = Angles.Periods(At(Generic));
        const double Negligible = 1e-100;
        double Size(int i) => periods[i] > 0 ? periods[i] / 2 : sizes[i] > Negligible ? sizes[i] : Math.Abs(model.InitialState[i]);
        double[] scales = [.. Enumerable.Range(0, model.Dimension).Select(Size)];
        bool[] isUnknown = Array.ConvertAll(scales, scale => scale == 0);
        var rough = new ScaledField(At(Generic), Array.ConvertAll(scales, scale => scale > 0 ? scale : 1), ScaledField.Unused);
        scales = Influential(isUnknown.Contains(true) ? FromRoots(rough, isUnknown) : rough);
        scales = UpToNonlinear(rough.Rescaled(scales), periods);
        var field = new ScaledField(model, scales, ranges.Length == 0 ? [ScaledField.Unused] : ranges)
        {
            Periods = periods,
            Budget = budget,
            MayTakeLogarithms = true,
        };
        field.Physical = new(() => PhysicalStates.Of(field, visited));
        return field;
    }

    /// <summary>
    /// The field with scales widened to hold these scaled states, those far beyond excepted. Null if they need little widening.
    /// </summary>
    public static ScaledField? Stretched(this ScaledField field, IEnumerable<double[]> states)
    {
        const double Worthwhile = 3, FarBeyond = 100;
        double Largest(int i) => states.Select(state => Math.Abs(state[i])).Where(size => size < FarBeyond).Append(1).Max();
        double[] stretch = [.. Enumerable.Range(0, field.Dimension).Select(Largest)];
        return stretch.Max() < Worthwhile ? null : field.Rescaled(field.Unscaled(stretch));
    }

    /// <summary>
    /// A variable that starts at zero and stays there, as an infection does, takes its size from the equilibria at which it is present.
    /// </summary>
    private static ScaledField FromRoots(ScaledField rough, bool[] isUnknown)
    {
        // A smaller value is zero but for rounding.
        const double Present = 1e-9;
        var search = new EquilibriumSearch(rough);
        List<Root> roots = search.At(0, search.Affordable(60)).FindAll(root => root.IsSimple);
        double Median(int i)
        {
            double[] sizes = [.. roots.Select(root => Math.Abs(root.Point[i])).Where(size => size > Present).Order()];
            return sizes.Length > 0 ? sizes[sizes.Length / 2] : 1;
        }
        return rough.Rescaled([.. rough.Scales.Select((scale, i) => isUnknown[i] ? Median(i) : scale)]);
    }

    /// <summary>
    /// A gate that stays shut in every run has no size worth the name. It gets a small part of the size at which it would move another
    /// variable.
    /// </summary>
    private static double[] Influential(ScaledField field)
    {
        const double SmallPart = 0.03;
        int n = field.Dimension;
        double[][] rows = [.. field.JacobianAt([.. field.Scaled(field.Model.InitialState.ToArray()), 0]).Select(Math.Abs).Chunk(n)];
        IEnumerable<double> Thresholds(int i) => Enumerable.Range(0, n).Where(j => j != i).Select(j => rows[j][j] / rows[j][i]);
        double Reach(int i) => Thresholds(i).Where(double.IsFinite).DefaultIfEmpty().Min();
        return [.. field.Scales.Select((scale, i) => Math.Max(scale, SmallPart * Math.Min(scale * Reach(i), 1)))];
    }

    /// <summary>
    /// Runs that stay where a model is all but linear, as beside a rest, show nothing of how far it can go: whatever else it does lies
    /// further out. So the sizes double for as long as it stays linear. Those of a model that is linear everywhere stand.
    /// </summary>
    private static double[] UpToNonlinear(ScaledField field, double[] periods)
    {
        const double Slight = 0.25, Furthest = 1e6;
        double[] start = [.. field.Scaled(field.Model.InitialState.Span), 0], rates = field.RatesAt(start);
        double[][] rows = [.. field.JacobianAt(start).Chunk(field.Dimension)];
        double[] even = Array.ConvertAll(periods, period => period > 0 ? 0.0 : 1);
        double[] mixed = [.. even.Zip(Vectors.Generic(even.Length), double.CopySign)];
        bool IsLinearAlong(double[] step) => field.RatesAt(start.Plus(1, step)).Index().All(rate =>
        {
            double[] terms = [.. rows[rate.Index].Zip(step, (slope, way) => slope * way)];
            return Math.Abs(rate.Item - rates[rate.Index] - terms.Sum()) <= Slight * terms.Sum(Math.Abs);
        });
        bool IsLinear(double reach) => ((double[])[reach, -reach]).All(x => IsLinearAlong(even.Times(x)) && IsLinearAlong(mixed.Times(x)));
        double factor = 1;
        while (factor < Furthest && IsLinear(factor) && IsLinear(2 * factor))
        {
            factor *= 2;
        }
        return [.. field.Scales.Select((scale, i) => periods[i] == 0 && factor < Furthest ? factor * scale : scale)];
    }

    /// <summary>The states of a short rough run. None if it runs away, which says nothing about where the model's features are.</summary>
    private static IEnumerable<double[]> Visit(Model model)
    {
        const double Rounding = 1e-14;
        var flow = new Flow(model, model.InitialState.Span, new SimulationOptions { Tolerance = 1e-4 });
        List<double[]> states = [[.. flow.State]];
        while (states.Count <= Steps && flow.Time < Forever)
        {
            if (!flow.Step(Forever))
            {
                return [];
            }
            states.Add([.. flow.State]);
        }
        double overall = states.Take(states.Count / 2 + 1).Max(Largest);
        double[] Clean(double[] state) => Array.ConvertAll(state, value => Math.Abs(value) > Rounding * overall ? value : 0);
        return RunsAway(flow, states.Max(Largest), overall) ? [] : states.Select(Clean);
    }

    /// <summary>Whether a run far outgrows the size of its first half. One that still grows goes on, as a blow-up may crawl.</summary>
    private static bool RunsAway(Flow flow, double reached, double early)
    {
        const double StillGrowing = 2, RunawayGrowth = 100;
        bool IsGrowing() => Largest(flow.State) >= reached && reached > StillGrowing * early && reached <= RunawayGrowth * early;
        for (int step = 0; step < 10 * Steps && flow.Time < Forever && IsGrowing(); step++)
        {
            reached = flow.Step(Forever) ? Math.Max(reached, Largest(flow.State)) : double.PositiveInfinity;
        }
        return !(reached <= RunawayGrowth * early);
    }

    private static double Largest(double[] state) => Math.Max(state.Max(), -state.Min());
}
