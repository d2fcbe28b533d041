using System.Text.Json;

namespace Pacemaker.Cli;

/// <summary>Writes a diagram as JSON, in the format that docs/command-line.md describes.</summary>
internal static class DiagramJson
{
    private const int Version = 1;

    public static void Print(OneParameterDiagram diagram) => Print(diagram.Points, diagram.WarningDetails, diagram.Audit, json =>
    {
        json.WriteString("excitability", diagram.Excitability.ToString());
        json.Totals(diagram.Totals);
        json.WriteStartArray("branches");
        json.Branches("equilibria", diagram.Range, diagram.EquilibriumBranches, equilibrium => json.Values("state", equilibrium.State));
        json.Branches("cycles", diagram.Range, diagram.CycleBranches, cycle =>
        {
            json.Period(cycle);
            json.Values("minimum", cycle.Minimum);
            json.Values("maximum", cycle.Maximum);
        });
        json.WriteEndArray();
        void Sample(SimulatedSample sample) => json.Sample(diagram.Range, sample);
        json.List("simulated", diagram.Simulated, stretch => json.List("samples", stretch.Samples, Sample));
        json.WriteString("summary", diagram.Summary);
        json.WriteStartArray("regions");
        json.WriteEndArray();
    });

    public static void Print(TwoParameterDiagram diagram) => Print(diagram.Points, diagram.WarningDetails, diagram.Audit, json =>
    {
        string[] names = [diagram.Horizontal.Name, diagram.Vertical.Name];
        json.Totals(diagram.Totals);
        json.List("branches", diagram.Curves, curve =>
        {
            json.Heading(curve.Kind.ToString(), curve.Start, curve.End);
            json.WriteString("name", curve.Name);
            json.ForcingCycles(curve.ForcingCycles);
            IEnumerable<(double X, double Y)> points = curve.Parts.SelectMany(part => part.Points);
            json.List("solutions", points, point => json.Values("parameters", new NamedValues(names, [point.X, point.Y])));
        });
        json.List("regions", diagram.Regions, region =>
        {
            json.WriteNumber("stableEquilibria", region.Census.StableEquilibria);
            json.WriteNumber("unstableEquilibria", region.Census.UnstableEquilibria);
            json.Number("stableCycles", region.Census.CyclesUnknown ? double.NaN : region.Census.StableCycles);
            json.Number("unstableCycles", region.Census.CyclesUnknown ? double.NaN : region.Census.UnstableCycles);
            json.Values("parameters", region.Parameters);
            json.Texts("simulated", region.Simulated.Select(behaviour => $"{behaviour}".ToLowerInvariant()));
        });
    });

    private static void Print(
        IEnumerable<SpecialPoint> points, IReadOnlyList<AnalysisWarning> warnings, Audit audit, Action<Utf8JsonWriter> writeRest)
    {
        // Written whole or not at all, since solutions are worked out as they are asked for.
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteNumber("version", Version);
            json.List("points", points, point => json.Point(point));
            writeRest(json);
            json.Texts("warnings", warnings.Select(warning => warning.Message));
            json.List("warningDetails", warnings, warning => json.Warning(warning));
            json.WriteString("audit", $"{audit}");
            json.WriteEndObject();
        }
        buffer.WriteByte((byte)'\n');
        using StreamWriter output = Verb.OpenOutput();
        buffer.WriteTo(output.BaseStream);
    }

    private static void Warning(this Utf8JsonWriter json, AnalysisWarning warning)
    {
        json.WriteString("kind", warning.Kind.ToString());
        json.WriteString("message", warning.Message);
        json.List("places", warning.Places, place => json.Values("parameters", place));
    }

    private static void Point(this Utf8JsonWriter json, SpecialPoint point)
    {
        json.WriteString("kind", point.Kind.ToString());
        json.WriteString("name", point.Name);
        json.Values("parameters", point.Parameters);
        json.Values("state", point.State);
        json.WriteString("status", point.Status.ToString().ToLowerInvariant());
        if (point.Criticality is { } criticality)
        {
            json.WriteString("criticality", criticality.ToString().ToLowerInvariant());
        }
        if (point.Cycle is { } cycle)
        {
            json.Period(cycle);
        }
        json.Values("coefficients", point.Coefficients);
        json.Number("residual", point.Residual);
    }

    private static void Sample(this Utf8JsonWriter json, ParameterRange range, SimulatedSample sample)
    {
        json.Values("parameters", new NamedValues([range.Name], [sample.Value]));
        json.WriteString("behaviour", sample.Behaviour.ToString().ToLowerInvariant());
        json.Values("minimum", sample.Minimum);
        json.Values("maximum", sample.Maximum);
        json.Number("period", sample.Period ?? double.NaN);
        json.Number("spikes", sample.Spikes ?? double.NaN);
    }

    private static void Period(this Utf8JsonWriter json, Cycle cycle)
    {
        json.Number("period", cycle.Period);
        json.ForcingCycles(cycle.ForcingCycles);
        if (cycle.Turns.Count > 0)
        {
            json.Values("turns", cycle.Turns);
        }
    }

    private static void ForcingCycles(this Utf8JsonWriter json, int? cycles)
    {
        if (cycles is { } count)
        {
            json.WriteNumber("forcingCycles", count);
        }
    }

    private static void Totals(this Utf8JsonWriter json, IReadOnlyList<ConservedTotal> totals)
    {
        json.List("totals", totals, total =>
        {
            json.WriteString("name", total.Name);
            json.Values("weights", total.Weights);
            json.Number("value", total.Value);
        });
    }

    private static void Branches<T>(
        this Utf8JsonWriter json, string kind, ParameterRange range, IEnumerable<Branch<T>> branches, Action<T> writeSolution)
        where T : ISolution =>
        json.Objects(branches, branch =>
        {
            json.Heading(kind, branch.Start, branch.End);
            json.WriteStartArray("solutions");
            foreach (Stretch<T> stretch in branch.Stretches)
            {
                json.Objects(Enumerable.Range(0, stretch.Values.Count), i =>
                {
                    json.Values("parameters", new NamedValues([range.Name], [stretch.Values[i]]));
                    json.WriteBoolean("stable", stretch.IsStable);
                    writeSolution(stretch.Solutions[i]);
                });
            }
            json.WriteEndArray();
        });

    private static void Heading(this Utf8JsonWriter json, string kind, BranchEnd start, BranchEnd end)
    {
        json.WriteString("kind", kind);
        json.WriteString("start", start.Point?.Name ?? start.Kind.ToString());
        json.WriteString("end", end.Point?.Name ?? end.Kind.ToString());
    }

    private static void Texts(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }
        json.WriteEndArray();
    }

    private static void List<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields)
    {
        json.WriteStartArray(name);
        json.Objects(items, writeFields);
        json.WriteEndArray();
    }

    private static void Objects<T>(this Utf8JsonWriter json, IEnumerable<T> items, Action<T> writeFields)
    {
        foreach (T item in items)
        {
            Work.ThrowIfCancelled();
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        }
    }

    private static void Values(this Utf8JsonWriter json, string name, NamedValues values)
    {
        json.WriteStartObject(name);
        for (int i = 0; i < values.Count; i++)
        {
            json.Number(values.Names[i], values[i]);
        }
        json.WriteEndObject();
    }

    // JSON has no NaN and no infinity.
    private static void Number(this Utf8JsonWriter json, string name, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumber(name, value);
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
