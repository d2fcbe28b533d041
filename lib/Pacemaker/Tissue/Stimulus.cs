namespace Pacemaker;

/// <summary>
/// How a tissue starts: a background, by default <see cref="Tissue.Rest"/>, plus any number of disturbances. Combine stimuli with +.
/// A disturbance is added to <see cref="Tissue.Variable"/> unless it names another variable.
/// </summary>
public sealed class Stimulus
{
    private readonly Background? background;
    private readonly (string? Variable, Func<double, double, double> Shape)[] disturbances;

    private Stimulus(Background? background, params (string?, Func<double, double, double>)[] disturbances) =>
        (this.background, this.disturbances) = (background, disturbances);

    private delegate Func<double, double, double> Background(string variable);

    /// <summary>Both stimuli at once.</summary>
    public static Stimulus operator +(Stimulus first, Stimulus second) => first.background is null || second.background is null
        ? new Stimulus(first.background ?? second.background, [.. first.disturbances, .. second.disturbances])
        : throw new InputException("A stimulus can start From only one state, but both of these have one.");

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
    public static Stimulus Of(Func<double, double, double> shape, string? variable = null) => new(null, (variable, shape));

    /// <summary>Starts with every cell in this state, in place of rest.</summary>
    public static Stimulus From(NamedValues state) => From((_, _) => state);

    /// <summary>Starts with the cell at X in the state that a function gives, such as a wave's <c>At</c>.</summary>
    public static Stimulus From(Func<double, NamedValues> stateAt) => From((x, _) => stateAt(x));

    /// <summary>Starts with the cell at (X, Y) in the state that a function gives.</summary>
    public static Stimulus From(Func<double, double, NamedValues> stateAt) => new(variable => (x, y) => stateAt(x, y)[variable]);

    /// <summary>Starts from a moment of an earlier run, such as its <see cref="TissueRun.FinalState"/>. On another mesh it is interpolated linearly.</summary>
    public static Stimulus From(TissueState state) => new(variable => (x, y) => state.Tissue.Mesh.Interpolate(state.Values(variable), x, y));

    /// <summary>The value of every variable at every node, one variable after another.</summary>
    internal double[] On(Tissue tissue)
    {
        int count = (int)tissue.Mesh.Count;
        double[] values = new double[tissue.Cell.Dimension * count];
        foreach ((int i, string name) in tissue.Cell.Variables.Index())
        {
            Add(i, background?.Invoke(name) ?? ((_, _) => tissue.Rest[i]));
        }
        foreach ((string? variable, Func<double, double, double> shape) in disturbances)
        {
            Add(tissue.IndexOf(variable), shape);
        }
        return values;

        void Add(int variable, Func<double, double, double> shape)
        {
            for (int node = 0; node < count; node++)
            {
                (double x, double y) = tissue.Mesh.Place(node);
                double value = values[variable * count + node] += shape(x, y);
                if (!double.IsFinite(value))
                {
                    throw new InputException($"The stimulus makes {tissue.Cell.Variables[variable]} {value.Show()} at {tissue.Mesh.Describe(node)}.");
                }
            }
        }
    }
}
