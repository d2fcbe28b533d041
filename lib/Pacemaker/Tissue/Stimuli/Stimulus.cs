namespace Pacemaker;

/// <summary>
/// What is done to a tissue: a background, by default <see cref="Tissue.Rest"/>, plus any number of disturbances. Combine stimuli with +.
/// A disturbance is added to <see cref="Tissue.Variable"/>, unless it names another variable, at time 0.
/// Given a course in time, such as <see cref="During"/>, it is added to that variable's rate instead, as a current is.
/// </summary>
public sealed class Stimulus
{
    private readonly Background? background;
    private readonly Disturbance[] disturbances;

    private Stimulus(Background? background, params Disturbance[] disturbances) =>
        (this.background, this.disturbances) = (background, disturbances);

    private delegate Func<double, double, double> Background(string variable);

    private delegate double NodeValue(TissueMesh mesh, int node);

    /// <summary>Both stimuli at once.</summary>
    public static Stimulus operator +(Stimulus first, Stimulus second) => first.background is null || second.background is null
        ? new Stimulus(first.background ?? second.background, [.. first.disturbances, .. second.disturbances])
        : throw new InputException("A stimulus can start From only one state, but both of these have one.");

    /// <summary>
    /// Adds a height between two values of X and, on a sheet, of Y if they are given. A node on the border gets its part, so the total does
    /// not depend on the mesh.
    /// </summary>
    public static Stimulus Box(double height, (double From, double To) x, (double From, double To)? y = null, string? variable = null)
    {
        (double bottom, double top) = y ?? (double.NegativeInfinity, double.PositiveInfinity);
        if (!(x.From <= x.To && bottom <= top))
        {
            throw new InputException($"The sides of a box must be in rising order, not X from {x.From.Show()} to {x.To.Show()}"
                + (y is null ? "." : $" and Y from {bottom.Show()} to {top.Show()}."));
        }
        double Covered(TissueMesh mesh, int node) =>
            mesh.X.Covered(node % mesh.Columns, x.From, x.To) * (mesh.Y?.Covered(node / mesh.Columns, bottom, top) ?? 1);
        return new Stimulus(null, new Disturbance(variable, (mesh, node) => height * Covered(mesh, node)));
    }

    /// <summary>Adds height · exp(-(r / width)²), where r is the distance from (<paramref name="x"/>, <paramref name="y"/>).</summary>
    public static Stimulus Gaussian(double height, double width, double x = 0, double y = 0, string? variable = null) => width > 0
        ? Of((px, py) => height * Math.Exp(-((px - x) * (px - x) + (py - y) * (py - y)) / (width * width)), variable)
        : throw new InputException($"The width of a Gaussian stimulus must be positive, not {width.Show()}.");

    /// <summary>Adds slope · X.</summary>
    public static Stimulus Linear(double slope, string? variable = null) => Of(x => slope * x, variable);

    /// <summary>Adds the same amount everywhere.</summary>
    public static Stimulus Uniform(double offset, string? variable = null) => Of(_ => offset, variable);

    /// <summary>Adds any function of X.</summary>
    public static Stimulus Of(Func<double, double> shape, string? variable = null) => Of((x, _) => shape(x), variable);

    /// <summary>Adds any function of X and Y.</summary>
    public static Stimulus Of(Func<double, double, double> shape, string? variable = null) =>
        new(null, new Disturbance(variable, AtNodes(shape)));

    /// <summary>Starts with every cell in this state, in place of rest.</summary>
    public static Stimulus From(NamedValues state) => From((_, _) => state);

    /// <summary>Starts with the cell at X in the state that a function gives, such as a wave's <c>At</c>.</summary>
    public static Stimulus From(Func<double, NamedValues> stateAt) => From((x, _) => stateAt(x));

    /// <summary>Starts with the cell at (X, Y) in the state that a function gives.</summary>
    public static Stimulus From(Func<double, double, NamedValues> stateAt) => new(variable => (x, y) => stateAt(x, y)[variable]);

    /// <summary>
    /// Starts from a moment of an earlier run, such as its <see cref="TissueRun.FinalState"/>. On another mesh it is interpolated linearly.
    /// </summary>
    public static Stimulus From(TissueState state) =>
        new(variable => (x, y) => state.Tissue.Mesh.Interpolate(state.Values(variable), x, y));

    /// <summary>
    /// The same shape as a current that flows for a while. Its height is then a rate: the variable's units per unit of time.
    /// </summary>
    public Stimulus During(double start, double duration) => Train(start, duration, period: duration, count: 1);

    /// <summary>
    /// The same shape as a current in <paramref name="count"/> equal pulses. Add one more <see cref="During"/> for an S1-S2 protocol.
    /// </summary>
    public Stimulus Train(double start, double duration, double period, int count) =>
        With(Waveform.Pulses(start, duration, period, count));

    /// <summary>
    /// The same shape as a current, multiplied by a formula in <c>t</c> and the cell's parameters, written as in a model's file.
    /// No pulse or jump of it is missed, however brief.
    /// </summary>
    public Stimulus Timed(string formula) => With(tissue => Waveform.Formula(formula, tissue));

    /// <summary>
    /// The same shape as a current, multiplied by any function of time. The run cannot look inside the function,
    /// so it is told the <paramref name="timescale"/> of its briefest feature, and takes no longer steps.
    /// </summary>
    public Stimulus Timed(Func<double, double> amplitudeAt, double timescale) => With(Waveform.Sampled(amplitudeAt, timescale));

    /// <summary>The value of every variable at every node at time 0, one variable after another.</summary>
    internal double[] On(Tissue tissue)
    {
        int count = (int)tissue.Mesh.Count;
        double[] values = new double[tissue.Cell.Dimension * count];
        foreach ((int i, string name) in tissue.Cell.Variables.Index())
        {
            Add(tissue, i, AtNodes(background?.Invoke(name) ?? ((_, _) => tissue.Rest[i])), values.AsSpan(i * count, count));
        }
        foreach (Disturbance disturbance in disturbances.Where(disturbance => disturbance.Waveform is null))
        {
            int variable = tissue.IndexOf(disturbance.Variable);
            Add(tissue, variable, disturbance.Shape, values.AsSpan(variable * count, count));
        }
        return values;
    }

    /// <summary>The disturbances that have a course in time.</summary>
    internal SourceTerm[] Sources(Tissue tissue) =>
        [.. disturbances.Where(disturbance => disturbance.Waveform is not null).Select(disturbance =>
    {
        var source = new SourceTerm(tissue.IndexOf(disturbance.Variable), new double[tissue.Mesh.Count], disturbance.Waveform!(tissue));
        Add(tissue, source.Variable, disturbance.Shape, source.Shape);
        return source;
    })];

    private static NodeValue AtNodes(Func<double, double, double> shape) => (mesh, node) =>
    {
        Site site = mesh.Place(node);
        return shape(site.X, site.Y);
    };

    private static void Add(Tissue tissue, int variable, NodeValue shape, Span<double> values)
    {
        for (int node = 0; node < values.Length; node++)
        {
            values[node] += shape(tissue.Mesh, node);
            if (!double.IsFinite(values[node]))
            {
                throw new InputException(
                    $"The stimulus makes {tissue.Cell.Variables[variable]} {values[node].Show()} at {tissue.Mesh.Describe(node)}.");
            }
        }
    }

    private Stimulus With(Waveform waveform) => With(_ => waveform);

    private Stimulus With(Func<Tissue, Waveform> waveform) =>
        background is null && Array.TrueForAll(disturbances, disturbance => disturbance.Waveform is null)
        ? new Stimulus(null, [.. disturbances.Select(disturbance => disturbance with { Waveform = waveform })])
        : throw new InputException(
            "Only a shape takes a course in time, and only one. Time each shape first, and then add it to the rest with +.");

    private sealed record Disturbance(string? Variable, NodeValue Shape, Func<Tissue, Waveform>? Waveform = null);
}
