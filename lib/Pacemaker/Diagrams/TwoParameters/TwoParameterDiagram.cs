using System.Numerics;

namespace Pacemaker;

/// <summary>
/// The bifurcation curves of a model in a window of two parameters, the points where they meet, and the regions between them.
/// </summary>
public sealed class TwoParameterDiagram
{
    private readonly PlaneTracer tracer;
    private readonly PlaneWindow window;
    private readonly BifurcationCurve[] allCurves;
    private readonly SpecialPoint[] allPoints;
    private readonly string[] hints;

    internal TwoParameterDiagram(PlaneSearch search)
    {
        tracer = search.Tracer;
        window = PlaneWindow.Whole;
        Horizontal = tracer.Field.Ranges[0];
        Vertical = tracer.Field.Ranges[1];
        Curves = allCurves = search.Curves ?? NamedCurves.Of(tracer, isHurried: true);
        Points = allPoints = SpecialPoint.Numbered(tracer.Points, falling: true);
        Regions = search.Regions;
        WarningDetails = PlaneWarnings.Of(tracer).Merged();
        string balance = Regions.Count == 0 ? "no regions were compared"
            : $"neighbouring regions compared across {search.Borders} border{(search.Borders == 1 ? "" : "s")}";
        string limits = (tracer.Options.Cycles, tracer.Field.Dimension) switch
        {
            (false, _) => " Cycles were not computed.",
            (_, > 2) when Regions.Count > 0 => " Beyond the plane, a region counts the cycles that a branch or a run reaches.",
            _ => "",
        };
        string open = search.OpenRuns > 0 && tracer.Options.Cycles ? $" Further runs that were not conclusive: {search.OpenRuns}." : "";
        Audit = new Audit(Points.Count(point => point.Status == PointStatus.Confirmed), search.Tally, balance, open + limits);
        hints = Hints.For(tracer.Field, tracer.Loci.Select(locus => locus.Curve));
    }

    private TwoParameterDiagram(TwoParameterDiagram whole, ParameterRange horizontal, ParameterRange vertical)
    {
        tracer = whole.tracer;
        allCurves = whole.allCurves;
        allPoints = whole.allPoints;
        hints = whole.hints;
        (Audit, Horizontal, Vertical) = (whole.Audit, horizontal, vertical);
        ScaledField field = tracer.Field;
        Complex Place(double x, double y) => new(field.Ranges[0].FractionWithin(x), field.Ranges[1].FractionWithin(y));
        Complex corner = Place(horizontal.Low, vertical.Low);
        window = new PlaneWindow(corner, Place(horizontal.High, vertical.High) - corner);
        Points = [.. allPoints.Where(point => window.Contains(PlanePath.Place(point.Source.U)))];
        Curves = [.. allCurves.Select(curve => curve.In(window)).Where(curve => curve.Parts.Count > 0)];
        var counter = new PlaneTracer(field.Copy(new Budget(tracer.Options.Budget * Budget.Standard)), tracer.Options);
        counter.Borders.AddRange(tracer.Borders);
        counter.Loci.AddRange(tracer.Loci);
        var regions = new RegionCounter(counter, window, allCurves);
        if (tracer.Options.Regions)
        {
            regions.Count();
        }
        Regions = regions.Regions;
        foreach (Region region in Regions)
        {
            region.Note(Region.At(whole.Regions, field.Values(region.Inside))?.Simulated ?? []);
        }
        counter.Log.Include(PlaneWarnings.Of(tracer));
        WarningDetails = PlaneWarnings.Of(counter).Merged();
    }

    /// <summary>The model.</summary>
    public Model Model => tracer.Field.Model.Notes.Form?.Written ?? tracer.Field.Model;

    /// <summary>The totals that the model conserves throughout the window.</summary>
    public IReadOnlyList<ConservedTotal> Totals => tracer.Field.Model.Totals;

    /// <summary>The first parameter, drawn across.</summary>
    public ParameterRange Horizontal { get; }

    /// <summary>The second parameter, drawn upwards.</summary>
    public ParameterRange Vertical { get; }

    /// <summary>The codimension-two points, from the top down.</summary>
    public IReadOnlyList<SpecialPoint> Points { get; }

    /// <summary>The curves.</summary>
    public IReadOnlyList<BifurcationCurve> Curves { get; }

    /// <summary>The regions. One that is nowhere a millionth of the window wide is left out; an enlargement may show it.</summary>
    public IReadOnlyList<Region> Regions { get; }

    /// <summary>Whatever could not be settled, each with its place.</summary>
    public IReadOnlyList<string> Warnings => [.. WarningDetails.Select(warning => warning.Message)];

    /// <summary>The <see cref="Warnings"/>, each with its kind and all its places.</summary>
    public IReadOnlyList<AnalysisWarning> WarningDetails { get; }

    /// <summary>What was checked, in the whole window.</summary>
    public Audit Audit { get; }

    /// <summary>
    /// The intervals of the second parameter, from the lowest up, over which the slices along the first have one kind of excitability.
    /// </summary>
    public IReadOnlyList<ExcitabilityInterval> ExcitabilityIntervals => field ??= ExcitabilityInterval.Across(this);

    /// <summary>The point with this label, such as <c>GH</c> or <c>BT2</c>.</summary>
    public SpecialPoint this[string name] => SpecialPoint.Named(Points, name);

    /// <summary>All the points of one kind, from the top down.</summary>
    public IReadOnlyList<SpecialPoint> PointsOf(Bifurcation kind) => [.. Points.Where(point => point.Kind == kind)];

    /// <summary>All the curves of one kind.</summary>
    public IReadOnlyList<BifurcationCurve> CurvesOf(Bifurcation kind) => [.. Curves.Where(curve => curve.Kind == kind)];

    /// <summary>The curve with this label, such as <c>SNC</c> or <c>HC1</c>.</summary>
    public BifurcationCurve Curve(string name) => Curves[Curves.Select(curve => curve.Name).ToArray().Require(name, "curve")];

    /// <summary>The region at these values of the two parameters; null on a curve, on the edge of the window or outside it.</summary>
    public Region? RegionAt(double horizontal, double vertical) => Region.At(Regions, (horizontal, vertical));

    /// <summary>The same diagram in a smaller window, with the same labels. The two ranges may come in either order.</summary>
    public TwoParameterDiagram Enlarge(ParameterRange first, ParameterRange second)
    {
        ParameterRange Along(int axis) => Array.FindAll([first, second], range => tracer.Field.Axis(range.Name) == axis) is [{ } range]
            ? tracer.Field.Ranges[axis].Between(range.Low, range.High)
            : throw new InputException($"'{first.Name}' is given twice. Give ranges of {Horizontal.Name} and {Vertical.Name}.");
        return new(this, Along(0), Along(1));
    }

    /// <summary>The diagram in one parameter across this window, with the other held at a value.</summary>
    public OneParameterDiagram Slice(string held, double value) =>
        tracer.Field.Model.With(held, value).AsWritten()
            .Diagram(tracer.Field.Axis(held) == 0 ? Vertical : Horizontal, tracer.Options with { Slices = [], StartFrom = [] });

    /// <inheritdoc/>
    public override string ToString() => string.Join('\n',
        [$"{Model.Name}, {Horizontal}, {Vertical}", .. Points, .. Curves, .. Regions, .. Notes, .. PlaneWarnings.Summary(WarningDetails)]);

    /// <summary>The lines of the summary on what was checked, and on options that may help.</summary>
    internal string[] Notes => [.. tracer.Field.Model.Notes.Form?.Notes ?? [], $"{Audit}", .. hints];
}
