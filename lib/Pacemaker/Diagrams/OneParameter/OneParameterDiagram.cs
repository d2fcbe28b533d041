namespace Pacemaker;

/// <summary>How firing sets in as a parameter changes, in the classes of Rinzel and Ermentrout.</summary>
public enum Excitability
{
    /// <summary>No stable cycle starts or ends within the range.</summary>
    None,

    /// <summary>Stable cycles are born at a SNIC, at zero frequency.</summary>
    TypeI,

    /// <summary>Stable cycles are born at a Hopf point or a fold of cycles, at a frequency above zero.</summary>
    TypeII,

    /// <summary>Stable cycles are born at a homoclinic orbit: at zero frequency, but while the resting state still exists.</summary>
    Homoclinic,
}

/// <summary>The equilibria and cycles of a model over a range of one parameter, with their bifurcations.</summary>
public sealed class OneParameterDiagram
{
    /// <param name="field">The equations.</param>
    /// <param name="options">The user's choices.</param>
    /// <param name="surveyed">The fractions of the range at which to simulate, in place of a spread over all of it.</param>
    internal OneParameterDiagram(ScaledField field, DiagramOptions options, double[]? surveyed = null)
    {
        (Model, Range) = (field.Model, field.Ranges[0]);
        var equilibria = new EquilibriumTracer(field);
        equilibria.Run();
        var cycles = new CycleTracer(field, equilibria.Curves, options);
        if (options.Cycles && field.Dimension > 1)
        {
            cycles.Run(surveyed);
        }
        Points = SpecialPoint.Numbered(equilibria.Curves.Concat(cycles.Curves).SelectMany(curve => curve.Points));
        EquilibriumBranches = [.. equilibria.Curves.Select(curve => new Branch<Equilibrium>(curve, point => new Equilibrium(field, point.U)))];
        CycleBranches = [.. cycles.Curves.Select(curve => new Branch<Cycle>(curve, point => new Cycle(point)))];
        Warnings =
        [
            .. field.AngleWarnings().Concat(equilibria.Warnings).Concat(equilibria.Curves.SelectMany(curve => curve.Warnings("A branch of equilibria")))
                .Concat(cycles.Warnings).Concat(cycles.Curves.SelectMany(curve => curve.Warnings("A branch of cycles"))).Distinct(),
        ];
    }

    /// <summary>The model.</summary>
    public Model Model { get; }

    /// <summary>The parameter that varies.</summary>
    public ParameterRange Range { get; }

    /// <summary>The bifurcations, by rising value of the parameter.</summary>
    public IReadOnlyList<SpecialPoint> Points { get; }

    /// <summary>The branches of equilibria.</summary>
    public IReadOnlyList<Branch<Equilibrium>> EquilibriumBranches { get; }

    /// <summary>The branches of cycles.</summary>
    public IReadOnlyList<Branch<Cycle>> CycleBranches { get; }

    /// <summary>Whatever could not be settled, each with its place.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// The bifurcation that decides <see cref="Excitability"/>: of those at which stable cycles end, a SNIC
    /// before a homoclinic orbit, and that before the others.
    /// </summary>
    public SpecialPoint? Onset => CycleBranches.SelectMany(branch => branch.Stretches).Where(stretch => stretch.IsStable)
        .SelectMany(stretch => (SpecialPoint?[])[stretch.Start.Point, stretch.End.Point]).OfType<SpecialPoint>()
        .Where(point => point.Kind is Bifurcation.SNIC or Bifurcation.HC or Bifurcation.HB or Bifurcation.SNC)
        .OrderBy(point => point.Kind switch { Bifurcation.SNIC => 0, Bifurcation.HC => 1, _ => 2 }).ThenBy(point => point.Source.Parameter).FirstOrDefault();

    /// <summary>How firing sets in.</summary>
    public Excitability Excitability => Onset?.Kind switch
    {
        null => Excitability.None,
        Bifurcation.SNIC => Excitability.TypeI,
        Bifurcation.HC => Excitability.Homoclinic,
        _ => Excitability.TypeII,
    };

    /// <summary>The bifurcation with this label, such as <c>SNIC</c> or <c>HB2</c>.</summary>
    public SpecialPoint this[string name] => SpecialPoint.Named(Points, name);

    /// <summary>The equilibria at one value of the parameter, by rising value of the first variable.</summary>
    public IReadOnlyList<Equilibrium> EquilibriaAt(double value) =>
        [.. EquilibriumBranches.SelectMany(branch => branch.At(Range.FractionWithin(value))).OrderBy(equilibrium => equilibrium.Point[0])];

    /// <summary>The cycles at one value of the parameter, stable or not, from the smallest to the largest.</summary>
    public IReadOnlyList<Cycle> CyclesAt(double value) =>
        [.. CycleBranches.SelectMany(branch => branch.At(Range.FractionWithin(value))).OrderBy(cycle => cycle.Mesh.Diameter(cycle.Source.U))];

    /// <summary>The frequency of the stable cycles against the parameter. It falls to zero at a Type I onset, and not at a Type II.</summary>
    public FrequencyCurve FrequencyCurve() => new(this);

    /// <inheritdoc/>
    public override string ToString() =>
        string.Join('\n', [$"{Model.Name}, {Range}", .. Points, .. EquilibriumBranches, .. CycleBranches, .. Warnings.Select(text => "Warning: " + text)]);

    /// <summary>Whether a branch breaks off, so that a count of solutions may be short.</summary>
    internal bool HasStall => EquilibriumBranches.SelectMany(branch => (BranchEnd[])[branch.Start, branch.End])
        .Concat(CycleBranches.SelectMany(branch => (BranchEnd[])[branch.Start, branch.End])).Any(end => end.Kind == EndKind.Stalled);

    internal Census CensusAt(double fraction)
    {
        int Count<T>(IEnumerable<Branch<T>> branches, bool stable) where T : ISolution =>
            branches.SelectMany(branch => branch.Stretches).Count(stretch => stretch.IsStable == stable && stretch.Spans(fraction));
        return new(Count(EquilibriumBranches, true), Count(EquilibriumBranches, false), Count(CycleBranches, true), Count(CycleBranches, false));
    }
}
