namespace Pacemaker.Diagramming;

/// <summary>Says in words what a model does across the range, from the stable branches and the simulated stretches.</summary>
internal static class Narrative
{
    /// <summary>One kind of motion that takes less than this fraction of the range is counted with the motion before it.</summary>
    private const double Brief = 0.03;

    private enum Doing { Rests, Oscillates, Bursts, Irregular, Undecided }

    /// <summary>One attractor over an interval of fractions, with its scaled size and the spikes that it has in a burst.</summary>
    private sealed record Span(double From, double To, Doing Doing, double Size = 0, int Spikes = 0);

    /// <summary>An interval, with all that attracts in it and how many of those are rest states.</summary>
    private sealed record Part(double From, double To, Doing[] Doings, int Rests);

    public static string Of(LineTracer tracer)
    {
        Span[] spans = [.. tracer.Curves.SelectMany(Spans), .. tracer.Stretches.Stretches.SelectMany(Spans)];
        List<Part> parts = Parts(spans);
        // Beside bursts an oscillation is spiking, unless it is as small as one below the threshold.
        IEnumerable<Span> bursts = spans.Where(span => span.Doing == Doing.Bursts && !tracer.Field.Model.IsForced);
        double leastSpike = Spikes.Prominence * bursts.Select(span => span.Size).DefaultIfEmpty(double.PositiveInfinity).Max();
        ParameterRange range = tracer.Field.Ranges[0];
        string Clause(Part part, int k)
        {
            Span[] inside = Array.FindAll(spans, span => span.From < part.To && span.To > part.From);
            bool runsAway = tracer.Ledger.Escapes.Exists(at => at > part.From && at < part.To);
            string nothing = runsAway ? "runs away" : "has nothing stable that was found";
            string doing = part.Doings.Length == 0
                ? tracer.Options.Cycles ? nothing : "has no stable rest"
                : string.Join(" or ", part.Doings.Select(one => Words(one, part, inside, leastSpike)));
            string end = range.Tidy(range.At(part.To)).Show(4);
            return (k == 0, k == parts.Count - 1) switch
            {
                (true, true) => $"{doing} throughout",
                (true, false) => $"{doing} below {end}",
                (false, false) => $"{doing} up to {end}",
                (false, true) => $"then {doing}",
            };
        }
        return $"As {range.Name} rises, the model {string.Join(", ", parts.Select(Clause))}.";
    }

    private static string Words(Doing doing, Part part, Span[] inside, double leastSpike)
    {
        int[] spikes = [.. inside.Where(span => span.Doing == Doing.Bursts).Select(span => span.Spikes).DefaultIfEmpty()];
        bool hasHiddenChaos = !part.Doings.Contains(Doing.Irregular) && Array.Exists(inside, span => span.Doing == Doing.Irregular);
        string aside = hasHiddenChaos && doing == part.Doings[^1] ? " (in places irregularly)" : "";
        return aside.Insert(0, doing switch
        {
            Doing.Rests => part.Rests == 1 ? "rests" : $"rests in one of {part.Rests} states",
            Doing.Oscillates => Array.Exists(inside, span => span.Doing == doing && span.Size > leastSpike) ? "spikes" : "oscillates",
            Doing.Bursts => $"bursts with {(spikes.Min() < spikes.Max() ? $"{spikes.Min()} to " : "")}{spikes.Max()} spikes",
            Doing.Irregular => "moves irregularly",
            _ => "moves without settling",
        });
    }

    private static List<Part> Parts(Span[] spans)
    {
        IEnumerable<double> ends = spans.SelectMany(span => (double[])[span.From, span.To]);
        double[] cuts = [0, .. ends.Where(at => at is > 0 and < 1).Order(), 1];
        var parts = new List<Part>();
        foreach ((double from, double to) in cuts.Zip(cuts.Skip(1)).Where(gap => gap.Second - gap.First > 2 * Driver.Inset))
        {
            Span[] here = Array.FindAll(spans, span => span.From < (from + to) / 2 && span.To > (from + to) / 2);
            Doing[] doings = [.. here.Select(span => span.Doing).Distinct().Order()];
            var part = new Part(from, to, doings, here.Count(span => span.Doing == Doing.Rests));
            Append(parts, part, isDetail: false);
        }
        var told = new List<Part>();
        for (int k = 0; k < parts.Count;)
        {
            // Chaos and its windows alternate without end, so a row of brief motions is told as the one that takes most of it.
            Part[] row = [.. parts.Skip(k).TakeWhile(part => IsBriefMotion(part) && part.Rests == parts[k].Rests).DefaultIfEmpty(parts[k])];
            Part widest = row.GroupBy(part => string.Concat(part.Doings)).MaxBy(alike => alike.Sum(part => part.To - part.From))!.First();
            Part whole = widest with { From = row[0].From, To = row[^1].To };
            bool isLikeLast = told is [.., var last] && last.Rests == whole.Rests && last.Doings.Any(doing => doing != Doing.Rests);
            Append(told, whole, isDetail: IsUnresolved(whole) || (IsBriefMotion(whole) && isLikeLast));
            k += row.Length;
        }
        return told;
    }

    private static bool IsUnresolved(Part part) => part.Doings.Length == 0 && part.To - part.From < 2 * StretchTracer.Resolution;

    private static bool IsBriefMotion(Part part) => part.Doings.Any(doing => doing != Doing.Rests) && part.To - part.From < Brief;

    private static void Append(List<Part> parts, Part part, bool isDetail)
    {
        if (parts is [.., var last] && (isDetail || (last.Rests == part.Rests && last.Doings.SequenceEqual(part.Doings))))
        {
            parts[^1] = last with { To = part.To };
        }
        else
        {
            parts.Add(part);
        }
    }

    private static IEnumerable<Span> Spans(SolutionCurve curve) =>
        from segment in curve.Segments()
        where segment.IsStable && segment.Middle.IsPhysical
        let ends = segment.Reach(curve.First)
        let rest = new Span(ends.Low, ends.High, Doing.Rests)
        select segment.Middle.System is OrbitSystem ? OfCycle(rest, new Cycle(segment.Middle)) : rest;

    /// <summary>Each sample stands for the half of the way to its neighbours.</summary>
    private static IEnumerable<Span> Spans(List<Run> runs) => runs.Select((run, k) =>
    {
        double Halfway(int other) => (run.Parameter + runs[Math.Clamp(other, 0, runs.Count - 1)].Parameter) / 2;
        return new Span(Halfway(k - 1), Halfway(k + 1), Doing.Oscillates + (int)run.Behaviour, run.Extent.Diameter, run.SpikesInBurst);
    });

    private static Span OfCycle(Span interval, Cycle cycle)
    {
        double[] times = Spikes.Times([.. Enumerable.Range(0, cycle.Mesh.Dimension).Select(cycle.Course)]);
        int spikes = Spikes.AreInBursts(times) && cycle.ForcingCycles is null ? Spikes.InBurst(times, until: 2, period: 1) : 0;
        Doing doing = spikes > 0 ? Doing.Bursts : Doing.Oscillates;
        return interval with { Doing = doing, Size = OrbitShape.Diameter(cycle.Source), Spikes = spikes };
    }
}
