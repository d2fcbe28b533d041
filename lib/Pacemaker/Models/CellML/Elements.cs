using System.Xml;
using System.Xml.Linq;

namespace Pacemaker.Models;

/// <summary>Reads the elements of a <see cref="CellMLFile"/>. Each error names the file, the line and the component.</summary>
internal static class Elements
{
    public static Dictionary<string, XElement> ByName(this IEnumerable<XElement> elements)
    {
        Dictionary<string, XElement> named = [];
        foreach (XElement element in elements)
        {
            string name = element.Required("name");
            if (!named.TryAdd(name, element))
            {
                throw element.Error($"There is already a {element.Tag} named '{name}'.");
            }
        }
        return named;
    }

    /// <summary>A name as it may stand in the text of a model, where any other character would have a meaning.</summary>
    public static string AsName(this string text) => string.Concat(text.Select(letter => char.IsLetterOrDigit(letter) ? letter : '_'));

    extension(XElement element)
    {
        public string Tag => element.Name.LocalName;

        public CellMLFile File => element.Document!.Annotation<CellMLFile>()!;

        public XElement? Component => element.AncestorsAndSelf().FirstOrDefault(outer => outer.Tag == "component");

        public string Place => $"{element.File.Name}, line {((IXmlLineInfo)element).LineNumber}"
            + (element.Component?.Optional("name") is { } name ? $", component {name}" : "");

        public InputException Error(string cause) => new($"{element.Place}: {cause}");

        /// <summary>Those in the element's own namespace, which leaves out metadata and documentation.</summary>
        public IEnumerable<XElement> Children(string tag) => element.Elements(element.Name.Namespace + tag);

        public string? Optional(string attribute) =>
            (element.Attribute(attribute) ?? element.Attribute("{http://www.w3.org/1999/xlink}" + attribute))?.Value.Trim();

        public string Required(string attribute) =>
            element.Optional(attribute) ?? throw element.Error($"<{element.Tag}> needs the attribute '{attribute}'.");

        public double Number(string text) => text.AsNumber() ?? throw element.Error($"'{text}' is not a finite number.");

        /// <summary>What a name in this element stands for. CellML's names do not ignore case.</summary>
        public T Find<T>(IReadOnlyDictionary<string, T> known, string kind, string name) =>
            known.TryGetValue(name, out T? found) ? found : throw element.Error(Text.Unknown(kind, name, known.Keys));
    }
}
