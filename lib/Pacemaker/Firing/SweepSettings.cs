using System.Globalization;
using System.Text.Json.Nodes;

namespace Pacemaker.Firing;

/// <summary>What decides a sweep's result, as it is stored beside that result.</summary>
internal sealed class SweepSettings
{
    /// <summary>Covers the settings and the map. A tile has its own version, which covers the rules by which points are classed.</summary>
    public const int Version = 1;

    // The first release wrote no such entry.
    private const string RoundingKey = "rounding";

    /// <summary>Checks stored settings. Messages call them <paramref name="source"/>.</summary>
    public SweepSettings(JsonNode? json, string source)
    {
        try
        {
            Json = json!.AsObject();
            int version = (int)Json["version"]!;
            if (version != Version)
            {
                throw new InputException(
                    $"'{source}' has version {version} of the sweep format, and this Pacemaker reads version {Version}.");
            }
            static SweepAxis Axis(JsonNode? axis)
            {
                var range = ParameterRange.Vary((string)axis!["name"]!, (double)axis["low"]!, (double)axis["high"]!);
                return ((string?)axis["scale"] == "log" ? range.Logarithmic() : range).Points((int)axis["count"]!);
            }
            Axes = [.. Json["vary"]!.AsArray().Select(Axis)];
            Count = Axes.Count is 1 or 2
                ? Axes.Aggregate(1, (product, axis) => checked(product * axis.Count))
                : throw new FormatException();
            Spike = new Spike((string)Json["spike variable"]!, (double)Json["threshold"]!);
            Options = new FiringOptions
            {
                Discard = (double)Json["discard"]!,
                Until = (double)Json["until"]!,
                Step = (double)Json["dt"]!,
                StepOfFirstRelease = Json.ContainsKey(RoundingKey) ? null : (double)Json["dt"]!,
            };
        }
        catch (Exception error) when (error is NullReferenceException or InvalidOperationException or FormatException
            or OverflowException or ArgumentException)
        {
            throw new InputException($"'{source}' does not hold the settings of a sweep.", error);
        }
    }

    public JsonObject Json { get; }

    public IReadOnlyList<SweepAxis> Axes { get; }

    public int Count { get; }

    public Spike Spike { get; }

    public FiringOptions Options { get; }

    public string ModelName => Json["model"]?.ToString() ?? "model";

    public string? Fingerprint => Json["equations"]?.ToString();

    /// <summary>The settings without the model's name, since a renamed file gives the same result.</summary>
    public string Identity => string.Join('\n', Entries(Json, "").Select(entry => $"{entry.Key}={entry.Value}"));

    public static SweepSettings Of(SweepJob job)
    {
        Equations equations = job.Model.Equations;
        IEnumerable<Expr> structure = equations.Rates.Concat(equations.ResolvedResets)
            .Concat(equations.Resets.SelectMany(reset =>
                reset.Assignments.Select(assignment => Expr.Symbol(assignment.Name)).Append(reset.Direction)));
        UInt128 fingerprint = structure.Aggregate(UInt128.Zero, (hash, node) => unchecked(hash * 1_000_003 + node.Fingerprint));
        JsonObject Fixed(NamedValues values) => new(values
            .Where(pair => job.Axes.All(axis => axis.Range.Name != pair.Key))
            .Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value)));
        var json = new JsonObject
        {
            ["version"] = Version,
            ["model"] = job.Model.Name,
            ["equations"] = fingerprint.ToString("x32", CultureInfo.InvariantCulture),
            ["vary"] = new JsonArray([.. job.Axes.Select(Describe)]),
            ["spike variable"] = job.Model.Variables[job.Plan.Variable],
            ["threshold"] = job.Plan.Threshold,
            ["discard"] = job.Plan.Discard,
            ["until"] = job.Plan.Until,
            ["dt"] = job.Plan.Step,
            ["parameters"] = Fixed(job.Model.Parameters),
            ["initial state"] = Fixed(job.Model.InitialState),
        };
        if (job.Plan.Start != 0)
        {
            json["t0"] = job.Plan.Start;
        }
        if (job.Plan.Rounding == Rounding.Quick)
        {
            json[RoundingKey] = "quick";
        }
        return new SweepSettings(json, job.Model.Name);
    }

    /// <summary>The settings that the first release would have stored for this sweep.</summary>
    public SweepSettings AsFirstRelease()
    {
        JsonObject json = Json.DeepClone().AsObject();
        json.Remove(RoundingKey);
        return new SweepSettings(json, ModelName);
    }

    /// <summary>The settings of one line of the grid.</summary>
    public SweepSettings Holding(int axis, int index)
    {
        JsonNode json = Json.DeepClone();
        json["vary"]!.AsArray().RemoveAt(axis);
        json["held"] = new JsonObject { [Axes[axis].Range.Name] = Axes[axis][index] };
        return new SweepSettings(json, ModelName);
    }

    /// <summary>The first way in which stored settings differ from these, in words, or null.</summary>
    public string? DifferenceFrom(SweepSettings stored)
    {
        Dictionary<string, string> here = Entries(Json, "").ToDictionary(), there = Entries(stored.Json, "").ToDictionary();
        return here.Keys.Union(there.Keys).FirstOrDefault(key => here.GetValueOrDefault(key) != there.GetValueOrDefault(key)) switch
        {
            null => Identity == stored.Identity ? null : "its variables or parameters are in another order",
            "equations" => $"its equations, from {stored.ModelName}, are not these",
            var key => $"{key} is {there.GetValueOrDefault(key, "not set")} there and {here.GetValueOrDefault(key, "not set")} here",
        };
    }

    private static JsonObject Describe(SweepAxis axis)
    {
        ParameterRange range = axis.Range;
        var json = new JsonObject { ["name"] = range.Name, ["low"] = range.Low, ["high"] = range.High, ["count"] = axis.Count };
        if (axis.Range.IsLogarithmic)
        {
            json["scale"] = "log";
        }
        return json;
    }

    private static IEnumerable<KeyValuePair<string, string>> Entries(JsonNode? node, string path) => node switch
    {
        _ when path == "model" => [],
        JsonObject members => members.SelectMany(member => Entries(member.Value, path == "" ? member.Key : $"{path}: {member.Key}")),
        _ => [new(path, node?.ToJsonString() ?? "")],
    };
}
