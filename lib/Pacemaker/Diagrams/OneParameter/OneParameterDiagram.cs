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

    /// <summary>The cycles were not computed.</summary>
    Unknown,
}

/// <summary>The equilibria and cycles of a model over a range of one parameter, with their bifurcations.</summary>
public sealed class OneParameterDiagram
{
    private readonly LineTracer tracer;
    private readonly string[] hints;

    internal OneParameterDiagram(LineTracer tracer)
    {
        ScaledField field = tracer.Field;
        this.tracer = tracer;
        Model = field.Model.Notes.Form?.Written ?? field.Model;
        Range = field.Ranges[0];
        var log = new WarningLog();
        ForcingJumps.Report(field, log);
        Singularities.Warn(field, log);
        log.Include(tracer.Report());
        bool isCancelled = log.Has(WarningKind.Cancelled);
        Points = SpecialPoint.Numbered(tracer.Points);
        Equilibrium Rest(CurvePoint point) => new(field, point.U);
        EquilibriumBranches = [.. tracer.Equilibria.Curves.Select(curve => new Branch<Equilibrium>(curve, Rest, isCancelled))];
        CycleBranches = [.. tracer.Cycles.Curves.Select(curve => new Branch<Cycle>(curve, point => new(point), isCancelled))];
        WarningDetails = log.Merged();
        string balance = log.Has(WarningKind.Unconfirmed) || !tracer.Curves.All(curve => Balance.Check(curve, new()))
            ? "some changes of stability are unexplained"
            : "stability changes only at points";
        Simulated = [.. tracer.Stretches.Stretches.OrderBy(runs => runs[0].Parameter).Select(runs => new SimulatedStretch(field, runs))];
        int confirmed = Points.Count(point => point.Status == PointStatus.Confirmed);
        Audit = new Audit(confirmed, tracer.Tally, balance, tracer.Options.Cycles ? "" : " Cycles were not computed.");
        hints = Hints.For(field, tracer.Curves);
    }

    /// <summary>The model.</summary>
    public Model Model { get; }

    /// <summary>The parameter that varies.</summary>
    public ParameterRange Range { get; }

    /// <summary>
    /// The totals that the model conserves throughout the range. Every solution has their initial values, unless one is what varies.
    /// </summary>
    public IReadOnlyList<ConservedTotal> Totals => tracer.Field.Model.Totals;

    /// <summary>The bifurcations, by rising value of the parameter.</summary>
    public IReadOnlyList<SpecialPoint> Points { get; }

    /// <summary>The branches of equilibria.</summary>
    public IReadOnlyList<Branch<Equilibrium>> EquilibriumBranches { get; }

    /// <summary>The branches of cycles.</summary>
    public IReadOnlyList<Branch<Cycle>> CycleBranches { get; }

    /// <summary>What simulations reach that no stable branch shows, such as bursts and chaos, by where each stretch begins.</summary>
    public IReadOnlyList<SimulatedStretch> Simulated { get; }

    /// <summary>What the model does across the range, in one sentence. It is empty for a diagram that follows one solution.</summary>
    public string Summary
    {
        get
        {
            lock (tracer.Field)
            {
                return field ??= Audit.Runs + Audit.SearchedPlaces > 0 ? Narrative.Of(tracer) : "";
            }
        }
    }

    /// <summary>Whatever could not be settled, each with its place.</summary>
    public IReadOnlyList<string> Warnings => [.. WarningDetails.Select(warning => warning.Message)];

    /// <summary>The <see cref="Warnings"/>, each with its kind and all its places.</summary>
    public IReadOnlyList<AnalysisWarning> WarningDetails { get; }

    /// <summary>What was checked.</summary>
    public Audit Audit { get; }

    /// <summary>
    /// The bifurcation that decides <see cref="Excitability"/>: of those at which stable cycles end, a SNIC
    /// before a homoclinic orbit, and that before the others. A forced model has none.
    /// </summary>
    public SpecialPoint? Onset => (
        from stretch in CycleBranches.SelectMany(branch => branch.Stretches)
        where stretch.IsStable && !tracer.Field.Model.IsForced
        from point in ((SpecialPoint?[])[stretch.Start.Point, stretch.End.Point]).OfType<SpecialPoint>()
        where point.Kind is Bifurcation.SNIC or Bifurcation.HC or Bifurcation.HB or Bifurcation.SNC
        orderby point.Kind switch { Bifurcation.SNIC => 0, Bifurcation.HC => 1, _ => 2 }, point.Source.Parameter
        select point).FirstOrDefault();

    /// <summary>How firing sets in.</summary>
    public Excitability Excitability => Onset?.Kind switch
    {
        null => tracer.Options.Cycles ? Excitability.None : Excitability.Unknown,
        Bifurcation.SNIC => Excitability.TypeI,
        Bifurcation.HC => Excitability.Homoclinic,
        _ => Excitability.TypeII,
    };

    /// <summary>The bifurcation with this label, such as <c>SNIC</c> or <c>HB2</c>.</summary>
    public SpecialPoint this[string name] => SpecialPoint.Named(Points, name);

    /// <summary>All the bifurcations of one kind, by rising value of the parameter.</summary>
    public IReadOnlyList<SpecialPoint> PointsOf(Bifurcation kind) => [.. Points.Where(point => point.Kind == kind)];

    /// <summary>The equilibria at one value of the parameter, by rising value of the first variable.</summary>
    public IReadOnlyList<Equilibrium> EquilibriaAt(double value) =>
        [.. EquilibriumBranches.SelectMany(branch => branch.At(Range.FractionWithin(value))).OrderBy(equilibrium => equilibrium.State[0])];

    /// <summary>The cycles at one value of the parameter, stable or not, from the smallest to the largest.</summary>
    /// <remarks>Where the cycles were not computed, the empty list's <c>Warnings()</c> say so.</remarks>
    public IReadOnlyList<Cycle> CyclesAt(double value) => new Findings<Cycle>(
        [.. CycleBranches.SelectMany(branch => branch.At(Range.FractionWithin(value))).OrderBy(cycle => OrbitShape.Diameter(cycle.Source))],
        tracer.Options.Cycles ? [] : [new(WarningKind.Unsupported, "The cycles were not computed, so they are unknown.", [])]);

    /// <summary>
    /// The frequency of the stable cycles against the parameter. It falls to zero at a Type I onset, and not at a Type II.
    /// </summary>
    public FrequencyCurve FrequencyCurve() => new(this);

    /// <inheritdoc/>
    public override string ToString()
    {
        object[] found = [Summary, .. Points, .. EquilibriumBranches, .. CycleBranches, .. Simulated];
        IEnumerable<string> warnings = Warnings.Select(text => "Warning: " + text);
        return string.Join('\n', [$"{Model.Name}, {Range}", .. found.Where(line => line is not ""), .. Notes, .. warnings]);
    }

    /// <summary>The lines of the summary on what was checked, and on options that may help.</summary>
    internal string[] Notes => [.. tracer.Field.Model.Notes.Form?.Notes ?? [], $"{Audit}", .. hints];

    internal IEnumerable<SimulatedSample> Samples => Simulated.SelectMany(stretch => stretch.Samples);

    /// <summary>Whether a variable is an angle that goes round in some cycle or simulation.</summary>
    internal bool Winds(string variable)
    {
        int i = tracer.Field.Model.Variables.IndexOfName(variable);
        bool InCycle(SolutionCurve curve) => ((OrbitSystem)curve.First.System).Turns(curve.First.U)[i] != 0;
        bool InRun(Run run) => Math.Abs(run.MeanRate(i)) * run.Elapsed > tracer.Field.Turn(i);
        bool isAngle = i >= 0 && tracer.Field.Turn(i) > 0;
        return isAngle && (tracer.Cycles.Curves.Exists(InCycle) || tracer.Stretches.Stretches.Exists(runs => runs.Exists(InRun)));
    }

    internal Census CensusAt(double fraction) => tracer.CensusAt(fraction);
}
