using System.Xml;
using System.Xml.Linq;

namespace Pacemaker.Models;

/// <summary>One CellML document, and the way to those that it imports.</summary>
internal sealed class CellMLFile
{
    // Published files nest about 20 deep.
    private const int DeepestElement = 200;

    private readonly string? folder;
    private readonly Dictionary<string, CellMLFile> opened;
    private readonly int length;

    /// <param name="text">The document.</param>
    /// <param name="name">Its path from the <paramref name="folder"/>.</param>
    /// <param name="folder">That of the model's own file. Null for text, which can import nothing.</param>
    /// <param name="importer">The file that asked for this one.</param>
    public CellMLFile(string text, string name, string? folder, CellMLFile? importer = null)
    {
        (Name, this.folder, length, opened) = (name, folder, text.Length, importer?.opened ?? []);
        opened[name] = this;
        if (opened.Count > Limits.Files || opened.Values.Sum(file => file.length) > Limits.TextLength)
        {
            throw new InputException($"With {name}, the model passes the limit of {Limits.Files} files or {Limits.TextLength} characters.");
        }
        Root = Parse(text.TrimStart('\uFEFF'));
        if (Root.Tag != "model" || !Root.Name.NamespaceName.StartsWith("http://www.cellml.org/cellml/", StringComparison.Ordinal))
        {
            throw Root.Error($"This is not a CellML model: it starts with <{Root.Tag}> in the namespace '{Root.Name.NamespaceName}'.");
        }
        IEnumerable<XElement> Declared(string tag) => Root.Children(tag).Concat(Root.Children("import").SelectMany(i => i.Children(tag)));
        Size = Root.Descendants().Count();
        Components = Declared("component").ByName();
        Units = Declared("units").Concat(Components.Values.SelectMany(part => part.Children("units")))
            .ToLookup(units => (units.Component, units.Required("name")));
    }

    public string Name { get; }

    public XElement Root { get; }

    /// <summary>How many elements it has.</summary>
    public int Size { get; }

    /// <summary>Its own components, and the lines that import others.</summary>
    public Dictionary<string, XElement> Components { get; }

    /// <summary>Every definition or import of units. Those of the whole file have no component.</summary>
    public ILookup<(XElement? Component, string Name), XElement> Units { get; }

    /// <summary>The component that an attribute names, which must be one of this file's.</summary>
    public string ComponentNamed(XElement user, string attribute, string kind = "component") =>
        user.Find(Components, kind, user.Required(attribute)).Required("name");

    /// <summary>
    /// The file that an <c>import</c> names. Someone else's model must read nothing of yours, so it cannot leave its folder.
    /// </summary>
    public CellMLFile Import(XElement import)
    {
        string href = Uri.UnescapeDataString(import.Required("href")).Replace('\\', '/');
        if (folder is null)
        {
            throw import.Error($"'{href}' is sought beside the model's file, and this model has none. Read it with Model.Load.");
        }
        bool isRelative = !Path.IsPathRooted(href) && href.AsSpan().IndexOfAny(':', '\0') < 0;
        string path = isRelative ? Path.GetRelativePath(folder, Path.Join(folder, Path.GetDirectoryName(Name), href)) : "..";
        string[] parts = path.Split(Path.DirectorySeparatorChar);
        bool IsLink(int count) => new FileInfo(Path.Join([folder, .. parts[..count]])).LinkTarget is not null;
        if (parts[0] == ".." || Enumerable.Range(1, parts.Length).Any(IsLink))
        {
            throw import.Error($"'{href}' is outside the model's folder, or is a link. Copy it there, and give its name alone.");
        }
        try
        {
            string name = string.Join('/', parts);
            return opened.GetValueOrDefault(name) ?? new CellMLFile(TextFile.Read(Path.Join(folder, path)), name, folder, this);
        }
        catch (InputException error)
        {
            throw import.Error(error.Message);
        }
    }

    private XElement Parse(string text)
    {
        // With the document type passed over, no entity is defined and nothing is fetched.
        XmlReader Open() => XmlReader.Create(new StringReader(text), new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore });
        try
        {
            using XmlReader scout = Open(), reader = Open();
            while (scout.Read())
            {
                if (scout.Depth > DeepestElement)
                {
                    int line = ((IXmlLineInfo)scout).LineNumber;
                    throw new InputException($"{Name}, line {line}: Elements are nested deeper than the limit of {DeepestElement}.");
                }
            }
            var document = XDocument.Load(reader, LoadOptions.SetLineInfo);
            document.AddAnnotation(this);
            return document.Root!;
        }
        catch (XmlException error)
        {
            throw new InputException($"{Name}, line {Math.Max(1, error.LineNumber)}: This is not well-formed XML. {error.Message}", error);
        }
    }
}
