using System.Numerics;

namespace Pacemaker;

/// <summary>The bifurcation curves of a model in a window of two parameters, the points where they meet, and the regions between them.</summary>
public sealed class TwoParameterDiagram
{
    private readonly PlaneTracer tracer;
    private readonly DiagramOptions options;
    private readonly PlaneWindow window;
    private readonly CurveShape[] shapes;
    private readonly SpecialPoint[] allPoints;

    internal TwoParameterDiagram(ScaledField field, DiagramOptions options)
    {
        (tracer, this.options, window, Horizontal, Vertical) = (new PlaneTracer(field, options), options, PlaneWindow.Whole, field.Ranges[0], field.Ranges[1]);
        tracer.Run();
        SliceDiagram[] slices;
        for (int round = 1; ; round++)
        {
            shapes = CurveShape.Of(tracer);
            (Regions, slices) = Divide();
            // The slices that count a region's solutions may cross a curve that nothing else led to.
            if (round == 3 || !tracer.Absorb(slices))
            {
                break;
            }
            tracer.Complete();
        }
        Points = allPoints = SpecialPoint.Numbered(tracer.Points, falling: true);
        Curves = [.. shapes.Select(shape => new BifurcationCurve(shape, window))];
        string[] beyondPlane = field.Dimension <= 2 || !options.Cycles ? [] :
        [
            $"{Model.Name} has {field.Dimension} variables, and SNIC, NSH and regions are certain only for planar models. "
            + "Here a SNIC is recognised only if it attracts, and a region counts only the cycles that a branch or a simulation reaches, and no tori or chaos.",
        ];
        Warnings = [.. field.AngleWarnings(), .. tracer.Warnings, .. ShortCounts(slices), .. beyondPlane];
    }

    private TwoParameterDiagram(TwoParameterDiagram whole, ParameterRange horizontal, ParameterRange vertical)
    {
        (tracer, options, shapes, allPoints) = (whole.tracer, whole.options, whole.shapes, whole.allPoints);
        (Warnings, Horizontal, Vertical) = (whole.Warnings, horizontal, vertical);
        Complex Place(double x, double y) => new(tracer.Field.Ranges[0].FractionWithin(x), tracer.Field.Ranges[1].FractionWithin(y));
        window = new PlaneWindow(Place(horizontal.Low, vertical.Low), Place(horizontal.High, vertical.High) - Place(horizontal.Low, vertical.Low));
        Points = [.. allPoints.Where(point => window.Contains(PlanePath.Place(point.Source.U)))];
        Curves = [.. shapes.Select(shape => new BifurcationCurve(shape, window)).Where(curve => curve.Parts.Count > 0)];
        Regions = Divide().Regions;
    }

    /// <summary>The model.</summary>
    public Model Model => tracer.Field.Model;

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
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The intervals of the second parameter, from the lowest up, over which the slices along the first have one kind of excitability.</summary>
    public IReadOnlyList<ExcitabilityInterval> ExcitabilityIntervals => field ??= ExcitabilityInterval.Across(this);

    /// <summary>The point with this label, such as <c>GH</c> or <c>BT2</c>.</summary>
    public SpecialPoint this[string name] => SpecialPoint.Named(Points, name);

    /// <summary>The curve with this label, such as <c>SNC</c> or <c>HC1</c>.</summary>
    public BifurcationCurve Curve(string name) => Curves[Curves.Select(curve => curve.Name).ToArray().Require(name, "curve")];

    /// <summary>The region at these values of the two parameters; null on a curve, on the edge of the window or outside it.</summary>
    public Region? RegionAt(double horizontal, double vertical) => Regions.FirstOrDefault(region => region.Contains(horizontal, vertical));

    /// <summary>The same diagram in a smaller window, with the same labels. The two ranges may come in either order.</summary>
    public TwoParameterDiagram Enlarge(ParameterRange first, ParameterRange second)
    {
        ParameterRange Along(int axis) => Array.FindAll([first, second], range => tracer.Field.Axis(range.Name) == axis) is [{ } range]
            ? range.Spelt(tracer.Field.Ranges[axis].Name)
            : throw new InputException($"The parameter '{first.Name}' is given twice. Give ranges of {Horizontal.Name} and {Vertical.Name}.");
        return new(this, Along(0), Along(1));
    }

    /// <summary>The diagram in one parameter across this window, with the other held at a value.</summary>
    public OneParameterDiagram Slice(string held, double value) =>
        Model.With(held, value).Diagram(tracer.Field.Axis(held) == 0 ? Vertical : Horizontal, options);

    /// <inheritdoc/>
    public override string ToString() =>
        string.Join('\n', [$"{Model.Name}, {Horizontal}, {Vertical}", .. Points, .. Curves, .. Regions, .. Warnings.Select(warning => "Warning: " + warning)]);

    private static string[] ShortCounts(SliceDiagram[] slices) => slices.Count(slice => slice.Diagram.HasStall) is > 0 and int count
        ? [$"The counts of {count} of the regions may be short, since a branch breaks off on the slice through each. A slice's own warnings say where."]
        : [];

    /// <summary>Each region is counted on a slice through it, which reaches unstable cycles along their branches.</summary>
    private (Region[] Regions, SliceDiagram[] Slices) Divide()
    {
        if (!options.Regions)
        {
            return ([], []);
        }
        Work.Report("Regions");
        ScaledField field = tracer.Field;
        IEnumerable<List<Complex>> lines = shapes.SelectMany(shape => shape.Paths).SelectMany(path => path.Within(window, Partition.Blur));
        double gap = Math.Min(1e-3, 2 * Partition.Blur / Math.Min(window.Size.Real, window.Size.Imaginary));
        var counted = Work.InParallel(Partition.Divide(lines, gap), part =>
        {
            Complex inside = window.Outward(part.Inside);
            SliceDiagram slice = tracer.Examine(new Slice(0, inside.Imaginary), surveyed: [inside.Real]);
            double[] place = [inside.Real, inside.Imaginary];
            (double, double)[][] polygons = [.. part.Polygons.Select(polygon => Array.ConvertAll(polygon, point => field.Values(window.Outward(point))))];
            return (Region: new Region(slice.Diagram.CensusAt(inside.Real), field.ParametersAt(place), field.ModelAt(place), polygons), Slice: slice);
        });
        return ([.. counted.Select(found => found.Region).OrderByDescending(region => region.Parameters[1])], Array.ConvertAll(counted, found => found.Slice));
    }
}
