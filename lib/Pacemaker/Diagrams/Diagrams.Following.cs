namespace Pacemaker;

// Diagrams of one chosen solution, with no search and no audit. They suit a bursting or chaotic model, whose whole diagram has no end.
public static partial class Diagrams
{
    /// <summary>The branch through one cycle, and those that start at its doublings and branch points.</summary>
    /// <exception cref="InputException">The model has no such parameter, or the cycle lies outside the range.</exception>
    /// <exception cref="CancelledException">The work was cancelled. It holds the diagram so far.</exception>
    public static OneParameterDiagram Follow(this Cycle cycle, ParameterRange range, DiagramOptions? options = null)
    {
        options = (options ?? new()) with { Cycles = true };
        ScaledField field = Freed(cycle.Source, options, range);
        var tracer = new LineTracer(field, options);
        void FollowBranch()
        {
            double[] u = [.. cycle.Source.U[..^cycle.System.Field.FreeCount], range.FractionWithin(field.Model[range.Name])];
            var system = new CycleSystem(field.Like(cycle.System.Field), cycle.Mesh, u, options.Tolerance);
            string fault = $"The cycle of period {cycle.Period.Show()} lies on a bifurcation, so start from one beside it.";
            CurvePoint start = system.Settle(u, Vectors.Axis(u.Length, ^1)) ?? throw new ComputationException(fault);
            tracer.Cycles.FollowFrom([new Cycle(start)]);
        }
        return Settle([new DiagramStage("the cycle's branch", FollowBranch)], tracer.Warnings, () => new OneParameterDiagram(tracer));
    }

    /// <summary>The curves in two parameters through some bifurcations of one model, with their points but with no regions.</summary>
    /// <param name="points">From diagrams in either of the two parameters.</param>
    /// <param name="horizontal">The first parameter.</param>
    /// <param name="vertical">The second parameter.</param>
    /// <param name="options">Their tolerance, budget and <see cref="DiagramOptions.CyclePoints"/> apply.</param>
    /// <exception cref="InputException">A point lies outside the window, or is of another model or kind of diagram.</exception>
    /// <exception cref="CancelledException">The work was cancelled. It holds the diagram so far.</exception>
    public static TwoParameterDiagram FollowCurves(
        this IEnumerable<SpecialPoint> points, ParameterRange horizontal, ParameterRange vertical, DiagramOptions? options = null)
    {
        options = (options ?? new()) with { Regions = false };
        SpecialPoint[] starts = [.. points];
        if (starts.Length == 0 || Text.NameComparer.Equals(horizontal.Name, vertical.Name))
        {
            throw new InputException("Following curves needs at least one point, and two different parameters.");
        }
        var search = new PlaneSearch(Freed(starts[0].Source, options, horizontal, vertical), options);
        (Slice, SpecialPoint)[] seeds = [.. starts.Select(point => OnSlice(point, search.Tracer.Field))];
        var following = new DiagramStage("the points' curves", () => search.Tracer.FollowThrough(seeds));
        return Settle([following, new("the curves' names", search.Name)], search.Tracer.Log, () => new TwoParameterDiagram(search));
    }

    /// <summary>The field of a solution at its own parameter values, with other parameters free.</summary>
    private static ScaledField Freed(CurvePoint solution, DiagramOptions options, params ParameterRange[] ranges)
    {
        Model model = solution.System.Field.ModelAt(solution.U).SeekingUpTo(0);
        ranges = [.. ranges.Select(range => range.Spelt(model.Parameters.Names[model.ParameterIndex(range.Name)]))];
        Model needed = model.AsWritten().Standardised("bifurcation diagram", ranges);
        bool keepsForm = !needed.IsForced && !model.IsForced && needed.Totals.Count == model.Totals.Count;
        string names = string.Join(" and ", ranges.Select(range => range.Name));
        return keepsForm || needed.Equations.Rates.SequenceEqual(model.Equations.Rates)
            ? solution.Field.Plain.With(model, new Budget(options.Budget * Budget.Standard), ranges)
            : throw new InputException($"Varying {names} changes the forcing or the totals of {model.Name}. Use Diagram.");
    }

    /// <summary>A point of a diagram in one parameter, in the scales of the plane and on the slice through it.</summary>
    private static (Slice, SpecialPoint) OnSlice(SpecialPoint point, ScaledField plane)
    {
        ScaledField own = point.Source.System.Field;
        Model model = own.ModelAt(point.Source.U);
        double[] place = [.. plane.Ranges.Select(range => range.FractionWithin(model[range.Name]))];
        bool IsFree(string name) => plane.Ranges.Any(range => range.Name == name);
        bool Matches(KeyValuePair<string, double> parameter) => parameter.Value == model[parameter.Key] || IsFree(parameter.Key);
        if (own.FreeCount != 1 || !model.Equations.Rates.SequenceEqual(plane.Model.Equations.Rates) || !plane.Model.Parameters.All(Matches))
        {
            throw new InputException($"{point} is not from a diagram in one parameter of the same model as the first point.");
        }
        int varying = plane.Axis(own.Ranges[0].Name);
        var slice = new Slice(varying, place[1 - varying]);
        ScaledField line = slice.Field(plane, plane.Budget).Like(own);
        double[] u = Converted(point.Source.U, isDirection: false), tangent = Converted(point.Source.Tangent, isDirection: true);
        DefiningSystem system = point.Source.System switch
        {
            ConnectionSystem { UnstableAtStart: int rank } orbit => new ConnectionSystem(line, orbit.Mesh, u, orbit.Tolerance, rank, rank),
            OrbitSystem cycle => new CycleSystem(line, cycle.Mesh, u, cycle.Tolerance),
            _ => new EquilibriumSystem(line, u),
        };
        var source = new CurvePoint(system, u, tangent, 0, 0);
        return (slice, new SpecialPoint(point.Kind, source, 0, [.. point.Coefficients.Select(pair => (pair.Key, pair.Value))]));

        double[] Converted(double[] vector, bool isDirection)
        {
            const double Step = 1e-6;
            double stretch = (line.Ranges[0].FractionAt(own.Ranges[0].At(point.Source.Parameter + Step)) - place[varying]) / Step;
            double[] converted = [.. vector[..^1], isDirection ? stretch * vector[^1] : place[varying]];
            // An orbit's nodes come first, by variable. Whole states follow them.
            int n = own.Dimension, nodes = point.Source.System is OrbitSystem orbit ? TimeMesh.NodeCount * orbit.Mesh.Intervals : 0;
            for (int k = 0; k < vector.Length - (nodes > 0 ? 2 : 1); k++)
            {
                int variable = k < n * nodes ? k / nodes : k % n;
                double ratio = own.Scales[variable] / line.Scales[variable];
                converted[k] = !own.IsLogarithm(variable) ? ratio * vector[k] : vector[k] + (isDirection ? 0 : Math.Log(ratio));
            }
            return converted;
        }
    }
}
