using System.Text;
using System.Xml.Linq;

namespace Pacemaker.Models;

/// <summary>
/// Translates CellML 1.0, 1.1 and 2.0 to the .ode format. Connected variables become one: the source, which has the value.
/// </summary>
internal sealed class CellMLReader
{
    private readonly Dictionary<List<ComponentVariable>, Equation> equations = [];
    private readonly Dictionary<List<ComponentVariable>, ComponentVariable> sources;
    private readonly Dictionary<ComponentVariable, string> names = [];
    private readonly ComponentVariable time;
    private readonly HashSet<ComponentVariable> usedAsRates = [];
    private readonly Dictionary<ComponentVariable, string> formulas = [];
    private readonly Tally tally = new();
    private readonly List<string> warnings = [];

    /// <summary>What a variable equals or, if there is a <paramref name="Time"/>, its derivative.</summary>
    private sealed record Equation(ComponentVariable Subject, ComponentVariable? Time, XElement Value);

    private CellMLReader(CellMLFile file)
    {
        List<Component> components = new Components(file).All;
        components.ForEach(AddEquations);
        sources = components.SelectMany(component => component.Variables.Values).GroupBy(variable => variable.Connected)
            .ToDictionary(same => same.Key, Source);
        Equation[] rates = [.. equations.Values.Where(equation => equation.Time is not null)];
        Equation first = rates.FirstOrDefault() ?? throw file.Root.Error("The model has no differential equation.");
        time = sources[first.Time!.Connected];
        Array.ForEach(rates, rate => RequireTime(rate.Time!, rate.Value));
        ChooseNames();
    }

    /// <summary>Whether a model's text is XML, with which no .ode file starts.</summary>
    public static bool Takes(string text) => text.AsSpan().TrimStart('\uFEFF').TrimStart() is ['<', ..];

    public static Model Read(string text, string name, string? folder)
    {
        var reader = new CellMLReader(new CellMLFile(text, name, folder));
        Model model = OdeReader.Read(reader.Write(), $"{name} as converted to .ode");
        return model.Rewritten(notes: model.Notes with { Name = name, Warnings = [.. reader.warnings, .. model.Warnings] });
    }

    public static string Translate(CellMLFile file) => new CellMLReader(file).Write();

    private void AddEquations(Component component)
    {
        if (component.Element.Children("reset").FirstOrDefault() is { } reset)
        {
            throw reset.Error("Resets are not supported. Take it out, convert the model, and write it as a 'global' line.");
        }
        IEnumerable<XElement> holders = component.Element.Children("reaction").Descendants().Prepend(component.Element);
        ILookup<bool, XElement> blocks = holders.Elements().Where(child => child.Tag == "math")
            .ToLookup(math => math.Name.NamespaceName == "http://www.w3.org/1998/Math/MathML");
        warnings.AddRange(blocks[false].Select(math =>
            $"{math.Place}: As CellML requires, this <math> is passed over, since '{math.Name.NamespaceName}' is not MathML's namespace."));
        foreach (XElement element in blocks[true].SelectMany(MathML.Parts))
        {
            Equation? SolvedFor(XElement side, XElement other) => MathML.Derivative(side) is var (variable, by)
                ? new Equation(component[variable], component[by], other)
                : side.Tag == "ci" ? new Equation(component[side], null, other) : null;
            bool IsUnknown(Equation? equation) => equation is { Subject: { IsInput: false } subject }
                && !equations.ContainsKey(subject.Connected) && (equation.Time is not null || subject.InitialValue is null);
            Equation?[] readings = MathML.Parts(element) is [{ Tag: "eq" }, var left, var right]
                ? [SolvedFor(left, right), SolvedFor(right, left)]
                : throw element.Error("Expected an equation with two sides.");
            Equation equation = Array.Find(readings, IsUnknown) ?? readings[0]
                ?? throw element.Error("Implicit equations are not supported. One side must be the unknown, or its derivative.");
            if (!equations.TryAdd(equation.Subject.Connected, equation))
            {
                string earlier = equations[equation.Subject.Connected].Value.Place;
                throw element.Error($"'{equation.Subject.Name}' already has an equation, at {earlier}.");
            }
        }
    }

    /// <summary>Of some connected variables, the one whose name and units the model takes.</summary>
    private ComponentVariable Source(IGrouping<List<ComponentVariable>, ComponentVariable> same)
    {
        ComponentVariable[] valued = [.. same.Where(variable => variable is { InitialValue: not null, IsInput: false })];
        Equation? equation = equations.GetValueOrDefault(same.Key);
        if (valued is [var first, var second, ..])
        {
            throw second.Element.Error($"'{second.Name}' already has a value, as '{first.Name}' of {first.Component.Name}.");
        }
        if (valued is [var constant] && equation is { Time: null })
        {
            warnings.Add($"{constant.Element.Place}: '{constant.Name}' has an equation, so its initial_value is not used.");
        }
        return valued.FirstOrDefault() ?? equation?.Subject ?? same.MinBy(variable => variable.IsInput)!;
    }

    private void RequireTime(ComponentVariable variable, XElement place)
    {
        if (variable.Connected != time.Connected || equations.ContainsKey(time.Connected))
        {
            throw place.Error($"Derivatives need one free variable, but this is by '{variable.Name}' and the first is by "
                + $"'{time.Name}' of {time.Component.Name}. These must be connected, and have no equation.");
        }
    }

    /// <summary>A name that is shared, ignoring case, takes its component's in front. If it is still shared, a number follows.</summary>
    private void ChooseNames()
    {
        IEnumerable<ComponentVariable> valued =
            sources.Values.Where(source => source != time && (source.InitialValue is not null || equations.ContainsKey(source.Connected)));
        foreach (IGrouping<string, ComponentVariable> alike in valued.GroupBy(source => source.Name, Text.NameComparer))
        {
            bool isAllowed = alike.Key.ToUpperInvariant() is not ("T" or "PI") && Declarations.WholeName().IsMatch(alike.Key);
            bool isFree = isAllowed && alike.Count() == 1;
            string NameOf(ComponentVariable source) => isFree ? source.Name : $"{source.Component.Name}.{source.Name}";
            foreach (IGrouping<string, ComponentVariable> same in alike.GroupBy(NameOf, Text.NameComparer))
            {
                foreach ((int k, ComponentVariable source) in same.Index())
                {
                    names[source] = same.Count() == 1 ? NameOf(source) : $"{NameOf(source)}.{k + 1}";
                }
            }
        }
    }

    private bool IsState(ComponentVariable source) => equations.GetValueOrDefault(source.Connected)?.Time is not null;

    /// <summary>A variable in its own units, written in terms of its source.</summary>
    private Formula ValueOf(ComponentVariable variable, XElement place, List<ComponentVariable> uses)
    {
        ComponentVariable source = sources[variable.Connected];
        if (source != time && !names.ContainsKey(source))
        {
            throw place.Error($"'{variable.Name}' has no value: no initial value, no equation, and no connection to either.");
        }
        uses.AddRange(source == time || IsState(source) ? [] : [source]);
        return new Formula(source == time ? Equations.Time : names[source]).Times(variable.FactorFrom(source));
    }

    private Formula RateOf(ComponentVariable variable, ComponentVariable by, XElement place, List<ComponentVariable> uses)
    {
        RequireTime(by, place);
        ComponentVariable source = sources[variable.Connected];
        uses.Add(IsState(source) ? source : throw place.Error($"The derivative of '{variable.Name}' is used, but no equation gives it."));
        usedAsRates.Add(source);
        return new Formula($"d{names[source]}.dt").Times(variable.FactorFrom(source) / by.FactorFrom(time));
    }

    private Formula InitialValue(ComponentVariable source, List<ComponentVariable> uses) => source.InitialValue switch
    {
        null => throw source.Element.Error($"'{source.Name}' has no initial value."),
        var text when text.AsNumber() is { } number => Formula.Of(number),
        var name => ValueOf(source.Element.Find(source.Component.Variables, "number or variable", name), source.Element, uses),
    };

    /// <summary>Notes the formula for a value or a rate, and gives the sources whose formulas it uses.</summary>
    private List<ComponentVariable> Define(ComponentVariable source)
    {
        List<ComponentVariable> uses = [];
        if (equations.GetValueOrDefault(source.Connected) is var (subject, by, right))
        {
            Component local = subject.Component;
            Formula Named(XElement element) => MathML.Derivative(element) is var (variable, over)
                ? RateOf(local[variable], local[over], element, uses)
                : ValueOf(local[element], element, uses);
            formulas[source] = new MathML(Named, tally).Read(right).Times((by?.FactorFrom(time) ?? 1) / subject.FactorFrom(source)).Text;
        }
        else
        {
            formulas[source] = InitialValue(source, uses).Text;
        }
        return uses;
    }

    private string Write()
    {
        ComponentVariable[] all = [.. sources.Values.Where(names.ContainsKey)];
        List<ComponentVariable> ordered = Dependencies.InOrder(all, Define, loop => loop[0].Element.Error(
            $"Equations that must be solved together are not supported: {string.Join(" uses ", loop.Select(user => user.Name))}."));
        var text = new StringBuilder($"# Converted from CellML.\n{Label(time, Equations.Time)}");
        void Section(IEnumerable<ComponentVariable> members, Func<ComponentVariable, string> line)
        {
            Component? last = null;
            foreach (ComponentVariable source in members)
            {
                text.Append(source.Component == last ? "" : $"\n# {source.Component.Name}\n").Append(line(source)).Append('\n');
                last = source.Component;
            }
        }
        bool IsParameter(ComponentVariable source) => !IsState(source) && formulas[source].AsNumber() is not null;
        string Left(ComponentVariable source) => IsState(source) ? $"d{names[source]}.dt" : names[source];
        string Start(ComponentVariable state) => InitialValue(state, []).Text is var value && value.AsNumber() is null
            ? $"{names[state]}(0)={value}"
            : $"init {names[state]}={value}";
        bool IsQuantity(ComponentVariable source) => IsState(source) ? usedAsRates.Contains(source) : !IsParameter(source);
        Section(all.Where(IsParameter), source => $"par {names[source]}={formulas[source]}");
        Section(ordered.Where(IsQuantity), source => $"{Left(source)}={formulas[source]}");
        // Figures show the first variable, and a tissue couples it, so a potential goes first.
        Section(
            all.Where(IsState).OrderBy(state => !Unit.Of(state.Element).IsLike(Unit.Volt)),
            state => $"{names[state]}'={(IsQuantity(state) ? Left(state) : formulas[state])}\n{Start(state)}");
        text.Append('\n').AppendJoin("", all.Select(source => Label(source, names[source])));
        // CellML gives no length for a run, and the usual 20 would be less than a beat in milliseconds.
        bool isInMilliseconds = Unit.Of(time.Element) is { Size: > 0.9e-3 and < 1.1e-3 } unit && unit.IsLike(Unit.Second);
        return text.Append(isInMilliseconds ? "@ total=2000\n" : "").Append("done\n").ToString();
    }

    private static string Label(ComponentVariable source, string name)
    {
        string unit = Unit.Of(source.Element).Symbol ?? source.Element.Required("units").AsName();
        return unit != "" ? $"# label {name}: {source.Name} ({unit})\n" : name != source.Name ? $"# label {name}: {source.Name}\n" : "";
    }
}
