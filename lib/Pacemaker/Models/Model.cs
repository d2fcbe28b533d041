namespace Pacemaker;

/// <summary>
/// A system of ordinary differential equations with its parameter values and initial state.
/// A model never changes: <see cref="With(string, double)"/> gives another one. Names ignore case.
/// </summary>
public sealed class Model
{
    internal Model(Equations equations, double[] parameters, double[] initialState, ModelNotes notes)
    {
        (Equations, Notes) = (equations, notes);
        Parameters = new NamedValues(equations.Parameters, parameters);
        InitialState = new NamedValues(equations.Variables, initialState);
    }

    /// <summary>Raised when a model with <see cref="Warnings"/> has been read, so that a notebook can show them.</summary>
    internal static event Action<Model>? ReadWithWarnings;

    /// <summary>The name of the file that it came from, or the name given to <see cref="Parse"/>.</summary>
    public string Name => Notes.Name;

    /// <summary>The state variables, in the order of their equations.</summary>
    public IReadOnlyList<string> Variables => Equations.Variables;

    /// <summary>The names of the <c>aux</c> quantities.</summary>
    public IReadOnlyList<string> Outputs => [.. Equations.Outputs.Select(output => output.Name)];

    /// <summary>The parameter values.</summary>
    public NamedValues Parameters { get; }

    /// <summary>Where a simulation starts.</summary>
    public NamedValues InitialState { get; }

    /// <summary>The names of the file's <c>set</c> lines.</summary>
    public IReadOnlyList<string> Sets => [.. Notes.Sets.Keys];

    /// <summary>What the reader accepted but found doubtful, each with its place.</summary>
    public IReadOnlyList<string> Warnings => Notes.Warnings;

    internal Equations Equations { get; }

    internal ModelNotes Notes { get; }

    internal int Dimension => Variables.Count;

    private string[] SettableNames => [.. Parameters.Names, .. Variables, .. Notes.HeldOff.Keys];

    /// <summary>The value of a parameter.</summary>
    public double this[string parameter] => Notes.HeldOff.GetValueOrDefault(parameter)?.Value ?? Parameters[ParameterIndex(parameter)];

    /// <summary>Reads a file in XPPAUT's <c>.ode</c> format or in CellML, with the files in its folder that it names.</summary>
    /// <exception cref="InputException">The file cannot be read, or has an error; the message gives the line.</exception>
    public static Model Load(string path) =>
        Read(TextFile.Read(path), Path.GetFileName(path), Path.GetDirectoryName(Path.GetFullPath(InputPath.Find(path))));

    /// <summary>Reads a model from text in XPPAUT's <c>.ode</c> format or in CellML. Messages call it <paramref name="name"/>.</summary>
    public static Model Parse(string text, string name = "model") => Read(text, name, folder: null);

    /// <summary>The same model with another value of a parameter, or another initial value of a variable.</summary>
    public Model With(string name, double value)
    {
        if (Notes.HeldOff.GetValueOrDefault(name)?.Value == value)
        {
            return this;
        }
        int index = ValueIndex(name);
        if (!double.IsFinite(value))
        {
            throw new InputException($"The value of '{name}' must be a finite number, not {value.Show()}.");
        }
        return index < Parameters.Count
            ? new Model(Equations, Parameters.With(index, value).ToArray(), InitialState.ToArray(), Notes)
            : StartingAt(InitialState.With(index - Parameters.Count, value).Span);
    }

    /// <summary>The same model with several values changed, as in <c>With(("v1", -0.25), ("psi", 0.1))</c>.</summary>
    public Model With(params IEnumerable<(string Name, double Value)> values) =>
        values.Aggregate(this, (model, change) => model.With(change.Name, change.Value));

    /// <summary>The same model with these values, such as another result's parameters or state.</summary>
    public Model With(IEnumerable<KeyValuePair<string, double>> values) => With(values.Select(pair => (pair.Key, pair.Value)));

    /// <summary>The same model with the parameters, initial values and options of one of its named <see cref="Sets"/>.</summary>
    public Model WithSet(string name)
    {
        (string Name, double Value)[] set = Notes.Sets[Sets.Spelling(name, "set")];
        (string Name, double Value)[] values = [.. set.Where(entry => SettableNames.HasName(entry.Name))];
        var options = new Dictionary<string, string>(Notes.Options, Text.NameComparer);
        foreach ((string option, double value) in set.Where(entry => !values.Contains(entry)))
        {
            options[Declarations.OptionNamed(option) ?? option] = value.Show(17);
        }
        return Rewritten(notes: Notes with { Options = options }).With(values);
    }

    /// <summary>
    /// The same model with the parameters and initial values in a table of names and values, as a spreadsheet saves it.
    /// Units are not converted.
    /// </summary>
    /// <exception cref="InputException">The file is unreadable or ambiguous, or has an unknown name. The line is given.</exception>
    public Model WithTable(string path) => With(ParameterTable.Read(path, SettableNames));

    /// <summary>Evaluates an expression in the parameters, quantities and variables, at the initial state and time 0.</summary>
    public double Evaluate(string expression)
    {
        Expr resolved = Resolve(expression);
        double value = resolved.ValueAt(name => Parameters.Find(name) ?? InitialState.Find(name) ?? 0);
        if (double.IsNaN(value))
        {
            value = new LimitingValue(resolved, Equations.Inputs, Parameters.Names).At([.. InitialState.Span, 0, .. Parameters.Span]);
        }
        return double.IsFinite(value) ? value : throw new ComputationException($"'{expression}' is {value.Show()} at {InitialState}.");
    }

    /// <summary>The right-hand sides at a state, given in the order of <see cref="Variables"/>, at time 0.</summary>
    public NamedValues RatesAt(params ReadOnlySpan<double> state)
    {
        if (state.Length != Dimension)
        {
            throw new InputException($"A state of {Name} has {Dimension} values ({string.Join(", ", Variables)}), not {state.Length}.");
        }
        double[] rates = new double[Dimension];
        Equations.RateKernel.Evaluate([.. state, 0], Equations.RateKernel.Bind(Parameters.Span), rates);
        return new NamedValues(Variables, rates);
    }

    /// <summary>
    /// How an axis names a variable, a parameter or <c>t</c>: the file's <c># label name: text</c> comment, or else the name.
    /// </summary>
    public string Label(string name) => Notes.Labels.GetValueOrDefault(name, name);

    /// <inheritdoc/>
    public override string ToString() => $"{Name}: variables {string.Join(", ", Variables)}; parameters {Parameters}";

    internal int ParameterIndex(string name) => Parameters.Names.Require(NotHeldOff(name), "parameter");

    /// <summary>The place of a name among the parameters and then the variables.</summary>
    internal int ValueIndex(string name) => ((string[])[.. Parameters.Names, .. Variables]).Require(NotHeldOff(name), "parameter");

    internal int VariableIndex(string name) => Variables.Require(name, "variable");

    /// <summary>A variable's name as the model spells it.</summary>
    internal string VariableNamed(string name) => Variables[VariableIndex(name)];

    /// <summary>The same numbers, with other equations in as many variables and parameters, or with other notes.</summary>
    internal Model Rewritten(Equations? equations = null, ModelNotes? notes = null) =>
        new(equations ?? Equations, Parameters.ToArray(), InitialState.ToArray(), notes ?? Notes);

    internal Model StartingAt(ReadOnlySpan<double> state) => new(Equations, Parameters.ToArray(), state.ToArray(), Notes);

    /// <summary>
    /// The same model without the terms that have a zero parameter as a factor, if they would cost anything: an input in t that is
    /// switched off, or a division by zero as in 0*sin(t/0). The <paramref name="varied"/> parameters count as not zero.
    /// </summary>
    internal Model WithoutIdleTerms(params IReadOnlyList<string> varied)
    {
        bool HasFiniteConstants() => Array.TrueForAll(Equations.RateKernel.Bind(Parameters.Span), double.IsFinite);
        if (!Parameters.Span.Contains(0) || (!Equations.UsesTime && HasFiniteConstants()))
        {
            return this;
        }
        string[] zeros = [.. Parameters.Where(pair => pair.Value == 0 && !varied.HasName(pair.Key)).Select(pair => pair.Key)];
        return Rewritten(Equations.WithZero(zeros));
    }

    /// <summary>A user's expression, or the name of an output, in terms of variables, parameters and time.</summary>
    internal Expr Resolve(string expression, bool allowsDelays = false)
    {
        Definition? output = Equations.Outputs.FirstOrDefault(candidate => candidate.Name.IsSameName(expression));
        string[] known = [.. Equations.Inputs, .. Parameters.Names, .. Equations.QuantityNames];
        Expr resolved = Equations.Resolve([output?.Value ?? OdeReader.ReadExpression(expression, known)])[0];
        return Graph.Nodes(resolved).Find(node => node.Op == Op.Noise || (node.Op == Op.Delay && !allowsDelays)) switch
        {
            null => resolved,
            { Op: Op.Noise } noise => throw new InputException(noise.Name),
            _ => throw new InputException($"'{expression}' holds a delay, so it can be read only from a finished simulation."),
        };
    }

    /// <summary>Refuses a model that an analysis of steady behaviour cannot take.</summary>
    internal void RequireAutonomous(string analysis)
    {
        RequireNoResets(analysis);
        if (Equations.UsesTime)
        {
            throw new InputException(this.ForcingPeriod() is { } period
                ? $"{Name} is forced with the period {period.Show()}, so it has no {analysis}. "
                    + "Cycles() and Diagram() give its periodic solutions."
                : NotPeriodic(analysis));
        }
    }

    /// <summary>The refusal of a model whose dependence on time has no period.</summary>
    internal string NotPeriodic(string analysis, string where = "")
    {
        string switchOff = Forcing.Switch(WithoutIdleTerms().Equations) switch
        {
            null => "Hold t fixed",
            var name when Parameters.Names.Contains(name) =>
                $"Switch its input off: With(\"{name}\", 0) in the library, --set {name}=0 in the tool. Or hold t fixed",
            var name => $"Switch its input off: Hold(\"{name}\", 0) in the library, --hold {name}=0 in the tool. Or hold t fixed",
        };
        return $"{Name} depends on the time t with no period{where}, so it has no {analysis}. "
            + $"{switchOff}: Hold(\"t\", 0) in the library, --hold t=0 in the tool. "
            + "If its input is meant to repeat, give the period: Repeating(\"100\"), or --period 100.";
    }

    /// <summary>Refuses a model whose state jumps, for an analysis that would ignore the jumps.</summary>
    internal void RequireNoResets(string analysis)
    {
        if (Equations.Resets.Count > 0)
        {
            throw new InputException($"{Name} has global resets, which work in simulations and sweeps only, so it has no {analysis}.");
        }
    }

    private static Model Read(string text, string name, string? folder)
    {
        Model model = CellMLReader.Takes(text) ? CellMLReader.Read(text, name, folder) : OdeReader.Read(text, name, folder);
        if (model.Warnings.Count > 0)
        {
            ReadWithWarnings?.Invoke(model);
        }
        return model;
    }

    private string NotHeldOff(string name) =>
        Notes.HeldOff.TryGetValue(name, out HeldOff? held) ? throw new InputException(held.Refusal) : name;
}
