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
    public override string ToString() => $"{(IsStable ? "Stable" : "Unstable")} manifold of the equilibrium at {Saddle.State}, in {Points.Count} points";
}

/// <summary>A model's equilibria, cycles, nullclines and saddle manifolds in the plane of two variables.</summary>
public sealed class PhasePortrait
{
    private readonly int[] axes;

    /// <summary>The model without the variables that its conserved totals remove. The axes are numbered among those that are left.</summary>
    private readonly Model reduced;

    internal PhasePortrait(Model model, ParameterRange? horizontal, ParameterRange? vertical)
    {
        int first = horizontal is not null ? model.VariableIndex(horizontal.Name) : vertical is not null && model.VariableIndex(vertical.Name) == 0 ? 1 : 0;
        axes = [first, vertical is not null ? model.VariableIndex(vertical.Name) : first == 0 ? 1 : 0];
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

    /// <summary>The rates at the centres of a square grid over the window, where they are defined.</summary>
    public IReadOnlyList<(double X, double Y, double RateX, double RateY)> Field(int perSide = 20)
    {
        double[] fractions = perSide is >= 1 and <= 1000
            ? [.. Enumerable.Range(0, reduced.Dimension == 2 ? perSide : 0).Select(k => (k + 0.5) / perSide)]
            : throw new InputException($"A field has from 1 to 1000 arrows a side, not {perSide}.");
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
    public override string ToString() => string.Join('\n', [$"{Model.Name}, {Horizontal}, {Vertical}", .. Equilibria, .. Cycles, .. Warnings]);

    /// <summary>What an automatic window must show. An equilibrium far beyond the others would shrink them to a dot.</summary>
    private IEnumerable<(double X, double Y)> Features(ScaledField field, List<Manifold> unstable)
    {
        (double X, double Y) Projected(NamedValues state) => (state[reduced.Variables[axes[0]]], state[reduced.Variables[axes[1]]]);
        double Size((double X, double Y) point) => Math.Max(Math.Abs(point.X / field.Scales[axes[0]]), Math.Abs(point.Y / field.Scales[axes[1]]));
        (double X, double Y)[] rests = [.. Equilibria.Select(equilibrium => Projected(equilibrium.State))];
        double reach = 10 * Math.Max(1, rests.Select(Size).DefaultIfEmpty().Min());
        return rests.Append(Projected(Model.InitialState)).Where(point => Size(point) < reach)
            .Concat(unstable.Where(manifold => manifold.Points.All(point => Size(point) < reach)).SelectMany(manifold => manifold.Points))
            .Concat(Cycles.SelectMany(cycle => (NamedValues[])[cycle.Minimum, cycle.Maximum]).Select(Projected));
    }

    private ParameterRange Window(ParameterRange? given, int variable, double[] values, ScaledField field)
    {
        (double low, double high) = values.Length == 0 ? (0, 0) : (values.Min(), values.Max());
        double narrowest = 1.3 * Math.Clamp(1e3 * (high - low), 0.5 * field.Scales[variable], field.Scales[variable]);
        double margin = Math.Max(0.15 * (high - low), (narrowest - (high - low)) / 2);
        return ParameterRange.Vary(reduced.Variables[variable], given?.Low ?? low - margin, given?.High ?? high + margin);
    }
}
