using System.Xml.Linq;

namespace Pacemaker.Models;

/// <summary>A unit of CellML: its size in SI, its powers of the base units, and its symbol if it has one.</summary>
internal sealed record Unit(double Size, IReadOnlyDictionary<string, double> Powers, string? Symbol)
{
    private const string Bases = "m kg s A K mol cd °C";

    // The powers are of the bases, in their order. Celsius has an offset, so it converts to nothing else.
    private static readonly Dictionary<string, Unit> Standard = new (string Names, string Symbol, double[] Powers)[]
    {
        ("dimensionless", "", []), ("radian", "rad", []), ("steradian", "sr", []),
        ("metre meter", "m", [1]), ("litre liter", "L", [3]), ("kilogram", "kg", [0, 1]), ("gram", "g", [0, 1]),
        ("second", "s", [0, 0, 1]), ("hertz", "Hz", [0, 0, -1]), ("becquerel", "Bq", [0, 0, -1]),
        ("newton", "N", [1, 1, -2]), ("pascal", "Pa", [-1, 1, -2]), ("joule", "J", [2, 1, -2]), ("watt", "W", [2, 1, -3]),
        ("gray", "Gy", [2, 0, -2]), ("sievert", "Sv", [2, 0, -2]),
        ("ampere", "A", [0, 0, 0, 1]), ("coulomb", "C", [0, 0, 1, 1]), ("volt", "V", [2, 1, -3, -1]), ("farad", "F", [-2, -1, 4, 2]),
        ("ohm", "Ω", [2, 1, -3, -2]), ("siemens", "S", [-2, -1, 3, 2]),
        ("weber", "Wb", [2, 1, -2, -1]), ("tesla", "T", [0, 1, -2, -1]), ("henry", "H", [2, 1, -2, -2]),
        ("kelvin", "K", [0, 0, 0, 0, 1]), ("mole", "mol", [0, 0, 0, 0, 0, 1]), ("katal", "kat", [0, 0, -1, 0, 0, 1]),
        ("candela lumen", "cd", [0, 0, 0, 0, 0, 0, 1]), ("lux", "lx", [-2, 0, 0, 0, 0, 0, 1]), ("celsius", "°C", [0, 0, 0, 0, 0, 0, 0, 1]),
    }
    .SelectMany(row => row.Names.Split(' '), (row, name) => (name, InBases(row.Symbol, row.Powers)))
    .ToDictionary();

    private static readonly (string Name, int Power, string Symbol)[] Prefixes =
    [
        ("yotta", 24, "Y"), ("zetta", 21, "Z"), ("exa", 18, "E"), ("peta", 15, "P"), ("tera", 12, "T"), ("giga", 9, "G"), ("mega", 6, "M"),
        ("kilo", 3, "k"), ("hecto", 2, "h"), ("deka", 1, "da"), ("deca", 1, "da"), ("deci", -1, "d"), ("centi", -2, "c"),
        ("milli", -3, "m"), ("micro", -6, "µ"), ("nano", -9, "n"), ("pico", -12, "p"), ("femto", -15, "f"), ("atto", -18, "a"),
        ("zepto", -21, "z"), ("yocto", -24, "y"),
    ];

    public static Unit Volt => Standard["volt"];

    public static Unit Second => Standard["second"];

    public bool IsLike(Unit other)
    {
        bool Agrees(string key) => Math.Abs(Powers.GetValueOrDefault(key) - other.Powers.GetValueOrDefault(key)) < 1e-9;
        return Powers.Keys.Union(other.Powers.Keys).All(Agrees);
    }

    /// <summary>The unit that an element names: a standard one, else that of its component, else that of its file.</summary>
    public static Unit Of(XElement user, int depth = 0)
    {
        bool isImport = user.Parent!.Tag == "import";
        string name = user.Required(isImport ? "units_ref" : "units");
        CellMLFile file = isImport ? user.File.Import(user.Parent!) : user.File;
        XElement? definition = file.Units[(user.Component, name)].Concat(file.Units[(null, name)]).FirstOrDefault();
        if (definition is null || Standard.ContainsKey(name))
        {
            // One that is never defined converts to nothing else, which does no harm until it must.
            return Standard.GetValueOrDefault(name) ?? Base(name);
        }
        if (depth > Limits.Nesting)
        {
            throw definition.Error($"The unit '{name}' is defined in terms of itself, or through more than {Limits.Nesting} others.");
        }
        if (definition.Annotation<Unit>() is null)
        {
            Unit[] factors = definition.Parent!.Tag == "import"
                ? [Of(definition, depth + 1)]
                : [.. definition.Children("unit").Select(factor => Factor(factor, depth + 1))];
            definition.AddAnnotation(factors is [] ? Base(name) : Product(factors));
        }
        return definition.Annotation<Unit>()!;
    }

    private static Unit InBases(string symbol, double[] powers) =>
        new(symbol is "L" or "g" ? 1e-3 : 1, Bases.Split(' ').Zip(powers).ToDictionary(), symbol);

    private static Unit Base(string name) => new(1, new Dictionary<string, double> { [$"base {name}"] = 1 }, null);

    /// <summary>One <c>unit</c> of a definition: multiplier * (prefix * units)^exponent. It has no symbol if none would be true.</summary>
    private static Unit Factor(XElement factor, int depth)
    {
        double Given(string attribute, double usual) => factor.Optional(attribute) is { } text ? factor.Number(text) : usual;
        Unit unit = Of(factor, depth);
        (double exponent, double multiplier, double offset) = (Given("exponent", 1), Given("multiplier", 1), Given("offset", 0));
        int word = Array.FindIndex(Prefixes, known => known.Name == factor.Optional("prefix"));
        double decades = word >= 0 ? Prefixes[word].Power : Given("prefix", 0);
        bool takesPrefix = unit.Symbol is not (null or "") && Standard.ContainsValue(unit);
        string? prefix = decades == 0 ? "" : takesPrefix ? Array.Find(Prefixes, known => known.Power == decades).Symbol : null;
        string power = Math.Abs(exponent) switch { 1 => "", 2 => "²", 3 => "³", double other => $"^{other.Show()}" };
        string? symbol = unit.Symbol switch
        {
            _ when unit.Symbol is null || prefix is null || multiplier != 1 || offset != 0 => null,
            "" => "",
            _ when exponent != 1 && !unit.Symbol.All(char.IsLetter) => $"({unit.Symbol}){power}",
            _ => prefix + unit.Symbol + power,
        };
        // Like Celsius, a unit with an offset is a kind of its own.
        Unit kind = offset == 0 ? unit : Base($"{factor.Required("units")} + {offset.Show()}");
        var powers = kind.Powers.ToDictionary(pair => pair.Key, pair => exponent * pair.Value);
        double size = multiplier * Math.Pow(Math.Pow(10, decades) * unit.Size, exponent);
        return new Unit(size, powers, exponent < 0 && symbol is not (null or "") ? $"/{symbol}" : symbol);
    }

    private static Unit Product(Unit[] factors)
    {
        const int LongestSymbol = 24;
        IEnumerable<string?> symbols = factors.Select(factor => factor.Symbol)
            .Select(part => part is ['1', '/', ..] ? part[1..] : part).OrderBy(part => part is ['/', ..]);
        string symbol = string.Join(' ', symbols.Where(part => part != "")).Replace(" /", "/").Replace("mol/L", "M");
        var powers = factors.SelectMany(factor => factor.Powers).AggregateBy(power => power.Key, 0.0, (sum, power) => sum + power.Value);
        return new Unit(
            factors.Aggregate(1.0, (size, factor) => size * factor.Size),
            powers.ToDictionary(),
            symbols.Contains(null) || symbol.Length > LongestSymbol ? null : symbol is ['/', ..] ? $"1{symbol}" : symbol);
    }
}
