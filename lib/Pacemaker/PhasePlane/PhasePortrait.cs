namespace Pacemaker;

/// <summary>A connected piece of the curve on which one variable's rate is zero.</summary>
/// <param name="Variable">That variable.</param>
/// <param name="Points">The curve, in the portrait's two coordinates.</param>
public sealed record Nullcline(string Variable, IReadOnlyList<(double X, double Y)> Points)
{
    /// <inheritdoc/>
    public override string ToString() => $"Nullcline of {Variable}, in {Points.Count} points";
}

/// <summary>One of the orbits that run into a saddle or a saddle-node, or out of it.</summary>
/// <param name="Saddle">The equilibrium.</param>
/// <param name="IsStable">True for an orbit that runs into it.</param>
/// <param name="Points">The orbit from the equilibrium outwards, in the portrait's two coordinates.</param>
public sealed record Manifold(Equilibrium Saddle, bool IsStable, IReadOnlyList<(double X, double Y)> Points)
{
    /// <inheritdoc/>
    public override string ToString()
    {
        string stability = IsStable ? "Stable" : "Unstable";
        return $"{stability} manifold of the equilibrium at {Saddle.State}, in {Points.Count} points";
    }
}

/// <summary>A model's equilibria, cycles, nullclines and saddle manifolds in the plane of two variables.</summary>
public sealed class PhasePortrait
{
    // An automatic window leaves out what is this many times further out than both the nearest equilibrium and the variables' sizes.
    private const double FarBeyond = 10;

    // It adds this part of its features' extent on each side.
    private const double Margin = 0.15;

    // It spans a variable's size with those margins, or half that where the features' extent is under this part of the size.
    private const double PointLike = 1e-3;

    // The turns of an angle drawn to each side of the window's middle: those beyond its edge that an orbit may come from, and at most.
    private const int TurnsBeyond = 2, MostTurns = 12;

    private const int MostArrowsASide = 1000;

    private readonly int[] axes;

    /// <summary>The model without the variables that its conserved totals remove. The axes are numbered among the rest.</summary>
    private readonly Model reduced;

    internal PhasePortrait(Model model, ParameterRange? horizontal, ParameterRange? vertical)
    {
        static int FirstOtherThan(int? variable) => variable == 0 ? 1 : 0;
        int? second = vertical is null ? null : model.VariableIndex(vertical.Name);
        int first = horizontal is null ? FirstOtherThan(second) : model.VariableIndex(horizontal.Name);
        axes = [first, second ?? FirstOtherThan(first)];
        if (axes[0] == axes[1])
        {
            throw new InputException($"A phase portrait needs two different variables, but '{model.Variables[first]}' is given twice.");
        }
        string[] shown = Array.ConvertAll(axes, axis => model.Variables[axis]);
        reduced = model.Standardised("phase portrait", [], shown);
        axes = Array.ConvertAll(shown, reduced.VariableIndex);
        var survey = new Survey(reduced);
        ScaledField field = survey.Field;
        (Model, Equilibria, Cycles) = (model, survey.Equilibria, survey.Cycles());
        var tracer = new ManifoldTracer(field, Equilibria, axes);
        List<Manifold> unstable = tracer.Trace(stable: false, window: null);
        (double X, double Y)[] features = [.. Features(field, unstable)];
        Horizontal = Window(horizontal, axes[0], [.. features.Select(point => point.X)], field);
        Vertical = Window(vertical, axes[1], [.. features.Select(point => point.Y)], field);
        Manifolds = [.. unstable, .. tracer.Trace(stable: true, (Horizontal, Vertical))];
        Shifts = [.. from x in WholeTurns(field, axes[0], Horizontal) from y in WholeTurns(field, axes[1], Vertical) select (x, y)];
        Nullclines = reduced.Dimension == 2 ? [.. new NullclineGrid(field, axes, Horizontal, Vertical).Trace()] : [];
        if (reduced.Dimension > 2)
        {
            string projection = $"{model.Name} has {model.Dimension} variables, so this is a projection, without nullclines or a field.";
            survey.Warnings.Add(WarningKind.Unsupported, projection);
        }
        Warnings = [.. survey.Warnings.Merged().Select(warning => warning.Message)];
    }

    /// <summary>The model.</summary>
    public Model Model { get; }

    /// <summary>The variable drawn across, and the interval shown.</summary>
    public ParameterRange Horizontal { get; }

    /// <summary>The variable drawn upwards, and the interval shown.</summary>
    public ParameterRange Vertical { get; }

    /// <summary>The equilibria, also those outside the window, by rising value of the first variable.</summary>
    public IReadOnlyList<Equilibrium> Equilibria { get; }

    /// <summary>The limit cycles, from the smallest to the largest.</summary>
    public IReadOnlyList<Cycle> Cycles { get; }

    /// <summary>The nullclines within the window.</summary>
    public IReadOnlyList<Nullcline> Nullclines { get; }

    /// <summary>The one-dimensional stable and unstable manifolds of the saddles.</summary>
    public IReadOnlyList<Manifold> Manifolds { get; }

    /// <summary>What the portrait leaves out.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Where an axis is an angle, everything repeats after these shifts. Otherwise there is one, of nothing.</summary>
    internal IReadOnlyList<(double X, double Y)> Shifts { get; }

    /// <summary>The rates at the centres of a square grid over the window, where they are defined.</summary>
    public IReadOnlyList<(double X, double Y, double RateX, double RateY)> Field(int perSide = 20)
    {
        double[] fractions = perSide is >= 1 and <= MostArrowsASide
            ? [.. Enumerable.Range(0, reduced.Dimension == 2 ? perSide : 0).Select(k => (k + 0.5) / perSide)]
            : throw new InputException($"A field has from 1 to {MostArrowsASide} arrows a side, not {perSide}.");
        return
        [
            .. from y in fractions.Select(Vertical.At)
               from x in fractions.Select(Horizontal.At)
               let rates = axes[0] == 0 ? reduced.RatesAt(x, y) : reduced.RatesAt(y, x)
               where double.IsFinite(rates[0] + rates[1])
               select (x, y, rates[axes[0]], rates[axes[1]]),
        ];
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        string heading = $"{Model.Name}, {Horizontal}, {Vertical}";
        return string.Join('\n', [heading, .. Equilibria, .. Cycles, .. Warnings]);
    }

    private static IEnumerable<double> WholeTurns(ScaledField field, int variable, ParameterRange window)
    {
        double turn = field.Turn(variable) * field.Scales[variable];
        if (turn == 0)
        {
            return [0];
        }
        double middle = Math.Round((window.At(0.5) - field.Model.InitialState[variable]) / turn);
        int reach = (int)Math.Min(Math.Ceiling(window.Width / 2 / turn) + TurnsBeyond, MostTurns);
        return Enumerable.Range(-reach, 2 * reach + 1).Select(k => (middle + k) * turn);
    }

    /// <summary>What an automatic window must show. An equilibrium far beyond the others would shrink them to a dot.</summary>
    private IEnumerable<(double X, double Y)> Features(ScaledField field, List<Manifold> unstable)
    {
        (double X, double Y) Projected(NamedValues state) => (state[reduced.Variables[axes[0]]], state[reduced.Variables[axes[1]]]);
        (double xSize, double ySize) = (field.Scales[axes[0]], field.Scales[axes[1]]);
        double Size((double X, double Y) point) => Math.Max(Math.Abs(point.X / xSize), Math.Abs(point.Y / ySize));
        (double X, double Y)[] rests = [.. Equilibria.Select(equilibrium => Projected(equilibrium.State))];
        double reach = FarBeyond * Math.Max(1, rests.Select(Size).DefaultIfEmpty().Min());
        return rests.Append(Projected(Model.InitialState)).Where(point => Size(point) < reach)
            .Concat(unstable.Where(manifold => manifold.Points.All(point => Size(point) < reach)).SelectMany(manifold => manifold.Points))
            .Concat(Cycles.SelectMany(cycle => (NamedValues[])[cycle.Minimum, cycle.Maximum]).Select(Projected));
    }

    private ParameterRange Window(ParameterRange? given, int variable, double[] values, ScaledField field)
    {
        (double low, double high) = values.Length == 0 ? (0, 0) : (values.Min(), values.Max());
        double narrowest = (1 + 2 * Margin) * Math.Clamp((high - low) / PointLike, 0.5 * field.Scales[variable], field.Scales[variable]);
        double margin = Math.Max(Margin * (high - low), (narrowest - (high - low)) / 2);
        return ParameterRange.Vary(reduced.Variables[variable], given?.Low ?? low - margin, given?.High ?? high + margin);
    }
}
