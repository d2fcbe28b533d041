namespace Pacemaker;

/// <summary>A unit, and the variables and parameters to be measured in it.</summary>
/// <param name="Unit">An expression in the model's parameters, such as <c>"gK/C"</c>.</param>
/// <param name="Names">Each is divided by the unit.</param>
public sealed record Scale(string Unit, params IReadOnlyList<string> Names);

/// <summary>Operations that make one model from another: reduction, rescaling and renaming.</summary>
public static class Transformations
{
    /// <summary>
    /// Turns a variable, a fixed quantity or the time <c>t</c> into a parameter with this value, and drops what decouples:
    /// whatever acted on the first variable before and no longer does.
    /// </summary>
    public static Model Hold(this Model model, string name, double value)
    {
        Equations old = model.Equations;
        if (old.Parameters.HasName(name) || model.Notes.HeldOff.ContainsKey(name))
        {
            return model.With(name, value);
        }
        string[] holdable = [.. old.Variables, Equations.Time, .. old.QuantityNames];
        name = holdable.Spelling(name, "variable or quantity");
        string observed = old.Variables.FirstOrDefault(variable => variable != name)
            ?? throw new InputException($"'{name}' is the only variable of {model.Name}, so holding it leaves no equation.");

        HashSet<string> Influences(IEnumerable<string> names) => old.Influences(names, held: name);
        HashSet<string> dropped = old.Influences([observed]);
        dropped.ExceptWith(Influences([observed, name]));
        // Resets couple variables too, so nothing is dropped from a model that has them.
        if (old.Resets.Count > 0)
        {
            dropped.Clear();
        }
        // A dropped name stays if an equation that was never coupled to the first variable needs it.
        dropped.ExceptWith(Influences(old.Variables.Where(variable => !dropped.Contains(variable))));

        bool Survives(Definition definition) => !Influences(Graph.Symbols(definition.Value)).Overlaps(dropped);
        bool Stays(Definition definition) => definition.Name != name && !dropped.Contains(definition.Name) && Survives(definition);
        Definition[] written = [.. old.Written.Where(Stays)];
        string[] parameters = [.. old.Parameters.Where(parameter => !dropped.Contains(parameter))];
        IEnumerable<Reset> trimmed = old.Resets.Select(reset => reset with { Assignments = [.. reset.Assignments.Where(Stays)] });
        Reset[] resets = [.. trimmed.Where(reset => reset.Assignments.Count > 0)];
        Definition[] outputs = [.. old.Outputs.Where(Survives)];
        var equations = new Equations(written, [.. parameters, name], [.. old.Quantities.Where(Stays)], outputs, resets);
        NoiseAndDelays.RequireNone([.. equations.Rates, .. equations.ResolvedResets]);
        double[] state = [.. written.Select(variable => model.InitialState[variable.Name])];
        return new Model(equations, [.. parameters.Select(parameter => model[parameter]), 0], state, model.Notes).With(name, value);
    }

    /// <summary>
    /// Measures time in <paramref name="timeUnit"/> and each named variable and parameter in its unit. The units are evaluated now,
    /// and a parameter that only serves as a unit leaves the model. Fixed and <c>aux</c> quantities keep their units.
    /// The file's times and sets are converted, but for a set that changes a unit, which is dropped.
    /// </summary>
    public static Model Rescale(this Model model, string timeUnit, params IEnumerable<Scale> scales)
    {
        Equations old = model.Equations;
        string[] scalable = [.. old.Variables, .. old.Parameters];
        var frozen = new HashSet<string>(Text.NameComparer);
        var units = new Dictionary<string, double>(Text.NameComparer) { [Equations.Time] = Measure(timeUnit) };
        foreach (Scale scale in scales)
        {
            foreach (string name in scale.Names)
            {
                if (!units.TryAdd(scalable.Spelling(name, "variable or parameter"), Measure(scale.Unit)))
                {
                    throw new InputException($"'{name}' is given two units.");
                }
            }
        }
        frozen.ExceptWith(units.Keys);

        double Measure(string unit)
        {
            HashSet<string> used = Graph.Symbols(model.Resolve(unit));
            frozen.UnionWith(used);
            double size = model.Evaluate(unit);
            return size != 0 && !used.Overlaps(old.Inputs)
                ? size
                : throw new InputException($"The unit '{unit}' must depend on parameters alone, and must not be zero.");
        }

        double UnitOf(string name) => units.GetValueOrDefault(name, 1);
        Expr InOldUnits(string name) => frozen.Contains(name) ? model[name] : UnitOf(name) * Expr.Symbol(name);
        Definition Rescaled(Definition rate) => rate with { Value = units[Equations.Time] / UnitOf(rate.Name) * rate.Value };
        string[] parameters = [.. old.Parameters.Where(parameter => !frozen.Contains(parameter))];
        static (double, double) InUnit((double Low, double High) bounds, double unit) =>
            unit > 0 ? (bounds.Low / unit, bounds.High / unit) : (bounds.High / unit, bounds.Low / unit);
        static bool IsTime(string option) => Declarations.OptionNamed(option) is "total" or "dt" or "t0" or "trans";
        string OptionInUnit(string option, string text) =>
            IsTime(option) ? (model.Notes.Number(option)!.Value / UnitOf(Equations.Time)).Show(17) : text;
        (string, double) EntryInUnit((string Name, double Value) entry) =>
            (entry.Name, entry.Value / UnitOf(!scalable.HasName(entry.Name) && IsTime(entry.Name) ? Equations.Time : entry.Name));
        var notes = model.Notes with
        {
            Options = model.Notes.Options.ToDictionary(pair => pair.Key, pair => OptionInUnit(pair.Key, pair.Value), Text.NameComparer),
            Sets = model.Notes.Sets.Where(set => !set.Value.Any(entry => frozen.Contains(entry.Name))).ToDictionary(
                set => set.Key, set => Array.ConvertAll(set.Value, EntryInUnit), Text.NameComparer),
            Bounds = model.Notes.Bounds.ToDictionary(pair => pair.Key, pair => InUnit(pair.Value, UnitOf(pair.Key)), Text.NameComparer),
            Labels = model.Notes.Labels.Where(label => !units.ContainsKey(label.Key)).ToDictionary(Text.NameComparer),
        };
        Definition Assigned(Definition assignment) => assignment with { Value = assignment.Value / UnitOf(assignment.Name) };
        return new Model(
            old.Substituted(parameters, InOldUnits, Rescaled, Assigned),
            [.. parameters.Select(parameter => model[parameter] / UnitOf(parameter))],
            [.. old.Variables.Select(variable => model.InitialState[variable] / UnitOf(variable))],
            notes);
    }

    /// <summary>Gives a variable or a parameter another name.</summary>
    public static Model Rename(this Model model, string name, string newName)
    {
        Equations old = model.Equations;
        string[] names = [.. old.Variables, .. old.Parameters];
        name = names.Spelling(name, "variable or parameter");
        string[] taken = [.. names.Where(other => other != name), Equations.Time, "pi", .. old.QuantityNames];
        bool isName = newName.Length > 0 && !char.IsDigit(newName[0]) && newName.All(c => char.IsLetterOrDigit(c) || c == '_');
        // A run would show the variable in that output's column too.
        bool hidesOutput = old.Variables.Contains(name)
            && old.Outputs.Any(output => output.Name.IsSameName(newName) && !output.Value.Equals(Expr.Symbol(name)));
        if (!isName || hidesOutput || taken.HasName(newName))
        {
            throw new InputException($"'{name}' cannot be renamed '{newName}': that is in use, or is not a name.");
        }
        string Renamed(string other) => other.IsSameName(name) ? newName : other;
        Definition Retitled(Definition definition) => definition with { Name = Renamed(definition.Name) };
        string[] parameters = [.. old.Parameters.Select(Renamed)];
        Equations equations = old.Substituted(parameters, symbol => Expr.Symbol(Renamed(symbol)), Retitled, Retitled);
        var sets = model.Notes.Sets.ToDictionary(
            set => set.Key, set => Array.ConvertAll(set.Value, entry => (Renamed(entry.Name), entry.Value)), Text.NameComparer);
        var labels = model.Notes.Labels.ToDictionary(Text.NameComparer);
        if (labels.Remove(name, out string? label))
        {
            labels[newName] = label;
        }
        var bounds = model.Notes.Bounds.ToDictionary(pair => Renamed(pair.Key), pair => pair.Value, Text.NameComparer);
        return model.Rewritten(equations, model.Notes with { Sets = sets, Labels = labels, Bounds = bounds });
    }
}
