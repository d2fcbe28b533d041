using System.Xml.Linq;

namespace Pacemaker.Models;

/// <summary>One use of a <c>component</c> element. An import may use it again under another name.</summary>
internal sealed class Component
{
    public Component(string name, XElement element)
    {
        (Name, Element) = (name.AsName(), element);
        Variables = element.Children("variable").ByName().ToDictionary(pair => pair.Key, pair => new ComponentVariable(this, pair.Value));
    }

    public string Name { get; }

    public XElement Element { get; }

    public Dictionary<string, ComponentVariable> Variables { get; }

    /// <summary>The variable that a <c>ci</c> element names.</summary>
    public ComponentVariable this[XElement ci] => ci.Find(Variables, "variable", ci.Value.Trim());
}

/// <summary>A variable as one component declares it.</summary>
internal sealed class ComponentVariable
{
    public ComponentVariable(Component component, XElement element) => (Component, Element, Connected) = (component, element, [this]);

    public Component Component { get; }

    public XElement Element { get; }

    public string Name => Element.Required("name").AsName();

    public string? InitialValue => Element.Optional("initial_value");

    public bool IsInput => Element.Optional("public_interface") == "in" || Element.Optional("private_interface") == "in";

    /// <summary>The variables that are this one in other components, and itself. They all share the list.</summary>
    public List<ComponentVariable> Connected { get; private set; }

    public void Connect(ComponentVariable other)
    {
        (List<ComponentVariable> fewer, List<ComponentVariable> more) =
            Connected.Count < other.Connected.Count ? (Connected, other.Connected) : (other.Connected, Connected);
        if (fewer != more)
        {
            more.AddRange(fewer);
            fewer.ForEach(variable => variable.Connected = more);
        }
    }

    /// <summary>What a value in the units of a connected variable is multiplied by to be in this one's.</summary>
    public double FactorFrom(ComponentVariable source)
    {
        if (source == this)
        {
            return 1;
        }
        (Unit own, Unit theirs) = (Unit.Of(Element), Unit.Of(source.Element));
        // Powers of ten are not exact, and their rounding is no conversion.
        return own.IsLike(theirs) && (theirs.Size / own.Size).Show(14).AsNumber() is > 0 and double factor
            ? factor
            : throw Element.Error($"'{Name}' is in {Element.Required("units")}, and is connected to '{source.Name}' of "
                + $"{source.Component.Name} in {source.Element.Required("units")}. These do not convert: give both the same units.");
    }
}

/// <summary>The components of a CellML model, with its imports written out and its connections made.</summary>
internal sealed class Components
{
    private int elementsRead;

    public Components(CellMLFile file) => Add(file, file.Components.Keys, name => name, depth: 0);

    public List<Component> All { get; } = [];

    private Dictionary<string, Component> Add(CellMLFile file, IEnumerable<string> names, Func<string, string> called, int depth)
    {
        Dictionary<string, Component> added = [];
        // A file's own components come before those that it imports, so its time is the model's.
        foreach (string name in names.OrderBy(name => file.Components[name].Parent != file.Root))
        {
            XElement element = file.Components[name];
            if (element.Parent == file.Root)
            {
                All.Add(added[name] = new Component(called(name), element));
            }
            else
            {
                added[name] = Import(element, called(name), depth + 1);
            }
        }
        foreach (XElement connection in file.Root.Children("connection"))
        {
            XElement ends = connection.Children("map_components").FirstOrDefault() ?? connection;
            Component? End(string attribute) => added.GetValueOrDefault(file.ComponentNamed(ends, attribute));
            if ((End("component_1"), End("component_2")) is ({ } first, { } second))
            {
                foreach (XElement map in connection.Children("map_variables"))
                {
                    ComponentVariable In(Component end, string attribute) =>
                        map.Find(end.Variables, $"variable of {end.Name}", map.Required(attribute));
                    In(first, "variable_1").Connect(In(second, "variable_2"));
                }
            }
        }
        return added;
    }

    /// <summary>An imported component brings those that it encapsulates, and the connections among them.</summary>
    private Component Import(XElement request, string name, int depth)
    {
        const int MostElements = 5_000_000;
        CellMLFile file = request.File.Import(request.Parent!);
        elementsRead += file.Size;
        if (depth > Limits.IncludeNesting || elementsRead > MostElements || All.Count > Limits.Names)
        {
            throw request.Error($"Imports pass the limit of {Limits.IncludeNesting} deep, {Limits.Names} components "
                + $"or {MostElements} elements. Does a file import itself?");
        }
        string top = file.ComponentNamed(request, "component_ref", $"component of {file.Name}");
        static bool Encapsulates(XElement group) =>
            group.Children("relationship_ref").Any(kind => kind.Optional("relationship") == "encapsulation");
        ILookup<string?, XElement> children = file.Root.Children("group").Where(Encapsulates).Concat(file.Root.Children("encapsulation"))
            .Descendants(file.Root.Name.Namespace + "component_ref").ToLookup(child => child.Parent!.Optional("component"));
        HashSet<string> family = [top];
        for (var pending = new Queue<XElement>(children[top]); pending.TryDequeue(out XElement? child);)
        {
            string member = file.ComponentNamed(child, "component");
            foreach (XElement grandchild in family.Add(member) ? children[member] : [])
            {
                pending.Enqueue(grandchild);
            }
        }
        return Add(file, family, member => member == top ? name : member, depth)[top];
    }
}
