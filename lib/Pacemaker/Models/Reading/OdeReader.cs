namespace Pacemaker.Models;

/// <summary>Reads XPPAUT's .ode format: gives the declared names their meanings, and builds the model.</summary>
internal sealed class OdeReader
{
    private readonly Declarations declared = new();
    private readonly Scope scope = new();
    private readonly Dictionary<string, Statement> names = new(Text.NameComparer);

    public static Model Read(string text, string name, string? folder = null)
    {
        if (text.Length > Limits.TextLength)
        {
            throw new InputException($"{name} is longer than the limit of {Limits.TextLength} characters.");
        }
        var source = new Source(name, TextFile.Plain(text), folder);
        var statements = new Statements(source);
        var reader = new OdeReader();
        reader.declared.Read(statements.Read());
        return reader.Build(source, new ModelNotes(name, reader.Options(), statements.Labels, []));
    }

    /// <summary>Reads an expression in these names.</summary>
    public static Expr ReadExpression(string text, IEnumerable<string> known)
    {
        var scope = new Scope();
        foreach (string name in known)
        {
            scope.Global[name] = Expr.Symbol(name);
        }
        return new ExpressionParser(Statement.Whole(new Source($"'{text}'", TextFile.Plain(text))), scope).Parse();
    }

    private Model Build(Source source, ModelNotes notes)
    {
        PromoteResetParameters();
        DeclareNames();
        // Formulas are read before the count of equations is checked, so that an integral equation is refused by name.
        declared.Functions.ForEach(function => function.Function.Body(scope));
        IEnumerable<Definition> noises = declared.Noises.Select(Noise);
        Definition[] quantities = [.. Define(declared.Numbers), .. noises, .. InOrderOfUse(Define(declared.Quantities))];
        Definition[] rates = Define(declared.Rates);
        if (rates.Length == 0)
        {
            throw new InputException($"{source.Place(source.Text.Length)}: The model has no differential equation, such as x'=-x.");
        }
        var written = new Equations(rates, Spellings(declared.Parameters), quantities, Outputs(), [.. declared.Resets.Select(Reset)]);
        var values = new NamedValues(written.Parameters, [.. declared.Parameters.Select(parameter => parameter.Number)]);
        RequireFixedTables(written);
        Dictionary<string, HeldOff> heldOff = NoiseAndDelays.Switches(written, values);
        Equations equations = WithoutNoise(written, heldOff);
        var model = new Model(equations, [.. equations.Parameters.Select(name => values[name])], new double[rates.Length], notes);
        double[] state = InitialState(model);
        WarnOfHistory(equations);
        ModelNotes complete = notes with { Sets = Sets(), HeldOff = heldOff, Warnings = source.Tally.Warnings };
        return new Model(equations, model.Parameters.ToArray(), state, complete);
    }

    private static Definition Noise(Declaration line) =>
        new(line.Name.Text, Expr.Refusable(Op.Noise, line.Value.Refusal("Noise terms (wiener)").Message));

    private void RequireFixedTables(Equations equations)
    {
        foreach ((Statement text, Expr formula) in scope.TableFormulas)
        {
            if (equations.Inputs.FirstOrDefault(Graph.Symbols(equations.Resolve([formula])).Contains) is { } name)
            {
                throw text.Error(
                    $"A table's formula may use its argument t and the parameters, but this one depends on the model's '{name}'.");
            }
        }
    }

    /// <summary>Makes constants of the parameters that hold noise or delays off, and leaves out the outputs that are still noisy.</summary>
    private Equations WithoutNoise(Equations written, Dictionary<string, HeldOff> heldOff)
    {
        if (!NoiseAndDelays.AreInQuantitiesOrOutputs(written) && heldOff.Count == 0)
        {
            return written;
        }
        string[] parameters = [.. written.Parameters.Where(name => !heldOff.ContainsKey(name))];
        Definition[] quantities = [.. heldOff.Select(held => new Definition(held.Key, held.Value.Value)), .. written.Quantities];
        var quiet = new Equations(written.Written, parameters, quantities, [], written.Resets);
        List<Definition> outputs = [];
        foreach ((Definition output, Declaration line) in written.Outputs.Zip(declared.Outputs))
        {
            if (NoiseAndDelays.HasNoise(quiet.Resolve([output.Value])[0]))
            {
                line.Name.Warn($"The output {line.Name} is left out, since noise is not supported.");
            }
            else
            {
                outputs.Add(output);
            }
        }
        return new Equations(written.Written, parameters, quantities, outputs, written.Resets);
    }

    private void WarnOfHistory(Equations equations)
    {
        IEnumerable<Expr> delays = Graph.Nodes(equations.ResolvedOutputs).Where(node => node.Op == Op.Delay);
        HashSet<string> delayed = Graph.Symbols(delays.Select(delay => delay[0]));
        bool StartsOffZero(Declaration initial) => initial.IsNumber && initial.Number != 0;
        foreach (Declaration initial in declared.InitialValues.Where(StartsOffZero).Where(one => delayed.Contains(one.Name.Text)))
        {
            if (!declared.Histories.Contains(initial))
            {
                initial.Name.Warn($"A delay sees {initial.Name} at this value before the start. "
                    + $"XPPAUT takes 0 there unless it is written {initial.Name.Text}(0)=...");
            }
        }
    }

    private static string[] Spellings(List<Declaration> declarations) => [.. declarations.Select(declaration => declaration.Name.Text)];

    private Expr Parse(Statement text) => new ExpressionParser(text, scope).Parse();

    private static int IndexOf(Statement name, IReadOnlyList<string> known, string kind) =>
        known.IndexOfName(name.Text) is >= 0 and int index ? index : throw name.Error(Text.Unknown(kind, name.Text, known));

    private Definition[] Define(List<Declaration> declarations) =>
        [.. declarations.Select(declaration => new Definition(declaration.Name.Text, Parse(declaration.Value)))];

    /// <summary>A parameter that a reset changes is part of the state.</summary>
    private void PromoteResetParameters()
    {
        var assigned = declared.Resets.SelectMany(reset => Spellings(reset.Assignments)).ToHashSet(Text.NameComparer);
        foreach (Declaration parameter in declared.Parameters.FindAll(parameter => assigned.Contains(parameter.Name.Text)))
        {
            declared.Parameters.Remove(parameter);
            declared.Rates.Add(parameter with { Value = parameter.Value.ReplacedBy("0") });
            declared.InitialValues.Add(parameter);
        }
    }

    private void DeclareNames()
    {
        List<Declaration>[] kinds = [declared.Rates, declared.Quantities, declared.Parameters, declared.Numbers];
        IEnumerable<Statement> all = kinds.SelectMany(kind => kind).Concat(declared.Noises).Select(declaration => declaration.Name);
        foreach (Statement name in all.OrderBy(name => (name.Source.Number, name.OffsetOf(0))))
        {
            if (name.Text.IsSameName(Equations.Time))
            {
                throw name.Error($"{name} is the time, and cannot be defined. Names ignore case.");
            }
            if (!names.TryAdd(name.Text, name))
            {
                throw name.Error(
                    $"{name} is already defined, as {names[name.Text]} on {names[name.Text].PlaceFrom(name)}. Names ignore case.");
            }
            scope.Global[name.Text] = Expr.Symbol(name.Text);
        }
        scope.Global[Equations.Time] = Expr.Symbol(Equations.Time);
        declared.Numbers.ForEach(number => scope.Constants[number.Name.Text] = number.Number);
        foreach ((Statement name, UserFunction function) in declared.Functions)
        {
            if (!scope.Functions.TryAdd(name.Text, function))
            {
                throw name.Error($"The function {name} is already defined. Names ignore case.");
            }
        }
        scope.Sequences.AddRange(kinds.Select(Spellings));
        scope.Outputs.UnionWith(Spellings(declared.Outputs));
    }

    /// <summary>Each quantity after those that it uses.</summary>
    private List<Definition> InOrderOfUse(Definition[] quantities)
    {
        var named = quantities.ToDictionary(quantity => quantity.Name, Text.NameComparer);
        IEnumerable<Definition> UsedBy(Definition user) => Graph.Symbols(user.Value).Select(named.GetValueOrDefault).OfType<Definition>();
        return Dependencies.InOrder(quantities, UsedBy, loop => names[loop[0].Name].Error(
            $"'{loop[0].Name}' is defined in terms of itself: {string.Join(" uses ", loop.Select(user => user.Name))}."));
    }

    /// <summary>An output may repeat any name, but a column's name must mean one thing.</summary>
    private List<Definition> Outputs()
    {
        var columns = Spellings(declared.Rates).Append(Equations.Time).ToDictionary(name => name, Expr.Symbol, Text.NameComparer);
        var outputs = new List<Definition>();
        foreach (Declaration output in declared.Outputs)
        {
            (string name, Expr value) = (output.Name.Text, Parse(output.Value));
            while (!columns.TryAdd(name, value) && !columns[name].Equals(value))
            {
                name = $"{name}_{outputs.Count + 1}";
                output.Name.Warn($"Another column is called {output.Name}, so this one is '{name}'.");
            }
            outputs.Add(new Definition(name, value));
        }
        return outputs;
    }

    /// <summary>As in XPPAUT, an assignment sees the variables that earlier ones set, while fixed quantities keep their values.</summary>
    private Reset Reset((int Direction, Statement Condition, List<Declaration> Assignments) reset)
    {
        string[] variables = Spellings(declared.Rates);
        var values = new Dictionary<string, Expr>(Text.NameComparer);
        foreach ((Statement name, Statement value) in reset.Assignments)
        {
            string variable = variables[IndexOf(name, variables, "variable or parameter")];
            values[variable] = Graph.Substitute([Parse(value)], values.GetValueOrDefault)[0];
        }
        Expr condition = Parse(reset.Condition);
        if (reset.Direction == 0 && !condition.Equals(scope.Global[Equations.Time]))
        {
            reset.Condition.Warn(
                "With sign 0 this reset acts at every crossing. XPPAUT acts only if a step happens to end exactly on zero.");
        }
        if (reset.Direction == 1 && condition.Op is Op.IfLess or Op.IfEqual
            && condition.Operands[2..].All(branch => branch.Is(0) || branch.Is(1)))
        {
            reset.Condition.Warn("A comparison is 0 or 1, so it never rises through zero, here or in XPPAUT. For 'x>a', write 'x-a'.");
        }
        return new Reset(reset.Direction, condition, [.. values.Select(pair => new Definition(pair.Key, pair.Value))]);
    }

    private double[] InitialState(Model model)
    {
        var state = new double?[model.Dimension];
        foreach (Declaration initial in declared.InitialValues)
        {
            int index = IndexOf(initial.Name, model.Variables, "variable");
            double value = initial.IsNumber ? initial.Number : InitialFormula(model, initial);
            if (state[index] is { } earlier && earlier != value)
            {
                initial.Name.Warn($"{initial.Name} already starts at {earlier.Show()}. The later value, {value.Show()}, is used.");
            }
            state[index] = value;
        }
        return Array.ConvertAll(state, value => value ?? 0);
    }

    private double InitialFormula(Model model, Declaration initial)
    {
        Expr formula = model.Equations.Resolve([Parse(initial.Value)])[0];
        double value = formula.ValueAt(name => model.Parameters.Find(name) ?? double.NaN);
        NoiseAndDelays.RequireNone(formula);
        string reading = ValueList.XppautReading(initial.Value);
        initial.Value.Warn(
            $"This initial value is worked out once, from the file's parameters, as {value.Show()}. XPPAUT takes {reading}.");
        return double.IsFinite(value)
            ? value
            : throw initial.Value.Error($"The initial value of {initial.Name} must be finite, and depend on parameters alone.");
    }

    private Dictionary<string, string> Options()
    {
        var options = new Dictionary<string, string>(Text.NameComparer);
        foreach (Declaration option in declared.Options)
        {
            if (option.Name.Text is "total" or "dt" or "t0" or "trans" or "nout" && !option.IsNumber)
            {
                throw ValueList.NotANumber(option, ValueKind.Setting);
            }
            if (option.Name.Text is "dt" or "total" && option.Number < 0)
            {
                option.Value.Warn("The sign is ignored: time runs forwards, and to a fixed end.");
            }
            options[option.Name.Text] = option.Value.Text;
        }
        return options;
    }

    private Dictionary<string, (string Name, double Value)[]> Sets()
    {
        var sets = new Dictionary<string, (string Name, double Value)[]>(Text.NameComparer);
        foreach ((Statement name, List<Declaration> values) in declared.Sets)
        {
            // What is neither a name of the model nor a number is an option for XPPAUT's windows.
            IEnumerable<Declaration> known = values.Where(value => value.IsNumber || names.ContainsKey(value.Name.Text));
            sets[name.Text] = [.. known.Select(value => (value.Name.Text, value.Number))];
        }
        return sets;
    }
}
