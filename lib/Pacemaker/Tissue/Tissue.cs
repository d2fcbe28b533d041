namespace Pacemaker;

/// <summary>Couples cells into a tissue.</summary>
public static class Coupling
{
    /// <summary>
    /// A cable of these cells, along which <paramref name="variable"/> diffuses. It has 1000 nodes from -3 to 3 and
    /// no-flux ends, until <see cref="Tissue.Cable"/>, <see cref="Tissue.Sheet"/> or <see cref="Tissue.Periodic"/> says otherwise.
    /// </summary>
    public static Tissue Diffusing(this Model cell, string variable, double coefficient)
    {
        cell.RequireNoResets("tissue");
        var mesh = new TissueMesh(-3, 3, 1000, IsSheet: false, IsPeriodic: false);
        return new Tissue(cell, new double[cell.Dimension], cell.VariableIndex(variable), mesh, []).Diffusing(variable, coefficient);
    }
}

/// <summary>A parameter that differs from place to place.</summary>
internal sealed record Heterogeneity(string Parameter, Func<double, double, double> ValueAt);

/// <summary>The reaction-diffusion system u_t = D ∇²u + f(u) of a cell model, with its mesh. It never changes: each method gives another one.</summary>
public sealed class Tissue
{
    private const int FewestNodes = 3;

    internal Tissue(Model cell, double[] diffusion, int lead, TissueMesh mesh, Heterogeneity[] heterogeneities) =>
        (Cell, Diffusion, Lead, Mesh, Heterogeneities) = (cell, new NamedValues(cell.Variables, diffusion), lead, mesh, heterogeneities);

    /// <summary>The model of one cell, which gives f.</summary>
    public Model Cell { get; }

    /// <summary>Each variable's diffusion coefficient.</summary>
    public NamedValues Diffusion { get; }

    /// <summary>The variable first named as diffusing. Stimuli, measurements and figures use it unless told another.</summary>
    public string Variable => Cell.Variables[Lead];

    /// <summary>The positions of the nodes along X, which on a sheet are also those along Y.</summary>
    public IReadOnlyList<double> Positions => field ??= [.. Enumerable.Range(0, Mesh.Nodes).Select(Mesh.Position)];

    /// <summary>The distance between neighbouring nodes.</summary>
    public double Spacing => Mesh.Spacing;

    /// <summary>
    /// The state that a stimulus disturbs. It is the cell's initial state if that is an equilibrium, or if the cell has none or depends on time.
    /// Otherwise it is the stable equilibrium with the lowest <see cref="Variable"/> or, with none stable, the one nearest the initial state.
    /// </summary>
    public NamedValues Rest => field ??= Cell.Equations.UsesTime || Cell.RatesAt(Cell.InitialState.Span).All(rate => rate.Value == 0)
        ? Cell.InitialState
        : StableStates.FirstOrDefault() ?? Equilibria.MinBy(state => Vectors.Distance(state.Span, Cell.InitialState.Span)) ?? Cell.InitialState;

    internal int Lead { get; }

    internal TissueMesh Mesh { get; }

    internal Heterogeneity[] Heterogeneities { get; }

    /// <summary>The indices of the variables that diffuse.</summary>
    internal int[] Mobile => field ??= [.. Enumerable.Range(0, Cell.Dimension).Where(i => Diffusion[i] > 0)];

    /// <summary>The cell's equilibria, by rising <see cref="Variable"/>.</summary>
    internal NamedValues[] Equilibria => field ??= [.. Cell.Equilibria().Select(equilibrium => equilibrium.State).OrderBy(state => state[Lead])];

    internal NamedValues[] StableStates => field ??= Array.FindAll(Equilibria, state => Cell.Eigenvalues(state.Span)[0].Real < 0);

    /// <summary>The same tissue with this diffusion coefficient for one variable.</summary>
    public Tissue Diffusing(string variable, double coefficient) => coefficient >= 0 && double.IsFinite(coefficient)
        ? new Tissue(Cell, Diffusion.With(Cell.VariableIndex(variable), coefficient).ToArray(), Lead, Mesh, Heterogeneities)
        : throw new InputException($"The diffusion coefficient D of '{variable}' must be finite and not negative, but is {coefficient.Show()}.");

    /// <summary>The same tissue with another value of one of the cell's parameters, everywhere.</summary>
    public Tissue With(string parameter, double value) => new(Cell.With(parameter, value), Diffusion.ToArray(), Lead, Mesh, Without(parameter));

    /// <summary>The same tissue with a parameter that depends on X.</summary>
    public Tissue With(string parameter, Func<double, double> valueAt) => With(parameter, (x, _) => valueAt(x));

    /// <summary>The same tissue with a parameter that depends on X and Y.</summary>
    public Tissue With(string parameter, Func<double, double, double> valueAt) =>
        new(Cell, Diffusion.ToArray(), Lead, Mesh, [.. Without(parameter), new(Cell.Parameters.Names[Cell.ParameterIndex(parameter)], valueAt)]);

    /// <summary>The same cells on an interval.</summary>
    public Tissue Cable(double from, double to, int nodes = 1000) => On(new TissueMesh(from, to, nodes, false, Mesh.IsPeriodic));

    /// <summary>The same cells on a square, with <paramref name="nodes"/> along each side.</summary>
    public Tissue Sheet(double from, double to, int nodes = 200) => On(new TissueMesh(from, to, nodes, true, Mesh.IsPeriodic));

    /// <summary>The same tissue with opposite ends joined: a ring or a torus.</summary>
    public Tissue Periodic() => On(Mesh with { IsPeriodic = true });

    /// <inheritdoc/>
    public override string ToString()
    {
        IEnumerable<string> coefficients = Mobile.Select(i => $"D = {Diffusion[i].Show()} for {Cell.Variables[i]}");
        return $"Tissue of {Cell.Name}: {string.Join(", ", coefficients.DefaultIfEmpty("no diffusion"))}; {Mesh}";
    }

    /// <summary>How far through a range a model's own value lies, which is where a continuation starts.</summary>
    internal static double StartOf(ParameterRange range, Model model) => range.Contains(model[range.Name])
        ? range.FractionAt(model[range.Name])
        : throw new InputException($"The range of {range} must include its present value, {model[range.Name].Show()}.");

    internal Tissue LedBy(int variable) => variable == Lead ? this : new Tissue(Cell, Diffusion.ToArray(), variable, Mesh, Heterogeneities);

    internal int IndexOf(string? variable) => variable is null ? Lead : Cell.VariableIndex(variable);

    /// <summary>The equilibrium that a user's state stands for. It may have been rounded.</summary>
    internal NamedValues EquilibriumAt(NamedValues state)
    {
        double[] wanted = [.. Cell.Variables.Select(name => state[name])];
        NamedValues? nearest = Equilibria.MinBy(equilibrium => Vectors.Distance(equilibrium.Span, wanted));
        if (nearest is not null && Vectors.Distance(nearest.Span, wanted) <= 1e-3 * Equilibria.Max(other => Vectors.Norm(other.Span)) + 1e-9)
        {
            return nearest;
        }
        string hint = nearest is null ? "" : $" The nearest is {nearest}.";
        throw new InputException($"{state} is not an equilibrium of {Cell.Name} at these parameters.{hint}");
    }

    /// <summary>Refuses a tissue that an analysis of an endless, uniform medium cannot take.</summary>
    internal void RequireUniform(string analysis)
    {
        Cell.RequireAutonomous(analysis);
        if (Heterogeneities is [var first, ..])
        {
            throw new InputException($"'{first.Parameter}' varies across this tissue, so it has no {analysis}. Give the parameter one value.");
        }
        if (Mobile.Length == 0)
        {
            throw new InputException($"Nothing diffuses in this tissue, so it has no {analysis}. Give '{Variable}' a positive D.");
        }
    }

    private Heterogeneity[] Without(string parameter) => Array.FindAll(Heterogeneities, other => !Text.NameComparer.Equals(other.Parameter, parameter));

    internal Tissue On(TissueMesh mesh)
    {
        if (mesh.Nodes < FewestNodes)
        {
            throw new InputException($"A tissue needs at least {FewestNodes} nodes, not {mesh.Nodes}.");
        }
        if (!(mesh.From < mesh.To && double.IsFinite(mesh.To - mesh.From)))
        {
            throw new InputException($"The ends of a tissue, {mesh.From.Show()} and {mesh.To.Show()}, must be finite and increasing.");
        }
        return new Tissue(Cell, Diffusion.ToArray(), Lead, mesh, Heterogeneities);
    }
}
