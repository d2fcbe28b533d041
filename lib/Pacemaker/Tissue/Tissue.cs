namespace Pacemaker;

/// <summary>
/// The reaction-diffusion system u_t = ∇·(D ∇u) + f(u) of a cell model, with its mesh. It never changes: each method gives another one.
/// </summary>
public sealed class Tissue
{
    // A second difference needs three nodes, and a junction two cells.
    private const int FewestNodes = 3;
    private const int FewestCells = 2;

    // A state typed from a printout lies this near its equilibrium, relative to the size of the equilibria.
    private const double RoundingOfAState = 1e-3;

    // Where the only equilibrium is the origin there is no such size, and a state is allowed this distance.
    private const double RoundingOfZero = 1e-9;

    private readonly Layout layout;

    internal Tissue(Model cell, double[] diffusion, int lead, TissueMesh mesh)
        : this(cell, new Layout([.. diffusion.Select(coefficient => new Diffusivity(coefficient, coefficient))], lead, mesh, [], []))
    {
    }

    private Tissue(Model cell, Layout layout) => (Cell, this.layout) = (cell, layout);

    /// <summary>The model of one cell, which gives f.</summary>
    public Model Cell { get; }

    /// <summary>Each variable's diffusion coefficient; the largest, where it differs by direction or place.</summary>
    public NamedValues Diffusion => field ??= new(Cell.Variables, [.. Enumerable.Range(0, Cell.Dimension).Select(LargestCoefficient)]);

    /// <summary>The variable first named as diffusing. Stimuli, measurements and figures use it unless told another.</summary>
    public string Variable => Cell.Variables[Lead];

    /// <summary>The positions of the nodes along X.</summary>
    public IReadOnlyList<double> Positions => field ??= [.. Enumerable.Range(0, Mesh.Columns).Select(Mesh.X.Position)];

    /// <summary>The positions of a sheet's rows along Y. A cable has one row, at 0.</summary>
    public IReadOnlyList<double> RowPositions => field ??= [.. Enumerable.Range(0, Mesh.Rows).Select(row => Mesh.Y?.Position(row) ?? 0)];

    /// <summary>The distance between neighbouring nodes along X.</summary>
    public double Spacing => Mesh.X.Spacing;

    /// <summary>
    /// The state that a stimulus disturbs. It is the cell's initial state if that is an equilibrium, or if the cell has none or depends on
    /// time. Otherwise it is the stable equilibrium with the lowest <see cref="Variable"/> or, with none stable, the one nearest the
    /// initial state.
    /// </summary>
    public NamedValues Rest => field ??= Cell.Equations.UsesTime || Cell.RatesAt(Cell.InitialState.Span).All(rate => rate.Value == 0)
        ? Cell.InitialState
        : StableStates.FirstOrDefault()
            ?? Equilibria.MinBy(state => Vectors.Distance(state.Span, Cell.InitialState.Span)) ?? Cell.InitialState;

    internal int Lead => layout.Lead;

    internal TissueMesh Mesh => layout.Mesh;

    internal Diffusivity[] Diffusivities => layout.Diffusivities;

    internal Heterogeneity[] Heterogeneities => layout.Heterogeneities;

    /// <summary>The names of the <see cref="Heterogeneities"/>.</summary>
    internal string[] Varying => Array.ConvertAll(Heterogeneities, varying => varying.Parameter);

    internal EndCondition[] Ends => layout.Ends;

    /// <summary>The indices of the variables that diffuse.</summary>
    internal int[] Mobile => field ??= [.. Enumerable.Range(0, Cell.Dimension).Where(i => Diffusion[i] > 0)];

    /// <summary>The cell's equilibria, by rising <see cref="Variable"/>.</summary>
    /// <remarks>Callers tell these states apart by reference, so threads that race to find them must all get the same ones.</remarks>
    internal NamedValues[] Equilibria => Steady.All;

    /// <summary>Those that are stable in a lone cell, at its own totals.</summary>
    internal NamedValues[] StableStates => Steady.Stable;

    /// <summary>
    /// The tissue that analyses work on. A total of variables that do not diffuse keeps its value at each place, so it removes one of them.
    /// </summary>
    internal Tissue Reduced => LazyInitializer.EnsureInitialized(ref field, () => OfCell(Cell.WithoutTotals(excluded: Mobile)));

    /// <summary>The tissue of which this is the <see cref="Reduced"/> one.</summary>
    internal Tissue Written => field ??= OfCell(Cell.AsWritten());

    /// <summary>The totals that diffusion moves from place to place.</summary>
    internal IReadOnlyList<ConservedTotal> MobileTotals => field ??= Reduced.Cell.ConservedTotals();

    private States Steady => LazyInitializer.EnsureInitialized(ref field, () =>
    {
        Equilibrium[] found = [.. Cell.Equilibria().OrderBy(equilibrium => equilibrium[Variable])];
        NamedValues[] states = Array.ConvertAll(found, equilibrium => InDomain(Own(equilibrium.State)));
        return new States(states, [.. states.Where((_, k) => found[k].Eigenvalues[0].Real < 0)]);
    });

    /// <summary>The value of a parameter of the cell, or of a diffusion coefficient such as <c>D_V</c>.</summary>
    public double this[string parameter] => DiffusingVariable(parameter) is { } variable ? Diffusion[variable] : Cell[parameter];

    /// <summary>The same tissue with this diffusion coefficient for one variable.</summary>
    public Tissue Diffusing(string variable, double coefficient) => Diffusing(variable, coefficient, coefficient);

    /// <summary>The same tissue with one coefficient along X and another along Y, as in a sheet of parallel fibres.</summary>
    public Tissue Diffusing(string variable, double alongX, double alongY) =>
        Diffusing(variable, new Diffusivity(Diffusivity.Checked(alongX, variable), Diffusivity.Checked(alongY, variable)));

    /// <summary>
    /// The same tissue with a coefficient that depends on X. It is read midway between nodes, so in a chain at the junctions.
    /// </summary>
    public Tissue Diffusing(string variable, Func<double, double> coefficientAt) => Diffusing(variable, (x, _) => coefficientAt(x));

    /// <summary>The same tissue with a coefficient that depends on X and Y.</summary>
    public Tissue Diffusing(string variable, Func<double, double, double> coefficientAt) =>
        Diffusing(variable, coefficientAt, coefficientAt);

    /// <summary>The same tissue with coefficients along X and along Y that depend on the place.</summary>
    public Tissue Diffusing(string variable, Func<double, double, double> alongX, Func<double, double, double> alongY) =>
        Diffusing(variable, new Diffusivity(double.NaN, double.NaN, alongX, alongY));

    /// <summary>
    /// The same tissue with another value, everywhere, of a parameter of the cell or of a diffusion coefficient such as <c>D_V</c>.
    /// </summary>
    public Tissue With(string parameter, double value) => DiffusingVariable(parameter) is { } variable
        ? Diffusing(variable, value)
        : new Tissue(Cell.With(parameter, value), layout with { Heterogeneities = Without(parameter) });

    /// <summary>The same tissue with a parameter that depends on X.</summary>
    public Tissue With(string parameter, Func<double, double> valueAt) => With(parameter, (x, _) => valueAt(x));

    /// <summary>The same tissue with a parameter that depends on X and Y.</summary>
    public Tissue With(string parameter, Func<double, double, double> valueAt)
    {
        if (DiffusingVariable(parameter) is { } variable)
        {
            return Diffusing(variable, valueAt);
        }
        var varying = new Heterogeneity(Cell.Parameters.Names[Cell.ParameterIndex(parameter)], valueAt);
        return new Tissue(Cell, layout with { Heterogeneities = [.. Without(parameter), varying] });
    }

    /// <summary>The same cells on an interval.</summary>
    public Tissue Cable(double from, double to, int nodes = 1000) => On(new TissueMesh(Axis(from, to, nodes)));

    /// <summary>The same cells on a square, with <paramref name="nodes"/> along each side.</summary>
    public Tissue Sheet(double from, double to, int nodes = 200) => Rectangle((from, to), (from, to), nodes, nodes);

    /// <summary>
    /// The same cells on a rectangle, with <paramref name="nodes"/> along X. By default the rows lie about as far apart as those.
    /// </summary>
    public Tissue Rectangle((double From, double To) x, (double From, double To) y, int nodes = 200, int? rows = null)
    {
        MeshAxis across = Axis(x.From, x.To, nodes);
        double alike = Math.Round((y.To - y.From) / across.Spacing) + (across.IsPeriodic ? 0 : 1);
        return On(new TissueMesh(across, Axis(y.From, y.To, rows ?? Math.Max((int)alike, FewestNodes))));
    }

    /// <summary>
    /// A row of whole cells at X = 0, 1, 2 and so on, joined by gap junctions. Each junction adds D (u of the neighbour - u) to the rate of
    /// u, so for a voltage D is the junction's conductance over the cell's capacitance.
    /// </summary>
    public Tissue Chain(int cells)
    {
        var axis = new MeshAxis(0, cells - 1, cells, IsChain: true);
        return cells >= FewestCells
            ? On(new TissueMesh(Mesh.X.IsPeriodic ? axis.Joined() : axis))
            : throw new InputException($"A chain needs at least {FewestCells} cells, not {cells}.");
    }

    /// <summary>The same tissue with opposite ends joined: a ring or a torus.</summary>
    public Tissue Periodic() => On(new TissueMesh(Mesh.X.Joined(), Mesh.Y?.Joined()));

    /// <summary>The same tissue with a variable, by default <see cref="Variable"/>, held at a value on one edge.</summary>
    public Tissue WithFixedEnd(TissueEdge edge, double value, string? variable = null) =>
        With(new EndCondition(IndexOf(variable), edge, IsFixed: true, value));

    /// <summary>The same tissue with a flux into one edge, such as -D ∂u/∂X on the left. A flux of 0 seals the edge again.</summary>
    public Tissue WithInflux(TissueEdge edge, double flux, string? variable = null) =>
        With(new EndCondition(IndexOf(variable), edge, IsFixed: false, flux));

    /// <inheritdoc/>
    public override string ToString()
    {
        string Coefficient(int i) => Diffusivities[i] switch
        {
            { Varies: true } => $"D up to {Diffusion[i].Show()}",
            var both when IsAnisotropic(i) => $"D = {both.AlongX.Show()} along X and {both.AlongY.Show()} along Y",
            _ => $"D = {Diffusion[i].Show()}",
        };
        IEnumerable<string> coefficients = Mobile.Select(i => $"{Coefficient(i)} for {Cell.Variables[i]}").DefaultIfEmpty("no diffusion");
        IEnumerable<string> ends = Ends
            .Select(end => $"{Cell.Variables[end.Variable]} {(end.IsFixed ? "fixed at" : "flowing in at")} {end.Value.Show()} {end.Where}")
            .DefaultIfEmpty(Mesh.X.IsPeriodic ? "periodic ends" : "no-flux ends");
        return $"Tissue of {Cell.Name}: {string.Join(", ", coefficients)}; {Mesh}, {string.Join(", ", ends)}";
    }

    /// <summary>A variable's coefficient midway from a node to the next along X or along Y. The column or row may be -1.</summary>
    internal double CoefficientAt(int variable, int column, int row, bool alongY)
    {
        Diffusivity diffusivity = Diffusivities[variable];
        if ((alongY ? diffusivity.AlongYAt : diffusivity.AlongXAt) is not { } valueAt)
        {
            return alongY ? diffusivity.AlongY : diffusivity.AlongX;
        }
        Site face = alongY ? new(Mesh.X.Position(column), Mesh.Y!.Face(row)) : new(Mesh.X.Face(column), Mesh.Y?.Position(row) ?? 0);
        double value = valueAt(face.X, face.Y);
        bool isSound = value >= 0 && double.IsFinite(value);
        return isSound ? value : Diffusivity.Checked(value, Cell.Variables[variable], $" at {Mesh.Describe(face)}");
    }

    internal Tissue LedBy(int variable) => variable == Lead ? this : new Tissue(Cell, layout with { Lead = variable });

    /// <summary>The cell's own variables, from a state that may have more.</summary>
    internal NamedValues Own(NamedValues state) =>
        state.Count == Cell.Dimension ? state : new NamedValues(Cell.Variables, [.. Cell.Variables.Select(name => state[name])]);

    /// <summary>Refuses to vary a parameter on which a total depends, since the <see cref="Reduced"/> tissue would hide that.</summary>
    internal void RequireTotalsKept(string parameter)
    {
        if (Cell.WithoutTotals(Mobile, varied: parameter).Dimension != Reduced.Cell.Dimension)
        {
            throw new InputException($"A conserved total of {Cell.Name} depends on '{parameter}'. Use it to remove a variable yourself.");
        }
    }

    internal int IndexOf(string? variable) => variable is null ? Lead : Cell.VariableIndex(variable);

    /// <summary>The variable whose coefficient a name such as <c>D_V</c> stands for. A name of the cell's own comes first.</summary>
    internal string? DiffusingVariable(string parameter)
    {
        bool isCells = Cell.Parameters.Names.HasName(parameter) || Cell.Variables.HasName(parameter);
        return isCells ? null : Cell.Variables.FirstOrDefault(variable => $"D_{variable}".IsSameName(parameter));
    }

    /// <summary>The tissue with a small change in each variable, after the variables. No change enters through the ends.</summary>
    internal Tissue Linearised() => new(Disturbance.Linearised(Cell, keepsLength: false), layout with
    {
        Diffusivities = [.. Diffusivities, .. Diffusivities],
        Ends = [.. Ends, .. Ends.Where(end => end.IsFixed).Select(end => end with { Variable = Cell.Dimension + end.Variable, Value = 0 })],
    });

    /// <summary>The same cells on a plain cable, with sealed ends.</summary>
    internal Tissue OnSealedCable(double from, double to, int nodes) =>
        new(Cell, layout with { Mesh = new TissueMesh(new MeshAxis(from, to, nodes)), Ends = [] });

    /// <summary>The equilibrium that a user's state stands for. It may have been rounded.</summary>
    internal NamedValues EquilibriumAt(NamedValues state)
    {
        double[] wanted = [.. Cell.Variables.Select(name => state[name])];
        NamedValues? nearest = Equilibria.MinBy(equilibrium => Vectors.Distance(equilibrium.Span, wanted));
        double size = Equilibria.Select(other => Vectors.Norm(other.Span)).DefaultIfEmpty().Max();
        if (nearest is not null && Vectors.Distance(nearest.Span, wanted) <= RoundingOfAState * size + RoundingOfZero)
        {
            return nearest;
        }
        string hint = nearest is null ? "" : $" The nearest is {nearest}.";
        throw new InputException($"{state} is not an equilibrium of {Cell.Name} at these parameters.{hint}");
    }

    /// <summary>Refuses a tissue that an analysis of an endless, uniform continuum cannot take.</summary>
    internal void RequireUniform(string analysis)
    {
        Cell.RequireAutonomous(analysis);
        if (Heterogeneities is [var first, ..])
        {
            throw new InputException(
                $"'{first.Parameter}' varies across this tissue, so it has no {analysis}. Give the parameter one value.");
        }
        if (Cell.Variables.Where((_, i) => Diffusivities[i].Varies || IsAnisotropic(i)).FirstOrDefault() is { } uneven)
        {
            throw new InputException(
                $"The coupling of '{uneven}' differs by place or direction, so this tissue has no {analysis}. Give D one value.");
        }
        if (Mesh.X.IsChain)
        {
            throw new InputException(
                $"A chain of cells is no continuum, so it has no {analysis} here. Simulate it, or take its limit with Cable.");
        }
        if (Mobile.Length == 0)
        {
            throw new InputException($"Nothing diffuses in this tissue, so it has no {analysis}. Give '{Variable}' a positive D.");
        }
    }

    /// <summary>A uniform tissue of a cell that has more or fewer of the variables that do not diffuse.</summary>
    private Tissue OfCell(Model cell)
    {
        int lead = cell.Variables.IndexOfName(Variable) is >= 0 and int kept ? kept : cell.VariableIndex(Cell.Variables[Mobile[0]]);
        return cell == Cell ? this : new Tissue(cell, [.. cell.Variables.Select(name => Diffusion.Find(name) ?? 0)], lead, Mesh);
    }

    /// <summary>Newton's method may leave an equilibrium a speck below the zero of a root, where it has no rates.</summary>
    private NamedValues InDomain(NamedValues state) => Cell.RatesAt(state.Span).All(rate => double.IsFinite(rate.Value))
        ? state
        : new NamedValues(state.Names, [.. state.Select(entry => Math.Max(entry.Value, 0))]);

    private double LargestCoefficient(int variable)
    {
        double largest = 0;
        for (int node = 0; node < (Diffusivities[variable].Varies ? Mesh.Count : 1); node++)
        {
            (int row, int column) = Math.DivRem(node, Mesh.Columns);
            largest = Math.Max(largest, CoefficientAt(variable, column, row, alongY: false));
            largest = Math.Max(largest, Mesh.IsSheet ? CoefficientAt(variable, column, row, alongY: true) : 0);
        }
        return largest;
    }

    private bool IsAnisotropic(int variable) => Mesh.IsSheet && Diffusivities[variable].AlongX != Diffusivities[variable].AlongY;

    private Heterogeneity[] Without(string parameter) =>
        Array.FindAll(Heterogeneities, other => !other.Parameter.IsSameName(parameter));

    private Tissue Diffusing(string variable, Diffusivity diffusivity)
    {
        Diffusivity[] changed = [.. Diffusivities];
        changed[Cell.VariableIndex(variable)] = diffusivity;
        return new Tissue(Cell, layout with { Diffusivities = changed });
    }

    private Tissue With(EndCondition end)
    {
        if (!double.IsFinite(end.Value) || !Enum.IsDefined(end.Edge))
        {
            throw new InputException($"An end needs an edge and a finite number, not {end.Edge} and {end.Value.Show()}.");
        }
        EndCondition[] others = Array.FindAll(Ends, other => (other.Variable, other.Edge) != (end.Variable, end.Edge));
        return new Tissue(Cell, layout with { Ends = end.IsFixed || end.Value != 0 ? [.. others, end] : others }).On(Mesh);
    }

    private MeshAxis Axis(double from, double to, int nodes)
    {
        if (nodes < FewestNodes)
        {
            throw new InputException($"A tissue needs at least {FewestNodes} nodes, not {nodes}. For whole cells, use Chain.");
        }
        return from < to && double.IsFinite(to - from)
            ? new MeshAxis(from, to, nodes, Mesh.X.IsPeriodic)
            : throw new InputException($"The ends of a tissue, {from.Show()} and {to.Show()}, must be finite and increasing.");
    }

    private Tissue On(TissueMesh mesh) => mesh.X.IsPeriodic && Ends is [var end, ..]
        ? throw new InputException($"A periodic tissue has no ends, but '{Cell.Variables[end.Variable]}' has a condition {end.Where}.")
        : new Tissue(Cell, layout with { Mesh = mesh });

    private sealed record States(NamedValues[] All, NamedValues[] Stable);

    /// <summary>Everything about a tissue but its cell.</summary>
    private sealed record Layout(
        Diffusivity[] Diffusivities, int Lead, TissueMesh Mesh, Heterogeneity[] Heterogeneities, EndCondition[] Ends);
}
